"""Charts as plain data. A template draws one with `{% chart … %}`, and a report with `Charts`.

Give a series all of its points. Those that coincide get their count, and a long line is shortened
when it is drawn.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from django.utils.translation import gettext as _

from testdata.engineering.sn.results import Interval

# Okabe and Ito's colours, which stay apart under colour blindness, on light and on dark.
BLUE, ORANGE, GREEN, PINK, SKY, AMBER = COLOURS = (
    "#1f83c4",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#e69f00",
)
GREY = "#808a96"
PAPER = "#fff"
"""The colour of the ground. In the dark theme it is that of the panel."""
MARKERS = (
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "triangle-down",
    "star",
    "bowtie",
    "cross",
)

Style = Literal["points", "line", "joined", "area", "band", "region", "solid", "bars"]
FILLED = {"area": 0.2, "band": 0.2, "region": 0.2, "solid": 1, "bars": 1}
"""The opacity of each style that is a filled shape."""
BAR = 0.55
"""A bar's width, as a fraction of its category's."""


@dataclass(frozen=True)
class Axis:
    title: str
    log: bool = False
    limits: tuple[float, float] | None = None
    """The values at its start and its end. It runs backwards if the first is the greater."""
    zero: bool = False
    """Whether the axis must reach zero."""
    categories: bool = False
    whole: bool = False
    """Whether only whole numbers get a tick, as on an axis that counts tests."""


@dataclass(frozen=True)
class Series:
    """`joined` is points with a line, `area` fills to zero, `band` fills from `low` to `y`.

    `region` tints the inside of an outline, and `solid` paints it. A series with neither a name nor
    labels is decoration, which the chart's data leave out.
    """

    name: str
    x: Iterable[Any]
    y: Iterable[Any]
    style: Style = "points"
    colour: str = BLUE
    marker: str = "circle"
    """One of `svg.MARKER_OUTLINES`; ending it in “-open” leaves it hollow."""
    dashed: bool = False
    low: Iterable[float] | None = None
    high: Iterable[float] | None = None
    """With `low`, the ends of each point's error bar."""
    labels: Sequence[str] = ()
    links: Sequence[str] = ()
    legend: bool = True
    left: Iterable[float] | None = None
    right: Iterable[float] | None = None
    """With `left`, the ends of each point's error bar along x."""
    keys: Sequence[str] = ()
    """The legend's entries that it belongs to, if not the one of its own name."""
    aside: bool = False
    """For points that do not count. They do not stretch the axes: a far one marks the edge."""

    @property
    def is_data(self) -> bool:
        return bool(self.name or len(self.labels))

    @property
    def is_in_legend(self) -> bool:
        return bool(self.legend and self.name and list(self.x))


@dataclass(frozen=True)
class Mark:
    """A labelled line across the chart, at `x` or at `y`."""

    label: str
    x: float | None = None
    y: float | None = None
    colour: str = GREY


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: list[Series]
    marks: list[Mark] = field(default_factory=list)
    note: str = ""
    keys: list[Series] = field(default_factory=list)
    """The legend's entries, if they are not the series themselves."""
    to_scale: bool = False
    """Whether a unit is equally long on both axes."""
    table: Sequence[Sequence[Any]] = ()
    """The headers and rows of its data, if those are not the series' points."""
    data_url: str = ""
    """Where its data are exported, if they are more than it draws.

    The page adds a parameter `without` for each of the legend's entries that is switched off.
    """

    @property
    def legend(self) -> list[Series]:
        return self.keys or [series for series in self.series if series.is_in_legend]


def end_headers(title: str) -> list[str]:
    """The headers for the ends of a quantity's interval, in a table of a chart's data."""
    return [_("Lower end: %s") % title, _("Upper end: %s") % title]


def bar(
    name: str, value: float, colour: str, interval: Interval | None = None, link: str = ""
) -> Series:
    """One bar, with its interval as a whisker."""
    series = Series(name, [name], [value], "bars", colour, legend=False)
    if interval:
        low, high = interval
        series = replace(series, low=[low], high=[high])
    if link:
        series = replace(series, links=[link])
    return series


def gain_bars(title: str, bars: list[Series]) -> Chart:
    note = ""
    if any(each.low for each in bars):
        # xgettext:no-python-format
        note = _("Whiskers are 95 % intervals.")
    return Chart(title, Axis("", categories=True), Axis(_("Gain Δσ, MPa")), bars, note=note)
