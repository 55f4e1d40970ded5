"""The charts of one batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, mpa, number
from testdata.analyses.pooling import left_out_because
from testdata.analyses.prediction import Prediction
from testdata.analyses.results import BatchResults
from testdata.engineering.hardening.criterion import gain
from testdata.engineering.profile import Profile
from testdata.models import FatigueTest
from testdata.pages.charts import BLUE, GREEN, GREY, ORANGE, Axis, Chart, Mark, Series

SHOWN_DEPTHS = 2.5
"""How far a computed root profile is drawn, in critical depths."""


def profile_chart(title: str, series: list[Series], marks: list[Mark], note: str = "") -> Chart:
    depth, stress = Axis(_("Depth, mm"), zero=True), Axis(_("Residual stress, MPa"), zero=True)
    return Chart(title, depth, stress, series, marks, note)


def measured_series(name: str, profile: Profile, colour: str = BLUE, link: str = "") -> Series:
    stress, spread = profile.stress_mpa, profile.uncertainty_mpa
    low, high = (None, None) if spread is None else (stress - spread, stress + spread)
    links = [link] * len(stress) if link else []
    return Series(name, profile.depth_mm, stress, "joined", colour, low=low, high=high, links=links)


def curve_to(name: str, profile: Profile, depth_mm: float, **look: str) -> Series:
    """The profile down to a depth, or to its end."""
    end = min(depth_mm, profile.depth_mm[-1])
    depth = np.union1d(profile.depth_mm[profile.depth_mm < end], [0, end])
    options: dict[str, Any] = {"style": "line", **look}
    return Series(name, depth, profile.at(depth), legend=options["style"] == "line", **options)


def root_chart(results: BatchResults) -> Chart | None:
    """The stress under the root, with the critical depth and σ̄ drawn in."""
    root, depth, average = results.root, results.critical_depth, results.average_stress
    if not root or (root.profile is None and not (depth and average)):
        return None
    series, marks, note = [], [], ""
    if root.profile is None:
        note = _("No profile is recorded: these are the reported values.")
        if surface := results.surface_stress:
            series.append(Series(_("Surface stress"), [0], [surface.value]))
    elif root.steps:
        end = SHOWN_DEPTHS * root.steps.critical_depth_mm
        series.append(curve_to(_("Computed under the root"), root.profile, end))
    else:
        measurement = results.measurement
        url = measurement.get_absolute_url() if measurement and measurement.pk else ""
        series.append(measured_series(_("Measured under the root"), root.profile, link=url))
    if depth:
        marks.append(Mark(_("t = %s mm") % number(depth.value, 3), x=depth.value))
        if root.profile is None:
            series.append(Series("", [1.4 * depth.value], [0], "line", legend=False))  # room for t
        else:
            series.append(curve_to("", root.profile, depth.value, style="area"))
    if depth and average:
        name = _("σ̄ = %s MPa") % mpa(average.value)
        series.append(
            Series(name, [0, depth.value], [average.value] * 2, "line", ORANGE, dashed=True)
        )
    return profile_chart(_("Residual stress under the notch root"), series, marks, note)


def gain_chart(prediction: Prediction) -> Chart:
    stress, published = prediction.average_stress.value, prediction.calibration.published
    predicted = prediction.gain
    bars: list[tuple[str, float, Any, str]] = []
    if measured := prediction.results.gain:
        bars.append((_("Measured"), measured.value, measured.interval, BLUE))
    interval = None if predicted.low is None else (predicted.low, predicted.high)
    bars.append((_("Predicted"), predicted.value, interval, GREEN))
    if published:
        name = _("Published ψ̄ = %s") % exact(published.constant)
        bars.append((name, gain(published.constant, stress), None, GREY))
        if published.rule and published.rule > 0:
            bars.append((_("Published Kt rule"), gain(published.rule, stress), None, GREY))
    series = [
        Series(name, [name], [value], "bars", colour, legend=False, **_ends(ends))
        for name, value, ends, colour in bars
    ]
    title = _("Measured and predicted gain") if measured else _("Predicted gain")
    # xgettext:no-python-format
    note = _("Whiskers are 95 % intervals.") if any(bar[2] for bar in bars) else ""
    return Chart(title, Axis("", categories=True), Axis(_("Gain Δσ, MPa")), series, note=note)


def _ends(interval: Any) -> dict[str, Any]:
    return {"low": [interval[0]], "high": [interval[1]]} if interval else {}


def sequence_chart(
    results: BatchResults, only: Sequence[FatigueTest] | None = None
) -> Chart | None:
    """The amplitudes in the order of testing, of all tests or `only` some: the staircase."""
    tests = [test for test in only or results.tests if test.stress_amplitude_mpa and test.run == 1]
    if not tests:
        return None
    numbered = list(enumerate(tests, 1))

    def points(name: str, outcome: str | None, colour: str, marker: str) -> Series:
        chosen = [
            (order, test)
            for order, test in numbered
            if outcome == (None if left_out_because(test) else test.outcome)
        ]
        return Series(
            name,
            [order for order, _test in chosen],
            [test.stress_amplitude_mpa for _order, test in chosen],
            colour=colour,
            marker=marker,
            labels=[f"{test} · N = {number(test.cycles, 0)}" for _order, test in chosen],
            links=[test.get_absolute_url() for _order, test in chosen],
        )

    path = [
        (order, test.stress_amplitude_mpa) for order, test in numbered if not left_out_because(test)
    ]
    series = [
        Series("", [x for x, _y in path], [y for _x, y in path], "line", GREY, legend=False),
        points(_("Fracture"), FatigueTest.Outcome.FRACTURE, ORANGE, "x"),
        points(_("Run-out"), FatigueTest.Outcome.RUNOUT, BLUE, "circle-open"),
        points(_("Left out"), None, GREY, "square-open"),
    ]
    if limit := results.limit:
        name = _("Limit: %s MPa") % mpa(limit.value)
        series.append(Series(name, [1, len(tests)], [limit.value] * 2, "line", GREEN, dashed=True))
    axes = Axis(_("Order of testing"), whole=True), Axis(_("Stress amplitude, MPa"))
    return Chart(_("Staircase"), *axes, series)
