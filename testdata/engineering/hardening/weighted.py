"""ψ for a new part from batches whose measured ψ differ in precision.

A measured ψ = gain / −σ̄ is a ratio, and is mostly noise when σ̄ is small. Its variance is

    τ² + (u² + ψ̄² v²) / σ̄²

with u the standard error of the gain, v that of σ̄, and τ the true scatter between batches. This
is a random-effects regression. τ is found by the method of moments (DerSimonian and Kacker, 2007).
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from testdata.engineering.checks import Floats
from testdata.engineering.hardening.calibration import (
    MIN_FOR_LINE,
    MIN_FOR_MEAN,
    MIN_KT_SPREAD,
    Fit,
    PsiMethod,
)

Mask = NDArray[np.bool_]

LEAST_SCATTER = 0.015
"""τ is never taken below this, which is about what the published batches show."""
FAINT_ERROR = 0.25
"""A batch is faint if its ψ has a larger standard error, which is most of any known ψ."""
TYPICAL_PSI = 0.36
"""Stands in for ψ̄ in the variance before there is a fit."""
REPORTED_STEP_MPA = 2.5
"""The step of the published staircases."""
REPORTED_SHARE = 0.02
TRUSTED = 0.5
"""The share of the stated error variance that may explain the residuals. A short staircase
states a wider error than it has, which would otherwise hide true scatter."""
DISCORD = 2
"""A discordant ψ misses its prediction by this many half-widths of the 95 % interval."""


def reported_gain_error(reference_limit_mpa: float | None) -> float:
    """u where the limits are only reported: a staircase step, or 2 % of the reference limit."""
    return max(REPORTED_STEP_MPA, REPORTED_SHARE * (reference_limit_mpa or 0))


@dataclass(frozen=True, eq=False)
class Evidence:
    """Batches as columns. Errors are standard errors."""

    psi: Floats
    average_stress_mpa: Floats
    gain_error_mpa: Floats
    stress_error_mpa: Floats
    kt: Floats
    """NaN for a batch that must stay out of a line in Kt."""
    reference: Floats
    """Any number that batches with the same reference batch share."""
    reference_error_mpa: Floats
    """The part of the gain's error that those batches share, and that does not average out."""

    def __len__(self) -> int:
        return len(self.psi)

    def __getitem__(self, chosen: Mask) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[chosen] for f in fields(self)})

    def error(self, psi: Any = TYPICAL_PSI) -> Floats:
        """Of each measured ψ, if the true one is about `psi`."""
        gain_error = np.sqrt(self.gain_error_mpa**2 + (psi * self.stress_error_mpa) ** 2)
        return gain_error / np.abs(self.average_stress_mpa)

    @cached_property
    def telling(self) -> Mask:
        """All but the faint batches. Those keep their slight weight in a fit, but they do not
        make up its least number of batches, and they do not widen its range."""
        return self.error() <= FAINT_ERROR


@dataclass(frozen=True, eq=False)
class Regression:
    """ψ = intercept + slope · Kt. A mean has no slope."""

    method: PsiMethod
    members: Mask
    coefficients: Floats
    covariance: Floats
    scatter: float
    """τ."""
    scatter_error: float
    """The standard error of τ²."""
    freedom: int

    def at(self, kt: Any) -> Fit:
        """The true ψ of a new batch. `kt` is a number or an array."""
        x = _design(np.asarray(kt, float), self.method)
        variance = self.scatter**2 + ((x @ self.covariance) * x).sum(axis=-1)
        # Imprecise batches say little about τ. Satterthwaite's rule turns that into fewer degrees
        # of freedom, and so into a wider interval.
        freedom = np.clip(2 * (variance / self.scatter_error) ** 2, 2, self.freedom)
        intercept = float(self.coefficients[0])
        slope = float(self.coefficients[1]) if self.method is PsiMethod.LINE else 0.0
        return Fit(x @ self.coefficients, np.sqrt(variance), freedom, intercept, slope)


def calibrated(evidence: Evidence, with_kt: bool = True) -> Regression | None:
    """A line in Kt if the batches allow one, else their mean, else None."""
    has_kt = ~np.isnan(evidence.kt)
    kt = evidence.kt[has_kt & evidence.telling]
    if with_kt and len(kt) >= MIN_FOR_LINE and np.ptp(kt) >= MIN_KT_SPREAD - 1e-12:
        return _regress(evidence, has_kt, PsiMethod.LINE)
    if evidence.telling.sum() >= MIN_FOR_MEAN:
        return _regress(evidence, np.ones(len(evidence), bool), PsiMethod.MEAN)
    return None


def discordant(evidence: Evidence, with_kt: bool = True) -> Mask:
    """The batches whose ψ lies far outside what the others predict for them.

    Two slips would hide each other by inflating τ. So all suspects are first picked by medians,
    which they cannot sway, and are then judged by a fit to the rest.
    """
    nobody = np.zeros(len(evidence), bool)
    if not evidence.telling.any():
        return nobody
    distance = np.abs(evidence.psi - np.median(evidence.psi[evidence.telling]))
    # For normal values, the standard deviation is 1.48 median distances.
    scatter = max(1.48 * np.median(distance[evidence.telling]), LEAST_SCATTER)
    suspect = distance > 2.5 * np.hypot(scatter, evidence.error())
    if not suspect.any():
        return nobody
    rest = calibrated(evidence[~suspect], with_kt)
    if rest is None:
        return nobody
    fit = rest.at(evidence.kt)
    deviation = np.hypot(fit.deviation, evidence.error(fit.psi))
    allowed = DISCORD * stdtrit(rest.freedom, 0.975) * deviation
    found = suspect & (np.abs(evidence.psi - fit.psi) > allowed)
    # A line predicts nothing for a batch without a Kt, so the mean judges that one.
    off_line = suspect & np.isnan(fit.psi)
    if off_line.any():
        found |= off_line & discordant(evidence, with_kt=False)
    return found


def _design(kt: Floats, method: PsiMethod) -> Floats:
    """The design matrix: a column of ones for the intercept and, for a line, one of Kt."""
    columns = [np.ones_like(kt)]
    if method is PsiMethod.LINE:
        columns.append(kt)
    return np.stack(columns, axis=-1)


def _regress(evidence: Evidence, members: Mask, method: PsiMethod) -> Regression:
    """Weighted least squares on the `members`, with τ and the weights found in turn."""
    batches = evidence[members]
    x = _design(batches.kt, method)
    psi = batches.psi
    # Batches with one reference batch share its error, so their ψ are correlated within a group.
    shared = batches.reference_error_mpa / batches.average_stress_mpa
    group = np.unique(batches.reference, return_inverse=True)[1]
    mean = TYPICAL_PSI
    next_variance = LEAST_SCATTER**2
    for _round in range(4):  # The weights depend on ψ̄ and τ, and settle within a few rounds.
        variance = next_variance  # τ²
        noise = batches.error(mean) ** 2
        weight = 1 / (variance + noise)
        weighted = x.T * weight
        normal = weighted @ x
        solver = np.linalg.inv(normal) @ weighted  # The coefficients are solver @ psi.
        # Their covariance is from_noise + τ² · per_variance.
        by_group = np.array([np.bincount(group, row * shared) for row in solver])
        from_noise = (solver * (noise - shared**2)) @ solver.T + by_group @ by_group.T
        per_variance = solver @ solver.T
        # The weighted sum of squared residuals is expected to be of_noise + τ² · of_scatter.
        of_noise = weight @ noise - np.trace(normal @ from_noise)
        of_scatter = weight.sum() - np.trace(normal @ per_variance)
        squares = weight @ (psi - x @ (solver @ psi)) ** 2
        next_variance = max((squares - TRUSTED * of_noise) / of_scatter, LEAST_SCATTER**2)
        mean = weight @ psi / weight.sum()
    telling = int(batches.telling.sum())
    freedom = telling - x.shape[1]
    return Regression(
        method=method,
        members=members,
        coefficients=solver @ psi,
        covariance=from_noise + variance * per_variance,
        scatter=float(np.sqrt(variance)),
        scatter_error=float(np.sqrt(2 * telling / (freedom * weight @ weight))),
        freedom=freedom,
    )
