"""The two ways to say which part a treatment is chosen for: a stored geometry, or typed sizes."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from testdata.analyses.hardening.choice import Choice, Preferences
from testdata.analyses.hardening.stock import unhardened_batches
from testdata.analyses.suggestions import hardened_part
from testdata.models import Batch, Geometry, Material, StressMeasurement, Treatment
from testdata.models.geometry import SIZES
from testdata.models.keys import parse_key
from testdata.pages.catalogue.part_forms import LOAD, LoadForm, ShapeForm, shape_values
from testdata.pages.generic.forms import field_of
from testdata.web.inputs import NumberField, RecordField

MORE = ("lot", "treatment", "order", "measurement", "tested")
AFTER_THE_PART = {
    _("Loading"): (*LOAD, "temperature_c"),
    _("Unhardened limit"): ("reference_limit_mpa", "reference"),
    _("How deep for a gain?"): ("wanted_gain_mpa",),
    _("More"): MORE,
}


class ChoiceForm(LoadForm):
    folded = MORE
    material = RecordField(Material.objects.all(), label=_("Material"))
    notch_made = forms.ChoiceField(
        label=_("Notch made"),
        required=False,
        choices={"": _("compare before and after"), **dict(Batch.NotchMade.choices)},
    )
    lot = field_of(Batch, "lot", help_text=_("Leave empty for that of the unhardened batch."))
    temperature_c = field_of(Batch, "temperature_c", help_text=_("Leave empty for a room's."))
    reference_limit_mpa = field_of(Batch, "reported_limit_mpa", label=_("Limit, MPa"))
    reference = RecordField(
        unhardened_batches(),
        label=_("Or from a batch"),
        required=False,
        empty_label=_("choose automatically"),
    )
    measurement = RecordField(
        StressMeasurement.objects.filter(batch__treatment__isnull=False),
        label=_("Use this measurement for its treatment"),
        required=False,
        empty_label=_("choose automatically"),
    )
    tested = RecordField(
        Batch.objects.filter(treatment__isnull=False),
        label=_("Use this tested batch for its treatment"),
        required=False,
        empty_label=_("choose automatically"),
    )
    wanted_gain_mpa = NumberField(
        label=_("Wanted gain, MPa"), required=False, min_value=0.1, max_value=7000
    )
    treatment = RecordField(
        Treatment.objects.all(),
        label=_("Draw this treatment too"),
        required=False,
        help_text=_("The charts and depths cover the six best."),
    )
    order = forms.ChoiceField(
        label=_("Rank by"),
        required=False,
        choices={"": _("predicted limit"), "bound": _("lower bound")},
    )

    def part_geometry(self) -> Geometry:
        raise NotImplementedError

    def choice(self) -> Choice:
        values = self.cleaned_data
        names = ("lot", "notch_made", "temperature_c", *LOAD)
        part = Batch(geometry=self.part_geometry(), **{name: values[name] for name in names})
        preferences = Preferences(
            reference_limit_mpa=values["reference_limit_mpa"],
            reference=values["reference"],
            measurement=values["measurement"],
            tested=values["tested"],
            by_lower_bound=values["order"] == "bound",
        )
        return Choice(values["material"], part, preferences)


class StoredForm(ChoiceForm):
    layout = {"": ("material", "geometry", "notch_made"), **AFTER_THE_PART}
    geometry = RecordField(Geometry.objects.all(), label=_("Geometry"))

    def part_geometry(self) -> Geometry:
        return self.cleaned_data["geometry"]


class TypedForm(ShapeForm, ChoiceForm):
    layout = {"": ("material", "notch", *SIZES, "kt", "notch_made"), **AFTER_THE_PART}

    def part_geometry(self) -> Geometry:
        return self.geometry()


def form_for(query: QueryDict) -> ChoiceForm:
    """The form whose state the query holds. Without a part, it starts from a stored batch's."""
    values: dict[str, Any] = query.dict()
    if "notch" in values:
        return TypedForm(values)
    if "geometry" not in values:
        values = _start(values.get("material", "")) | values
    if "typed" not in values:
        return StoredForm(values) if "geometry" in values else StoredForm(initial=values)
    geometry_id = parse_key(values.get("geometry")) or 0
    geometry = Geometry.objects.filter(pk=geometry_id).first()
    if geometry is None:
        return TypedForm(initial=values)
    return TypedForm(values | shape_values(geometry, values.get("loading", "")))


def tab_queries(query: QueryDict) -> dict[str, str]:
    """The queries of the form's two tabs. Each keeps all that the other form holds too."""
    typed = query.copy()
    typed["typed"] = ""
    stored = query.copy()
    for name in ("typed", "notch", "kt", *SIZES):
        stored.pop(name, None)
    if "notch" in query:
        stored["geometry"] = ""  # No stored geometry may take the typed one's place unasked.
    return {"typed_query": typed.urlencode(), "stored_query": stored.urlencode()}


def _start(material: str) -> dict[str, Any]:
    batch = hardened_part(parse_key(material))
    if not (batch and batch.lot and batch.geometry):
        return {}
    load = {name: getattr(batch, name) for name in (*LOAD, "temperature_c")}
    return {"material": batch.lot.material_id, "geometry": batch.geometry_id, **load}
