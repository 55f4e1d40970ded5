"""A chart on a page. It stretches to fill its panel, while its text and markers keep their size.

partials/chart.html lays out the title, the legend, the axes' titles and the categories as HTML.
"""

from html import escape
from typing import Any

from django.utils.formats import get_format
from django.utils.safestring import SafeString, mark_safe

from testdata.charts.chart import Chart, Series
from testdata.charts.svg import FONT_SIZE, INK, Drawing, Point, paint_of, shape_of, swatch

CROWD = 1500
"""A series with more points draws only one in each cell of a grid about as fine as a marker."""
CELLS = 80


class Screen(Drawing):
    width = height = 1000
    weight = 1.4
    """charts.css enlarges the text and markers to match."""

    def __init__(self, chart: Chart) -> None:
        super().__init__(chart)
        self.keys = [str(each.name) for each in chart.legend]
        self.crowded = False
        self.decimal_mark = get_format("DECIMAL_SEPARATOR")
        look = f'font-size="{FONT_SIZE}" fill="{INK}" stroke-linejoin="round"'
        self.svg = mark_safe(f'<svg aria-hidden="true" {look}>{"".join(self.elements())}</svg>')

    def legend(self) -> list[tuple[SafeString, str]]:
        entries = self.chart.legend if len(self.chart.series) > 1 or self.chart.keys else []
        return [(mark_safe(swatch(each)), each.name) for each in entries]

    def style(self) -> str:
        """The room for the labels of the y axis, and the shape of a plot that is true to scale."""
        aspect = f";--aspect:{self.x.span / self.y.span:.4f}" if self.chart.to_scale else ""
        return f"--labels:{self.y_label_width * self.weight + 10:.0f}px{aspect}"

    def pinned(self, x: float, y: float) -> str:
        return f'style="translate:{100 * x / self.width:.2f}% {100 * y / self.height:.2f}%"'

    def clipped(self, shapes: str) -> str:
        box = f"0 0 {self.width} {self.height}"
        return f'<svg viewBox="{box}" preserveAspectRatio="none">{shapes}</svg>'

    def grouped(self, series: Series, content: str) -> str:
        names = [str(name) for name in series.keys or [series.name]]
        keys = " ".join(str(self.keys.index(name)) for name in names if name in self.keys)
        if series.style == "bars" and series.links:
            content = _linked(series.links[0], content)
        tip = escape(str(series.name))
        return f'<g class="trace" data-keys="{keys}" data-tip="{tip}">{content}</g>'

    def markers(self, series: Series) -> str:
        xs, ys, shape = list(series.x), list(series.y), shape_of(series)
        drawn = []
        for index, point in self._uncrowded(list(self.in_sight(series))):
            name = series.labels[index] if len(series.labels) else series.name
            tip = escape(f"{name}\n{self._read(xs[index])}; {self._read(ys[index])}".strip())
            marker = f'<path class="point" d="{shape}" {self.pinned(*point)} data-tip="{tip}"/>'
            drawn.append(_linked(series.links[index], marker) if len(series.links) else marker)
        return f"<g {paint_of(series)}>{''.join(drawn)}</g>"

    def _uncrowded(self, points: list[tuple[int, Point]]) -> list[tuple[int, Point]]:
        if len(points) <= CROWD:
            return points
        self.crowded, cell = True, self.width / CELLS
        return list({(x // cell, y // cell): (index, (x, y)) for index, (x, y) in points}.values())

    def _read(self, value: Any) -> str:
        """Four digits. `numbers.number` would take too long for thousands of points."""
        if isinstance(value, str):
            return value
        text = f"{value:,.0f}".replace(",", " ") if abs(value) >= 1e4 else f"{value:.4g}"
        return text.replace(".", self.decimal_mark).replace("-", "−")


def _linked(url: str, content: str) -> str:
    """The keyboard passes the points by, since a table or the chart's data list the same."""
    return f'<a href="{escape(url)}" tabindex="-1">{content}</a>'
