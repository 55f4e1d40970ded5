"""The S-N curve with a knee, after DIN 50100: a line at finite life, joined to the limit.

A line forced through the run-outs comes out too flat and too wide. So the line is fitted only
above the transition zone, in which some specimens break and others run out.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.regression import least_squares
from testdata.engineering.sn.results import TAIL, CurveMethod
from testdata.engineering.sn.series import Series

MIN_FRACTURES = 4
MIN_STRESS_SPAN = 1.15
"""The finite-life zone gives a slope from this many fractures, over this ratio of stresses."""
NOTABLE_LIFE_RATIO = 2
"""Lives that differ by less than this factor are alike for most purposes in fatigue."""
EARLY_SHARE = 0.2
"""A run-out lies among the fractures' lives if more than this share of them outlast it."""


def two_zone(series: Series, base_cycles: float | None = None) -> SnLine:
    """The finite-life line. `with_knee` joins it to a limit."""
    zone = finite_life_zone(series, base_cycles)
    rough = not _gives_a_slope(series.stress_mpa[zone])
    line = least_squares(series.where(fitted_fractures(series, base_cycles)))
    notes = []
    if rough:
        message = _(
            "The slope is rough, because it is fitted to all the fractures, also those near the "
            "limit. Above the highest run-out, break at least %(count)d specimens at stresses "
            "that differ by %(span)d %% or more."
        )
        notes.append(message % {"count": MIN_FRACTURES, "span": round(100 * MIN_STRESS_SPAN) - 100})
    elif miss := _transition_misfit(line, series.where(~series.runout & ~zone)):
        line = replace(line, misfit=" ".join(filter(None, [line.misfit, miss])))
        notes.append(miss)
    return replace(line, method=CurveMethod.TWO_ZONE, rough=rough, notes=(*notes, *line.notes))


def with_knee(line: SnLine, limit_mpa: float | None, base_cycles: float | None = None) -> SnLine:
    """A two-zone line that ends at this endurance limit. Other lines have no knee."""
    if line.method is not CurveMethod.TWO_ZONE:
        return line
    if limit_mpa is None:
        note = _("The endurance limit is not known yet, so the curve has no knee.")
    elif limit_mpa >= line.stress_range_mpa[1]:
        note = _("The endurance limit is not below any fracture, so the curve has no knee.")
    elif base_cycles and line.life(limit_mpa) > base_cycles:
        note = _(
            "The line does not fall to the limit before the run-out limit, so the tests "
            "show no knee."
        )
    else:
        return replace(line, limit_mpa=limit_mpa)
    return replace(line, notes=(*line.notes, note))


def finite_life_zone(series: Series, base_cycles: float | None) -> NDArray[np.bool_]:
    """The fractures on the levels above the highest run-out that counts."""
    highest = series.stress_mpa[survivors(series, base_cycles)].max(initial=0)
    return ~series.runout & (series.stress_mpa > highest)


def fitted_fractures(series: Series, base_cycles: float | None) -> NDArray[np.bool_]:
    """The finite-life zone if it gives a slope, and otherwise all the fractures."""
    zone = finite_life_zone(series, base_cycles)
    return zone if _gives_a_slope(series.stress_mpa[zone]) else ~series.runout


def survivors(series: Series, base_cycles: float | None) -> NDArray[np.bool_]:
    """The tests that count as run-outs. Without a base, the fractures show which are early."""
    if base_cycles is None:
        return series.runout & ~among_fractures(series)
    at_base, known = series.at_base(base_cycles)
    return at_base.runout & known


def among_fractures(series: Series) -> NDArray[np.bool_]:
    """The run-outs that were stopped while others still broke. A straggler does not show that."""
    lives = series.lives[~series.runout]
    if not lives.size:
        return np.zeros(len(series), bool)
    still_breaking = max(np.quantile(lives, 1 - EARLY_SHARE), lives.max() / NOTABLE_LIFE_RATIO)
    return series.runout & (series.lives < still_breaking)


def _gives_a_slope(stress: NDArray[np.float64]) -> bool:
    return len(stress) >= MIN_FRACTURES and round(stress.max() / stress.min(), 9) >= MIN_STRESS_SPAN


def _transition_misfit(line: SnLine, fractures: Series) -> str:
    """A t test of the fractures that the line was not fitted to, against its extension."""
    known = line.uncertainty
    if not len(fractures) or known is None:
        return ""
    offset = float(np.log10(fractures.lives / line.life(fractures.stress_mpa)).mean())
    leverage = known.leverage(np.log10(fractures.stress_mpa).mean()) + 1 / len(fractures)
    by_chance = stdtrit(known.dof, 1 - TAIL) * known.deviation * np.sqrt(leverage)
    if abs(offset) <= max(by_chance, np.log10(NOTABLE_LIFE_RATIO)):
        return ""
    if offset > 0:
        message = _(
            "Near the limit the line misses the fractures systematically: they last about "
            "%.1f times longer than it gives."
        )
    else:
        message = _(
            "Near the limit the line misses the fractures systematically, on the unsafe side: "
            "it gives about %.1f times their lives."
        )
    return message % 10 ** min(abs(offset), 12)
