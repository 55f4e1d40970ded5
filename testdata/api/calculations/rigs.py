"""What a testing machine's record of one specimen gives."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from testdata.api.calculations.base import Calculation
from testdata.api.inputs import Number, Numbers
from testdata.engineering.checks import InputError
from testdata.engineering.rigs.cycle_log import Peaks, find_drop, half_life
from testdata.engineering.rigs.tensile import Tensile, evaluate_tensile


class TensileCurve(Calculation):
    """Young's modulus, Rp0.2, the upper yield and Rm from a tensile record."""

    name = "tensile-curve"
    strain = Numbers(
        required=False,
        help_text="As ratios, from an extensometer. Without it, only Rm is given.",
    )
    stress_mpa = Numbers(help_text="Engineering stresses, in the order of their recording.")
    from_mpa = Number(required=False, help_text="The stress from which E is fitted.")
    to_mpa = Number(required=False, help_text="The stress up to which E is fitted.")

    def calculate(self, inputs: dict[str, Any]) -> Any:
        return tensile_answer(evaluate_tensile(**inputs))


def tensile_answer(tensile: Tensile) -> dict[str, Any]:
    answer: dict[str, Any] = dict.fromkeys(
        ["modulus_mpa", "yield_mpa", "upper_yield_mpa", "from_mpa", "to_mpa", "slack"]
    )
    if tensile.line:
        for name in ("modulus_mpa", "from_mpa", "to_mpa", "slack"):
            answer[name] = getattr(tensile.line, name)
    if tensile.proof:
        answer["yield_mpa"] = tensile.proof.stress_mpa
    if tensile.upper_yield:
        answer["upper_yield_mpa"] = tensile.upper_yield.stress_mpa
    return answer | {"ultimate_mpa": tensile.ultimate_mpa, "notes": tensile.notes}


class CycleLog(Calculation):
    """The life by a drop in load, and the stresses at half life, from the peaks of the cycles."""

    name = "cycle-log"
    cycle = Numbers(help_text="The numbers of the logged cycles, in ascending order.")
    max_stress_mpa = Numbers()
    min_stress_mpa = Numbers()
    strain_amplitude = Numbers(required=False, help_text="As ratios.")
    load_drop_pct = Number(help_text="By how much the tensile peak falls at the end of life.")
    outcome = serializers.ChoiceField(
        ["fracture", "runout"],
        required=False,
        help_text="How the test ended at its last cycle. Needed if the log shows no such drop.",
    )

    def calculate(self, inputs: dict[str, Any]) -> Any:
        outcome = inputs.pop("outcome", None)
        load_drop_pct = inputs.pop("load_drop_pct")
        peaks = Peaks.checked(**inputs)
        drop = find_drop(peaks, load_drop_pct)
        if drop:
            life = {"cycles": drop.cycles, "outcome": "fracture", "load_drop_pct": load_drop_pct}
        elif outcome:
            life = {"cycles": peaks.last_cycle, "outcome": outcome, "load_drop_pct": None}
        else:
            message = _(
                "The log shows no such drop in load, and so not whether the specimen broke. "
                "Say how the test ended."
            )
            raise InputError("outcome", message)
        return life | vars(half_life(peaks, life["cycles"])) | {"last_cycle": peaks.last_cycle}
