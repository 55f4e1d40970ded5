"""Readings of any kind, reduced to profiles with their uncertainty and their caveats."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from testdata.engineering.i18n import gettext as _
from testdata.engineering.residual.readings.etching import FEW_READINGS, THICK_RING
from testdata.engineering.residual.readings.kinds import checked_readings, reading_kinds
from testdata.engineering.residual.readings.values import MOST_REMOVED, Reduction

__all__ = ["FEW_READINGS", "MOST_REMOVED", "THICK_RING", "Reduction", "reduce_readings"]


def reduce_readings(readings: Mapping[str, Any]) -> Reduction:
    """The profiles from an untrusted readings object, as `reading_kinds` describes it."""
    checked = checked_readings(readings)
    reduction = reading_kinds()[checked.kind].reducer(checked)
    if reduction.axial.uncertainty_mpa is None:
        return reduction
    caveat = _(
        "The uncertainty covers the scatter of the readings, not errors in sizes, "
        "constants or smoothing. It is widened because neighbouring points share readings."
    )
    return replace(reduction, notes=(*reduction.notes, caveat))
