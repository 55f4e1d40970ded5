"""The treated layer where it was measured: its stresses, its depth, and the depth of its case."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, number
from testdata.analyses.outcome import Missing, Value, attempt
from testdata.engineering.profile import Profile
from testdata.engineering.residual.features import Feature, StressFeatures, stress_features
from testdata.engineering.residual.replicates import (
    MeanProfile,
    mean_feature,
    mean_features,
    mean_profile,
)
from testdata.models import DepthProfile, Origin, Record, StressMeasurement

ORIGINS: dict[str, Origin] = {
    StressMeasurement.Place.ROOT: Origin.ROOT_PROFILE,
    StressMeasurement.Place.SMOOTH: Origin.SMOOTH_PROFILE,
    StressMeasurement.Place.WITNESS: Origin.WITNESS_PROFILE,
}


@dataclass(frozen=True)
class Depth(Value):
    deeper: bool = False
    """The profile ends at `value` without reaching this depth, so the true one is greater."""


@dataclass(frozen=True)
class CaseDepth(Depth):
    limit_hv: float = 0
    """The limit hardness. A case depth means nothing without it."""

    @property
    def limit_text(self) -> str:
        return _("%s HV") % number(self.limit_hv)

    @property
    def label(self) -> str:
        return _("Case depth at %s") % self.limit_text


class Layer:
    """What a drawing specifies, from one stress measurement or from the mean of replicates.

    These are the stresses at the place of measuring, not those carried to a notch root.
    """

    def __init__(self, measurements: Sequence[StressMeasurement]) -> None:
        self.measurements = tuple(measurements)

    @cached_property
    def profiles(self) -> list[tuple[StressMeasurement, Profile]]:
        """The measurements that have points, each with them."""
        found = [(each, attempt(each.measured_profile)) for each in self.measurements]
        return [(each, profile) for each, profile in found if profile]

    @cached_property
    def mean(self) -> MeanProfile | None:
        """None unless there are several profiles that share some depths."""
        if len(self.profiles) < 2:
            return None
        return mean_profile([profile for _measurement, profile in self.profiles])

    @cached_property
    def features(self) -> StressFeatures | None:
        """Without points there is at most a reported surface stress."""
        profiles = [profile for _measurement, profile in self.profiles]
        if len(profiles) > 1:
            return mean_features(profiles)
        if profiles:
            return stress_features(profiles[0])
        stresses = [each.reported_surface_stress_mpa for each in self.measurements]
        reported = [Feature(stress) for stress in stresses if stress is not None]
        if len(reported) > 1:
            return StressFeatures(mean_feature(reported))
        return StressFeatures(reported[0]) if reported else None

    @property
    def surface_stress(self) -> Value | Missing:
        if self.features is None:
            return self._missing()
        first_depth = max((profile.depth_mm[0] for _each, profile in self.profiles), default=0)
        warnings = []
        if first_depth > 0:
            message = _("The first point lies %s mm below the surface, and stands for it.")
            warnings.append(message % exact(first_depth))
        feature = self.features.surface_stress_mpa
        return Value(
            feature.value,
            self._origin,
            self._working(_("The stress at depth 0.")),
            self.measurements,
            standard_error=feature.error,
            warnings=tuple(warnings),
        )

    @property
    def peak_stress(self) -> Value | Missing:
        if self.features is None or self.features.peak_stress_mpa is None:
            return self._missing()
        feature = self.features.peak_stress_mpa
        working = self._working(_("The strongest compression of the profile."))
        return Value(feature.value, self._origin, working, self.measurements, feature.error)

    @property
    def peak_depth(self) -> Depth | Missing:
        if self.features is None or self.features.peak_depth_mm is None:
            return self._missing()
        working = _("The depth of the point with the strongest compression.")
        return self._depth(self.features.peak_depth_mm, working)

    @property
    def depth(self) -> Depth | Missing:
        """Where the compression ends."""
        if self.features is None or self.features.layer_depth_mm is None:
            return self._missing()
        if self.features.layer_depth_mm.deeper:
            working = _("The profile ends while still in compression. Measure deeper.")
        else:
            working = _("Where the stress first rises through zero below its peak.")
        return self._depth(self.features.layer_depth_mm, working)

    def _depth(self, feature: Feature, working: str) -> Depth:
        return Depth(
            feature.value,
            self._origin,
            self._working(working),
            self.measurements,
            standard_error=feature.error,
            deeper=feature.deeper,
        )

    @property
    def _origin(self) -> Origin:
        if not self.profiles:
            return Origin.REPORTED
        return ORIGINS[self.measurements[0].place]

    def _working(self, meaning: str) -> str:
        if len(self.measurements) == 1:
            return meaning
        averaged = _("It is read from the mean of %d measurements.")
        return f"{meaning} {averaged % len(self.measurements)}"

    def _missing(self) -> Missing:
        if not self.measurements:
            return Missing("measurements", _("No axial residual stress is recorded as treated."))
        if not self.profiles:
            message = _("The measurement has no profile, and does not report this stress.")
        elif len(self.profiles) > 1 and self.mean is None:
            message = _("The replicates cover no depth in common, so they have no mean profile.")
        else:
            message = _("The profile holds no compression.")
        return Missing("profile", message, self.measurements[0])


def as_treated_traverses(depth_profiles: Sequence[DepthProfile]) -> list[DepthProfile]:
    """The hardness traverses that a batch's case depth is the mean of.

    They are those at the place nearest the root. One that is stated to be as treated comes before
    one that gives no state, and one after cycling or heating never serves.
    """

    def rank(traverse: DepthProfile) -> tuple[int, bool]:
        places = [*StressMeasurement.Place.values, ""]
        return places.index(traverse.place), not traverse.state

    hardness = [each for each in depth_profiles if each.kind == DepthProfile.Kind.HARDNESS]
    candidates = [each for each in hardness if not each.is_later]
    best = min(map(rank, candidates), default=None)
    return [each for each in candidates if rank(each) == best]


def case_depth(
    depth_profiles: Sequence[DepthProfile], limit_hv: float | None = None
) -> CaseDepth | Missing:
    """The mean over the hardness traverses, at `limit_hv` or else at the limit that they state."""
    traverses = [each for each in depth_profiles if each.kind == DepthProfile.Kind.HARDNESS]
    if not traverses:
        return Missing("depth_profiles", _("No hardness traverse is recorded as treated."))
    if limit_hv is None:
        limits = {each.limit_hardness_hv for each in traverses if each.limit_hardness_hv}
        if not limits:
            message = _("A case depth needs a limit hardness. Enter one for the traverse.")
            return Missing("limit_hardness_hv", message, traverses[0])
        if len(limits) > 1:
            message = _("The traverses state different limits of hardness. Give them the same one.")
            return Missing("limit_hardness_hv", message, traverses[0])
        limit_hv = limits.pop()

    depths = []
    for traverse in traverses:
        depth = traverse.case_depth(limit_hv)
        if depth is None:
            message = _("“%(name)s” is nowhere harder than %(limit)s HV, so it shows no case.")
            words = {"name": traverse, "limit": number(limit_hv)}
            return Missing("limit_hardness_hv", message % words, traverse)
        depths.append(depth)

    working = _("Where the hardness falls to %s HV, between the points.") % number(limit_hv)
    found = depths[0]
    if len(depths) > 1:
        found = mean_feature(depths)
        working += " " + _("It is the mean of %d traverses.") % len(depths)
    records: tuple[Record, ...] = tuple(traverses)
    return CaseDepth(
        found.value,
        Origin.HARDNESS,
        working,
        records,
        standard_error=found.error,
        deeper=found.deeper,
        limit_hv=limit_hv,
    )


def with_error(result: Value | Missing, decimals: int) -> str:
    """Like “0.31 ± 0.02”, or “deeper than 0.40”. A missing result is a dash."""
    if isinstance(result, Missing):
        return number(None)
    text = number(result.value, decimals)
    if isinstance(result, Depth) and result.deeper:
        return _("deeper than %s") % text
    if result.standard_error:
        return f"{text} ± {number(result.standard_error, decimals)}"
    return text
