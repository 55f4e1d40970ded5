"""Adding and editing a measurement from its raw readings."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from testdata.models import Lot, StressMeasurement
from testdata.models.keys import parse_key
from testdata.pages.generic.base import Page
from testdata.pages.generic.editing import RecordAdd, RecordEdit
from testdata.pages.residual.readings_display import readings_context
from testdata.pages.residual.readings_forms import PreviewForm, ReadingsMeasurementForm

EXPLANATION = _("The readings are stored as you give them, and the profile is computed from them.")


class AddReadings(RecordAdd):
    model = StressMeasurement
    form_class = ReadingsMeasurementForm
    template_name = "residual/readings_form.html"
    title: Any = _("Add a measurement from raw readings")
    explanation = EXPLANATION

    def get_initial(self) -> dict[str, Any]:
        """Poisson's ratio starts as that of the batch's lot."""
        initial = super().get_initial()
        if lot := Lot.objects.filter(batch=parse_key(initial.get("batch")) or 0).first():
            return {"poisson": lot.poisson_ratio} | initial
        return initial


class EditReadings(RecordEdit):
    model = StressMeasurement
    form_class = ReadingsMeasurementForm
    template_name = "residual/readings_form.html"
    explanation = EXPLANATION

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.record.profile is not None:
            return redirect("stressmeasurement-edit", self.record.pk)
        return super().get(request, *args, **kwargs)


class ReadingsPreview(Page):
    """What the form's readings give, before they are saved."""

    model = StressMeasurement
    action = "add"
    template_name = "residual/readings_preview.html"

    def post(self, request: HttpRequest) -> HttpResponse:
        form = PreviewForm(request.POST)
        context = {"form": form, "pasted": request.POST.get("table", "").strip()}
        if form.is_valid() and form.draft:
            context |= readings_context(form.draft)
        return self.render_to_response(context)
