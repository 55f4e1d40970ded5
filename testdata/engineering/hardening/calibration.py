"""A calibrated ψ with its prediction error, and the plain fits that weigh every batch alike.

Predictions take the fits of `weighted`. These work on sums, so that leaving each batch out in turn
is one subtraction on arrays.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

import numpy as np
from scipy.special import stdtrit

from testdata.engineering.checks import Floats

MIN_FOR_LINE = 8
MIN_FOR_MEAN = 3
MIN_KT_SPREAD = 0.2
"""Across a narrower range of Kt, the slope of a line is noise."""


class PsiMethod(StrEnum):
    LINE = "line"
    MEAN = "mean"
    PAIRS = "pairs"
    PUBLISHED = "published"
    GIVEN = "given"


@dataclass(frozen=True)
class Sums:
    """Sums over batches. Each is a number, or an array with one entry for each set of batches."""

    n: Any
    psi: Any
    psi_psi: Any
    kt: Any = 0.0
    kt_kt: Any = 0.0
    kt_psi: Any = 0.0
    kt_spread: Any = 0.0

    @classmethod
    def leaving_each_out(cls, psi: Floats, kt: Floats) -> Self:
        """Entry i sums every batch but the i-th. Needs at least two batches."""
        terms = (np.ones_like(psi), psi, psi * psi, kt, kt * kt, kt * psi)
        order = np.sort(kt)
        lowest = np.where(kt == order[0], order[1], order[0])
        highest = np.where(kt == order[-1], order[-2], order[-1])
        sums_of_others = [term.sum() - term for term in terms]
        return cls(*[*sums_of_others, highest - lowest])

    @property
    def allow_line(self) -> Any:
        return (self.n >= MIN_FOR_LINE) & (self.kt_spread >= MIN_KT_SPREAD - 1e-12)


@dataclass(frozen=True)
class Fit:
    psi: Any
    deviation: Any
    """Of the ψ of one new batch: the scatter of batches and the error of the fit together."""
    freedom: Any
    intercept: Any
    slope: Any


def fit_mean(sums: Sums) -> Fit:
    mean = sums.psi / sums.n
    variance = np.maximum(sums.psi_psi - sums.psi * mean, 0) / (sums.n - 1)
    return Fit(mean, np.sqrt(variance * (1 + 1 / sums.n)), sums.n - 1, mean, 0.0)


def fit_line(sums: Sums, kt: Any) -> Fit:
    """The least-squares line ψ = intercept + slope · Kt, evaluated at `kt`."""
    mean_kt = sums.kt / sums.n
    mean_psi = sums.psi / sums.n
    s_xx = sums.kt_kt - sums.kt * mean_kt
    s_xy = sums.kt_psi - sums.kt * mean_psi
    s_yy = sums.psi_psi - sums.psi * mean_psi
    slope = s_xy / s_xx
    intercept = mean_psi - slope * mean_kt
    variance = np.maximum(s_yy - slope * s_xy, 0) / (sums.n - 2)
    leverage = 1 / sums.n + (kt - mean_kt) ** 2 / s_xx
    deviation = np.sqrt(variance * (1 + leverage))
    return Fit(intercept + slope * kt, deviation, sums.n - 2, intercept, slope)


@dataclass(frozen=True)
class Estimate:
    """A value with its two-sided 95 % prediction interval and one-sided 95 % lower bound."""

    value: float
    low: float | None = None
    high: float | None = None
    lower_bound: float | None = None

    @property
    def interval(self) -> tuple[float, float] | None:
        if self.low is None or self.high is None:
            return None
        return self.low, self.high

    @classmethod
    def student(cls, value: float, deviation: float, freedom: float) -> Self:
        half_width = float(stdtrit(freedom, 0.975) * deviation)
        bound = float(lower_bound(value, deviation, freedom))
        return cls(value, value - half_width, value + half_width, bound)


def lower_bound(value: Any, deviation: Any, freedom: Any) -> Any:
    """One-sided, at 95 %, by Student's t. Each argument is a number or an array."""
    distinct, where = np.unique(freedom, return_inverse=True)  # the quantile is slow to compute
    return value - stdtrit(distinct, 0.95)[where] * deviation


def gain_deviation(fit: Fit, average_stress_mpa: Any, stress_uncertainty_mpa: float = 0.0) -> Any:
    """Of Δσ = −ψ σ̄, with the errors of ψ and σ̄ independent."""
    return np.hypot(fit.deviation * average_stress_mpa, fit.psi * stress_uncertainty_mpa)
