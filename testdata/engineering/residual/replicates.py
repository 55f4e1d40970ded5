"""The mean of several measurements of one surface, its error, and the one that does not fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.profile import Profile
from testdata.engineering.residual.features import Feature, StressFeatures, stress_features

LEAST_SCATTER = 0.05
"""The deviation is at least this share of the mean, because two or three can agree by chance."""
SUSPECT = 2
ODD = 3
"""How many deviations from the others make a value a suspect, and how many make it odd."""


@dataclass(frozen=True)
class Mean:
    value: float
    deviation: float
    """s: the scatter of one measurement."""
    count: int

    @property
    def standard_error(self) -> float:
        return self.deviation / math.sqrt(self.count)


def replicate_mean(values: Sequence[float], errors: Sequence[float | None]) -> Mean:
    """The mean of `values`, each of which has its own standard error, or None if that is unknown.

    s is the values' standard deviation, but not less than the root mean square of their own
    errors, nor than 5 % of the mean. For −234, −208 and −249 the mean is −230.3, s is 20.7, and
    the standard error s / √n is 12.0.
    """
    mean = float(np.mean(values))
    observed = 0.0
    if len(values) > 1:
        observed = float(np.std(values, ddof=1))
    return Mean(mean, max(observed, _least_deviation(mean, errors)), len(values))


def odd_ones(values: Sequence[float], errors: Sequence[float | None]) -> list[int]:
    """The places in `values` of those that lie far from the rest. It takes three to tell.

    Two slips would hide each other by inflating s. So suspects are picked by medians, which they
    cannot sway, and each is then judged against the mean and the scatter of the rest.
    """
    if len(values) < 3:
        return []
    median = float(np.median(values))
    distances = np.abs(np.array(values) - median)
    # For normal values, the standard deviation is 1.48 median distances.
    typical = max(1.48 * float(np.median(distances)), _least_deviation(median, errors))
    suspects = [at for at, distance in enumerate(distances) if distance > SUSPECT * typical]
    rest = [at for at in range(len(values)) if at not in suspects]
    others = replicate_mean([values[at] for at in rest], [errors[at] for at in rest])

    odd = []
    for at in suspects:
        own_deviation = max(others.deviation, errors[at] or 0)
        if abs(values[at] - others.value) > ODD * math.hypot(own_deviation, others.standard_error):
            odd.append(at)
    return odd


def _least_deviation(mean: float, errors: Sequence[float | None]) -> float:
    known = [error for error in errors if error is not None]
    own = math.sqrt(np.mean(np.square(known))) if known else 0.0
    return max(own, LEAST_SCATTER * abs(mean))


@dataclass(frozen=True, eq=False)
class MeanProfile:
    profile: Profile
    deviation_mpa: Floats
    """The standard deviation of the profiles at each of its depths."""


def mean_profile(profiles: Sequence[Profile]) -> MeanProfile | None:
    """The mean of two or more, over the depths that all of them cover. None if there are none.

    It has a point wherever any of them has one, so it is exact for piecewise linear profiles.
    """
    start = max(each.depth_mm[0] for each in profiles)
    end = min(each.depth_mm[-1] for each in profiles)
    if end <= start:
        return None
    every_depth = np.unique(np.concatenate([each.depth_mm for each in profiles]))
    depth = every_depth[(start <= every_depth) & (every_depth <= end)]
    stresses = np.array([each.at(depth) for each in profiles])
    return MeanProfile(Profile(depth, stresses.mean(axis=0)), stresses.std(axis=0, ddof=1))


def mean_feature(features: Sequence[Feature]) -> Feature:
    """The mean with its standard error. If one of the depths is only a bound, so is their mean."""
    mean = replicate_mean([each.value for each in features], [each.error for each in features])
    if any(each.deeper for each in features):
        return Feature(mean.value, deeper=True)
    return Feature(mean.value, mean.standard_error)


def mean_features(profiles: Sequence[Profile]) -> StressFeatures:
    """The features of the mean profile. Their errors come from the scatter of each one's own."""
    own = [stress_features(each) for each in profiles]
    surface = mean_feature([each.surface_stress_mpa for each in own])
    mean = mean_profile(profiles)
    if mean is None:
        return StressFeatures(surface)
    of_mean = stress_features(mean.profile)
    return StressFeatures(
        surface,
        _with_error(of_mean.peak_stress_mpa, [each.peak_stress_mpa for each in own]),
        _with_error(of_mean.peak_depth_mm, [each.peak_depth_mm for each in own]),
        _with_error(of_mean.layer_depth_mm, [each.layer_depth_mm for each in own]),
    )


def _with_error(of_mean: Feature | None, own: Sequence[Feature | None]) -> Feature | None:
    if of_mean is None or of_mean.deeper:
        return of_mean
    known = [each for each in own if each is not None]
    scatter = replicate_mean([each.value for each in known], [each.error for each in known])
    return Feature(of_mean.value, scatter.standard_error)


def share_left(later: Feature, as_treated: Feature) -> Feature | None:
    """later / as treated, with the two errors taken as independent.

    None if the stress as treated cannot be told from zero, since the ratio is then mere noise.
    """
    if abs(as_treated.value) <= 2 * (as_treated.error or 0):
        return None
    share = later.value / as_treated.value
    error = math.hypot(later.error or 0, share * (as_treated.error or 0)) / abs(as_treated.value)
    return Feature(share, error or None)
