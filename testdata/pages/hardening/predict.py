"""A predicted gain and the allowable stress, each with its working."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from testdata.analyses.design.allowable import DISCLAIMER
from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.hardening.working import working
from testdata.analyses.suggestions import with_stress
from testdata.charts.design.haigh import haigh_chart
from testdata.charts.hardening.gain import gain_chart
from testdata.charts.residual.profiles import root_chart
from testdata.pages.generic.base import Page
from testdata.pages.generic.browsing import paged
from testdata.pages.hardening.base_form import PredictionForm
from testdata.pages.hardening.predict_forms import EXAMPLE, form_for, typed_like
from testdata.pages.hardening.typed_form import TypedForm
from testdata.pages.tables import CalibrationTable


class Predict(Page):
    template_name = "hardening/predict.html"
    suggestions = staticmethod(with_stress)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """While sizes are being typed, the page asks for its sketch alone."""
        if "sketch" in request.GET:
            context = {"sketch": TypedForm(request.GET).sketch()}
            return render(request, "hardening/part_sketch.html", context)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = form_for(self.request.GET)
        answer = form.part_answer()
        context = {"form": form, "prediction": None, **_around_the_form(form)}
        if answer is None:
            return super().get_context_data(**context)
        prediction, allowable = answer.prediction, answer.allowable
        context |= {"answer": answer, "prediction": prediction, "allowable": allowable}
        if allowable:
            context |= {
                "results": allowable.results,
                "haigh": haigh_chart(allowable),
                "disclaimer": DISCLAIMER,
            }
        if isinstance(prediction, Prediction):
            context |= self._details(prediction)
        return super().get_context_data(**context)

    def _details(self, prediction: Prediction) -> dict[str, Any]:
        details: dict[str, Any] = {
            "results": prediction.results,
            "calibration": prediction.calibration,
            "steps": working(prediction),
            "charts": [gain_chart(prediction), root_chart(prediction.results)],
        }
        survey = prediction.calibration.survey
        if survey and "members" in self.request.GET:
            details["members"] = paged(self.request, CalibrationTable(survey.batches))
        return details


def _around_the_form(form: PredictionForm) -> dict[str, Any]:
    """The sketch and the example of a typed part, or the way from a stored batch to one."""
    values = form.cleaned_data if form.is_bound else {}
    if isinstance(form, TypedForm):
        return {
            "typed": True,
            "sketch": form.sketch(),
            "beside_fields": "hardening/live_sketch.html",
            "example_query": urlencode(EXAMPLE),
            "like": values.get("like"),
        }
    if values.get("batch"):
        return {"typed": False, "typed_query": typed_like(values["batch"])}
    return {"typed": False}
