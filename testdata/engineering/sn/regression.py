"""Fitting the S-N line: least squares on the fractures, or likelihood with the run-outs."""

from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.line import SnLine, Uncertainty, unknown_scatter_note
from testdata.engineering.sn.misfit import (
    NO_SCATTER,
    fracture_scores,
    lack_of_fit,
    misfit_p_value,
    stop_cycles,
)
from testdata.engineering.sn.newton import Expansion, log_cdf_sum, maximise
from testdata.engineering.sn.results import CONFIDENCE, CurveMethod
from testdata.engineering.sn.series import Series

FLATTEST_SLOPE = -0.1
"""Above this slope of lg N on lg S, life does not measurably fall with the stress."""
ADVISED_FRACTURES = 6


def least_squares(series: Series) -> SnLine:
    """The line through the fractures alone, with its cautions."""
    line = fit_fractures(series)
    if not series.runout.any():
        return with_cautions(line)
    note = _("Run-outs are left out (%d), which understates the life at low stress.")
    return with_cautions(line, note % series.runout.sum())


def censored_likelihood(series: Series) -> SnLine:
    """Log-normal lives; a run-out says that its life is longer than its cycles.

    The variance is corrected by r / (r − 2) for r fractures wherever a probability is stated.
    So without run-outs the band and the curves are those of least squares.
    """
    start = replace(fit_fractures(series), method=CurveMethod.LIKELIHOOD, lack_of_fit=None)
    x = np.log10(series.stress_mpa)
    runout = series.runout
    # The search corrects the least-squares line, in units of its largest residual.
    residual = np.log10(series.lives) - start.intercept - start.slope * x
    unit = np.abs(np.where(runout, residual.clip(min=0), residual)).max()
    if unit < NO_SCATTER:
        return with_cautions(start)
    centre = x[~runout].mean()
    fractures = int((~runout).sum())
    design = np.column_stack([np.ones_like(x), x - centre, -residual / unit])
    theta, information = _maximise_censored(design[~runout], design[runout])

    scatter = unit / theta[2]
    rise, tilt = theta[:2] * scatter
    jacobian = np.column_stack([np.eye(2), -theta[:2] / theta[2]])
    (at_centre, cross), (_cross, of_slope) = jacobian @ np.linalg.solve(information, jacobian.T)
    uncertainty = None
    dof = fractures - 2
    if dof > 0:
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
    if runout.any():
        line = replace(line, misfit=_censored_misfit(line, series, scatter))
    return with_cautions(line)


def _maximise_censored(broken: Floats, unbroken: Floats) -> tuple[Floats, Floats]:
    """ln L is concave in θ = (intercept, slope, 1) / scatter, and a row · θ is (μ − y) / σ."""
    gram = broken.T @ broken
    count = len(broken)

    def expand(theta: Floats) -> Expansion:
        if theta[2] <= 0:
            return -np.inf, theta, gram
        value, gradient, information = log_cdf_sum(unbroken, theta)
        gradient[2] += count / theta[2]
        information[2, 2] += count / theta[2] ** 2
        value += count * np.log(theta[2]) - theta @ gram @ theta / 2
        return value, gradient - gram @ theta, information + gram

    return maximise(expand, [0, 0, 1])


def fit_fractures(series: Series) -> SnLine:
    """Least squares of lg N on lg S (ASTM E739), with n − 2 degrees of freedom."""
    stress = series.stress_mpa[~series.runout]
    x = np.log10(stress)
    y = np.log10(series.lives[~series.runout])
    if not stress.size:
        raise InputError("runout", _("A curve needs fractures. Test at a higher stress."))
    if np.ptp(x) < 1e-6:
        message = _("All fractures are at %g MPa. A line needs fractures at a second stress.")
        raise InputError("stress_mpa", message % stress[0])
    if np.ptp(y) < NO_SCATTER:
        message = _("Every fracture has the same life. Check whether these tests were run-outs.")
        raise InputError("cycles", message)
    offset = x - x.mean()
    dof = len(x) - 2
    slope = float(offset @ (y - y.mean()) / (offset @ offset))
    residual = y - y.mean() - slope * offset
    scatter = float(np.sqrt(residual @ residual / dof)) if dof else 0.0
    line = SnLine(
        method=CurveMethod.LEAST_SQUARES,
        intercept=float(y.mean() - slope * x.mean()),
        slope=slope,
        scatter=None,
        stress_range_mpa=(float(stress.min()), float(stress.max())),
        uncertainty=None,
        lack_of_fit=lack_of_fit(stress, residual),
        misfit=_misfit(misfit_p_value(stress, residual, fitted=2)),
    )
    if scatter <= NO_SCATTER:
        return line
    uncertainty = Uncertainty(scatter, dof, float(x.mean()), 1 / len(x), 1 / float(offset @ offset))
    return replace(line, scatter=scatter, uncertainty=uncertainty)


def _misfit(p_value: float | None) -> str:
    message = _(
        "The line misses the fractures systematically: their lives depart from a straight line "
        "(p = %.2g). Do not rely on lives read from it."
    )
    return "" if p_value is None else message % p_value


def _censored_misfit(line: SnLine, series: Series, scatter: float) -> str:
    """Looks for a trend in the residuals, and then for a line that the run-outs have dragged."""
    broken = series.where(~series.runout)
    median = line.intercept + line.slope * np.log10(broken.stress_mpa)
    life = (np.log10(broken.lives) - median) / scatter
    stop = (np.log10(stop_cycles(series)) - median) / scatter
    scores = fracture_scores(log_ndtr(life), log_ndtr(stop))
    p_value = misfit_p_value(broken.stress_mpa, scores, fitted=0)
    if p_value is not None:
        return _misfit(p_value)
    own = fit_fractures(broken).scatter
    count = len(broken)
    if own is None or count < ADVISED_FRACTURES:
        return ""
    # The likelihood ratio of the fractures under their own line and under this one, given that
    # they broke before the stop. Twice its logarithm is at most χ² on 2 degrees of freedom.
    by_line = np.sum(-np.log(scatter) - life**2 / 2 - log_ndtr(stop))
    by_own_line = -count * np.log(own) - (count - 2) / 2
    p_value = float(np.exp(min(by_line - by_own_line, 0)))
    if p_value < 1 - CONFIDENCE:
        return _misfit(p_value)
    return ""


def with_cautions(line: SnLine, *first: str) -> SnLine:
    """The line with its cautions after the `first` ones, or a refusal if it is no S-N line."""
    if line.slope > FLATTEST_SLOPE:
        message = _(
            "In these tests life does not fall as the stress rises. "
            "Check the stresses and cycles, or test over a wider range of stress."
        )
        raise InputError("cycles", message)
    notes = list(first)
    if line.uncertainty is None:
        notes.append(unknown_scatter_note())
    elif line.uncertainty.dof + 2 < ADVISED_FRACTURES:
        notes.append(_("Fewer than %d fractures: the line is provisional.") % ADVISED_FRACTURES)
    if line.slope_is_lost:
        notes.append(_("The slope is lost in the scatter. Test over a wider range of stress."))
    notes.append(line.misfit)
    return replace(line, notes=tuple(note for note in notes if note))
