"""What a page and a report both do to a `Chart` before they draw it."""

import math
from collections.abc import Iterable, Sized
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.charts.chart import Chart, Series
from testdata.charts.scales import Scale, scales_of

LONGEST_LINE = 10_000
"""A line with more points is shortened to about this many."""
MOST_JOINED = 500
"""A line through more points than this is drawn without their markers, which would hide it."""
EDGE = 0.015
"""How far inside the frame a stand-in is drawn, as a fraction of the axis."""
_COLUMNS = ("x", "y", "low", "high", "left", "right", "labels", "links")


@dataclass(frozen=True)
class Framed:
    """A chart that is ready to draw. Its values are in lists, and a missing one is None."""

    chart: Chart
    x: Scale
    y: Scale
    stand_ins: list[Series]
    """Markers at the edge, for the points that were set aside and lie beyond the axes."""


def framed(chart: Chart) -> Framed:
    """Shorten long lines, fit the axes, and add to the chart's note what was done."""
    notes = [str(chart.note)]
    all_series = []
    for series in chart.series:
        series = _in_arrays(series)
        count = len(cast(Sized, series.x))
        if series.style == "joined" and count > MOST_JOINED:
            series = replace(series, style="line")
        if series.style == "line" and count > LONGEST_LINE:
            series = _shortened(series)
            notes.append(
                _(
                    "A long record is drawn, and downloaded from this chart, "
                    "as the highest and lowest value of each short stretch."
                )
            )
        all_series.append(_in_lists(series))
    chart = replace(chart, series=all_series)

    x, y = scales_of(chart)
    stand_ins = []
    for series in chart.series:
        if series.aside:
            stand_ins += _stand_ins(series, x, y)
    if stand_ins:
        notes.append(_("A triangle at the edge stands for a left-out point beyond the axes."))
    note = " ".join(dict.fromkeys(notes)).strip()
    return Framed(replace(chart, note=note), x, y, stand_ins)


def _in_arrays(series: Series) -> Series:
    """The series with columns that can be indexed and read more than once."""
    columns: dict[str, Any] = {}
    for name in _COLUMNS:
        values = getattr(series, name)
        if values is not None and not isinstance(values, np.ndarray):
            columns[name] = list(values)
    return replace(series, **columns)


def _in_lists(series: Series) -> Series:
    columns: dict[str, Any] = {}
    for name in _COLUMNS:
        values = getattr(series, name)
        if values is not None:
            columns[name] = plain(values)
    return replace(series, **columns)


def plain(values: Iterable[Any]) -> list[Any]:
    """Python's own numbers and text, which JSON can hold."""
    if isinstance(values, np.ndarray):
        values = values.tolist()  # This converts all its numbers at once.
    converted: list[Any] = []
    for value in values:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            value = None
        if value is None or isinstance(value, int | float):
            converted.append(value)
        else:
            converted.append(str(value))
    return converted


def _shortened(series: Series) -> Series:
    """Keep the ends and each stretch's extremes, so that no peak of the record is lost."""
    y = np.asarray(series.y, dtype=float)
    kept = {0, len(y) - 1}
    for stretch in np.array_split(np.arange(len(y)), LONGEST_LINE // 2):
        values = y[stretch]
        gaps = np.isnan(values)
        if gaps.any():
            kept.add(stretch[gaps.argmax()])  # The line still breaks here.
        kept.add(stretch[np.where(gaps, np.inf, values).argmin()])
        kept.add(stretch[np.where(gaps, -np.inf, values).argmax()])

    rows = sorted(kept)
    columns: dict[str, Any] = {}
    for name in _COLUMNS:
        column = getattr(series, name)
        if column is not None and len(column):
            columns[name] = [column[row] for row in rows]
    return replace(series, **columns)


def _stand_ins(series: Series, x: Scale, y: Scale) -> list[Series]:
    """For each direction, a series of triangles that point to where the points really are."""
    by_direction: dict[str, list[tuple[float, float, str, str]]] = {}
    for index, (at_x, at_y) in enumerate(zip(series.x, series.y, strict=False)):
        across = x.share(at_x)
        up = y.share(at_y)
        if across is None or up is None:
            continue
        direction = _direction(across, up)
        if direction is None:
            continue
        label = series.labels[index] if series.labels else series.name
        link = series.links[index] if series.links else ""
        point = (
            x.value_at(min(max(across, EDGE), 1 - EDGE)),
            y.value_at(min(max(up, EDGE), 1 - EDGE)),
            f"{label}\n{exact(at_x, 4)}; {exact(at_y, 4)}",
            link,
        )
        by_direction.setdefault(direction, []).append(point)

    stand_ins = []
    for direction, points in by_direction.items():
        xs, ys, labels, links = (list(column) for column in zip(*points, strict=True))
        stand_in = Series(
            series.name,
            xs,
            ys,
            colour=series.colour,
            marker=f"triangle-{direction}-open",
            labels=labels,
            links=links,
            legend=False,
            keys=series.keys,
        )
        stand_ins.append(stand_in)
    return stand_ins


def _direction(across: float, up: float) -> str | None:
    """The side of the frame beyond which a point lies, or None if it is inside."""
    if up > 1:
        return "up"
    if up < 0:
        return "down"
    if across > 1:
        return "right"
    if across < 0:
        return "left"
    return None
