"""The S-N curves or the stress profiles of many batches, as a chart for each panel."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import QuerySet
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from testdata.analyses.explore.classes import MOST_NAMES, Classes, classes_of
from testdata.analyses.explore.panels import Panel, Panels, curve_panels, profile_panels
from testdata.analyses.explore.quantities import Variable, columns_of, plain, quantities
from testdata.analyses.numbers import exact, number
from testdata.analyses.outcome import attempt
from testdata.analyses.residual.relaxation import state_text
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.curves import curve_of
from testdata.analyses.sn.limits import counted
from testdata.analyses.sn.pooling import criteria
from testdata.charts.chart import MARKERS, Chart, Series
from testdata.charts.explore.looks import PALETTE, colour_keys, colours_of
from testdata.charts.residual.profiles import profile_chart
from testdata.charts.sn.curves import life_chart, reported_series
from testdata.models import Batch, FatigueTest, StressMeasurement

TELLING = ("material", "treatment", "geometry", "lot__heat_treatment", "temperature_c")
"""Where a panel's batches differ in these, their names in the legend say so."""
MOST_TOLD_APART = 40
"""Up to so many profiles each get their own look and their own entry in the legend."""


@dataclass(frozen=True)
class Gallery:
    charts: list[Chart]
    notes: list[str]
    """What it leaves out."""


def curve_gallery(batches: QuerySet[Batch], most: int, colour: Variable | None = None) -> Gallery:
    """An S-N chart for each loading, of at most `most` batches in all."""
    panels = curve_panels(batches, most)
    names = _Names([each.batch for panel in panels.shown for each in panel.members], colour)
    charts, lacking = [], panels.lacking
    for panel in panels.shown:
        classes, notes = names.classes([each.batch for each in panel.members], "material")
        own = list(_drawn(panel, classes, _curve))
        lacking += own.count([])
        if series := [each for group in own for each in group]:
            framed = [each for each in series if each.dashed or each.style == "points"]
            notes += _sampled(panel)
            notes.append(_("Hollow points are run-outs. Solid lines are fitted, dashed reported."))
            chart = life_chart(_("S-N curves: %s") % panel.name, series, framed, " ".join(notes))
            charts.append(replace(chart, keys=_keys(classes, series)))
    reason = _("Batches left out for lack of lives at a stress, or of a reported line: %s.")
    return Gallery(charts, _left_out(replace(panels, lacking=lacking), reason))


def profile_gallery(batches: QuerySet[Batch], most: int, colour: Variable | None = None) -> Gallery:
    """A chart for each place and component, of at most `most` profiles in all."""
    panels = profile_panels(batches, most)
    names = _Names([each.batch for panel in panels.shown for each in panel.members], colour)
    charts = []
    for panel in panels.shown:
        drawn = [each.batch for each in panel.members]
        classes, notes = names.classes(drawn, "treatment")
        series = [each for group in _drawn(panel, classes, _profile) for each in group]
        keys = _keys(classes, series)
        shares_a_key = len(keys) < len(series)
        grouped_on_request = colour is not None and len(set(drawn)) == len(drawn)
        if shares_a_key and not grouped_on_request and len(series) <= MOST_TOLD_APART:
            series, keys = _told_apart(series, keep_colours=colour is not None), []
            if colour is None:
                notes = []
        title = _("Stress profiles: %s") % panel.name
        note = " ".join(notes + _sampled(panel))
        charts.append(replace(profile_chart(title, series, [], note), keys=keys))
    return Gallery(charts, _left_out(panels, _("Batches left out for lack of a profile: %s.")))


class _Names:
    """What the drawn batches are called, and coloured by."""

    def __init__(self, batches: list[Batch], colour: Variable | None) -> None:
        self.colour, self.known = colour, quantities()
        wanted = [self.known[key] for key in TELLING]
        if colour:
            wanted.append(colour)
        chosen = Batch.objects.filter(pk__in=[batch.pk for batch in batches])
        keys, *columns = columns_of(chosen, plain("pk"), *wanted)
        self.values = {
            quantity.key: dict(zip(keys, column, strict=True))
            for quantity, column in zip(wanted, columns, strict=True)
        }

    def classes(self, batches: list[Batch], if_many: str) -> tuple[Classes, list[str]]:
        """With a note that names the colour. Unless one is chosen, a few batches each get one."""
        if self.colour is None and len(set(batches)) <= MOST_NAMES:
            differing = [key for key in TELLING if len(set(self._column(key, batches))) > 1]
            return classes_of([self._name(batch, differing[:2]) for batch in batches]), []
        colour = self.colour or self.known[if_many]
        note = _("Colour: %s.") % (_("“%s”") % colour.label)
        return classes_of(self._column(colour.key, batches)), [note]

    def _column(self, key: str, batches: list[Batch]) -> list[Any]:
        return [self.values[key].get(batch.pk) for batch in batches]

    def _name(self, batch: Batch, keys: list[str]) -> str:
        words = [str(batch)]
        for key in keys:
            value = self.values[key].get(batch.pk)
            if isinstance(value, str):
                words.append(Truncator(value).chars(45))
            elif value is not None:  # The temperature is the only number among them.
                words.append(f"{exact(value)} °C")
        return " · ".join(words)


def _drawn(
    panel: Panel, classes: Classes, draw: Callable[[Any, Series], Iterator[Series]]
) -> Iterator[list[Series]]:
    """Each member's series. `draw` takes the member, and an empty series with its looks."""
    colours = colours_of(classes)
    markers = dict(zip(colours, MARKERS, strict=False))
    for member, name in zip(panel.members, classes.of, strict=True):
        look = Series(
            str(member.batch), [], [], "points", colours[name], markers.get(name, "circle")
        )
        own = draw(member, replace(look, keys=[name]))
        link = member.batch.get_absolute_url()
        yield [replace(each, links=[link] * len(each.labels)) for each in own]


def _curve(results: BatchResults, look: Series) -> Iterator[Series]:
    """A line whose slope is lost in the scatter is not drawn."""
    tests = [test for test in counted(results.tests) if test.cycles]
    curve = curve_of(results) if tests else None
    median = None
    if curve and not (curve.line and curve.line.slope_is_lost):
        median = attempt(curve.median)
    if curve and median:
        step = 1
        if curve.line and len(median.cycles) > 3:  # A straight line needs only its two ends.
            step = len(median.cycles) - 1
        yield replace(look, x=median.cycles[::step], y=median.stress_mpa[::step], style="line")
    for line in reported_series(results, _("%s: reported line") % results.batch, look.colour):
        yield replace(line, keys=look.keys)
    for outcome in (FatigueTest.Outcome.FRACTURE, FatigueTest.Outcome.RUNOUT):
        if own := [test for test in tests if test.outcome == outcome]:
            cracked = FatigueTest.Criterion.CRACK in criteria(own)
            ending = _("to a crack") if cracked else outcome.label
            marker = look.marker
            if outcome == FatigueTest.Outcome.RUNOUT:
                marker += "-open"
            yield replace(
                look,
                x=[test.cycles for test in own],
                y=[test.stress_amplitude_mpa for test in own],
                marker=marker,
                labels=[f"{look.name} · {ending}"] * len(own),
            )


def _profile(measurement: StressMeasurement, look: Series) -> Iterator[Series]:
    """A later state is dashed, and a profile that was left out has hollow points."""
    profile = attempt(measurement.measured_profile)
    if not profile:
        return
    words = [look.name]
    if measurement.label:
        words.append(measurement.label)
    if measurement.specimen:
        words.append(_("specimen %s") % measurement.specimen)
    if measurement.is_later:
        words.append(state_text(measurement))
    marker = look.marker
    if measurement.left_out_reason:
        words.append(_("left out"))
        marker += "-open"
    name = " · ".join(words)
    yield replace(
        look,
        name=name,
        x=profile.depth_mm,
        y=profile.stress_mpa,
        style="joined",
        marker=marker,
        dashed=measurement.is_later,
        labels=[name] * len(profile.depth_mm),
    )


def _told_apart(profiles: Sequence[Series], keep_colours: bool) -> list[Series]:
    """Gives each profile a name and a look that no other has.

    If the colours stand for classes that the user chose, only the markers tell a class's apart.
    """
    namesakes = Counter(each.name for each in profiles)
    numbered: Counter[str] = Counter()
    in_class: Counter[str] = Counter()
    distinct = []
    for index, series in enumerate(profiles):
        name = series.name
        if namesakes[name] > 1:
            numbered[name] += 1
            name = f"{name} ({numbered[name]})"
        if keep_colours:
            [class_name] = series.keys
            name = f"{class_name}: {name}"
            colour, turn = series.colour, in_class[class_name]
            in_class[class_name] += 1
        else:  # Each round through the colours starts with another marker.
            colour, turn = PALETTE[index % len(PALETTE)], index + index // len(PALETTE)
        marker = MARKERS[turn % len(MARKERS)]
        if series.marker.endswith("-open"):
            marker += "-open"
        labels = [name] * len(series.labels)
        distinct.append(
            replace(series, name=name, colour=colour, marker=marker, labels=labels, keys=())
        )
    return distinct


def _keys(classes: Classes, series: Sequence[Series]) -> list[Series]:
    """The classes of which something is drawn, each with its marker if it has points."""
    with_points = {each.keys[0]: each for each in series if len(each.labels)}
    drawn = {each.keys[0] for each in series}
    keys = []
    for key in colour_keys(colours_of(classes)):
        if key.name in with_points:
            marker = with_points[key.name].marker.removesuffix("-open")
            keys.append(replace(key, style="joined", marker=marker))
        elif key.name in drawn:
            keys.append(replace(key, style="line", dashed=True))
    return keys


def _sampled(panel: Panel) -> list[str]:
    """A note, if the panel draws only some of its members."""
    if len(panel.members) >= panel.total:
        return []
    counts = {"shown": len(panel.members), "all": number(panel.total, 0)}
    message = _(
        "An even sample of %(shown)s of the %(all)s is drawn. Narrow the set to see others."
    )
    return [message % counts]


def _left_out(panels: Panels, reason: str) -> list[str]:
    beyond = _("Not drawn, because they would need further charts: %s. Narrow the set to see them.")
    counts = {reason: panels.lacking, beyond: panels.beyond}
    return [message % number(count, 0) for message, count in counts.items() if count]
