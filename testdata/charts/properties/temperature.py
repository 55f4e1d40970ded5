"""A lot's results against the temperature at which they were measured."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import cycle

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.properties.evidence import Evidence
from testdata.charts.chart import COLOURS, MARKERS, Axis, Chart, Series
from testdata.engineering.properties.stated import Bound
from testdata.models import PropertyResult

ROOM_C = 20
_STRENGTHS = ("yield_mpa", "ultimate_mpa", "true_fracture_strength_mpa")
_BOUND_MARKERS = {Bound.AT_LEAST: "triangle-up-open", Bound.BELOW: "triangle-down-open"}


def temperature_charts(every: Iterable[Evidence]) -> list[Chart]:
    """One for each property with results away from room temperature. The strengths share theirs."""
    together = defaultdict(list)
    for evidence in every:
        if any(group.temperature_c is not None for group in evidence.groups):
            title = _("Strength, MPa") if evidence.name in _STRENGTHS else evidence.label
            together[title].append(evidence)
    return [_chart(title, drawn) for title, drawn in together.items()]


def _chart(title: str, drawn: list[Evidence]) -> Chart:
    series = []
    for evidence, colour in zip(drawn, cycle(COLOURS)):
        by_kind: dict[str, list[PropertyResult]] = defaultdict(list)
        for group in evidence.groups:
            by_kind[group.kind] += group.results
        for (kind, results), marker in zip(by_kind.items(), cycle(MARKERS[:3])):
            name = f"{capfirst(evidence.spec.title)}: {kind}"
            for bound in Bound:
                points = [each for each in results if each.bound == bound]
                if points:
                    series.append(_points(name, points, colour, _BOUND_MARKERS.get(bound, marker)))
    note = ""
    if any(each.marker in _BOUND_MARKERS.values() for each in series):
        note = _("A hollow triangle is a bound, and points to where the true value lies.")
    subject = capfirst(drawn[0].spec.title) if len(drawn) == 1 else _("Strength")
    heading = _("%s against temperature") % subject
    return Chart(heading, Axis(_("Temperature, °C")), Axis(title, zero=True), series, note=note)


def _points(name: str, results: list[PropertyResult], colour: str, marker: str) -> Series:
    return Series(
        name,
        [_degrees(each) for each in results],
        [each.value for each in results],
        colour=colour,
        marker=marker,
        labels=[each.label or each.text for each in results],
        links=[each.get_absolute_url() for each in results],
    )


def _degrees(result: PropertyResult) -> float:
    return ROOM_C if result.temperature_c is None else result.temperature_c
