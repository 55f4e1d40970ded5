"""The Haigh diagram: amplitude against mean stress, with the allowable and the working point."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.numbers import number
from testdata.charts.chart import BLUE, GREEN, GREY, ORANGE, Axis, Chart, Series
from testdata.engineering.cycle import Stresses
from testdata.engineering.design.haigh import Haigh
from testdata.engineering.geometry import Loading


def haigh_chart(allowable: Allowable) -> Chart:
    """The median, allowable and working points, with the limit lines that pass through them."""
    part, start, peak = allowable.part, allowable.start, allowable.peak_limit_mpa
    median = part.cycle.at(start.median.amplitude_mpa)
    points = [
        (start.median.title, median, BLUE, "circle-open"),
        (_("Allowable"), allowable.point, GREEN, "circle"),
    ]
    if part.working_mpa:
        points.append((_("Working point"), part.cycle.at(part.working_mpa), ORANGE, "diamond"))
    stresses = [point for _name, point, _colour, _marker in points]
    top = 1.3 * max(point.amplitude_mpa for point in stresses)
    means = [point.mean_mpa or 0 for point in stresses]
    reach = 1.05 * max(peak or 2 * top, *map(abs, means))
    # Only under axial load does a compressive mean differ from a tensile one.
    left = -reach if part.case.loading is Loading.AXIAL else -0.05 * reach
    series = [
        Series(name, [point.mean_mpa], [point.amplitude_mpa], colour=colour, marker=marker)
        for name, point, colour, marker in points
    ]
    lines = list(_lines(allowable, median, left, reach))
    top = max([top, *(1.1 * max(line.y) for line in lines)])
    if peak:
        lines.append(_yield_line(allowable, peak, top, left))
    return Chart(
        _("Haigh diagram"),
        Axis(_("Mean stress, MPa"), limits=(left, reach)),
        Axis(_("Amplitude, MPa"), limits=(0, top)),
        lines + series,
        note=_note(allowable),
    )


def _lines(allowable: Allowable, median: Stresses, left: float, right: float) -> Iterator[Series]:
    """They carry no gain, which is known only at the part's own stress ratio."""
    sensitivity = allowable.sensitivity
    if allowable.start.hardened or sensitivity is None:
        return
    bound = allowable.start.bound.amplitude_mpa + min(allowable.credit.gain_mpa, 0)
    plain = allowable.part.cycle.at(bound * allowable.survival_factor)
    peak = allowable.peak_limit_mpa or np.inf
    axial = allowable.part.case.loading is Loading.AXIAL
    least_mean = max(left, -peak) if axial else 0
    means = np.linspace(least_mean, min(right, peak), 121)
    for point, colour in ((median, BLUE), (plain, GREEN)):
        amplitudes = np.interp(means, *Haigh.through(point, sensitivity.value).corners)
        if point is plain:  # The allowable line also stays below yield.
            amplitudes = np.minimum(amplitudes, peak - abs(means))
        yield Series("", means.tolist(), amplitudes.tolist(), "line", colour, legend=False)


def _yield_line(allowable: Allowable, peak_mpa: float, top: float, left: float) -> Series:
    name = _("Yield") if allowable.part.yield_mpa else _("Ultimate strength")
    height = min(top, peak_mpa)
    means, amplitudes = [peak_mpa, peak_mpa - height], [0, height]
    if left <= -peak_mpa:
        means += [height - peak_mpa, -peak_mpa]
        amplitudes += [height, 0]
    return Series(name, means, amplitudes, "line", GREY, dashed=True)


def _note(allowable: Allowable) -> str:
    sensitivity = allowable.sensitivity
    if allowable.start.hardened or sensitivity is None:
        return _("Nothing is known of this part at other mean stresses.")
    note = _("The lines have the slope M = %(slope)s (%(basis)s), and hold no gain.")
    return note % {"slope": number(sensitivity.value, 2), "basis": sensitivity.basis.label}
