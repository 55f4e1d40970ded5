"""One quantity against another. A marker's shape is its loading, and a hollow one is synthetic."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np
from django.urls import reverse
from django.utils.translation import gettext as _

from testdata.analyses.explore.cloud import Cloud, Group, Point
from testdata.analyses.numbers import exact, number
from testdata.charts.chart import BLUE, GREY, MARKERS, Axis, Chart, Series, end_headers
from testdata.charts.explore.looks import PALETTE, colour_keys, colours_of
from testdata.charts.scales import scales_of
from testdata.engineering.trend import Trend
from testdata.exchange.writing.sheet import Sheet

MOST_BANDS = 3
MOST_WHISKERS = 300
"""More bands or whiskers than these would hide the points."""
FROM_ZERO = ("limit_mean_mpa", "notch_depth_mm", "gain_mpa", "gain_pct", "psi", "psi_surface")


def cloud_chart(cloud: Cloud, title: str = "", trend: bool = False) -> Chart | None:
    """The cloud's points, and with `trend` its trend lines. None if no batch can be drawn."""
    if not cloud.points:
        return None
    question, looks = cloud.question, _Looks(cloud)
    x, y = question.x, question.y
    axes = (
        Axis(x.label, question.log_x, zero=x.key in FROM_ZERO, categories=not x.is_number),
        Axis(y.label, question.log_y, zero=y.key in FROM_ZERO or x.key == "limit_mean_mpa"),
    )
    count = sum(map(len, cloud.drawn.values()))
    with_whiskers = count <= MOST_WHISKERS
    points = [looks.points(group, members, with_whiskers) for group, members in cloud.drawn.items()]
    title = title or _("%(y)s against %(x)s") % {"y": _quoted(y.label), "x": _quoted(x.label)}
    notes = list(_notes(cloud, count))
    chart = Chart(title, *axes, points, keys=looks.keys())
    if trend and cloud.trends:
        across, up = scales_of(chart)  # The bands of a poor fit must not stretch the axes.
        lines: list[Series] = []
        for group, fit in cloud.trends.items():
            lines += looks.lines(group, fit)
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
        if quantity.interval:
            for end, header in enumerate(end_headers(quantity.label)):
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
    """The colour and marker of each group of a cloud."""

    def __init__(self, cloud: Cloud) -> None:
        self.cloud = cloud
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
        keys = [*colour_keys(self.colours), *shapes]
        if any(group.synthetic for group in self.cloud.groups):
            keys.append(Series(_("synthetic"), [], [], "points", GREY, "circle-open"))
        return keys

    def points(self, group: Group, points: list[Point], whiskers: bool) -> Series:
        marker = self.markers.get(group.loading, "circle")
        if group.synthetic:
            marker += "-open"
        series = replace(
            self._series(group, [point.x for point in points], [point.y for point in points]),
            marker=marker,
            labels=[_label(point) for point in points],
            links=[reverse("batch-detail", args=[point.pk]) for point in points],
        )
        if not whiskers:
            return series
        left, right = zip(*(self.cloud.interval(point, "x") for point in points), strict=True)
        low, high = zip(*(self.cloud.interval(point, "y") for point in points), strict=True)
        return replace(series, low=low, high=high, left=left, right=right)

    def lines(self, group: Group, trend: Trend) -> Iterator[Series]:
        """The trend and its band, only over the range of the group's own points."""
        question = self.cloud.question
        xs = [point.x for point in self.cloud.groups[group]]
        if question.log_x:
            x = np.geomspace(min(xs), max(xs), 20)
            band = np.array(trend.band(np.log10(x)))
        else:
            x = np.linspace(min(xs), max(xs), 20)
            band = np.array(trend.band(x))
        if question.log_y:
            band = 10 ** band.clip(-99, 99)  # The band of a poor fit would overflow.
        low, line, high = band
        if len(self.cloud.trends) <= MOST_BANDS:
            yield replace(self._series(group, x, high), style="band", low=low)
        yield replace(self._series(group, x, line), style="line", dashed=trend.slope_is_lost)

    def _series(self, group: Group, x: Any, y: Any) -> Series:
        unnamed = GREY if group.loading else BLUE
        colour = self.colours.get(group.colour) or self.hues.get(group.loading, unnamed)
        return Series(str(group), x, y, colour=colour, legend=False, keys=group.names)


def _label(point: Point) -> str:
    """The batch's name, and on a second line what its look stands for."""
    colour = point.colour
    if isinstance(colour, float | int):
        colour = exact(colour, 4)
    details = [colour, point.loading, point.y_origin]
    if point.synthetic:
        details.append(_("synthetic"))
    distinct = dict.fromkeys(detail for detail in details if detail)
    return f"{point.code}\n{' · '.join(distinct)}".strip()
