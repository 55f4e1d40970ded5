"""The S-N curves or stress profiles of many batches, split so that each panel's are alike."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from testdata.analyses.explore.classes import evenly, shares_of
from testdata.analyses.explore.quantities import columns_of, load_case, plain
from testdata.analyses.results import BatchResults
from testdata.models import Batch, Source, StressMeasurement

MOST_PANELS = 8


class Panel(NamedTuple):
    name: str
    total: int
    members: list[Any]
    """All of them, or else an even sample."""


@dataclass(frozen=True)
class Panels:
    shown: list[Panel]
    lacking: int
    """How many of the batches have nothing to draw."""
    beyond: int
    """How many curves or profiles belong to further panels."""


def curve_panels(batches: QuerySet[Batch], most: int) -> Panels:
    """A panel for each loading, whose members are `BatchResults`."""
    stored = "pk", "summary__synthetic", "summary__test_count", "reported_sn_exponent"
    rows = list(zip(*columns_of(batches, load_case(), *map(plain, stored)), strict=True))
    named = []
    for name, pk, synthetic, test_count, reported_exponent in rows:
        if test_count or reported_exponent is not None:
            named.append((pk, name, synthetic))
    panels, beyond = _split(named, most)
    chosen = Batch.objects.filter(pk__in=[pk for panel in panels for pk in panel.members])
    loaded = {each.batch.pk: each for each in BatchResults.of_many(chosen, numbers_only=True)}
    return Panels(_filled(panels, loaded), len(rows) - len(named), beyond)


def profile_panels(batches: QuerySet[Batch], most: int) -> Panels:
    """A panel for each place and component, whose members are measurements."""
    profiled = StressMeasurement.objects.filter(
        Q(profile__isnull=False) | Q(readings__isnull=False)
    )
    rows = profiled.filter(batch__in=batches.order_by().values("pk")).values_list(
        "pk", "batch", "place", "component", "source__kind", "batch__summary__synthetic"
    )
    names: dict[tuple[str, str], str] = {
        (place, component): f"{place.label}, {component.label}"
        for place in StressMeasurement.Place
        for component in StressMeasurement.Component
    }
    named = [
        (pk, names[place, component], synthetic or kind == Source.Kind.SYNTHETIC)
        for pk, _batch, place, component, kind, synthetic in rows
    ]
    panels, beyond = _split(named, most)
    chosen = [pk for panel in panels for pk in panel.members]
    loaded = StressMeasurement.objects.select_related("batch", "specimen").in_bulk(chosen)
    with_profile = {batch for _pk, batch, *_rest in rows}
    return Panels(_filled(panels, loaded), batches.count() - len(with_profile), beyond)


def _split(named: Iterable[tuple[int, str, bool]], most: int) -> tuple[list[Panel], int]:
    """Panels of keys, the real before the synthetic and the large before the small."""
    groups: dict[tuple[bool, str], list[int]] = {}
    for pk, name, synthetic in named:
        groups.setdefault((bool(synthetic), name), []).append(pk)

    def rank(group: tuple[bool, str]) -> tuple[bool, int]:
        synthetic, _name = group
        return synthetic, -len(groups[group])

    ranked = sorted(groups, key=rank)
    share = shares_of(most, [len(groups[group]) for group in ranked[:MOST_PANELS]])
    panels = []
    for synthetic, name in ranked:
        keys = groups[synthetic, name]
        title = _("%s (synthetic)") % name if synthetic else name
        panels.append(Panel(title, len(keys), evenly(keys, share)))
    return panels[:MOST_PANELS], sum(panel.total for panel in panels[MOST_PANELS:])


def _filled(panels: list[Panel], loaded: dict[int, Any]) -> list[Panel]:
    """A record that was deleted meanwhile is passed over."""
    filled = []
    for panel in panels:
        members = [loaded[pk] for pk in panel.members if pk in loaded]
        filled.append(panel._replace(members=members))
    return filled
