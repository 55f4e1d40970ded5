"""A predicted gain and the allowable stress, each with its working."""

from typing import Any

from testdata.analyses.design.allowable import DISCLAIMER
from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.hardening.working import working
from testdata.analyses.suggestions import with_stress
from testdata.charts.design.haigh import haigh_chart
from testdata.charts.hardening.gain import gain_chart
from testdata.charts.residual.profiles import root_chart
from testdata.pages.generic.base import Page
from testdata.pages.generic.browsing import paged
from testdata.pages.hardening.predict_forms import TypedForm, form_for
from testdata.pages.tables import CalibrationTable


class Predict(Page):
    template_name = "hardening/predict.html"
    suggestions = staticmethod(with_stress)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = form_for(self.request.GET)
        answer = form.part_answer()
        context = {"form": form, "typed": isinstance(form, TypedForm), "prediction": None}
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
