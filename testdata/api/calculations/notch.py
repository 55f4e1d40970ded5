"""Effective concentration factors."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from testdata.api.calculations.base import Calculation
from testdata.api.inputs import Number
from testdata.engineering.checks import InputError
from testdata.engineering.geometry import (
    FLAT_SIZES,
    LOADING_NAMES,
    PLANE_BENDING,
    Loading,
    Notch,
    Shape,
    resolve_shape,
)
from testdata.engineering.notch.estimates import NotchedPart, estimate_kf
from testdata.engineering.notch.kf import kf_at_life

_SIZES = ("outer_diameter_mm", "section_diameter_mm", "notch_depth_mm", "notch_radius_mm")


class NotchFactors(Calculation):
    """Kf by each estimate. One that lacks an input is null, and `notes` says why."""

    name = "notch-factors"
    notch = serializers.ChoiceField([notch.value for notch in Notch if notch is not Notch.NONE])
    loading = serializers.ChoiceField(LOADING_NAMES)
    kt = Number()
    notch_radius_mm = Number(help_text="Half the diameter of a hole.")
    outer_diameter_mm = Number(required=False)
    section_diameter_mm = Number(required=False)
    notch_depth_mm = Number(required=False)
    width_mm = Number(required=False, help_text="Of a flat part, in place of the diameters.")
    thickness_mm = Number(required=False)
    yield_mpa = Number(required=False)
    ultimate_mpa = Number(required=False)
    q = Number(required=False)
    gradient_per_mm = Number(required=False, help_text="Replaces the gradient from the sizes.")
    steel = serializers.BooleanField(default=True)
    cycles = Number(required=False, min_value=1, help_text="Adds `at_life`, each Kf at this life.")

    def calculate(self, inputs: dict[str, Any]) -> Any:
        inputs["plane_bending"] = inputs["loading"] == PLANE_BENDING
        notch = Notch(inputs.pop("notch"))
        loading = Loading(inputs.pop("loading"))
        cycles = inputs.pop("cycles", None)
        shape = _shape(notch, {size: inputs.pop(size, None) for size in _SIZES + FLAT_SIZES})
        estimates = estimate_kf(NotchedPart(shape, loading, **inputs))
        result: dict[str, Any] = {estimate.name: estimate.kf for estimate in estimates}
        if not any(result.values()):
            raise InputError("q", _("No estimate applies. Give q, or the strengths of a steel."))
        if cycles:
            at_life = dict.fromkeys(result)
            for name, kf in result.items():
                if kf:
                    at_life[name] = kf_at_life(kf, cycles)
            result["at_life"] = at_life
        notes = {estimate.name: estimate.note for estimate in estimates if estimate.note}
        return result | {"steel": inputs["steel"], "notes": notes}


def _shape(notch: Notch, sizes: dict[str, Any]) -> Shape:
    """Here every notch is sized by its radius, which stored holes and threads only imply."""
    if notch is Notch.HOLE:
        radius = sizes.pop("notch_radius_mm")
        if radius <= 0:
            raise InputError("notch_radius_mm", _("Enter a number above zero, not %g.") % radius)
        section = sizes.pop("section_diameter_mm")
        sizes["outer_diameter_mm"] = sizes["outer_diameter_mm"] or section
        sizes["hole_diameter_mm"] = 2 * radius
    if notch is Notch.THREAD:
        notch = Notch.V
    return resolve_shape(notch, **sizes)
