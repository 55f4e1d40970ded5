"""The allowable stress of a part that is described in full."""

from collections.abc import Container
from dataclasses import fields
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from testdata.analyses.design.allowable import DISCLAIMER, Allowable
from testdata.analyses.design.part import SCATTER_RANGE, Duty, Part
from testdata.analyses.given import Given
from testdata.analyses.outcome import Missing
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.archive import Archive
from testdata.api.calculations.base import Calculation
from testdata.api.inputs import Number, ShapeInput
from testdata.engineering.checks import require_kt, require_positive
from testdata.engineering.design.fkm import GROUPS, Group
from testdata.engineering.geometry import LOADING_NAMES, Loading
from testdata.models import Batch, Geometry
from testdata.models.geometry import SIZES

_POSITIVE = (
    "ultimate_mpa",
    "yield_mpa",
    "reference_limit_mpa",
    "stress_amplitude_mpa",
    "force_amplitude_n",
    "moment_amplitude_nm",
)


class AllowableStress(Calculation):
    """The nominal amplitude that a share of such parts survives. No certified design check."""

    name = "allowable-stress"
    geometry = ShapeInput()
    loading = serializers.ChoiceField(LOADING_NAMES)
    stress_ratio = Number(required=False, help_text="−1 unless it or a mean stress is given.")
    mean_stress_mpa = Number(required=False)
    kt = Number(required=False, help_text="Used only where the sizes give none.")
    fkm_group = serializers.ChoiceField([each.value for each in Group], default=Group.STEEL.value)
    ultimate_mpa = Number(required=False)
    yield_mpa = Number(required=False)
    roughness_rz_um = Number(required=False, min_value=0, max_value=2000)
    reference_limit_mpa = Number(required=False, help_text="The unhardened limit, if it is known.")
    gain_lower_bound_mpa = Number(
        required=False, help_text="The gain to credit, from a prediction."
    )
    survival_pct = Number(required=False, help_text="99 unless given.")
    scatter = Number(required=False, min_value=SCATTER_RANGE[0], max_value=SCATTER_RANGE[1])
    stress_amplitude_mpa = Number(required=False, help_text="Adds the safety factor.")
    force_amplitude_n = Number(required=False)
    moment_amplitude_nm = Number(required=False)

    def calculate(self, inputs: dict[str, Any]) -> Any:
        require_positive(**{name: inputs[name] for name in _POSITIVE if name in inputs})
        duty = Duty(
            **{each.name: inputs[each.name] for each in fields(Duty) if each.name in inputs}
        )
        unpredicted = Missing("", _("This calculation consults no stored batch."))
        part = Part(_typed_part(inputs, self.initial_data["geometry"]), duty)
        allowable = Allowable(part, unpredicted, Archive())
        return {
            "allowable_amplitude_mpa": allowable.amplitude_mpa,
            "mean_stress_mpa": allowable.point.mean_mpa,
            "force_amplitude_n": allowable.force_amplitude_n,
            "moment_amplitude_nm": allowable.moment_amplitude_nm,
            "safety_factor": allowable.safety_factor,
            "steps": [
                {
                    name: getattr(step, name)
                    for name in ("title", "basis", "amplitude_mpa", "details")
                }
                for step in allowable.steps
            ],
            "assumptions": allowable.assumptions,
            "warnings": [str(DISCLAIMER), *allowable.warnings],
        }


def _typed_part(inputs: dict[str, Any], given: Container[str]) -> BatchResults:
    """Records that are never stored. Their sizes are those `given`, which imply the others."""
    shape = inputs["geometry"]
    loading = inputs["loading"]
    mean = inputs.get("mean_stress_mpa")
    kt = inputs.get("kt")
    if kt is not None:
        require_kt(kt)
    geometry = Geometry(
        notch=shape.notch.value,
        stated_kt=kt,
        stated_kt_loading=Loading(loading).value,
        **{name: getattr(shape, name) for name in SIZES if name in given or name == "bore_mm"},
    )
    ratio = inputs.get("stress_ratio")
    if ratio is None and mean is None:
        ratio = -1
    part = {
        "geometry": geometry,
        "loading": loading,
        "stress_ratio": ratio,
        "mean_stress_mpa": mean,
    }
    limit = inputs.get("reference_limit_mpa")
    reference = BatchResults(Batch(**part, reported_limit_mpa=limit)) if limit else None
    metal = Given(
        material_class=GROUPS[Group(inputs["fkm_group"])].material_class,
        ultimate_mpa=inputs.get("ultimate_mpa"),
        yield_mpa=inputs.get("yield_mpa"),
    )
    return BatchResults(Batch(**part), reference=reference, given=metal)
