"""Pavlov's criterion, step by step."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from testdata.api.calculations.base import Calculation
from testdata.api.inputs import Number, ProfileInput
from testdata.engineering.checks import InputError, require_kt, require_positive
from testdata.engineering.geometry import LOADING_NAMES, Loading
from testdata.engineering.hardening import criterion, published


class CriticalDepth(Calculation):
    """The depth at which a crack at a notch stops, from the diameter at the notch root."""

    name = "critical-depth"
    section_diameter_mm = Number()
    bore_mm = Number(default=0.0, help_text="0, a solid bar, unless given.")

    def calculate(self, inputs: dict[str, Any]) -> Any:
        return {"critical_depth_mm": criterion.critical_depth(**inputs), **inputs}


class AverageStress(Calculation):
    """The average residual stress of a root profile over the critical depth."""

    name = "average-stress"
    profile = ProfileInput()
    critical_depth_mm = Number()
    extension = serializers.ChoiceField(
        [extension.value for extension in criterion.Extension],
        required=False,
        help_text="What to assume below a profile that ends above the critical depth.",
    )

    def calculate(self, inputs: dict[str, Any]) -> Any:
        return criterion.average_stress(**inputs)


class Gain(Calculation):
    """The gain in the endurance limit, from a given ψ or from the published rule in Kt."""

    name = "gain"
    average_stress_mpa = Number(min_value=-10_000, max_value=10_000)
    psi = Number(required=False)
    kt = Number(required=False)
    loading = serializers.ChoiceField(
        LOADING_NAMES,
        default=Loading.BENDING.value,
        help_text="The rule in Kt holds for reversed bending only.",
    )
    reference_limit_mpa = Number(required=False)

    def calculate(self, inputs: dict[str, Any]) -> Any:
        psi, notes = self._psi(inputs)
        gain_mpa = criterion.gain(psi, inputs["average_stress_mpa"])
        limit_mpa = None
        reference = inputs.get("reference_limit_mpa")
        if reference is not None:
            require_positive(reference_limit_mpa=reference)
            limit_mpa = criterion.hardened_limit(reference, gain_mpa)
        reason = _("This calculation consults no stored batch, so its value has no bound.")
        verdict = {"support": "without", "reasons": [reason], "assumptions": []}
        answer = {"psi": psi, "gain_mpa": gain_mpa, "limit_mpa": limit_mpa, "notes": notes}
        return {"verdict": verdict, **answer}

    @staticmethod
    def _psi(inputs: dict[str, Any]) -> tuple[float, list[str]]:
        kt = inputs.get("kt")
        if kt is not None:
            require_kt(kt)
        if "psi" in inputs:
            if kt is None:
                return inputs["psi"], []
            return inputs["psi"], [_("ψ is given, so Kt is not used.")]
        if kt is None:
            raise InputError("psi", _("Give ψ, or Kt for the published rule."))
        if Loading(inputs["loading"]) != Loading.BENDING:
            raise InputError(
                "loading", _("The rule in Kt holds for reversed bending only. Give ψ.")
            )
        notes = [
            _(
                "ψ is from the published rule for reversed bending, which overestimates the "
                "published gains. The Predict page calibrates ψ on the stored batches."
            )
        ]
        low, high = published.RULE_KT_RANGE
        if not low <= kt <= high:
            notes.append(_("The rule was tried only for Kt from 2.7 to 3.1."))
        return published.checked_kt_rule(kt), notes
