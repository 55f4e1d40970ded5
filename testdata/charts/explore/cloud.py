"""One quantity against another. A marker's shape is its loading, and a hollow one is synthetic."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.explore.cloud import Cloud, Group, Point
from testdata.analyses.numbers import exact, number
from testdata.charts.chart import BLUE, GREY, MARKERS, Axis, Chart, Series, end_headers
from testdata.charts.explore.looks import PALETTE, batch_url, colour_keys, colours_of
from testdata.charts.scales import scales_of
from testdata.engineering.trend import Trend
from testdata.exchange.writing.sheet import Sheet

MOST_BANDS = 3
MOST_WHISKERS = 300
"""More bands or whiskers than these would hide the points."""
FROM_ZERO = ("limit_mean_mpa", "notch_depth_mm", "gain_mpa", "gain_pct", "psi", "psi_surface")


def cloud_chart(cloud: Cloud, title: str = "", trend: bool = False) -> Chart | None:
    if not cloud.points:
        return None
    question, looks = cloud.question, _Looks(cloud)
    x, y = question.x, question.y
    axes = (
        Axis(x.label, question.log_x, zero=x.key in FROM_ZERO, categories=not x.is_number),
        Axis(y.label, question.log_y, zero=y.key in FROM_ZERO or x.key == "limit_mean_mpa"),
    )
    count = sum(map(len, cloud.drawn.values()))
    points = [looks.points(*each, count <= MOST_WHISKERS) for each in cloud.drawn.items()]
    title = title or _("%(y)s against %(x)s") % {"y": _quoted(y.label), "x": _quoted(x.label)}
    notes = list(_notes(cloud, count))
    chart = Chart(title, *axes, points, keys=looks.keys())
    if trend and cloud.trends:
        across, up = scales_of(chart)  # The bands of a poor fit must not stretch the axes.
        lines = [line for each in cloud.trends.items() for line in looks.lines(*each)]
        chart = replace(chart, x=across.fixed(), y=up.fixed(), series=lines + points)
        notes.append(_("A trend is dashed if the scatter would allow a level line."))
    return replace(chart, note=" ".join(notes))


def cloud_sheet(cloud: Cloud, without: Collection[str] = ()) -> Sheet:
    """Every batch that the chart stands for, also where it draws only a sample.

    `without` names the legend's entries that the reader has switched off.
    """
    question = cloud.question
    columns: list[tuple[str, Any]] = [(_("Batch"), attrgetter("code"))]
    for axis, quantity in (("x", question.x), ("y", question.y)):
        columns.append((quantity.label, attrgetter(axis)))
        for end, header in enumerate(end_headers(quantity.label) if quantity.interval else ()):
            columns.append((header, partial(_end, cloud, axis, end)))
        if quantity.origin:
            columns.append((quantity.origin.label, attrgetter(f"{axis}_origin")))
    for name, given in (("colour", question.colour), ("loading", question.loading)):
        if given:
            columns.append((given.label, attrgetter(name)))
    columns.append((_("Synthetic"), attrgetter("synthetic")))

    points = []
    for group, members in cloud.groups.items():
        if not any(name in without for name in group.names):
            points += members
    points.sort(key=attrgetter("pk"))
    rows = ([read(point) for _header, read in columns] for point in points)
    return Sheet([header for header, _read in columns], rows)


def _end(cloud: Cloud, axis: str, end: int, point: Point) -> float | None:
    return cloud.interval(point, axis)[end]


def _quoted(label: str) -> str:
    return _("“%s”") % label


def _notes(cloud: Cloud, drawn: int) -> Iterator[str]:
    question = cloud.question
    counts = {"shown": number(len(cloud.points), 0), "all": number(len(cloud.every), 0)}
    yield _("Batches: %(shown)s of %(all)s.") % counts
    if cloud.left_out:
        yield _("Left out: %s.") % "; ".join(cloud.left_out)
    if drawn < len(cloud.points):
        message = _("A sample of %s is drawn, with the extremes. Trends and data use them all.")
        yield message % number(drawn, 0)
    if question.colour:
        yield _("Colour: %s.") % _quoted(question.colour.label)
    if drawn > MOST_WHISKERS:
        if question.x.interval or question.y.interval:
            yield _("Intervals are drawn for up to %d batches. The data have all.") % MOST_WHISKERS
    elif any(any(cloud.interval(point, axis)) for point in cloud.points for axis in "xy"):
        # xgettext:no-python-format
        yield _("Whiskers are 95 % intervals.")
        yield _("A value that is only reported has none.")


class _Looks:
    def __init__(self, cloud: Cloud) -> None:
        self.cloud, self.url = cloud, batch_url()
        loadings = cloud.loadings
        self.markers = dict(zip(loadings.proper, MARKERS, strict=False))
        if loadings.proper:
            self.markers |= dict.fromkeys(loadings.leftovers, "triangle-right")
        self.colours = colours_of(cloud.colours) if cloud.question.colour else {}
        # With no other use for colour, it repeats the marker.
        self.hues = {} if self.colours else dict(zip(loadings.proper, PALETTE, strict=False))

    def keys(self) -> list[Series]:
        shapes = [
            Series(name, [], [], "points", self.hues.get(name, GREY), marker)
            for name, marker in self.markers.items()
        ]
        hollow = Series(_("synthetic"), [], [], "points", GREY, "circle-open")
        synthetic = any(group.synthetic for group in self.cloud.groups)
        return [*colour_keys(self.colours), *shapes, *[hollow] * synthetic]

    def points(self, group: Group, points: list[Point], whiskers: bool) -> Series:
        (left, right), (low, high) = (
            zip(*(self.cloud.interval(p, axis) for p in points), strict=True)
            if whiskers
            else (None, None)
            for axis in "xy"
        )
        return replace(
            self._series(group, [point.x for point in points], [point.y for point in points]),
            marker=self.markers.get(group.loading, "circle") + "-open" * group.synthetic,
            labels=list(map(_label, points)),
            links=[self.url(point.pk) for point in points],
            low=low,
            high=high,
            left=left,
            right=right,
        )

    def lines(self, group: Group, trend: Trend) -> Iterator[Series]:
        """Only over the range of its own points."""
        question, xs = self.cloud.question, [point.x for point in self.cloud.groups[group]]
        x = (np.geomspace if question.log_x else np.linspace)(min(xs), max(xs), 20)
        band = np.array(trend.band(np.log10(x) if question.log_x else x))
        low, line, high = 10 ** band.clip(-99, 99) if question.log_y else band
        if len(self.cloud.trends) <= MOST_BANDS:
            yield replace(self._series(group, x, high), style="band", low=low)
        yield replace(self._series(group, x, line), style="line", dashed=trend.slope_is_lost)

    def _series(self, group: Group, x: Any, y: Any) -> Series:
        unnamed = GREY if group.loading else BLUE
        colour = self.colours.get(group.colour) or self.hues.get(group.loading, unnamed)
        return Series(str(group), x, y, colour=colour, legend=False, keys=group.names)


def _label(point: Point) -> str:
    colour = exact(point.colour, 4) if isinstance(point.colour, float | int) else point.colour
    details = [colour, point.loading, point.y_origin, _("synthetic") if point.synthetic else ""]
    return "\n".join([point.code, " · ".join(dict.fromkeys(filter(None, details)))]).strip()
