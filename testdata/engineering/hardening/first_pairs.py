"""ψ for a new part from a lab's first one or two pairs of a hardened and an unhardened batch.

So few batches cannot show τ, the true scatter of ψ between batches, so it is assumed. This is a
rule of caution: no measurement has confirmed the assumed value.
"""

import math

import numpy as np

from testdata.engineering.hardening.calibration import Fit
from testdata.engineering.hardening.weighted import LEAST_SCATTER, TYPICAL_PSI, Evidence

__all__ = ["ASSUMED_SCATTER", "fit_first_pairs", "pairs_disagree"]

ASSUMED_SCATTER = 4 * LEAST_SCATTER
"""τ = 0.06, four times what the published batches show."""


def fit_first_pairs(evidence: Evidence) -> Fit:
    """The weighted mean ψ̄ = Σ aᵢ ψᵢ, with aᵢ in proportion to 1 / (τ² + eᵢ²) and Σ aᵢ = 1.

    eᵢ is the standard error of a measured ψ. The variance of a new part's ψ about the mean is

        τ² + Σ aᵢ² (τ² + eᵢ²) + 2 Σ aᵢ aⱼ cᵢⱼ

    where the last sum runs over pairs that share a reference batch, and cᵢⱼ is the covariance that
    its error gives them. τ is taken as known, so the interval is normal, not Student's.
    """
    mean = TYPICAL_PSI
    for _round in range(3):  # The errors depend a little on ψ̄.
        variance = ASSUMED_SCATTER**2 + evidence.error(mean) ** 2
        share = (1 / variance) / (1 / variance).sum()
        mean = float(share @ evidence.psi)
    from_reference = evidence.reference_error_mpa / evidence.average_stress_mpa
    same_reference = np.equal.outer(evidence.reference, evidence.reference)
    covariance = np.where(same_reference, np.outer(from_reference, from_reference), 0.0)
    np.fill_diagonal(covariance, variance)
    deviation = math.sqrt(ASSUMED_SCATTER**2 + share @ covariance @ share)
    return Fit(psi=mean, deviation=deviation, freedom=math.inf, intercept=mean, slope=0.0)


def pairs_disagree(evidence: Evidence) -> bool:
    """Whether the ψ differ by more than the assumed τ and their errors explain, at 95 %."""
    telling = evidence[evidence.telling]
    variance = ASSUMED_SCATTER**2 + telling.error() ** 2
    return bool(np.ptp(telling.psi) > 1.96 * math.sqrt(variance.sum()))
