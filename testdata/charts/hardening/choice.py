"""The pictures of the best treatments for a part. Each keeps its number and colour throughout."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.hardening.choice import Choice, Entry, Predicted
from testdata.charts.chart import COLOURS, MARKERS, Axis, Chart, Mark, Series, bar, gain_bars
from testdata.charts.residual.profiles import (
    below_surface,
    curve_to,
    depth_mark,
    profile_chart,
)
from testdata.engineering.geometry import Notch

SHOWN_DEPTHS = 1.4


@dataclass(frozen=True, eq=False)
class Drawn:
    """A treatment that is drawn: its rank in the table, and its index among those drawn."""

    rank: int
    entry: Entry
    index: int

    @property
    def predicted(self) -> Predicted:
        """Only an entry that has a residual stress is drawn."""
        assert self.entry.predicted
        return self.entry.predicted

    @property
    def name(self) -> str:
        name = f"{self.rank}. {self.entry.option.treatment}"
        return _("%s, in the notch") % name if self.predicted.root.treated else name

    @property
    def colour(self) -> str:
        return COLOURS[self.index]


def charts_of(choice: Choice, drawn: list[Drawn]) -> list[Chart]:
    """Those for which there is something to draw."""
    charts = [_gains(drawn)]
    if depth := choice.results.critical_depth:
        charts.append(_under_root(drawn, depth.value))
        charts.append(_layers(choice, drawn, depth.value))
    charts.append(_against_depth(choice, drawn))
    return [chart for chart in charts if chart.series]


def _gains(drawn: list[Drawn]) -> Chart:
    bars = []
    for each in drawn:
        gain, tested = each.entry.gain, each.entry.tested
        name = _("%s, as tested") % each.name if tested else each.name
        record = tested.pick.taken if tested else each.predicted.measurement
        bars.append(bar(name, gain.value, each.colour, gain.interval, record.get_absolute_url()))
    any_tested = any(each.entry.tested for each in drawn)
    return gain_bars(_("Tested or predicted gain") if any_tested else _("Predicted gain"), bars)


def _under_root(drawn: list[Drawn], t_mm: float) -> Chart:
    series = [
        curve_to(each.name, each.predicted.root.profile, SHOWN_DEPTHS * t_mm, colour=each.colour)
        for each in drawn
        if each.predicted.root.profile
    ]
    note = _(
        # xgettext:no-python-format
        "The gain follows the whole profile down to t. Its deepest tenth carries 29 % of the "
        "weight, so a full profile beats a high peak."
    )
    marks = [depth_mark(t_mm)]
    return profile_chart(_("Under the root, over the critical depth"), series, marks, note)


def _layers(choice: Choice, drawn: list[Drawn], t_mm: float) -> Chart:
    series = []
    for each in drawn:
        steps = each.predicted.root.steps
        if steps and not steps.unconfirmed and steps.part_profile:
            layer = steps.part_profile
            series.append(curve_to(each.name, layer, layer.depth_mm[-1], colour=each.colour))
    note = _(
        "The notch removes the metal left of its root, and part of that stress moves under it."
    )
    notch = choice.geometry.shape.notch_depth_mm or 0
    return below_surface(_("In the part, before the notch is cut"), series, notch, t_mm, note)


def _against_depth(choice: Choice, drawn: list[Drawn]) -> Chart:
    series = []
    for each in drawn:
        if points := choice.against_notch_depth(each.predicted):
            depths = [point.notch_depth_mm for point in points]
            gains = [point.gain_mpa for point in points]
            marker = MARKERS[each.index]
            series.append(Series(each.name, depths, gains, "joined", each.colour, marker))
    shape = choice.geometry.shape
    notes = [_("This part's ψ̄ is kept at every depth. Type another depth to calibrate it there.")]
    if shape.notch == Notch.SEMICIRCULAR:
        notes.append(_("The groove's radius follows its depth."))
    axes = Axis(_("Notch depth, mm"), zero=True), Axis(_("Gain Δσ, MPa"), zero=True)
    marks = [Mark(_("This part"), x=shape.notch_depth_mm)]
    return Chart(_("Gain against notch depth"), *axes, series, marks, " ".join(notes))
