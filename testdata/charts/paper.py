"""A chart as SVG of a fixed size, for a PDF. Lengths are in points.

Plotly draws the same `Chart` on pages, but it can write a picture only through a browser, which a
lab's server does not have.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

from testdata.analyses.numbers import exact
from testdata.charts import svg
from testdata.charts.chart import BAR, GREY, Mark, Series
from testdata.charts.framing import Framed
from testdata.charts.svg import Point

FONT_SIZE = 8.5
LETTER = 0.54 * FONT_SIZE
"""The mean width of a letter, estimated on the high side."""
LINE = 1.1 * FONT_SIZE
INK, GRID = "#222", "#e6e8ec"
FAR = 100
"""Coordinates are clamped to this many plot widths or heights outside the plot."""
SAME_PLACE = 1.5
"""Points this near to each other look like one."""
MOST_COUNTS = 40
"""In a denser cloud the counts of coinciding points would hide it."""
_CONTROL = re.compile("[\0-\x1f\ufffe\uffff]")
"""XML cannot hold these characters."""


def chart_svg(framed: Framed, width: float, height: float) -> str:
    """The plot with its axes. The title, legend and note are left to the report's layout."""
    return _document(width, height, _Plot(framed, width, height).whole())


def swatch_svg(series: Series) -> str:
    return _document(16, 7, svg.swatch(series))


class _Plot:
    """Coordinates start at the top left corner of the frame, which is `width` by `height`."""

    top = LINE

    def __init__(self, framed: Framed, width: float, height: float) -> None:
        self.chart, self.x, self.y = framed.chart, framed.x, framed.y
        self.all_series = [*framed.chart.series, *framed.stand_ins]
        self.x_ticks = [] if self.x.axis.categories else self.x.ticks()
        self.y_ticks = self.y.ticks()

        longest_label = max((len(label) for _value, label in self.y_ticks), default=0)
        self.left = LINE + 8 + LETTER * longest_label
        self.width = width - 8 - self.left

        # Where a word is wider than its category, the type gets smaller before the word breaks.
        slot = self.width / max(len(self.x.categories), 1)
        words = [word for name in self.x.categories for word in name.split()]
        longest_word = max(map(len, words), default=1)
        self.shrink = min(max(slot / (LETTER * longest_word), 0.65), 1)
        letters = max(round(slot / LETTER / self.shrink), 1)
        self.names = {name: textwrap.wrap(name, letters)[:4] for name in self.x.categories}

        self.foot = 6 + LINE * max(map(len, self.names.values()), default=1)
        if self.chart.x.title:
            self.foot += 1.2 * LINE
        self.height = height - self.top - self.foot
        if self.chart.to_scale:
            aspect = self.x.span / self.y.span
            self.width = min(self.width, self.height * aspect)
            self.height = self.width / aspect

    def whole(self) -> str:
        width, height = self.width, self.height
        parts = [
            '<clipPath id="plot">',
            f'<rect x="-0.5" y="-0.5" width="{width + 1}" height="{height + 1}"/>',
            "</clipPath>",
            _clipped(self._grid()),
        ]
        for series in self.all_series:
            parts.append(_clipped([*self._shapes(series), self._whiskers(series)]))
            if series.style in ("points", "joined"):
                parts.append(svg.markers(series, self._in_sight(series)))
            elif series.style == "bars":
                parts += self._bar_values(series)
        frame = [(0, 0), (width, 0), (width, height), (0, height), (0, 0)]
        parts.append(svg.stroked([frame], GREY, 0.7))
        parts += self._counts()
        parts += self._axis_texts()
        for row, mark in enumerate(self.chart.marks):
            parts += self._mark(mark, row % 3)
        return f'<g transform="translate({self.left:.1f} {self.top:.1f})">{"".join(parts)}</g>'

    def _across(self, x: Any) -> float | None:
        return _between(0, self.width, self.x.share(x))

    def _up(self, y: Any) -> float | None:
        return _between(self.height, 0, self.y.share(y))

    def _holds(self, x: float, y: float) -> bool:
        return -0.01 <= x <= self.width + 0.01 and -0.01 <= y <= self.height + 0.01

    def _runs(self, xs: Iterable[Any], ys: Iterable[Any]) -> list[list[Point]]:
        """The points as unbroken stretches, split at each point that cannot be plotted."""
        runs: list[list[Point]] = [[]]
        for x, y in zip(map(self._across, xs), map(self._up, ys), strict=False):
            if x is None or y is None:
                runs.append([])
            else:
                runs[-1].append((x, y))
        return [run for run in runs if run]

    def _points(self, xs: Iterable[Any], ys: Iterable[Any]) -> list[Point]:
        return [point for run in self._runs(xs, ys) for point in run]

    def _in_sight(self, series: Series) -> list[Point]:
        return [point for point in self._points(series.x, series.y) if self._holds(*point)]

    def _grid(self) -> Iterator[str]:
        for value, _label in self.x_ticks:
            x = self._across(value) or 0
            yield svg.stroked([[(x, 0), (x, self.height)]], GRID, 0.6)
        for value, _label in self.y_ticks:
            y = self._up(value) or 0
            colour = GREY if value == 0 else GRID
            yield svg.stroked([[(0, y), (self.width, y)]], colour, 0.6)

    def _shapes(self, series: Series) -> Iterator[str]:
        """The series' line or filled shape."""
        runs = self._runs(series.x, series.y)
        if series.style == "points" or not runs:
            return
        points = [point for run in runs for point in run]
        zero = self._up(0)
        if zero is None:  # A logarithmic axis has no zero.
            zero = self.height

        if series.style in ("region", "solid"):
            yield svg.filled(series, runs)
        elif series.style == "band" and series.low is not None:
            lower_edge = self._points(series.x, series.low)
            yield svg.filled(series, [points + lower_edge[::-1]])
        elif series.style in ("area", "band"):
            yield svg.filled(series, [[*points, (points[-1][0], zero), (points[0][0], zero)]])
        elif series.style == "bars":
            half = BAR / 2 * self.width / (len(self.x.categories) or len(points))
            for x, y in points:
                corners = [(x - half, zero), (x - half, y), (x + half, y), (x + half, zero)]
                yield svg.filled(series, [corners])
        else:
            yield svg.line(series, runs)

    def _whiskers(self, series: Series) -> str:
        if series.style == "band":
            return ""
        runs, cap = [], self.width / 250
        for x, low, high in zip(series.x, series.low or (), series.high or (), strict=False):
            ends = self._whisker([x, x], [low, high])
            runs.append(ends)
            runs += [[(at - cap, y), (at + cap, y)] for at, y in ends]
        for y, left, right in zip(series.y, series.left or (), series.right or (), strict=False):
            runs.append(self._whisker([left, right], [y, y]))
        if not any(runs):
            return ""
        colour = INK if series.style == "bars" else series.colour
        return svg.stroked(runs, colour, 0.6)

    def _whisker(self, xs: list[Any], ys: list[Any]) -> list[Point]:
        """On a logarithmic axis, one that reaches down to zero runs out of the plot."""
        for scale, ends in ((self.x, xs), (self.y, ys)):
            if scale.axis.log and ends[0] is not None and ends[0] <= 0:
                ends[0] = 10 ** (scale.low - 1)
        return self._points(xs, ys)

    def _bar_values(self, series: Series) -> Iterator[str]:
        """At each bar's end, and beside its whisker if it has one."""
        if series.low is None:
            aside, anchor = 0, "middle"
        else:
            aside, anchor = 3, "start"
        for x, value in zip(series.x, series.y, strict=False):
            for point in self._points([x], [value]):
                down = -2.5 if value >= 0 else LINE
                yield _text(exact(value, 3), point, (aside, down), anchor)

    def _counts(self) -> list[str]:
        """The number of points that each marker stands for, where several coincide."""
        counts: dict[Point, int] = {}
        for series in self.all_series:
            if series.style != "points" or not series.is_data:
                continue
            for x, y in self._in_sight(series):
                place = next((known for known in counts if _coincide(known, (x, y))), (x, y))
                counts[place] = counts.get(place, 0) + 1
        shared = {place: count for place, count in counts.items() if count > 1}
        if len(shared) > MOST_COUNTS:
            return []
        return [_text(f"×{count}", place, (2, -3.5), "start") for place, count in shared.items()]

    def _axis_texts(self) -> Iterator[str]:
        width, height = self.width, self.height
        for value, label in self.x_ticks:
            yield _text(label, (self._across(value) or 0, height), (0, 1 + LINE))
        for value, label in self.y_ticks:
            yield _text(label, (0, self._up(value) or 0), (-4, 0.3 * FONT_SIZE), "end")
        yield f'<g font-size="{FONT_SIZE * self.shrink:.2f}">'
        for name, lines in self.names.items():
            for row, words in enumerate(lines, 1):
                yield _text(words, (self._across(name) or 0, height), (0, 1 + row * LINE))
        yield "</g>"
        yield _text(self.chart.x.title, (width / 2, height), (0, self.foot - 3))
        y_title = _text(self.chart.y.title, (-height / 2, -self.left), (0, FONT_SIZE))
        yield f'<g transform="rotate(-90)">{y_title}</g>'

    def _mark(self, mark: Mark, row: int) -> Iterator[str]:
        """Upright marks are labelled at their feet, in rows, so that near ones stay legible."""
        width, height = self.width, self.height
        x, y = self._across(mark.x), self._up(mark.y)
        if y is not None and self._holds(0, y):
            yield svg.stroked([[(0, y), (width, y)]], mark.colour, 1, (1, 2))
            yield _text(mark.label, (width, y), (-3, -3), "end")
        elif x is not None and self._holds(x, 0):
            yield svg.stroked([[(x, 0), (x, height)]], mark.colour, 1, (1, 2))
            above = -4 - row * LINE
            if x < 0.7 * width:
                yield _text(mark.label, (x, height), (3, above), "start")
            else:
                yield _text(mark.label, (x, height), (-3, above), "end")


def _coincide(one: Point, other: Point) -> bool:
    return abs(one[0] - other[0]) <= SAME_PLACE and abs(one[1] - other[1]) <= SAME_PLACE


def _between(start: float, end: float, share: float | None) -> float | None:
    if share is None:
        return None
    return start + (end - start) * min(max(share, -FAR), FAR)


def _clipped(shapes: Iterable[str]) -> str:
    return f'<g clip-path="url(#plot)">{"".join(shapes)}</g>'


def _text(words: str, at: Point, shift: Point, anchor: str = "middle") -> str:
    if not words:
        return ""
    place = f'transform="translate({at[0]:.1f} {at[1]:.1f})" x="{shift[0]:.1f}" y="{shift[1]:.1f}"'
    return f'<text {place} text-anchor="{anchor}">{_typeset(words)}</text>'


def _typeset(words: str) -> str:
    """The font would draw the bar through the stem of ψ, and Unicode has no lowered σ for Kσ."""
    text = escape(_CONTROL.sub(" ", str(words)))
    text = re.sub(r"\b([αK])σ\b", r'\1<tspan baseline-shift="sub" font-size="6">σ</tspan>', text)
    return text.replace("ψ̄", '<tspan text-decoration="overline">ψ</tspan>')


def _document(width: float, height: float, content: str) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" font-family="Libertinus Serif, Times New Roman, serif" '
        f'font-size="{FONT_SIZE}" fill="{INK}" stroke-linejoin="round">{content}</svg>'
    )
