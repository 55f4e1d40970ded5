"""A chart of the imported rows, which makes a wrong unit or column easy to see."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import cycle
from typing import Any

from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.charts.chart import BLUE, COLOURS, GREY, ORANGE, Axis, Chart, Series
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.kinds.residual import IDENTITY, UNCERTAINTY_OF
from testdata.exchange.storing.plan import Row
from testdata.models import FatigueTest, StressMeasurement
from testdata.models.surface import State

MAX_POINTS = 3000
MAX_CURVES = 6
_AXES = {
    "tests": [("cycles", "stress_amplitude_mpa"), ("cycles", "strain_amplitude")],
    "profile": [("depth_mm", key) for key in UNCERTAINTY_OF],
    "readings": [("depth_mm", key) for key in ("deflection_mm", "growth_mm", "stress_mpa")],
    "lots": [("ultimate_mpa", "yield_mpa"), ("ultimate_mpa", "limit_mpa")],
    "batches": [("average_stress_mpa", "limit_mpa"), ("average_stress_mpa", "gain_mpa")],
}
_STYLES = {"fracture": (ORANGE, "x"), "runout": (BLUE, "circle"), "invalid": (GREY, "square-open")}

Numbered = Sequence[tuple[int, Row]]


def preview_chart(kind: str, rows: dict[int, Row]) -> Chart | None:
    """Plots the pair of fields that most rows fill."""
    filled = {
        (x, y): [(number, row) for number, row in rows.items() if _has_numbers(row, x, y)]
        for x, y in _AXES.get(kind, [("", "")])
    }
    (x, y), points = max(filled.items(), key=lambda item: len(item[1]))
    if not points:
        return None

    def series(name: Any, group: Numbered, **look: Any) -> Series:
        xs = [row[x] for _number, row in group]
        ys = [row[y] for _number, row in group]
        labels = [_("Row %d") % number for number, _row in group]
        return Series(str(name), xs, ys, labels=labels, **look)

    shown = points[:: len(points) // MAX_POINTS + 1]
    if kind == "tests":
        drawn = []
        for outcome, group in _grouped(shown, lambda row: row.get("outcome", "invalid")).items():
            colour, marker = _STYLES[outcome]
            label = FatigueTest.Outcome(outcome).label
            drawn.append(series(label, group, colour=colour, marker=marker))
    elif x == "depth_mm":
        curves = list(_grouped(points, _curve).items())[:MAX_CURVES]
        shown = [point for _name, group in curves for point in group[:MAX_POINTS]]
        drawn = [
            series(name, group[:MAX_POINTS], style="joined", colour=colour)
            for (name, group), colour in zip(curves, cycle(COLOURS))
        ]
    else:
        drawn = [series("", shown)]
    counts = {"shown": len(shown), "all": len(rows)}
    note = _("%(shown)d of %(all)d rows are drawn.") % counts if len(shown) < len(rows) else ""
    fields = KINDS[kind].by_key
    axes = Axis(fields[x].header, log=x == "cycles"), Axis(fields[y].header)
    return Chart(_("As read"), *axes, drawn, note=note)


def _curve(row: Row) -> str:
    """What tells the row's profile from the others."""
    labels = dict(State.choices + StressMeasurement.Component.choices)
    texts = [row[key] for key in IDENTITY if isinstance(row.get(key), str)]
    numbers = [exact(row[key]) for key in IDENTITY if isinstance(row.get(key), float)]
    return " · ".join([str(labels.get(text, text)) for text in texts] + numbers)


def _grouped(points: Numbered, name_of: Callable[[Row], str]) -> dict[str, Numbered]:
    groups = defaultdict(list)
    for number, row in points:
        groups[name_of(row)].append((number, row))
    return dict(groups)


def _has_numbers(row: Row, *keys: str) -> bool:
    """A cell of replicates is text."""
    return all(isinstance(row.get(key), int | float) for key in keys)
