"""The two ways to say what a prediction is for: a stored batch, or a typed part."""

from typing import Any
from urllib.parse import urlencode

from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from testdata.analyses.results import BatchResults
from testdata.models import Batch
from testdata.pages.catalogue.part_forms import LOAD, shape_values
from testdata.pages.hardening.base_form import SIZING, PredictionForm
from testdata.pages.hardening.typed_form import TypedForm
from testdata.web.inputs import RecordField

EXAMPLE = {
    "notch": "semicircular",
    "outer_diameter_mm": 25,
    "notch_radius_mm": 0.3,
    "roughness_rz_um": 10,
    "profile": "Depth (mm); Stress (MPa)\n0; -310\n0.1; -400\n0.3; -310\n0.5; -75\n0.7; 45",
    "place": "smooth",
    "notch_made": "after",
    "ultimate_mpa": 700,
    "yield_mpa": 450,
    "loading": "bending",
    "stress_ratio": -1,
    "moment_amplitude_nm": 120,
}
"""A made-up shaft, rolled and then grooved, that lies within the published evidence."""


class StoredForm(PredictionForm):
    layout = {"": ("batch",), _("Working load, survival and more"): (*SIZING, "psi")}
    folded = (*SIZING, "psi")
    batch = RecordField(Batch.objects.all(), label=_("Batch"))

    def results(self) -> BatchResults:
        return BatchResults.of(self.cleaned_data["batch"]).variant(given=self.given())


def form_for(query: QueryDict) -> PredictionForm:
    """The form whose state the query holds. `?typed` alone asks for an empty typed part."""
    if "notch" in query:
        return TypedForm(query)
    if "like" in query:
        return TypedForm(initial={"hardening": "batch", "like": query["like"]})
    if "typed" in query:
        return TypedForm()
    return StoredForm(query) if "batch" in query else StoredForm()


def typed_like(batch: Batch) -> str:
    """The query of a typed part that starts as a copy of this batch's specimen."""
    values: dict[str, Any] = {"like": batch.pk}
    if batch.geometry and batch.loading:
        values |= shape_values(batch.geometry, batch.loading)
        names = (*LOAD, "notch_made", "temperature_c", "roughness_rz_um")
        values |= {name: getattr(batch, name) for name in names}
        if batch.stress_ratio is not None:  # R governs, and the typed form takes only one.
            del values["mean_stress_mpa"]
    if not values.get("bore_mm"):
        values.pop("bore_mm", None)
    stated = {}
    for name, value in values.items():
        if value is not None and value is not False and value != "":
            stated[name] = str(value).removesuffix(".0")
    return urlencode(stated)
