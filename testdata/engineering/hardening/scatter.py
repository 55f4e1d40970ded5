"""How much ψ scatters, and how well each way to choose it predicts a batch that it has not seen."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.special import stdtrit

from testdata.engineering.checks import Floats
from testdata.engineering.hardening.calibration import (
    MIN_FOR_MEAN,
    Fit,
    Sums,
    fit_line,
    fit_mean,
    gain_deviation,
    lower_bound,
)
from testdata.engineering.hardening.published import REVERSED_BENDING, kt_rule, published_psi
from testdata.engineering.loading import LoadingClass


@dataclass(frozen=True)
class Scatter:
    """What one value cannot tell is None, and so is a ratio to zero or below."""

    n: int
    mean: float
    minimum: float
    maximum: float
    deviation: float | None
    cv_pct: float | None
    ratio: float | None
    """Largest over smallest."""
    mean_interval: tuple[float, float] | None
    """The 95 % confidence interval of the mean."""


def describe(values: Floats) -> Scatter | None:
    if not (n := len(values)):
        return None
    mean, low, high = float(values.mean()), float(values.min()), float(values.max())
    if n == 1:
        return Scatter(n, mean, low, high, None, None, None, None)
    deviation = float(values.std(ddof=1))
    half_width = float(stdtrit(n - 1, 0.975)) * deviation / n**0.5
    return Scatter(
        n=n,
        mean=mean,
        minimum=low,
        maximum=high,
        deviation=deviation,
        cv_pct=100 * deviation / mean if mean > 0 else None,
        ratio=high / low if low > 0 else None,
        mean_interval=(mean - half_width, mean + half_width),
    )


class Way(StrEnum):
    KT_RULE = "kt-rule"
    CONSTANT = "constant"
    MEAN = "mean"
    LINE = "line"


@dataclass(frozen=True)
class Trial:
    """One way to choose ψ, tried on every batch. Errors are relative to the measured gain."""

    way: Way
    predicted_gain_mpa: Floats
    mean_error_pct: float
    worst_error_pct: float
    too_high: int
    below_lower_bound: int | None


def leave_one_out(
    gain_mpa: Floats, stress_mpa: Floats, kt: Floats | None, loading_class: LoadingClass
) -> list[Trial]:
    """Every way that applies, ending with the one that a prediction would take by default.

    Gains and stresses must not be zero.
    """

    def trial(way: Way, psi: Floats | float, fit: Fit | None = None) -> Trial:
        predicted = -psi * stress_mpa
        error = 100 * np.abs(predicted / gain_mpa - 1)
        below = None
        if fit is not None:
            bound = lower_bound(predicted, gain_deviation(fit, stress_mpa), fit.freedom)
            below = int((gain_mpa < bound).sum())
        too_high = int((predicted > gain_mpa).sum())
        return Trial(way, predicted, float(error.mean()), float(error.max()), too_high, below)

    if not len(gain_mpa):
        return []
    trials = []
    if loading_class.case == REVERSED_BENDING and kt is not None:
        trials.append(trial(Way.KT_RULE, kt_rule(kt)))
    if published := published_psi(loading_class):
        trials.append(trial(Way.CONSTANT, published.constant))
    if len(gain_mpa) > MIN_FOR_MEAN:
        others = Sums.leaving_each_out(
            gain_mpa / -stress_mpa, np.zeros_like(gain_mpa) if kt is None else kt
        )
        fit = fit_mean(others)
        trials.append(trial(Way.MEAN, fit.psi, fit))
        if others.allow_line.all():
            fit = fit_line(others, kt)
            trials.append(trial(Way.LINE, fit.psi, fit))
    return trials
