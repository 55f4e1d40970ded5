"""A stored pair of batches, or a typed notch."""

from django import forms
from django.utils.translation import gettext_lazy as _

from testdata.analyses.notch.concentration import kt_of
from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.outcome import Value
from testdata.analyses.results import BatchResults
from testdata.engineering.geometry import PLANE_BENDING, Loading, Notch
from testdata.engineering.notch.estimates import KfEstimate, NotchedPart, estimate_kf
from testdata.models import Batch, Geometry, Lot, Origin
from testdata.models.geometry import NOTCHES, SIZES
from testdata.pages.catalogue.part_forms import ShapeForm
from testdata.pages.generic.forms import Form, field_of
from testdata.web.inputs import RecordField

_SMOOTH = {"geometry__notch": Notch.NONE}


class PairForm(Form):
    notched = RecordField(Batch.objects.exclude(**_SMOOTH), label=_("Notched batch"))
    smooth = RecordField(
        Batch.objects.filter(**_SMOOTH),
        label=_("Smooth batch"),
        required=False,
        empty_label=_("the best that matches"),
    )

    def factors(self) -> NotchFactors:
        chosen = self.cleaned_data["smooth"]
        smooth = BatchResults.of(chosen) if chosen else None
        return NotchFactors(BatchResults.of(self.cleaned_data["notched"]), smooth)


class CalculatorForm(ShapeForm):
    sizes = SIZES
    layout = {
        _("The part"): ("notch", *SIZES, "loading", "kt"),
        _("Material"): ("yield_mpa", "ultimate_mpa", "q", "steel"),
    }
    notch = forms.ChoiceField(
        label=_("Notch"), choices={key: name for key, name in NOTCHES.items() if key != Notch.NONE}
    )
    loading = field_of(Batch, "loading", required=True, initial="bending")
    kt = field_of(
        Geometry,
        "stated_kt",
        label=_("Kt"),
        help_text=_("Leave empty to compute it from the sizes."),
    )
    yield_mpa = field_of(Lot, "yield_mpa")
    ultimate_mpa = field_of(Lot, "ultimate_mpa")
    q = field_of(Lot, "notch_sensitivity")
    steel = forms.BooleanField(label=_("It is a steel"), required=False, initial=True)

    def estimates(self) -> tuple[Value, list[KfEstimate]]:
        values = self.cleaned_data
        geometry = self.geometry()
        loading = Loading(values["loading"])
        kt = Value(values["kt"], Origin.STATED) if values["kt"] else kt_of(geometry, loading)
        material = {name: values[name] for name in ("steel", "yield_mpa", "ultimate_mpa", "q")}
        in_plane = values["loading"] == PLANE_BENDING
        part = NotchedPart(geometry.shape, loading, kt.value, **material, plane_bending=in_plane)
        return kt, estimate_kf(part)
