"""Kt of notches, residual stress from readings to the root, and the choice of a treatment."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from testdata.api.calculations.base import Calculation
from testdata.api.inputs import (
    BoundedList,
    Number,
    Numbers,
    ProfileInput,
    ShapeInput,
    Strict,
    refusing,
)
from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.kt import stress_concentration
from testdata.engineering.fem.treated import LayerKind
from testdata.engineering.geometry import LOADING_NAMES, Loading, Notch, Shape, resolve_shape
from testdata.engineering.hardening.layer import layer_depth
from testdata.engineering.hardening.ranking import (
    Candidate,
    gain_against_notch_depth,
    rank_treatments,
)
from testdata.engineering.residual.balance import smooth_stress
from testdata.engineering.residual.chain import root_stress
from testdata.engineering.residual.readings import reduce_readings
from testdata.engineering.residual.treated_notch import TreatedNotch
from testdata.engineering.residual.witness import Witness, resolve_witness


class CylinderInput(Strict):
    """A smooth bar or tube. Validates to a `Shape`."""

    outer_diameter_mm = Number()
    bore_mm = Number(default=0.0, help_text="0, a solid bar, unless given.")

    def validate(self, attrs: dict[str, Any]) -> Shape:
        with refusing():
            return resolve_shape(Notch.NONE, **attrs)


class WitnessInput(Strict):
    """A bar or sleeve by its diameters, or a flat coupon by its thickness and treated faces."""

    outer_diameter_mm = Number(required=False)
    bore_mm = Number(default=0.0, help_text="0, a solid bar, unless given.")
    thickness_mm = Number(required=False)
    treated_faces = serializers.IntegerField(required=False, help_text="1 or 2.")

    def validate(self, attrs: dict[str, Any]) -> Witness:
        with refusing():
            return resolve_witness(**attrs)


class MeasuredInput(Strict):
    """Validates to a `profile`, a `witness` and `treated`, as `root_stress` takes them."""

    profile = ProfileInput()
    witness = WitnessInput(
        required=False, help_text="What the profile was measured on, if not the smooth part."
    )
    notch_made = serializers.ChoiceField(
        ["after", "before"], default="after", help_text="After the treatment, or before it."
    )
    layer = serializers.ChoiceField(
        [kind.value for kind in LayerKind],
        required=False,
        help_text="For a notch made before: plastic if peened or rolled, swelling if nitrided.",
    )
    shot_diameter_mm = Number(required=False, help_text="Warns if the shot is too large.")
    roller_radius_mm = Number(required=False, help_text="Warns if the roller is too blunt.")

    def validate(self, attrs: dict[str, Any]) -> Any:
        how = [attrs.pop(name, None) for name in ("layer", "shot_diameter_mm", "roller_radius_mm")]
        with refusing():
            treated = TreatedNotch(*how) if attrs.pop("notch_made") == "before" else None
        return attrs | {"treated": treated}


class NotchedInput(Strict):
    geometry = ShapeInput()
    poisson = Number(default=STEEL_POISSON)


class CandidateInput(MeasuredInput):
    """Validates to a `Candidate`."""

    name = serializers.CharField(max_length=200)

    def validate(self, attrs: dict[str, Any]) -> Candidate:
        return Candidate(**super().validate(attrs))


class StressConcentration(NotchedInput, Calculation):
    """Kt of a groove, thread, fillet or flat part, on the net section, by finite elements."""

    name = "stress-concentration"
    loading = serializers.ChoiceField(LOADING_NAMES)

    def calculate(self, inputs: dict[str, Any]) -> Any:
        return stress_concentration(
            inputs["geometry"], Loading(inputs["loading"]), inputs["poisson"]
        )


class WitnessTransfer(Calculation):
    """The residual stress in a smooth part, from a witness that had the same treatment."""

    name = "witness-transfer"
    profile = ProfileInput()
    witness = WitnessInput()
    part = CylinderInput()

    def calculate(self, inputs: dict[str, Any]) -> Any:
        smooth = smooth_stress(**inputs)
        return {
            "surface_stress_mpa": smooth.profile.surface_stress_mpa,
            "core_stress_mpa": smooth.core_stress_mpa,
            "profile": smooth.profile.as_lists(),
            "assumptions": smooth.assumptions,
            "warnings": smooth.warnings,
        }


class NotchStress(NotchedInput, MeasuredInput, Calculation):
    """The residual stress under a notch made after or before its treatment, and its average."""

    name = "notch-stress"
    critical_depth_mm = Number(required=False, help_text="A measured crack depth.")
    true_fracture_strength_mpa = Number(required=False)

    def calculate(self, inputs: dict[str, Any]) -> Any:
        return root_stress(inputs.pop("geometry"), **inputs)


class ReduceReadings(Calculation):
    """Stress profiles from the readings of a ring and strip, a strip, or X-ray layer removal."""

    name = "reduce-readings"
    readings = serializers.DictField(
        help_text="The kind, its sizes and constants, and its columns."
    )

    def calculate(self, inputs: dict[str, Any]) -> Any:
        return reduce_readings(inputs["readings"])


class RankTreatments(NotchedInput, Calculation):
    """Treatments in order of their gain on one part, and optionally at other notch depths."""

    name = "rank-treatments"
    treatments = BoundedList(child=CandidateInput(), min_length=1, max_length=50)
    psi = Number()
    notch_depths_mm = Numbers(max_length=20, default=list)
    true_fracture_strength_mpa = Number(required=False)

    def validate_treatments(self, treatments: list[Candidate]) -> dict[str, Candidate]:
        by_name = {each.name: each for each in treatments}
        if len(by_name) < len(treatments):
            raise serializers.ValidationError(_("Give each treatment a name of its own."))
        return by_name

    def calculate(self, inputs: dict[str, Any]) -> Any:
        shape = inputs.pop("geometry")
        by_name = inputs.pop("treatments")
        depths = inputs.pop("notch_depths_mm")
        ranking = rank_treatments(shape, by_name.values(), **inputs)
        ranked = [
            {"name": r.name, "gain_mpa": r.gain_mpa, **vars(r.stress)} for r in ranking.ranked
        ]
        if depths:
            for row in ranked:
                row["against_notch_depth"] = gain_against_notch_depth(
                    shape, by_name[row["name"]], inputs["psi"], depths, inputs["poisson"]
                )
        return {"ranked": ranked, "refused": dict(ranking.refused)}


class LayerDepth(NotchedInput, MeasuredInput, Calculation):
    """How deep a treatment's compressive layer must be for a wanted gain, and the best it gives."""

    name = "layer-depth"
    psi = Number()
    wanted_gain_mpa = Number()
    true_fracture_strength_mpa = Number(required=False)

    def calculate(self, inputs: dict[str, Any]) -> Any:
        layer = (inputs.pop(name, None) for name in ("profile", "witness", "treated"))
        candidate = Candidate("", *layer)
        result = layer_depth(inputs.pop("geometry"), candidate, **inputs)
        return {"reachable": result.needed is not None, **vars(result)}
