"""Reading a batch's S-N curve: the life at a stress, or the stress for a life.

Where the tests give no evidence there is a refusal that says why, and never a number.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import life_text, mpa
from testdata.analyses.outcome import Missing
from testdata.analyses.sn.curves import Curve
from testdata.engineering.sn.results import Interval, Trace

ROUNDING = 1e-6
"""The ends of the tested range belong to it, to within this share."""


@dataclass(frozen=True)
class CurvePoint:
    """A point on the median curve."""

    stress_mpa: float
    cycles: float
    cycles_interval: Interval | None = None
    """The 95 % band of the median life."""
    design_cycles: float | None = None
    warnings: tuple[str, ...] = ()


def life_at(curve: Curve, stress_mpa: float, text: Callable[[float], str] = mpa) -> CurvePoint:
    """At an amplitude. `text` writes an amplitude in the terms in which the reader asked."""
    if curve.limit_mpa and stress_mpa <= curve.limit_mpa:
        message = _(
            "This stress is at or below the endurance limit of %s MPa, so the curve gives no "
            "life. At least half of the specimens run out here, but some may still break."
        )
        raise Missing("stress_mpa", message % text(curve.limit_mpa))
    stress, cycles = _median(curve)
    if not _within(stress_mpa, stress.min(), stress.max()):
        message = _(
            "This stress is outside the tested range, so the curve gives no life. "
            "It holds from %(low)s to %(high)s MPa."
        )
        raise Missing(
            "stress_mpa", message % {"low": text(stress.min()), "high": text(stress.max())}
        )
    return _point(curve, stress_mpa, _log_interpolated(stress_mpa, stress, cycles))


def stress_at(curve: Curve, cycles: float, text: Callable[[float], str] = mpa) -> CurvePoint:
    stress, lives = _median(curve)
    if not _within(cycles, lives.min(), lives.max()):
        message = _(
            "This life is outside the tested range, so the curve gives no stress. "
            "It holds from %(low)s to %(high)s cycles."
        )
        ends = {"low": life_text(lives.min()), "high": life_text(lives.max())}
        raise Missing("cycles", message % ends)
    if curve.line and curve.line.limit_mpa and cycles >= (curve.line.knee_cycles or 0):
        note = _("This life is beyond the knee, so the stress is the endurance limit.")
        return CurvePoint(curve.line.limit_mpa, cycles, warnings=(note, *curve.doubts))
    stress_mpa = _log_interpolated(cycles, lives, stress)
    if curve.limit_mpa and stress_mpa < curve.limit_mpa:
        message = _(
            "At this life the line runs below the endurance limit of %s MPa, where it does not "
            "hold. Use the limit."
        )
        raise Missing("cycles", message % text(curve.limit_mpa))
    return _point(curve, stress_mpa, cycles)


def _median(curve: Curve) -> Trace:
    if curve.line and curve.line.slope_is_lost:
        message = _("The slope is lost in the scatter. Test over a wider range of stress.")
        raise Missing("tests", message)
    return curve.median(points=100)


def _point(curve: Curve, stress_mpa: float, cycles: float) -> CurvePoint:
    line, warnings = curve.line, curve.warnings
    extended = line is not None and stress_mpa < line.stress_range_mpa[0] * (1 - ROUNDING)
    if line and (extended or stress_mpa <= curve.highest_runout_mpa):
        note = _(
            "This stress is near the limit, where some specimens run out and lives scatter "
            "widely. The life is only a guide, so it has no interval or design life."
        )
        return CurvePoint(stress_mpa, cycles, warnings=(note, *warnings))
    if line is None or line.uncertainty is None:
        return CurvePoint(stress_mpa, cycles, warnings=warnings)
    low, high = map(float, line.band(stress_mpa))
    return CurvePoint(
        stress_mpa, cycles, (low, high), float(line.design_life(stress_mpa)), warnings
    )


def _within(value: float, low: float, high: float) -> bool:
    return low * (1 - ROUNDING) <= value <= high * (1 + ROUNDING)


def _log_interpolated(x: float, known_x: np.ndarray, known_y: np.ndarray) -> float:
    """Exact on a line. Of points with the same x, the first one counts."""
    unique_x, first = np.unique(known_x, return_index=True)
    return float(np.exp(np.interp(np.log(x), np.log(unique_x), np.log(known_y[first]))))
