"""Predicted lives: against the load, and against the measured ones."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import LONGEST_LIFE
from testdata.analyses.strain.notch_life import KF_ROUTE, ROUTES, Life, Load, NotchLife
from testdata.charts.chart import AMBER, BLUE, GREEN, GREY, ORANGE, PINK, SKY, Axis, Chart, Series
from testdata.charts.sn.curves import (
    by_outcome,
    fracture_name,
    life_chart,
    points_of,
    runout_series,
)
from testdata.engineering.strain.local import Rule
from testdata.models import FatigueTest

LOOKS = {
    Rule.NEUBER: (BLUE, "circle"),
    Rule.NEUBER_PLASTIC: (SKY, "square-open"),
    Rule.GLINKA: (GREEN, "diamond"),
    Rule.GLINKA_CORRECTED: (PINK, "circle-open"),
    KF_ROUTE: (ORANGE, "triangle-up"),
}
"""A rule's variant often lies on top of it, so the variant is hollow and dashed."""


def predicted_chart(
    notch: NotchLife,
    load_at: Callable[[float], Load],
    amplitudes: Sequence[float],
    tests: Sequence[FatigueTest],
) -> Chart | None:
    """Each route's S-N curve around the given amplitudes, with the tests."""
    reach = 1.1 if max(amplitudes) > 1.3 * min(amplitudes) else 1.4
    stresses = np.geomspace(min(amplitudes) / reach, max(amplitudes) * reach, 12).tolist()
    lives = {stress: notch.at(load_at(stress)) for stress in stresses}
    series = []
    for route, (colour, marker) in LOOKS.items():
        curve = {}
        for stress in stresses:
            if cycles := _drawn(lives[stress][route]):
                curve[stress] = cycles
        if curve:
            line = Series(ROUTES[route], list(curve.values()), list(curve), "line", colour)
            series.append(replace(line, dashed=marker.endswith("-open")))
    if not series:
        return None
    broken, whole = by_outcome(tests)
    series.append(points_of(fracture_name(broken), broken, colour=AMBER, marker="x"))
    series += runout_series(_("Run-out"), whole, AMBER)
    return life_chart(_("Predicted life against nominal stress"), series, series)


def parity_chart(tested: Sequence[tuple[FatigueTest, dict[str, Life]]]) -> Chart | None:
    """Each route's predicted life against the measured one, for the tests that broke."""
    series, everything = [], []
    for route, (colour, marker) in LOOKS.items():
        predicted = {}
        for test, lives in tested:
            cycles = _drawn(lives[route])
            if cycles and test.outcome == test.Outcome.FRACTURE:
                predicted[test] = cycles
        if predicted:
            points = points_of(ROUTES[route], predicted, colour=colour, marker=marker)
            series.append(replace(points, y=list(predicted.values())))
            everything += [*points.x, *predicted.values()]
    if not series:
        return None
    ends = np.array([min(everything) / 2, max(everything) * 2])
    bands = [
        Series(_("Factor of 2"), ends, 2 * ends, "band", GREY, low=ends / 2),
        Series(_("Factor of 3"), ends, 3 * ends, "line", GREY, dashed=True),
        Series(_("Factor of 3"), ends, ends / 3, "line", GREY, dashed=True, legend=False),
        Series(_("Equal lives"), ends, ends, "line", GREY, legend=False),
    ]
    limits = float(ends[0]), float(ends[1])
    x = Axis(_("Measured life, cycles"), log=True, limits=limits)
    y = Axis(_("Predicted life, cycles"), log=True, limits=limits)
    note = _("Above the diagonal a prediction is unsafe. Run-outs are not drawn.")
    return Chart(_("Predicted against measured life"), x, y, bands + series, note=note)


def _drawn(life: Life) -> float | None:
    """The life, unless there is none or it is too long to mean anything."""
    if life.cycles and life.cycles <= LONGEST_LIFE:
        return life.cycles
    return None
