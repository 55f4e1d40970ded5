"""The SVG shapes that a report's charts and a legend's swatches are made of. Lengths are points."""

from collections.abc import Sequence

from testdata.charts.chart import FILLED, Series

Point = tuple[float, float]

DASHES = (4, 2.5)
MARKER_OUTLINES = {
    "circle": "m-2.4 0a2.4 2.4 0 1 0 4.8 0a2.4 2.4 0 1 0 -4.8 0z",
    "square": "m-2.2 -2.2h4.4v4.4h-4.4z",
    "diamond": "m0 -3l3 3l-3 3l-3 -3z",
    "triangle-up": "m0 -3l2.7 4.6h-5.4z",
    "triangle-down": "m0 3l2.7 -4.6h-5.4z",
    "triangle-left": "m-2.6 0l4 2.4v-4.8z",
    "triangle-right": "m2.6 0l-4 2.4v-4.8z",
    "star": "m0 -3.4l.9 2.2l2.3 .1l-1.8 1.6l.6 2.3l-2 -1.3l-2 1.3l.6 -2.3l-1.8 -1.6l2.3 -.1z",
    "bowtie": "m-2.4 -2.4l4.8 4.8v-4.8l-4.8 4.8z",
    "cross": "m-.9 -3h1.8v2.1h2.1v1.8h-2.1v2.1h-1.8v-2.1h-2.1v-1.8h2.1z",
    "x": "m-2.3 -2.3l4.6 4.6m0 -4.6l-4.6 4.6",
}


def swatch(series: Series) -> str:
    """What stands for the series in a legend, 16 by 7."""
    if series.style in FILLED:
        return filled(series, [[(0, 0), (16, 0), (16, 7), (0, 7)]])
    shapes = ""
    if series.style != "points":
        shapes += line(series, [[(0, 3.5), (16, 3.5)]])
    if series.style != "line":
        shapes += markers(series, [(8, 3.5)])
    return shapes


def markers(series: Series, points: Sequence[Point]) -> str:
    """The series' marker at each of the points."""
    if not points:
        return ""
    shape = MARKER_OUTLINES.get(series.marker.removesuffix("-open"), MARKER_OUTLINES["circle"])
    outline = "".join(dict.fromkeys(f"M{x:.1f} {y:.1f}{shape}" for x, y in points))
    fill = "none" if series.marker.endswith("-open") else series.colour
    return f'<path d="{outline}" fill="{fill}" stroke="{series.colour}"/>'


def line(series: Series, runs: Sequence[Sequence[Point]]) -> str:
    dashes = DASHES if series.dashed else ()
    return stroked(runs, series.colour, 1.2, dashes)


def stroked(
    runs: Sequence[Sequence[Point]], colour: str, width: float, dashes: Sequence[float] = ()
) -> str:
    """A line through each run of points."""
    pattern = " ".join(f"{dash:g}" for dash in dashes) or "none"
    stroke = f'stroke="{colour}" stroke-width="{width:g}" stroke-dasharray="{pattern}"'
    outline = "".join(_outline(run) for run in runs if run)
    return f'<path d="{outline}" fill="none" {stroke}/>'


def filled(series: Series, runs: Sequence[Sequence[Point]]) -> str:
    """The inside of the outlines. One outline within another cuts a hole."""
    paint = f'fill="{series.colour}" fill-opacity="{FILLED[series.style]}" fill-rule="evenodd"'
    outline = "".join(_outline(run) + "Z" for run in runs)
    return f'<path d="{outline}" {paint}/>'


def _outline(points: Sequence[Point]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
