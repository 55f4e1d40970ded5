"""Residual stress against depth, as every page draws it."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import mpa, number
from testdata.analyses.results import BatchResults
from testdata.charts.chart import BLUE, ORANGE, Axis, Chart, Mark, Series
from testdata.engineering.profile import Profile

SHOWN_DEPTHS = 2.5
"""How far a computed root profile is drawn, in critical depths."""


def profile_chart(title: str, series: list[Series], marks: list[Mark], note: str = "") -> Chart:
    depth = Axis(_("Depth, mm"), zero=True)
    stress = Axis(_("Residual stress, MPa"), zero=True)
    return Chart(title, depth, stress, series, marks, note)


def measured_series(name: str, profile: Profile, colour: str = BLUE, link: str = "") -> Series:
    """A profile's points, with their uncertainty as whiskers."""
    stress, spread = profile.stress_mpa, profile.uncertainty_mpa
    series = Series(name, profile.depth_mm, stress, "joined", colour)
    if spread is not None:
        series = replace(series, low=stress - spread, high=stress + spread)
    if link:
        series = replace(series, links=[link] * len(stress))
    return series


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
            series.append(Series(_("Surface stress"), [0], [surface.value], "joined"))
    elif root.steps:
        end = SHOWN_DEPTHS * root.steps.critical_depth_mm
        series.append(curve_to(_("Computed under the root"), root.profile, end))
    elif root.replicates:
        name = _("Mean of %d") % len(root.replicates)
        series.append(curve_to(name, root.profile, root.profile.depth_mm[-1]))
    else:
        measurement = results.measurement
        url = ""
        if measurement and measurement.pk:  # A typed profile has no page.
            url = measurement.get_absolute_url()
        series.append(measured_series(_("Measured under the root"), root.profile, link=url))
    if depth:
        marks.append(depth_mark(depth.value))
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


def depth_mark(t_mm: float) -> Mark:
    return Mark(_("t = %s mm") % number(t_mm, 3), x=t_mm)


def below_surface(
    title: str, series: list[Series], root_mm: float, t_mm: float, note: str
) -> Chart:
    """Profiles on one scale of depth, with the notch root and the critical depth under it."""
    marks = [Mark(_("Notch root"), x=root_mm), Mark(_("Root + t"), x=root_mm + t_mm)]
    chart = profile_chart(title, series, marks, note)
    return replace(chart, x=Axis(_("Depth below the smooth surface, mm"), zero=True))
