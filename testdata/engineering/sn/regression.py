"""Fitting the S-N line: least squares on the fractures, or likelihood with the run-outs."""

from dataclasses import replace

import numpy as np
from scipy.special import fdtrc

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.line import LackOfFit, SnLine, Uncertainty, unknown_scatter_note
from testdata.engineering.sn.newton import Expansion, log_cdf_sum, maximise
from testdata.engineering.sn.results import CONFIDENCE, CurveMethod
from testdata.engineering.sn.series import Series

NO_SCATTER = 1e-6
"""A deviation of lg N that is only rounding."""
FLATTEST_SLOPE = -0.1
ADVISED_FRACTURES = 6


def least_squares(series: Series) -> SnLine:
    line = _through_fractures(series)
    note = _("Run-outs are left out (%d), which understates the life at low stress.")
    return _judged(line, [note % series.runout.sum()] if series.runout.any() else [])


def censored_likelihood(series: Series) -> SnLine:
    """Log-normal lives; a run-out says that its life is longer than its cycles.

    The variance is corrected by r / (r − 2) for r fractures wherever a probability is stated.
    So without run-outs the band and the curves are those of least squares.
    """
    start = replace(_through_fractures(series), method=CurveMethod.LIKELIHOOD, lack_of_fit=None)
    x, runout = np.log10(series.stress_mpa), series.runout
    residual = np.log10(series.lives) - start.intercept - start.slope * x
    unit = np.abs(np.where(runout, residual.clip(min=0), residual)).max()
    if unit < NO_SCATTER:
        return _judged(start, [])
    centre, fractures = x[~runout].mean(), int((~runout).sum())
    design = np.column_stack([np.ones_like(x), x - centre, -residual / unit])
    theta, information = _maximise_censored(design[~runout], design[runout])

    scatter = unit / theta[2]
    rise, tilt = theta[:2] * scatter
    jacobian = np.column_stack([np.eye(2), -theta[:2] / theta[2]])
    (at_centre, cross), (_cross, of_slope) = jacobian @ np.linalg.solve(information, jacobian.T)
    uncertainty = None
    if dof := fractures - 2:
        uncertainty = Uncertainty(
            deviation=float(scatter * np.sqrt(fractures / dof)),
            dof=dof,
            centre=float(centre - cross / of_slope),
            centre_leverage=float(at_centre - cross**2 / of_slope),
            slope_leverage=float(of_slope),
        )
    line = replace(
        start,
        intercept=float(start.intercept + rise - tilt * centre),
        slope=float(start.slope + tilt),
        scatter=float(scatter),
        uncertainty=uncertainty,
    )
    return _judged(line, [])


def _maximise_censored(broken: Floats, unbroken: Floats) -> tuple[Floats, Floats]:
    """ln L is concave in θ = (intercept, slope, 1) / scatter, and a row · θ is (μ − y) / σ."""
    gram, count = broken.T @ broken, len(broken)

    def expand(theta: Floats) -> Expansion:
        if theta[2] <= 0:
            return -np.inf, theta, gram
        value, gradient, information = log_cdf_sum(unbroken, theta)
        gradient[2] += count / theta[2]
        information[2, 2] += count / theta[2] ** 2
        value += count * np.log(theta[2]) - theta @ gram @ theta / 2
        return value, gradient - gram @ theta, information + gram

    return maximise(expand, [0, 0, 1])


def _through_fractures(series: Series) -> SnLine:
    stress, y = series.stress_mpa[~series.runout], np.log10(series.lives[~series.runout])
    if not stress.size:
        raise InputError("runout", _("A curve needs fractures. Test at a higher stress."))
    if np.ptp(x := np.log10(stress)) < 1e-6:
        raise InputError(
            "stress_mpa",
            _("All fractures are at %g MPa. A line needs fractures at a second stress.")
            % stress[0],
        )
    if np.ptp(y) < NO_SCATTER:
        raise InputError(
            "cycles",
            _("Every fracture has the same life. Check whether these tests were run-outs."),
        )
    offset, dof = x - x.mean(), len(x) - 2
    slope = float(offset @ (y - y.mean()) / (offset @ offset))
    residual = y - y.mean() - slope * offset
    scatter = float(np.sqrt(residual @ residual / dof)) if dof else 0.0
    uncertainty = Uncertainty(scatter, dof, float(x.mean()), 1 / len(x), 1 / float(offset @ offset))
    return SnLine(
        method=CurveMethod.LEAST_SQUARES,
        intercept=float(y.mean() - slope * x.mean()),
        slope=slope,
        scatter=scatter if scatter > NO_SCATTER else None,
        stress_range_mpa=(float(stress.min()), float(stress.max())),
        uncertainty=uncertainty if scatter > NO_SCATTER else None,
        lack_of_fit=_lack_of_fit(stress, residual),
    )


def _lack_of_fit(stress: Floats, residual: Floats) -> LackOfFit | None:
    """Needs three levels, and repeated tests that differ."""
    _stress, level, counts = np.unique(stress, return_inverse=True, return_counts=True)
    means = np.bincount(level, residual) / counts
    pure_error = np.sum((residual - means[level]) ** 2)
    between, within = len(counts) - 2, len(stress) - len(counts)
    if between < 1 or pure_error < NO_SCATTER**2:
        return None
    f = float((counts @ means**2 / between) / (pure_error / within))
    return LackOfFit(f, (between, within), float(fdtrc(between, within, f)))


def _judged(line: SnLine, notes: list[str]) -> SnLine:
    """The line with its cautions, or a refusal if it is no S-N line."""
    if line.slope > FLATTEST_SLOPE:
        raise InputError(
            "cycles",
            _(
                "In these tests life does not fall as the stress rises. "
                "Check the stresses and cycles, or test over a wider range of stress."
            ),
        )
    if line.uncertainty is None:
        notes.append(unknown_scatter_note())
    elif line.uncertainty.dof + 2 < ADVISED_FRACTURES:
        notes.append(_("Fewer than %d fractures: the line is provisional.") % ADVISED_FRACTURES)
    if line.slope_is_lost:
        notes.append(_("The slope is lost in the scatter. Test over a wider range of stress."))
    if line.lack_of_fit and line.lack_of_fit.p_value < 1 - CONFIDENCE:
        notes.append(
            _("The lives depart from a straight line (p = %.2g). Try the random fatigue limit.")
            % line.lack_of_fit.p_value
        )
    return replace(line, notes=tuple(notes))
