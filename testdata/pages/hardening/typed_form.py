"""A part that is typed in, whose records are never stored."""

from dataclasses import replace
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.given import Given
from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.hardening.transfer import Borrowed, borrow
from testdata.analyses.outcome import attempt
from testdata.analyses.results import BatchResults
from testdata.engineering.checks import InputError
from testdata.engineering.geometry import FLAT_SIZES, Loading, Notch
from testdata.engineering.notch.traits import TRAITS
from testdata.engineering.residual.treated_notch import TreatedNotch
from testdata.models import Batch, Geometry, Material, StressMeasurement, TreatmentStep
from testdata.models.batch import TEST_LOADINGS
from testdata.models.geometry import NOTCHES, SIZES
from testdata.models.measurement import WITNESS_SIZES
from testdata.pages.catalogue.part_forms import HARDENABLE, LOAD, LoadForm, ShapeForm
from testdata.pages.catalogue.sketch import Sketch
from testdata.pages.generic.forms import field_of
from testdata.pages.hardening.base_form import PredictionForm
from testdata.web.inputs import ProfileField, RecordField

FLAT = "flat-"
"""Begins the choice of a flat part's notch. A stored shape is flat by its sizes alone."""
TOOLS = ("shot_diameter_mm", "roller_radius_mm")
TREATED = ("layer", *TOOLS)
MAIN_SIZES = tuple(size for size in SIZES if size != "bore_mm")
MORE_ABOUT_THE_PART = (
    "bore_mm",
    "kt",
    "crack_depth_mm",
    "material_class",
    "temperature_c",
    "mean_stress_mpa",
)
MORE_ABOUT_THE_ANSWER = (
    "reference_limit_mpa",
    "survival_pct",
    "limit_batch",
    "slope_batch",
    "scatter",
    "fkm_group",
    "psi",
)
STRESS_FIELDS = {"batch": "like", "profile": "profile", "average": "average_stress_mpa"}
"""For each way of giving the residual stress, the field that holds it."""


def _notch_choices() -> dict[Any, Any]:
    flat = {
        FLAT + notch: _flat_label(notch) for notch in Notch if TRAITS[notch].flat_label is not None
    }
    return {gettext("Round bar or tube"): HARDENABLE | NOTCHES, gettext("Flat plate"): flat}


def _flat_label(notch: Notch) -> str:
    return gettext("flat, %s") % gettext(TRAITS[notch].flat_label or "")


def _fields_by_notch(with_depth: bool) -> dict[str, set[str]]:
    """A round notch is given by its two diameters, unless its depth is typed already."""
    shown = {}
    for notch, traits in TRAITS.items():
        shown[notch.value] = {"outer_diameter_mm", "bore_mm", *traits.sizes}
        if not with_depth:
            shown[notch.value].discard("notch_depth_mm")
        shown[FLAT + notch] = {*FLAT_SIZES, *traits.sizes} - {"section_diameter_mm"}
    shown[Notch.THREAD].add("with_nut")
    return shown


def _settled(data: Any) -> Any:
    """Makes the two choices that only steer the form agree with the values in an address."""
    data = data.copy()
    notch = data.get("notch", "")
    is_flat = any(data.get(size) for size in FLAT_SIZES)
    if is_flat and notch in NOTCHES and TRAITS[Notch(notch)].flat_label:
        data["notch"] = FLAT + notch
    given = [way for way, name in STRESS_FIELDS.items() if data.get(name) not in (None, "")]
    if given and data.get("hardening") not in given:
        data["hardening"] = given[0]
    return data


class TypedForm(ShapeForm, LoadForm, PredictionForm):
    shown_when = {
        "hardening": {
            "": ("lot",),
            "batch": ("like", "notch_made"),
            "profile": ("lot", "profile", "place", "notch_made", *TREATED),
            "average": ("lot", "average_stress_mpa", "notch_made"),
        },
        "place": {
            "root": ("extension",),
            "smooth": TREATED,
            "witness": (*WITNESS_SIZES[:2], *TREATED),
            "coupon": (*WITNESS_SIZES[2:], *TREATED),
        },
        "notch_made": {"before": TREATED},
        "layer": {"plastic": TOOLS},
        "loading": {
            **dict.fromkeys(TEST_LOADINGS, ("moment_amplitude_nm",)),
            Loading.AXIAL: ("force_amplitude_n",),
        },
    }
    layout = {
        _("The part"): ("notch", *MAIN_SIZES, "roughness_rz_um"),
        _("Treatment"): (
            "hardening",
            "like",
            "profile",
            "place",
            *WITNESS_SIZES,
            "extension",
            "average_stress_mpa",
            "notch_made",
            *TREATED,
        ),
        _("Material"): ("lot", "ultimate_mpa", "yield_mpa"),
        _("Loading"): (
            "loading",
            "stress_ratio",
            "with_nut",
            "stress_amplitude_mpa",
            "force_amplitude_n",
            "moment_amplitude_nm",
        ),
        _("More about the part"): MORE_ABOUT_THE_PART,
        _("Known limit, survival and scatter"): MORE_ABOUT_THE_ANSWER,
    }
    folded = (*MORE_ABOUT_THE_PART, *MORE_ABOUT_THE_ANSWER)
    sizes = SIZES
    marks_missing_inputs = True

    notch = forms.ChoiceField(label=_("Notch"), choices=_notch_choices)
    bore_mm = field_of(Geometry, "bore_mm", help_text=_("Leave empty for a solid bar."))
    hardening = forms.ChoiceField(
        label=_("The surface is"),
        required=False,
        choices={
            "": _("not hardened"),
            "batch": _("like that of a stored batch"),
            "profile": _("hardened, and I have its residual-stress profile"),
            "average": _("hardened, and I know σ̄, the average stress under the root"),
        },
    )
    like = RecordField(
        Batch.objects.all(),
        label=_("Batch"),
        required=False,
        help_text=_("The part takes its lot, its treatment and its residual stress."),
    )
    lot = field_of(Batch, "lot", help_text=_("Optional. Its strengths and its tests then count."))
    material_class = field_of(
        Material, "material_class", help_text=_("Leave empty for the lot's, or for steel.")
    )
    temperature_c = field_of(Batch, "temperature_c", help_text=_("Leave empty for a room's."))
    stress_ratio = field_of(
        Batch,
        "stress_ratio",
        initial=-1,
        help_text=_("Minimum over maximum stress: −1 if fully reversed."),
    )
    mean_stress_mpa = field_of(Batch, "mean_stress_mpa", help_text=_("Give either this or R."))
    notch_made = forms.ChoiceField(
        label=_("Which comes first, the notch or the treatment?"),
        required=False,
        widget=forms.RadioSelect,
    )
    layer = forms.ChoiceField(
        label=_("The finished notch is"),
        required=False,
        choices={
            "": "—",
            "plastic": _("peened or rolled: a plastic layer"),
            "swelling": _("nitrided or carburised: a swelling layer"),
        },
    )
    shot_diameter_mm = field_of(
        TreatmentStep, "shot_max_mm", help_text=_("Optional: checks that it reaches the root.")
    )
    roller_radius_mm = field_of(
        TreatmentStep, "tool_radius_mm", help_text=_("Optional: checks that it reaches the root.")
    )
    profile = ProfileField()
    place = forms.ChoiceField(
        label=_("The profile was measured"),
        required=False,
        choices={
            "": "—",
            "smooth": _("on the smooth part"),
            "witness": _("on a witness bar or sleeve"),
            "coupon": _("on a flat coupon"),
            "root": _("under the notch root"),
        },
    )
    witness_outer_diameter_mm = field_of(StressMeasurement, "witness_outer_diameter_mm")
    witness_bore_mm = field_of(StressMeasurement, "witness_bore_mm")
    witness_thickness_mm = field_of(StressMeasurement, "witness_thickness_mm", help_text="")
    witness_treated_faces = field_of(StressMeasurement, "witness_treated_faces")
    extension = field_of(StressMeasurement, "extension")
    average_stress_mpa = field_of(
        StressMeasurement,
        "reported_average_stress_mpa",
        label=_("σ̄ under the root, MPa"),
        help_text=_("Compression is negative."),
    )
    reference_limit_mpa = field_of(
        Batch,
        "reported_limit_mpa",
        label=_("Unhardened limit, MPa"),
        help_text=_("Leave empty to have it carried from the lot's tests, or else estimated."),
    )
    crack_depth_mm = field_of(Batch, "reported_crack_depth_mm", label=_("Measured crack depth, mm"))

    def __init__(self, data: Any = None, **kwargs: Any) -> None:
        if data is not None:
            data = _settled(data)
        super().__init__(data, **kwargs)
        self.show_when("notch", _fields_by_notch(bool(self["notch_depth_mm"].value())))
        notch_made: Any = self.fields["notch_made"]
        notch_made.choices = [
            (order, render_to_string("hardening/notch_made.html", {"order": order}))
            for order in Batch.NotchMade.values
        ]

    def clean_notch(self) -> str:
        return self.cleaned_data["notch"].removeprefix(FLAT)

    @property
    def is_flat(self) -> bool:
        return str(self["notch"].value()).startswith(FLAT)

    def clean(self) -> None:
        """Asks for whatever the chosen shape and the chosen way of giving the stress need."""
        values = self.cleaned_data
        needed = list(FLAT_SIZES) if self.is_flat else []
        if values.get("hardening"):
            needed.append(STRESS_FIELDS[values["hardening"]])
        for name in needed:
            if name in values and values[name] is None:
                self.add_error(name, self.fields[name].error_messages["required"])
        if values.get("profile") is not None and values.get("place") == "":
            message = gettext("Say where the profile was measured. It changes the answer much.")
            self.add_error("place", message)

    def sketch(self) -> Sketch | None:
        """Of the sizes that are typed so far. None if they contradict each other."""
        if not self.is_bound:
            return Sketch(Geometry(notch=next(iter(HARDENABLE)), bore_mm=0).shape)
        self.is_valid()
        values = self.cleaned_data
        sizes = {name: values.get(name) for name in SIZES}
        if "notch" not in values or (self.is_flat and not any(map(sizes.get, FLAT_SIZES))):
            return None
        shape = attempt(lambda: Geometry(notch=values["notch"], **sizes).shape)
        return Sketch(shape) if shape else None

    @cached_property
    def part_geometry(self) -> Geometry:
        geometry = self.geometry()
        if geometry.bore_mm is None and not self.is_flat:
            geometry.bore_mm = 0
        return geometry

    @cached_property
    def borrowed(self) -> Borrowed | None:
        """What the part takes from a stored batch."""
        like = self.cleaned_data["like"]
        return borrow(like, self.part_geometry) if like else None

    def results(self) -> BatchResults:
        """Records that are never stored, so that a typed part takes a stored one's path."""
        values = self.cleaned_data
        self._check_one_stress()
        part = {name: values[name] for name in ("temperature_c", *LOAD)}
        part |= {"lot": self._lot(), "geometry": self.part_geometry}
        batch = Batch(
            **part,
            notch_made=values["notch_made"],
            reported_crack_depth_mm=values["crack_depth_mm"],
            use_crack_depth=values["crack_depth_mm"] is not None,
        )
        if self.borrowed:
            self.borrowed.lend_to(batch)
            measurements = self.borrowed.measurements
        else:
            measurements = self._typed_measurements()
        reference = None
        if values["reference_limit_mpa"]:
            unhardened = Batch(**part, reported_limit_mpa=values["reference_limit_mpa"])
            reference = BatchResults(unhardened)
        return BatchResults(batch, (), measurements, reference, self.given())

    def predict(self, results: BatchResults) -> Prediction:
        if self.borrowed is None:
            return super().predict(results)
        if self.borrowed.refusal is not None:
            raise self.borrowed.refusal
        prediction = super().predict(results)
        return replace(prediction, cautions=(*prediction.cautions, *self.borrowed.doubts))

    def given(self) -> Given:
        values = self.cleaned_data
        lot, typed_class = self._lot(), values["material_class"]
        if lot and typed_class and lot.material.material_class not in ("", typed_class):
            raise InputError("material_class", gettext("The lot is of another class."))
        treated_notch = None
        away_from_root = values["profile"] is not None and values["place"] != "root"
        if away_from_root and values["notch_made"] == Batch.NotchMade.BEFORE:
            treated_notch = TreatedNotch(*(values[name] for name in TREATED))
        return replace(super().given(), material_class=typed_class, treated_notch=treated_notch)

    def _lot(self) -> Any:
        lot, like = self.cleaned_data["lot"], self.cleaned_data["like"]
        if like is None or like.lot is None:
            return lot
        if lot and lot != like.lot:
            raise InputError("lot", gettext("The batch is of another lot. Clear one of the two."))
        return like.lot

    def _check_one_stress(self) -> None:
        given = [name for name in STRESS_FIELDS.values() if self.cleaned_data[name] is not None]
        if len(given) > 1:
            message = gettext("Choose a batch, paste a profile or enter σ̄: only one of them.")
            raise InputError(given[0], message)

    def _typed_measurements(self) -> list[StressMeasurement]:
        """The typed residual stress, or none for an unhardened part."""
        values = self.cleaned_data
        profile, average_mpa = values["profile"], values["average_stress_mpa"]
        if profile is None and average_mpa is None:
            return []
        place = values["place"] or StressMeasurement.Place.ROOT
        if average_mpa is not None and place != StressMeasurement.Place.ROOT:
            raise InputError("place", gettext("σ̄ is a stress under the notch root. Choose that."))
        if place == "coupon":
            place = StressMeasurement.Place.WITNESS
        measurement = StressMeasurement(
            **{name: values[name] for name in ("profile", "extension", *WITNESS_SIZES)},
            place=place,
            reported_average_stress_mpa=average_mpa,
        )
        measurement.check_rules()
        return [measurement]
