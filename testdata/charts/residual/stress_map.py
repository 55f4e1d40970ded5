"""The stress around a notch as a contour map."""

from itertools import pairwise
from typing import Any

import numpy as np
from contourpy import contour_generator
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.charts.chart import GREY, PAPER, Axis, Chart, Series
from testdata.charts.scales import round_step
from testdata.engineering.checks import Floats
from testdata.engineering.residual.stress_map import StressMap

# Blue to red through a neutral grey: the two ends stay apart under colour blindness.
DIVERGING = ("#0b3d75", "#2f7cbd", "#9cc7e4", "#eeeeec", "#f5b891", "#d55e00", "#7f2704")
BANDS = 12
"""The most bands of either sign."""


def map_chart(field: StressMap) -> Chart:
    """Contours of σ_z. They run on through the notch, which is then drawn over them."""
    left, right, bottom = field.z_mm[0], field.z_mm[-1], field.depth_mm[-1]
    top = -0.03 * bottom
    z, depth = field.outline_z_mm, field.outline_depth_mm
    series = [
        *_bands(field),
        Series("", [*z, right, left], [*depth, top, top], "solid", PAPER),
        Series("", z, depth, "line", GREY),
    ]
    x = Axis(_("Along the axis, mm"), limits=(left, right))
    y = Axis(_("Depth, mm"), limits=(bottom, top))
    table = [
        (along, down, round(stress, 1))
        for down, row in zip(field.depth_mm, field.stress_mpa, strict=True)
        for along, stress in zip(field.z_mm, row, strict=True)
        if stress is not None
    ]
    note = _(
        "A section along the axis, true to scale. Blue is compression; red is tension. "
        "The map's grid blunts a sharp peak, so read the root's stress from the profile."
    )
    title = _("Axial residual stress around the notch")
    headers = x.title, y.title, _("Stress, MPa")
    return Chart(title, x, y, series, note=note, to_scale=True, table=[headers, *table])


def _bands(field: StressMap) -> list[Series]:
    stress = _continued_upwards(np.array(field.stress_mpa, float))
    peak = max(np.abs(stress).max(), 1)
    step = round_step(peak / BANDS)
    edges = step * np.arange(np.ceil(stress.min() / step) - 1, np.ceil(stress.max() / step) + 1)
    contours: Any = contour_generator(
        field.z_mm, field.depth_mm, stress, fill_type="ChunkCombinedOffset"
    )
    bands = []
    for low, high in pairwise(edges.tolist()):
        # Each band also covers those above it, so that no seam shows between two of them.
        [points], [starts] = contours.filled(low, np.inf)
        if points is not None:
            # A NaN between two outlines keeps them apart.
            z, depth = np.insert(points.round(5), starts[1:-1].astype(int), np.nan, axis=0).T
            name = _("%(low)s … %(high)s MPa") % {"low": exact(low), "high": exact(high)}
            bands.append(Series(name, z, depth, "solid", _colour((low + high) / 2 / peak)))
    return bands


def _continued_upwards(stress: Floats) -> Floats:
    """A cell outside the metal takes the stress of the metal under it."""
    for row in range(len(stress) - 2, -1, -1):
        stress[row] = np.where(np.isnan(stress[row]), stress[row + 1], stress[row])
    return np.nan_to_num(stress)


def _colour(share: float) -> str:
    """For a share of the peak stress, from −1 to 1."""
    stops = np.linspace(-1, 1, len(DIVERGING))
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in DIVERGING]).T
    return "#" + bytes(round(np.interp(share, stops, each)) for each in channels).hex()
