"""A service load as it was given, against the S-N curve, and by the damage that it does."""

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.analyses.service.answer import Answer
from testdata.analyses.service.life import RULE_LABELS, ServiceLife
from testdata.charts.chart import BLUE, GREEN, GREY, ORANGE, Axis, Chart, Mark, Series
from testdata.engineering.checks import Floats
from testdata.engineering.service.miner import MinerRule, slope_below_limit
from testdata.engineering.sn.woehler import WoehlerCurve

MOST_STEPS = 64
"""A spectrum with more levels than this is drawn in as many classes of amplitude."""
DAMAGE_CLASSES = 16
LOWEST_SHARE = 0.1
"""The S-N chart leaves out amplitudes below this share of the largest, which would squash it."""


def service_charts(answer: Answer) -> list[Chart]:
    charts = [spectrum_chart(answer.life)]
    if by_damage := damage_chart(answer.life):
        charts.append(by_damage)
    if answer.history_mpa is not None:
        charts.append(history_chart(answer.history_mpa))
    return charts


def history_chart(history_mpa: Floats) -> Chart:
    samples = np.arange(1, len(history_mpa) + 1)
    return Chart(
        _("Load history"),
        Axis(_("Sample"), whole=True),
        Axis(_("Nominal stress, MPa")),
        [Series(_("Load history"), samples, history_mpa, "line", legend=False)],
    )


def spectrum_chart(life: ServiceLife) -> Chart:
    """The cycles at or above each amplitude, in one block and over the whole median life."""
    amplitudes, counts = _levels(life.load.amplitudes_mpa, life.load.spectrum.counts)
    limit_mpa = life.curve.woehler.limit_mpa
    lowest_mpa = min(max(amplitudes[-1], LOWEST_SHARE * amplitudes[0]), 0.8 * limit_mpa)
    highest_mpa = 1.1 * max(amplitudes[0], life.curve.highest_tested_mpa or 1.5 * limit_mpa)
    shown = amplitudes >= lowest_mpa
    amplitudes = amplitudes[shown]
    exceeded = counts.cumsum()[shown]

    series = [_staircase(_("One block"), amplitudes, exceeded, GREY)]
    last_cycles = max(10 * life.curve.woehler.knee_cycles, exceeded[-1])
    if median := life.result.median:
        whole_life = exceeded * median.blocks
        series.append(_staircase(_("The median life"), amplitudes, whole_life, ORANGE))
        last_cycles = max(last_cycles, whole_life[-1])
    survival = _("Survival of %s %%") % exact(life.service.survival_pct)
    for name, curve, colour in (
        (_("Median S-N curve"), life.curve.woehler, BLUE),
        (survival, life.sums.survived_curve, GREEN),
    ):
        cycles, stress = _curve_points(curve, life.rule, highest_mpa, lowest_mpa, last_cycles)
        series.append(Series(name, cycles, stress, "line", colour, dashed=colour == GREEN))
    note = _(
        "A step shows how many cycles reach that amplitude or more. The amplitudes are brought "
        "to the curve's stress ratio."
    )
    return Chart(
        _("The spectrum against the S-N curve"),
        Axis(_("Cycles"), log=True),
        Axis(_("Stress amplitude, MPa"), log=True),
        series,
        note=note,
    )


def damage_chart(life: ServiceLife) -> Chart | None:
    """Which cycles do the damage: each class of amplitude's share of it, and of the cycles."""
    if life.result.median is None:
        return None
    amplitudes = life.load.amplitudes_mpa
    levels = np.unique(amplitudes)
    note = f"{RULE_LABELS[life.rule]}."
    if len(levels) <= DAMAGE_CLASSES:
        class_of = np.searchsorted(levels, amplitudes)
    else:
        width = amplitudes.max() / DAMAGE_CLASSES
        levels = (np.arange(DAMAGE_CLASSES) + 0.5) * width
        class_of = np.minimum(amplitudes // width, DAMAGE_CLASSES - 1).astype(int)
        note += " " + _("Each point stands for a class of amplitudes %s MPa wide.") % exact(
            width, 3
        )

    def shares(weights: Floats) -> list[float]:
        return (100 * np.bincount(class_of, weights, len(levels)) / weights.sum()).tolist()

    cycles = shares(life.load.spectrum.counts)
    damage = shares(life.sums.damages(life.rule))
    marks = []
    if life.curve.has_limit:
        marks.append(Mark(_("Endurance limit"), x=life.curve.woehler.limit_mpa))
    return Chart(
        _("Which cycles do the damage"),
        Axis(_("Stress amplitude, MPa"), zero=True),
        Axis(_("Share, per cent"), zero=True),
        [
            Series(_("Share of the cycles"), levels.tolist(), cycles, "joined", GREY, "square"),
            Series(_("Share of the damage"), levels.tolist(), damage, "joined", ORANGE),
        ],
        marks,
        note,
    )


def _levels(amplitudes: Floats, counts: Floats) -> tuple[Floats, Floats]:
    """The distinct amplitudes, largest first, and the cycles at each. Many are rounded up."""
    if len(np.unique(amplitudes)) > MOST_STEPS:
        step = amplitudes.max() / MOST_STEPS
        amplitudes = np.ceil(amplitudes / step) * step
    levels, level_of = np.unique(amplitudes, return_inverse=True)
    cycles = np.bincount(level_of, counts).astype(float)
    return levels[::-1], cycles[::-1]


def _staircase(name: str, amplitudes: Floats, exceeded: Floats, colour: str) -> Series:
    """Each level runs from the cycles above it to those at or above it."""
    first = min(1, exceeded[0] / 2)  # A log axis has no zero to start from.
    starts = np.concatenate([[first], exceeded[:-1]])
    cycles = np.column_stack([starts, exceeded]).ravel()
    return Series(name, cycles.tolist(), amplitudes.repeat(2).tolist(), "line", colour)


def _curve_points(
    curve: WoehlerCurve, rule: MinerRule, highest_mpa: float, lowest_mpa: float, last_cycles: float
) -> tuple[list[float], list[float]]:
    """The top, the knee, and where the rule's extension leaves the chart."""
    top_cycles = curve.knee_cycles * (highest_mpa / curve.limit_mpa) ** -curve.slope_k
    slope = slope_below_limit(curve, rule)
    end_mpa = curve.limit_mpa * (last_cycles / curve.knee_cycles) ** (-1 / slope)
    floor_mpa = min(lowest_mpa, curve.limit_mpa)
    if end_mpa < floor_mpa:
        end_mpa = floor_mpa
        last_cycles = curve.knee_cycles * (end_mpa / curve.limit_mpa) ** -slope
    return [top_cycles, curve.knee_cycles, last_cycles], [highest_mpa, curve.limit_mpa, end_mpa]
