"""Pages of specimens, fatigue tests and stress measurements."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.profile import Profile
from testdata.engineering.residual.readings import reduce_readings
from testdata.models import FatigueTest, StressMeasurement
from testdata.models.keys import parse_key
from testdata.pages import filters, tables
from testdata.pages.batch import forms
from testdata.pages.columns import RecordTable
from testdata.pages.display import facts, link
from testdata.pages.generic.base import Page
from testdata.pages.generic.editing import RecordAction, RecordAdd
from testdata.pages.generic.reading import RecordDetail, RecordList
from testdata.pages.inputs import ProfileField
from testdata.pages.profile_charts import measured_series, profile_chart
from testdata.pages.residual.readings_display import readings_context


class SpecimenList(RecordList):
    filterset_class = filters.SpecimenFilters
    table_class = tables.SpecimenTable


class SpecimenDetail(RecordDetail):
    template_name = "batch/specimen.html"
    fields = forms.SPECIMEN_SIZES

    def last_test(self) -> Any:
        return self.record.tests.order_by("run").last()

    def related(self) -> dict[Any, RecordTable]:
        return {
            _("Fatigue tests"): tables.FatigueTestTable(self.record.tests.all(), exclude=["batch"])
        }


class FatigueTestList(RecordList):
    filterset_class = filters.FatigueTestFilters
    table_class = tables.FatigueTestTable
    importable = "tests"
    made_from_batches = True
    introduction = _("To record tests, open a batch and go to its bench.")

    def get_queryset(self) -> Any:
        return super().get_queryset().order_by("-pk")


class FatigueTestDetail(RecordDetail):
    template_name = "batch/test.html"
    fields = forms.TEST_FIELDS

    def last_test(self) -> Any:
        return self.record.specimen.tests.order_by("run").last()


def result_facts(test: FatigueTest) -> list[tuple[str, str]]:
    result = ("stress_amplitude_mpa", "strain_amplitude", "cycles", "outcome", "exclusion_reason")
    return [(gettext("Batch"), link(test.specimen.batch)), *facts(test, result)]


class FatigueTestAdd(RecordAdd):
    form_class = forms.FatigueTestForm

    def facts(self) -> list[tuple[str, str]]:
        """Of the specimen's last run, which a re-test follows."""
        runs = FatigueTest.objects.filter(specimen=parse_key(self.request.GET.get("specimen")) or 0)
        if (last := runs.order_by("run").last()) is None:
            return []
        return [(gettext("Last run"), link(last)), *result_facts(last)]


class Exclude(RecordAction):
    form_class = forms.ReasonForm
    title = button = _("Exclude")
    explanation = _("An excluded test stays on the charts, but is left out of the fits.")

    def facts(self) -> list[tuple[str, str]]:
        return result_facts(self.record)

    def act(self, **values: Any) -> str:
        self.record.exclusion_reason = values["reason"]
        self.record.save()
        return gettext("Excluded %s.") % self.record


class Include(RecordAction):
    title = button = _("Include again")
    explanation = _("The test counts in the fits again. Its history keeps why it was excluded.")

    def facts(self) -> list[tuple[str, str]]:
        return result_facts(self.record)

    def act(self, **values: Any) -> str:
        self.record.exclusion_reason = ""
        self.record.save()
        return gettext("Saved %s.") % self.record


def profile_context(profile: Profile | None) -> dict[str, Any]:
    """What partials/profile.html shows."""
    if profile is None:
        return {}
    chart = profile_chart(gettext("Profile"), [measured_series(gettext("Stress"), profile)], [])
    points = list(zip(*profile.as_lists().values(), strict=True))
    return {"profile_chart": chart, "points": points}


class MeasurementList(RecordList):
    filterset_class = filters.StressMeasurementFilters
    table_class = tables.StressMeasurementTable
    importable = "profile"
    introduction = _("Residual stress against depth, or as a source reports it.")

    def get_queryset(self) -> Any:
        return super().get_queryset().order_by("-pk")


class MeasurementDetail(RecordDetail):
    template_name = "batch/measurement.html"
    fields = (*forms.MEASUREMENT_FIELDS, *forms.REPORTED_STRESSES, *forms.MEASUREMENT_DETAILS)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if readings := self.record.readings:
            shown = readings_context(readings, reduce_readings(readings))
        else:
            shown = profile_context(self.record.measured_profile())
        return super().get_context_data(**shown, **kwargs)


class ProfilePreview(Page):
    """What a paste will be stored as."""

    model = StressMeasurement
    action = "add"
    template_name = "partials/profile_preview.html"

    def post(self, request: HttpRequest) -> HttpResponse:
        field = ProfileField()
        try:
            lists = field.clean(request.POST.get("profile", ""))
        except ValidationError as error:
            return self.render_to_response({"problems": error.messages})
        context = profile_context(Profile.checked(**lists) if lists else None)
        return self.render_to_response(context | {"warnings": field.warnings})
