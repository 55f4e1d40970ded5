"""A lot's results, property by property, and whether its own values still stand beside them."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Any

from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from testdata.analyses.numbers import exact, listed
from testdata.engineering.hardening.scope import at_room_temperature
from testdata.engineering.properties.stated import Limits
from testdata.models import Lot, PropertyResult
from testdata.models.material import lot_properties
from testdata.models.specs import FieldSpec, heading

Origin = PropertyResult.Origin
SAME_TEMPERATURE_C = 10
"""Results this close are replicates: a furnace does not hold its setting much better."""
USUAL_SCATTER = 0.05
WIDE_SCATTER = 0.2
"""A result contradicts a value if they differ by more than this share. Strengths, hardness and the
modulus repeat closely; the other properties do not."""
_REPEAT_CLOSELY = ("_mpa", "_hb", "_hv", "_hrc", "_hrb")


@dataclass(frozen=True)
class Group:
    """Replicates: results of one property, origin, orientation and temperature.

    A bound is listed with them, but enters neither their count nor their mean.
    """

    origin: str
    orientation: str
    temperature_c: float | None
    """None is room temperature."""
    results: Sequence[PropertyResult]

    @property
    def values(self) -> list[float]:
        return [result.value for result in self.results if not result.bound]

    @property
    def count(self) -> int:
        return len(self.values)

    @property
    def mean(self) -> float | None:
        return fmean(self.values) if self.values else None

    @property
    def deviation(self) -> float | None:
        """The standard deviation of the sample."""
        return stdev(self.values) if self.count > 1 else None

    @property
    def is_measured(self) -> bool:
        return self.count > 0 and self.origin != Origin.ESTIMATE

    @property
    def key(self) -> str:
        """Tells it from the property's other groups at the same temperature."""
        return f"{self.origin} {self.orientation}".strip()

    @property
    def kind(self) -> str:
        return kind_of_results(self.origin, self.orientation)

    @property
    def basis(self) -> str:
        return basis_of(self.count, self.origin, self.orientation)


def kind_of_results(origin: str, orientation: str) -> str:
    """Such as “our own test, transverse”."""
    labels = dict(Origin.choices) | dict(Lot.Orientation.choices)
    return ", ".join(str(labels.get(each, each)) for each in (origin, orientation) if each)


def basis_of(count: int, origin: str, orientation: str) -> str:
    kind = kind_of_results(origin, orientation)
    if count == 1:
        return _("one result (%s)") % kind
    text = ngettext(
        "the mean of %(count)d result (%(kind)s)", "the mean of %(count)d results (%(kind)s)", count
    )
    return text % {"count": count, "kind": kind}


class Evidence:
    """All that is known of one property of one lot."""

    def __init__(self, lot: Lot, spec: FieldSpec, results: Sequence[PropertyResult]) -> None:
        self.lot = lot
        self.spec = spec
        self.name = spec.name
        self.counted = [result for result in results if not result.exclusion_reason]
        self.excluded = [result for result in results if result.exclusion_reason]

    @property
    def label(self) -> str:
        return heading(self.spec.field)

    @property
    def value(self) -> float | None:
        """The lot's own, which holds at room temperature."""
        return getattr(self.lot, self.name)

    @property
    def adoption(self) -> dict[str, Any]:
        """What the lot has noted of the last review. See `Lot.adopted`."""
        return (self.lot.adopted or {}).get(self.name, {})

    @cached_property
    def groups(self) -> list[Group]:
        """Room temperature first, and then from cold to hot. Within each, the best first."""
        groups = []
        for results in _by_temperature(self.counted):
            alike = defaultdict(list)
            for result in results:
                alike[result.origin, result.orientation].append(result)
            found = [Group(*kind, _mean_temperature(each), each) for kind, each in alike.items()]
            groups += sorted(found, key=self.rank)
        return groups

    def rank(self, group: Group) -> tuple[bool, int, bool, float]:
        """The better origin wins, then the lot's own orientation, and then the lower mean."""
        return (
            not self.applies(group.orientation),
            Origin.values.index(group.origin),
            group.orientation != self.lot.orientation,
            group.mean or 0,
        )

    def applies(self, orientation: str) -> bool:
        """A result across the grain says nothing of a lot whose specimens lie along it."""
        return not orientation or self.lot.orientation in ("", orientation)

    @property
    def at_room(self) -> list[Group]:
        return [group for group in self.groups if group.temperature_c is None]

    @property
    def adoptable(self) -> list[Group]:
        return [group for group in self.at_room if group.count]

    @property
    def comparable(self) -> list[PropertyResult]:
        """The results that the lot's value, or a specification, can be held against."""
        results: list[PropertyResult] = []
        for group in self.at_room:
            if group.origin != Origin.ESTIMATE and self.applies(group.orientation):
                results += group.results
        return results

    @property
    def checksum(self) -> str:
        """Of the results at room temperature. It holds no id, so it is the same at every site."""
        stated = [
            f"{group.key} {each.bound} {each.value:.12g} {each.spread or 0:.12g}"
            for group in self.at_room
            for each in group.results
        ]
        return hashlib.sha256("\n".join(sorted(stated)).encode()).hexdigest()[:16]

    @property
    def awaits_review(self) -> bool:
        """Whether the results have changed since a curator last compared them with the value."""
        if self.adoption:
            return self.adoption.get("reviewed") != self.checksum
        differing = [group for group in self.adoptable if group.mean != self.value]
        return bool(differing or self._far_from_value)

    @property
    def contradicting(self) -> list[PropertyResult]:
        """The results that lie far from the lot's value, unless a curator has seen them."""
        return self._far_from_value if self.awaits_review else []

    @cached_property
    def _far_from_value(self) -> list[PropertyResult]:
        if self.value is None:
            return []
        is_close = self.name.endswith(_REPEAT_CLOSELY) and self.spec.section is not Lot.CYCLIC
        share = USUAL_SCATTER if is_close else WIDE_SCATTER
        far = []
        for result in self.comparable:
            margin = share * abs(self.value) + (result.spread or 0)
            if Limits(self.value - margin, self.value + margin).are_met_by(result.stated) is False:
                far.append(result)
        return far

    @property
    def request(self) -> str:
        """What a curator is asked to look at. Empty if nothing."""
        if not self.awaits_review:
            return ""
        words = {"name": self.label, "value": exact(self.value)}
        if self.contradicting:
            message = _(
                "%(name)s: the lot has %(value)s, but these results lie far from it: %(far)s."
            )
            return message % (words | {"far": listed([each.text for each in self.contradicting])})
        if self.value is None:
            return _("%(name)s: there are results, but the lot has no value yet.") % words
        return (
            _("%(name)s: the lot has %(value)s, and has results that nobody has reviewed.") % words
        )


def evidence_of(lot: Lot) -> dict[str, Evidence]:
    """For every property, in the order of the lot's fields. Prefetch `results` for many lots."""
    results = defaultdict(list)
    if lot.pk:
        for result in lot.results.all():
            results[result.property].append(result)
    return {name: Evidence(lot, spec, results[name]) for name, spec in lot_properties().items()}


def _by_temperature(results: Sequence[PropertyResult]) -> list[list[PropertyResult]]:
    """The results at room temperature, and then each cluster of the others from cold to hot."""
    clusters = [[each for each in results if at_room_temperature(each.temperature_c)]]
    away = [each for each in results if not at_room_temperature(each.temperature_c)]
    start_c = -math.inf
    for result in sorted(away, key=_degrees):
        if _degrees(result) - start_c > SAME_TEMPERATURE_C:
            start_c = _degrees(result)
            clusters.append([])
        clusters[-1].append(result)
    return clusters


def _mean_temperature(replicates: Sequence[PropertyResult]) -> float | None:
    if at_room_temperature(replicates[0].temperature_c):
        return None
    return round(fmean(map(_degrees, replicates)), 1)


def _degrees(result: PropertyResult) -> float:
    """Only for a result away from room temperature, which always states its own."""
    assert result.temperature_c is not None
    return result.temperature_c
