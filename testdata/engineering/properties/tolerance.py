"""The value that most lots of a material exceed."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from scipy.special import nctdtrit, ndtri

SHARE, CONFIDENCE = 0.90, 0.95
"""Those of the B-basis values in aerospace handbooks."""
LEAST_LOTS = 5
"""With fewer, the factor is above 4 and says more about their number than about the material."""


def tolerance_factor(count: int, share: float = SHARE, confidence: float = CONFIDENCE) -> float:
    """The one-sided factor k = t(confidence; n − 1, z √n) / √n for n normal values.

    t is the quantile of the noncentral t distribution, and z the normal quantile of `share`.
    """
    root = math.sqrt(count)
    return float(nctdtrit(count - 1, ndtri(share) * root, confidence)) / root


def lower_tolerance_value(values: Sequence[float]) -> float | None:
    """Mean − k × standard deviation, of one value for each lot. None if there are too few."""
    if len(values) < LEAST_LOTS:
        return None
    return fmean(values) - tolerance_factor(len(values)) * stdev(values)
