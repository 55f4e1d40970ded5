"""What a drawing specifies of a treated surface, read from a profile against depth."""

import math
from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.profile import Profile


@dataclass(frozen=True)
class Feature:
    """One number that is read from a profile."""

    value: float
    error: float | None = None
    """One standard deviation, if the points have theirs."""
    deeper: bool = False
    """For a depth: the profile ends here without reaching it, so it is deeper than `value`."""


@dataclass(frozen=True)
class StressFeatures:
    """A profile that holds no compression has only a surface stress."""

    surface_stress_mpa: Feature
    """The stress of the first point, which holds up to the surface."""
    peak_stress_mpa: Feature | None = None
    """The strongest compression, so it is negative."""
    peak_depth_mm: Feature | None = None
    layer_depth_mm: Feature | None = None
    """Where the stress first rises through zero below that peak."""


def stress_features(profile: Profile) -> StressFeatures:
    depth, stress, spread = profile.depth_mm, profile.stress_mpa, profile.uncertainty_mpa

    def stress_at(point: int) -> Feature:
        error = None if spread is None else float(spread[point])
        return Feature(float(stress[point]), error)

    peak = int(stress.argmin())
    if stress[peak] >= 0:
        return StressFeatures(stress_at(0))
    return StressFeatures(
        surface_stress_mpa=stress_at(0),
        peak_stress_mpa=stress_at(peak),
        peak_depth_mm=Feature(float(depth[peak]), _spacing_error(depth, peak)),
        layer_depth_mm=depth_of_fall(depth, -stress, 0, spread),
    )


def _spacing_error(depth_mm: Floats, point: int) -> float:
    """The true peak may lie anywhere up to halfway to the points beside the most compressed one.

    A value that is uniform over a width w has the standard deviation w / √12.
    """
    neighbours = depth_mm[max(point - 1, 0) : point + 2]
    return float(np.ptp(neighbours) / 2 / math.sqrt(12))


def depth_of_fall(
    depth_mm: Floats, values: Floats, limit: float, uncertainty: Floats | None = None
) -> Feature | None:
    """Where the values first fall to `limit` below their maximum. None if they never exceed it.

    With hardness as the values, this is the case depth. The search starts at the maximum, because
    a case may be softer at its very surface. Between the two points around the limit, at depths a₁
    and a₂ with values v₁ and v₂, the depth is a₁ + f (a₂ − a₁), where f = (v₁ − limit) / (v₁ − v₂).
    Its error is that of the interpolated value, divided by the slope.
    """
    highest = int(values.argmax())
    if values[highest] <= limit:
        return None
    fallen = highest + np.flatnonzero(values[highest:] <= limit)
    if not fallen.size:
        return Feature(float(depth_mm[-1]), deeper=True)

    below = int(fallen[0])
    above = below - 1
    drop = values[above] - values[below]
    step = depth_mm[below] - depth_mm[above]
    share = (values[above] - limit) / drop
    depth = float(depth_mm[above] + share * step)
    if uncertainty is None:
        return Feature(depth)
    value_error = math.hypot((1 - share) * uncertainty[above], share * uncertainty[below])
    return Feature(depth, float(value_error * step / drop))
