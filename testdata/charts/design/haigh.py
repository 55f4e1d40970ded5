"""The Haigh diagram: the part's limit against the mean stress, among the lot's tested limits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.design.lot_batches import limit_point, under_shear
from testdata.analyses.numbers import number
from testdata.charts.chart import BLUE, GREEN, GREY, ORANGE, Axis, Chart, Series
from testdata.engineering.checks import Floats
from testdata.engineering.cycle import Stresses
from testdata.engineering.design.haigh import Haigh
from testdata.engineering.geometry import Loading
from testdata.models import Batch

STEEPEST = 0.95
"""From a slope of 1 on, the line would have no corner in compression."""


@dataclass(frozen=True)
class Slope:
    """M, and a sentence on where it comes from."""

    value: float
    note: str
    is_guess: bool = False


def haigh_chart(allowable: Allowable) -> Chart:
    """The median, allowable and working points, with the limit lines that pass through them."""
    points = [*_tested_points(allowable), *_own_points(allowable)]
    top = 1.25 * max(y for series in points for y in series.y)
    peak = allowable.peak_limit_mpa
    furthest_mean = max(abs(x) for series in points for x in series.x)
    right = 1.05 * max(peak or 2 * top, furthest_mean)
    # Only under axial load does the sign of the mean matter.
    any_compressed = any(x < 0 for series in points for x in series.x)
    both_signs = allowable.part.case.loading is Loading.AXIAL or any_compressed
    left = -right if both_signs else -0.05 * right

    slope = _slope(allowable)
    lines = []
    if slope:
        end = min(right, peak or right)
        means = np.linspace(-end if both_signs else 0, end, 121)
        lines = list(_lines(allowable, slope, means))
        top = max(top, 1.1 * max(y for line in lines for y in line.y))
    if peak:
        lines.append(_yield_line(allowable, peak, top, left))
    return Chart(
        _("Haigh diagram"),
        Axis(_("Mean stress, MPa"), limits=(left, right)),
        Axis(_("Amplitude, MPa"), limits=(0, top)),
        lines + points,
        note=_note(allowable, slope),
    )


def _median(allowable: Allowable) -> Stresses:
    return allowable.part.cycle.at(allowable.start.median.amplitude_mpa)


def _own_points(allowable: Allowable) -> Iterator[Series]:
    def point(name: str, at: Stresses, colour: str, marker: str) -> Series:
        return Series(name, [at.mean_mpa], [at.amplitude_mpa], colour=colour, marker=marker)

    part = allowable.part
    name = _("Hardened limit") if allowable.start.hardened else _("Unhardened limit")
    yield point(name, _median(allowable), BLUE, "circle")
    yield point(_("Allowable"), allowable.point, GREEN, "circle")
    if part.working_mpa:
        yield point(_("Working point"), part.cycle.at(part.working_mpa), ORANGE, "diamond")


def _tested_batches(allowable: Allowable) -> list[Batch]:
    """The lot's other batches. Limits in shear and in normal stress do not share an axis."""
    part = allowable.part
    return [
        batch
        for batch in allowable.lot_batches.tested
        if under_shear(batch) == part.shear and batch.pk != part.batch.pk
    ]


def _tested_points(allowable: Allowable) -> Iterator[Series]:
    batches = _tested_batches(allowable)
    hardened: list[Batch] = []
    untreated: list[Batch] = []
    for batch in batches:
        if batch.reference_id or batch.treatment_id:
            hardened.append(batch)
        else:
            untreated.append(batch)
    for name, group, marker in (
        (_("The lot's untreated batches"), untreated, "square-open"),
        (_("The lot's treated batches"), hardened, "square"),
    ):
        if not group:
            continue
        limits = [limit_point(batch) for batch in group]
        yield Series(
            name,
            [limit.mean_mpa for limit in limits],
            [limit.amplitude_mpa for limit in limits],
            colour=GREY,
            marker=marker,
            labels=[f"{batch} · {batch.geometry} · {batch.loading_text}" for batch in group],
            links=[batch.get_absolute_url() for batch in group],
        )


def _slope(allowable: Allowable) -> Slope | None:
    """The lot's or the guideline's. Failing those, Goodman's, which is only drawn."""
    sensitivity = allowable.sensitivity
    if sensitivity:
        note = _("The lines have the slope M = %(slope)s (%(basis)s).")
        note %= {"slope": number(sensitivity.value, 2), "basis": sensitivity.basis.label}
        return Slope(sensitivity.value, note)
    median = _median(allowable)
    to_ultimate_mpa = (allowable.part.ultimate_mpa or 0) - max(median.mean_mpa or 0, 0)
    if allowable.part.ultimate_mpa is None or to_ultimate_mpa <= 0:
        return None
    value = min(median.amplitude_mpa / to_ultimate_mpa, STEEPEST)
    note = _("No slope is known for this metal, so the lines take Goodman's, M = %s.")
    return Slope(value, note % number(value, 2), is_guess=True)


def _lines(allowable: Allowable, slope: Slope, means: Floats) -> Iterator[Series]:
    """A line is dashed if its slope is a guess, as it is for any hardened part."""

    def through(amplitude_mpa: float) -> Floats:
        line = Haigh.through(allowable.part.cycle.at(amplitude_mpa), slope.value)
        return np.interp(means, *line.corners)

    def line(name: str, amplitudes: Floats, colour: str, dashed: bool) -> Series:
        return Series(name, means.tolist(), amplitudes.tolist(), "line", colour, dashed=dashed)

    start, gain_mpa = allowable.start, allowable.credit.gain_mpa
    guessed = slope.is_guess or start.hardened
    yield line(_("The part's median line"), through(start.median.amplitude_mpa), BLUE, guessed)

    below_yield = (allowable.peak_limit_mpa or np.inf) - abs(means)

    def allowed(credited_mpa: float) -> Floats:
        amplitude_mpa = (start.bound.amplitude_mpa + credited_mpa) * allowable.survival_factor
        return np.minimum(through(amplitude_mpa), below_yield)

    if gain_mpa <= 0:
        yield line(_("The part's allowable line"), allowed(gain_mpa), GREEN, guessed)
    else:
        yield line(_("Allowable line without the gain"), allowed(0), GREEN, guessed)
        yield line(_("Allowable line with the gain"), allowed(gain_mpa), GREEN, True)


def _yield_line(allowable: Allowable, peak_mpa: float, top: float, left: float) -> Series:
    """Where the amplitude and the mean together reach the strength, cut off at the chart's top."""
    name = _("Yield") if allowable.part.yield_mpa else _("Ultimate strength")
    height = min(top, peak_mpa)
    means = [peak_mpa, peak_mpa - height]
    amplitudes = [0, height]
    if left <= -peak_mpa:
        means += [height - peak_mpa, -peak_mpa]
        amplitudes += [height, 0]
    return Series(name, means, amplitudes, "line", GREY, dashed=True)


def _note(allowable: Allowable, slope: Slope | None) -> str:
    if slope is None:
        notes = [_("Enter the ultimate strength to see this part's line at other mean stresses.")]
    else:
        notes = [slope.note]
    if slope and (allowable.start.hardened or allowable.credit.gain_mpa > 0):
        notes.append(
            _(
                "The gain is known at the part's own mean stress only, and is often smaller at a "
                "higher one. Do not size a part from a dashed line."
            )
        )
    if _tested_batches(allowable):
        notes.append(_("The squares are nominal limits of specimens, each of its own shape."))
    return " ".join(notes)
