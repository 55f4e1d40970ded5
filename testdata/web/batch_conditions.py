"""The filters by a batch's conditions, for the lists of batches and of their parts."""

from typing import Any

import django_filters as filters
from django.db.models import Count, Q
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from testdata.analyses.numbers import exact
from testdata.engineering.geometry import Notch
from testdata.models import Batch, Material, TreatmentStep
from testdata.models.geometry import LOADINGS, NOTCHES
from testdata.models.treatment import Process
from testdata.web.filter_kinds import AnyChoice, Family, RecordFilter, Several, YesNo
from testdata.web.inputs import NumberField

MOST_RATIOS = 30
UNTREATED = "none"

PROCESS_FAMILIES = {"any-peening": Family(_("any peening"), [p for p in Process if "peening" in p])}
NOTCH_FAMILIES = {"any-notch": Family(_("any notch"), [n for n in NOTCHES if n != Notch.NONE])}
LOADING_FAMILIES = {
    "any-bending": Family(_("any bending"), [each for each in LOADINGS if each.endswith("bending")])
}


class ProcessFilter(AnyChoice):
    """Selects by the process of any step, whatever the treatment is called.

    `treatment` leads to the listed records' treatment. Without it, they are treatments themselves.
    """

    def __init__(self, treatment: str = "") -> None:
        self.treatment = treatment or "pk"
        choices: list[tuple[str, Any]] = list(Process.choices)
        lookup = "steps__process"
        if treatment:
            choices.append((UNTREATED, _("no treatment")))
            lookup = f"{treatment}__{lookup}"
        super().__init__(lookup, _("process"), choices, PROCESS_FAMILIES)

    def condition(self, values: list[str]) -> Q:
        steps = TreatmentStep.objects.filter(process__in=self.members(values))
        treated = Q(**{f"{self.treatment}__in": steps.values("treatment")})
        if UNTREATED in values:
            return treated | Q(**{self.treatment: None})
        return treated


@extend_schema_field(float)
class RatioFilter(Several):
    """Selects by exact values of R. A batch that states only a mean stress of 0 has R = −1."""

    def __init__(self, through: str) -> None:
        self.ratio = f"{through}stress_ratio"
        self.mean = f"{through}mean_stress_mpa"
        super().__init__(f"{through}r", _("stress ratio R"))

    def read(self, texts: list[str]) -> list[float]:
        return [NumberField().clean(text) for text in texts]

    def condition(self, values: list[float]) -> Q:
        stated = Q(**{f"{self.ratio}__in": values})
        if -1 in values:
            return stated | Q(**{self.ratio: None, self.mean: 0})
        return stated

    def describe(self, value: float) -> str:
        return exact(value)

    def options(self, most: int) -> list[tuple[Any, Any]]:
        """The values that most batches have."""
        stated = Batch.objects.exclude(stress_ratio=None).values_list("stress_ratio")
        usual = stated.annotate(count=Count("*")).order_by("-count", "stress_ratio")[:MOST_RATIOS]
        ratios = sorted({-1.0, *(ratio for ratio, _count in usual)})
        return [(repr(ratio).removesuffix(".0"), exact(ratio)) for ratio in ratios]


class FlatFilter(YesNo):
    """A batch without a geometry is neither flat nor round."""

    def filter(self, qs: Any, value: bool | None) -> Any:
        if value is None:
            return qs
        geometry = self.field_name.removesuffix("__is_flat")
        no_sides = Q(**{f"{geometry}__width_mm": None, f"{geometry}__thickness_mm": None})
        with_geometry = qs.filter(**{f"{geometry}__isnull": False})
        if value:
            return with_geometry.filter(~no_sides)
        return with_geometry.filter(no_sides)


def batch_conditions(through: str = "") -> dict[str, filters.Filter]:
    """`through` leads from the listed records to their batch, and ends in two underscores."""
    return {
        "material": RecordFilter(Material, f"{through}lot__material"),
        "material_class": AnyChoice(
            f"{through}lot__material__material_class",
            _("class of material"),
            Material.Class.choices,
        ),
        "process": ProcessFilter(f"{through}treatment"),
        "notch": AnyChoice(
            f"{through}geometry__notch", _("notch"), NOTCHES.items(), NOTCH_FAMILIES
        ),
        "flat": FlatFilter(f"{through}geometry__is_flat", label=_("flat part")),
        "loading": AnyChoice(f"{through}loading", _("loading"), LOADINGS.items(), LOADING_FAMILIES),
        "r": RatioFilter(through),
        "synthetic": YesNo(f"{through}summary__synthetic", label=_("synthetic")),
    }
