"""Whether a fitted curve misses the fractures systematically, and not only by their scatter."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, ndtri_exp

from testdata.engineering.checks import Floats
from testdata.engineering.sn.results import CONFIDENCE
from testdata.engineering.sn.series import Series

NO_SCATTER = 1e-6
"""A deviation of lg N below this is only rounding."""
TREND_SIGNIFICANCE = 0.01
"""The trend is a second test on the same lives, so it must be clearer than the first."""


@dataclass(frozen=True)
class LackOfFit:
    """An F test of the curve against a more flexible model of the same lives."""

    f: float
    dof: tuple[int, int]
    p_value: float


def lack_of_fit(amplitude: Floats, residual: Floats, fitted: int = 2) -> LackOfFit | None:
    """The test of ASTM E739, against a separate mean on each level. It needs repeated tests.

    `fitted` is the number of the curve's parameters that were fitted to these residuals alone.
    """
    _levels, level, counts = np.unique(amplitude, return_inverse=True, return_counts=True)
    level_means = np.bincount(level, residual) / counts
    return _f_test(residual, level_means[level], len(counts), fitted)


def misfit_p_value(amplitude: Floats, residual: Floats, fitted: int) -> float | None:
    """The p value of a systematic misfit, or None if the residuals look like scatter.

    Where few tests are repeated, only a parabola through the residuals can show a trend.
    """
    test = lack_of_fit(amplitude, residual, fitted)
    if test and test.p_value < 1 - CONFIDENCE:
        return test.p_value
    x = np.log10(amplitude)
    powers = np.vander(x - x.mean(), 3)
    coefficients, _sum, rank, _singular = np.linalg.lstsq(powers, residual)
    trend = _f_test(residual, powers @ coefficients, int(rank), fitted)
    if trend and trend.p_value < TREND_SIGNIFICANCE:
        return trend.p_value
    return None


def stop_cycles(series: Series) -> float:
    """The life beyond which this series could not have shown a fracture."""
    return float(series.lives.max()) if series.runout.any() else np.inf


def fracture_scores(ln_broken_by_life: Floats, ln_broken_by_stop: Floats | float) -> Floats:
    """Residuals for a curve that was fitted with run-outs, from its probabilities of fracture.

    Where some specimens run out, the fractures are the shorter lives even if the curve is right.
    So each life is ranked among those that end before the stop, and given as a normal score.
    """
    return ndtri_exp(np.clip(ln_broken_by_life - ln_broken_by_stop, -50, -1e-3))


def _f_test(residual: Floats, explained: Floats, parameters: int, fitted: int) -> LackOfFit | None:
    """Whether a model with this many `parameters` explains more of the residuals than chance."""
    between = parameters - fitted
    within = len(residual) - parameters
    pure_error = np.sum((residual - explained) ** 2)
    if between < 1 or within < 1 or pure_error < NO_SCATTER**2:
        return None
    f = float((explained @ explained / between) / (pure_error / within))
    return LackOfFit(f, (between, within), float(fdtrc(between, within, f)))
