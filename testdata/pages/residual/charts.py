"""The pictures of the chain from a measured profile to the notch root."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import mpa, number
from testdata.analyses.outcome import need
from testdata.analyses.results import BatchResults
from testdata.analyses.root_stress import Place
from testdata.analyses.stress_study import ThreadRoot
from testdata.engineering.residual.stress_map import StressMap
from testdata.pages.batch.charts import SHOWN_DEPTHS, curve_to, measured_series, profile_chart
from testdata.pages.charts import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    Axis,
    Chart,
    Mark,
    Series,
)

# Blue to red through a neutral grey: the two ends stay apart under colour blindness.
DIVERGING = ("#0b3d75", "#2f7cbd", "#9cc7e4", "#eeeeec", "#f5b891", "#d55e00", "#7f2704")


class LowMark(Mark):
    """Labelled at its foot, since compressive profiles crowd the top of a chart."""

    def shape(self) -> dict[str, Any]:
        shape = super().shape()
        shape["label"] |= {"textposition": "start", "yanchor": "bottom"}
        return shape


def depth_mark(t_mm: float, root_mm: float = 0) -> Mark:
    return LowMark(_("t = %s mm") % number(t_mm, 3), x=root_mm + t_mm)


def below_surface(
    title: str, series: list[Series], root_mm: float, t_mm: float, note: str
) -> Chart:
    """Profiles on one scale of depth, with the notch root and the critical depth under it."""
    marks = [LowMark(_("Root"), x=root_mm), depth_mark(t_mm, root_mm)]
    chart = profile_chart(title, series, marks, note)
    return replace(chart, x=Axis(_("Depth below the smooth surface, mm"), zero=True))


def chain_chart(results: BatchResults) -> Chart | None:
    """The witness, the smooth part and the metal under the root."""
    root, measurement = results.root, results.measurement
    if not (root and root.steps and root.measured and measurement):
        return None
    steps, url = root.steps, measurement.get_absolute_url()
    notch, t = need(results.shape).need("notch_depth_mm"), steps.critical_depth_mm
    last = steps.part_profile.depth_mm[-1]
    reach = min(max(SHOWN_DEPTHS * t, 1.1 * last - notch), steps.root_profile.depth_mm[-1])
    if measurement.place == Place.WITNESS:
        series = [
            measured_series(_("Witness"), root.measured, PINK, url),
            curve_to(_("Smooth part"), steps.part_profile, last, colour=GREEN),
        ]
    else:
        series = [measured_series(_("Smooth part"), root.measured, GREEN, url)]
    core = [steps.core_stress_mpa] * 2
    series.append(
        Series(_("Core"), [last, notch + reach], core, "line", GREEN, dashed=True, legend=False)
    )
    average = [steps.average_stress_mpa] * 2
    under_root = [
        curve_to(_("Under the root"), steps.root_profile, reach, colour=BLUE),
        curve_to("", steps.root_profile, t, style="area"),
        Series(_("σ̄ = %s MPa") % mpa(average[0]), [0, t], average, "line", ORANGE, dashed=True),
    ]
    series += [replace(each, x=np.add(list(each.x), notch)) for each in under_root]
    note = _(
        "The green dashes are the core's stress, which balances the layer. "
        "σ̄ is the weighted average over the shaded critical depth t."
    )
    return below_surface(_("From the measurement to the notch root"), series, notch, t, note)


def measured_chart(results: BatchResults) -> Chart | None:
    """What there is to see of a profile that leads to no root."""
    measurement = results.measurement
    if measurement is None or (profile := measurement.measured_profile()) is None:
        return None
    series = measured_series(str(measurement), profile, link=measurement.get_absolute_url())
    return profile_chart(_("The measured profile"), [series], [])


def roots_chart(roots: list[ThreadRoot], t_mm: float) -> Chart:
    series = [
        replace(
            curve_to(_("Root %d") % root.stress.number, root.stress.profile, SHOWN_DEPTHS * t_mm),
            colour=colour,
            dashed=not root.governs,
        )
        for root, colour in zip(roots, COLOURS, strict=False)
    ]
    marks = [depth_mark(t_mm)]
    return profile_chart(_("Under each root"), series, marks, _("The solid line governs."))


@dataclass(frozen=True)
class MapChart:
    """Contours of σ_z. They run on through the notch, which is then drawn over them."""

    field: StressMap

    @property
    def title(self) -> str:
        return _("Axial residual stress around the notch")

    @property
    def note(self) -> str:
        return _(
            "A section along the axis, true to scale. Blue is compression; red is tension. "
            "The map's grid blunts a sharp peak, so read the root's stress from the profile."
        )

    def figure(self) -> dict[str, Any]:
        field = self.field
        stress = [[None if s is None else round(s, 1) for s in row] for row in field.stress_mpa]
        peak = max(1, *(abs(s) for row in stress for s in row if s is not None))
        left, right, bottom = field.z_mm[0], field.z_mm[-1], field.depth_mm[-1]
        top = -0.03 * bottom
        outline = zip(field.outline_z_mm, field.outline_depth_mm, strict=True)
        surface = "M" + "L".join(f"{z:.7f},{depth:.7f}" for z, depth in outline)
        air = f"{surface}L{right:.7f},{top:.7f}L{left:.7f},{top:.7f}Z"
        x = Axis(_("Along the axis, mm"), limits=(left, right))
        y = Axis(_("Depth, mm"), limits=(bottom, top))
        layout = Chart("", x, y, []).figure()["layout"]
        plain = {"constrain": "domain", "showgrid": False, "zeroline": False, "ticks": "outside"}
        layout["xaxis"] |= plain
        layout["yaxis"] |= plain | {"scaleanchor": "x", "scaleratio": 1}
        layout["shapes"] = [
            {"type": "path", "path": air, "fillcolor": "#fff", "line": {"width": 0}},
            {"type": "path", "path": surface, "line": {"color": GREY, "width": 1.5}},
        ]
        contours = {
            "type": "contour",
            "x": np.round(field.z_mm, 7).tolist(),
            "y": np.round(field.depth_mm, 7).tolist(),
            "z": stress,
            "connectgaps": True,
            "text": [["" if s is None else _mpa(s) for s in row] for row in stress],
            "hoverinfo": "text",
            "colorscale": [[n / (len(DIVERGING) - 1), hue] for n, hue in enumerate(DIVERGING)],
            "contours": {"start": -peak * 0.975, "end": peak * 0.976, "size": peak / 20},
            "line": {"width": 0},
            "colorbar": {
                "title": {"text": _("Stress, MPa"), "side": "right"},
                "thickness": 12,
                "tickmode": "linear",
                "tick0": 0,
                "dtick": _round_below(peak / 2),
            },
        }
        return {"data": [contours], "layout": layout}


def _round_below(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return max(step * decade for step in (0.5, 1, 2, 5) if step * decade <= value)


def _mpa(stress: float) -> str:
    return f"{stress:.0f}".replace("-", "−")
