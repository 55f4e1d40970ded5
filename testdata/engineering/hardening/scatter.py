"""How much ψ scatters, and how well each way to choose it predicts a batch that it has not seen."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from testdata.engineering.checks import Floats
from testdata.engineering.hardening.calibration import (
    MIN_FOR_MEAN,
    Fit,
    PsiMethod,
    Sums,
    fit_line,
    fit_mean,
    gain_deviation,
    lower_bound,
)
from testdata.engineering.hardening.published import REVERSED_BENDING, kt_rule, published_psi
from testdata.engineering.hardening.weighted import Evidence, Mask, calibrated
from testdata.engineering.loading import LoadingClass

LEAST_FOLDS = 10
MOST_REFITTED = 40_000
"""A trial refits at most this many batches in all. Past 200 batches, several groups are therefore
left out at a time, but never more than a tenth of them."""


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
    """The usual statistics of these values, or None if there are none."""
    n = len(values)
    if n == 0:
        return None
    mean = float(values.mean())
    low = float(values.min())
    high = float(values.max())
    if n == 1:
        return Scatter(n, mean, low, high, None, None, None, None)
    deviation = float(values.std(ddof=1))
    half_width = float(stdtrit(n - 1, 0.975)) * deviation / n**0.5
    cv_pct = 100 * deviation / mean if mean > 0 else None
    ratio = high / low if low > 0 else None
    return Scatter(
        n=n,
        mean=mean,
        minimum=low,
        maximum=high,
        deviation=deviation,
        cv_pct=cv_pct,
        ratio=ratio,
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


def published_trials(
    psi: Floats, stress_mpa: Floats, kt: Floats | None, loading_class: LoadingClass
) -> list[Trial]:
    """The published values of the class, set against these measured ψ."""
    trials = []
    if loading_class.case == REVERSED_BENDING and kt is not None:
        trials.append(_trial(Way.KT_RULE, psi, stress_mpa, kt_rule(kt)))
    if published := published_psi(loading_class):
        trials.append(_trial(Way.CONSTANT, psi, stress_mpa, published.constant))
    return trials


def held_out_trial(evidence: Evidence, groups: ArrayLike, with_kt: bool) -> Trial | None:
    """Each group of batches predicted by the weighted calibration on all the other groups.

    None if some group leaves too few others. The trial is on the `testable` batches.
    """
    most_folds = max(MOST_REFITTED // max(len(evidence), 1), LEAST_FOLDS)
    group_number = np.unique(groups, return_inverse=True)[1]
    fold = group_number % most_folds
    psi = np.empty(len(evidence))
    bound = np.empty(len(evidence))
    methods = set()
    for number in np.unique(fold):
        held = fold == number
        others = calibrated(evidence[~held], with_kt)
        if others is None:
            return None
        fit = others.at(evidence.kt[held])
        # The bound of a gain from residual tension comes from the high end of ψ.
        sign = -np.sign(evidence.average_stress_mpa[held])
        psi[held] = fit.psi
        bound[held] = sign * lower_bound(sign * fit.psi, fit.deviation, fit.freedom)
        methods.add(others.method)
    tried = testable(evidence)
    if not tried.any():
        return None
    way = Way.LINE if PsiMethod.LINE in methods else Way.MEAN
    stress = evidence.average_stress_mpa[tried]
    return _trial(way, evidence.psi[tried], stress, psi[tried], -bound[tried] * stress)


def testable(evidence: Evidence) -> Mask:
    """An error in per cent of the gain means nothing for a faint batch, or for no gain."""
    return evidence.telling & (evidence.psi != 0)


def _trial(
    way: Way, measured: Floats, stress_mpa: Floats, psi: Any, bound_mpa: Floats | None = None
) -> Trial:
    """The gains that `psi` predicts, set against those of the `measured` ψ."""
    gain = -measured * stress_mpa
    predicted = -psi * stress_mpa
    error = 100 * np.abs(predicted / gain - 1)
    below = None if bound_mpa is None else int((gain < bound_mpa).sum())
    too_high = int((predicted > gain).sum())
    return Trial(way, predicted, float(error.mean()), float(error.max()), too_high, below)


def leave_one_out(
    gain_mpa: Floats, stress_mpa: Floats, kt: Floats | None, loading_class: LoadingClass
) -> list[Trial]:
    """Every way that applies, with all batches weighed alike. No gain or stress may be zero."""
    if not len(gain_mpa):
        return []
    psi = gain_mpa / -stress_mpa

    def trial(way: Way, fit: Fit) -> Trial:
        bound = lower_bound(-fit.psi * stress_mpa, gain_deviation(fit, stress_mpa), fit.freedom)
        return _trial(way, psi, stress_mpa, fit.psi, bound)

    trials = published_trials(psi, stress_mpa, kt, loading_class)
    if len(gain_mpa) > MIN_FOR_MEAN:
        if kt is None:
            kt = np.zeros_like(psi)  # Without a spread of Kt, no line is tried.
        others = Sums.leaving_each_out(psi, kt)
        trials.append(trial(Way.MEAN, fit_mean(others)))
        if others.allow_line.all():
            trials.append(trial(Way.LINE, fit_line(others, kt)))
    return trials
