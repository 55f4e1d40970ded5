"""A prediction with each step of its working."""

from typing import Any

from testdata.analyses.prediction import Prediction
from testdata.analyses.working import working
from testdata.models import Batch
from testdata.pages.batch.charts import gain_chart, root_chart
from testdata.pages.generic.base import Page
from testdata.pages.generic.reading import paged
from testdata.pages.predict.forms import TypedForm, form_for
from testdata.pages.tables import CalibrationTable

SUGGESTED = 6


class Predict(Page):
    template_name = "predict.html"

    def suggestions(self) -> Any:
        ready = Batch.objects.filter(summary__average_stress_mpa__isnull=False)
        return ready.select_related("summary", "treatment", "geometry")[:SUGGESTED]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = form_for(self.request.GET)
        prediction = form.prediction()
        context = {"form": form, "typed": isinstance(form, TypedForm), "prediction": prediction}
        if isinstance(prediction, Prediction):
            context |= self._details(prediction)
            context["paste_warnings"] = getattr(form.fields.get("profile"), "warnings", ())
        return super().get_context_data(**context)

    def _details(self, prediction: Prediction) -> dict[str, Any]:
        details: dict[str, Any] = {
            "results": prediction.results,
            "calibration": prediction.calibration,
            "steps": working(prediction),
            "charts": [gain_chart(prediction), root_chart(prediction.results)],
        }
        if (members := prediction.calibration.members) is not None:
            batches = Batch.objects.filter(pk__in=members.values("pk")).order_by("pk")
            details["members"] = paged(self.request, CalibrationTable(batches))
        return details
