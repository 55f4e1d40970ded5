"""The plan of a batch's series and how far it has come, as the API gives them."""

from typing import Any

from rest_framework.serializers import (
    BooleanField,
    CharField,
    FloatField,
    IntegerField,
    ListField,
    Serializer,
    SerializerMethodField,
)

from testdata.analyses.outcome import Missing
from testdata.analyses.planning.plan import SeriesPlan
from testdata.analyses.planning.progress import A_FEW_MORE, Progress
from testdata.analyses.results import BatchResults
from testdata.api.shapes import Outcome


class Planned(Outcome):
    """The first stress and the step are in the terms of the batch's fields of those names."""

    first_stress_mpa = FloatField(source="first.stated_mpa", allow_null=True)
    first_basis = CharField(source="first.basis", allow_null=True)
    staircase_step_mpa = FloatField(source="step.stated_mpa", allow_null=True)
    step_basis = CharField(source="step.basis", allow_null=True)
    staircase_tests = IntegerField(allow_null=True)
    runouts = IntegerField(allow_null=True)
    levels_mpa = ListField(child=FloatField(), allow_null=True, help_text="Finite-life amplitudes.")
    specimens = IntegerField(allow_null=True)
    machine_days = SerializerMethodField(help_text="Null without a base and a frequency.")
    warnings = SerializerMethodField()

    def get_machine_days(self, plan: SeriesPlan) -> float | None:
        return plan.machine_days or None

    def get_warnings(self, plan: SeriesPlan) -> list[str]:
        unreachable = [each.tests.message for each in plan.needs if isinstance(each.tests, Missing)]
        return plan.warnings + unreachable


class AimSoFar(Serializer):
    title = CharField()
    text = CharField()
    is_met = BooleanField()
    is_missed = BooleanField()
    more_tests = IntegerField(allow_null=True)


class PlanAndProgress(Serializer):
    plan = Planned()
    precision_pct = FloatField(allow_null=True, help_text="Of the limit so far.")
    precision_with_four_more_pct = FloatField(allow_null=True)
    aims = AimSoFar(many=True)


def plan_and_progress(results: BatchResults) -> dict[str, Any]:
    progress = Progress(results)
    plan = SeriesPlan(results, archive=progress.scatter.archive)
    refusal = plan.stairs if isinstance(plan.stairs, Missing) else None
    return {
        "plan": plan if refusal is None else refusal,
        "precision_pct": progress.precision_pct(),
        "precision_with_four_more_pct": progress.precision_pct(A_FEW_MORE),
        "aims": progress.states,
    }
