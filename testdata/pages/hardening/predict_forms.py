"""The two ways to say what a prediction is for: a stored batch, or a typed part."""

from dataclasses import replace

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.design.answer import PartAnswer
from testdata.analyses.design.part import GROUP_LABELS, SCATTER_RANGE, Duty, Part
from testdata.analyses.given import Given
from testdata.analyses.hardening.prediction import Prediction, predict
from testdata.analyses.hardening.stock import unhardened_batches
from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.results import BatchResults
from testdata.engineering.checks import InputError
from testdata.engineering.geometry import NOTCH_SIZES
from testdata.engineering.residual.treated_notch import TreatedNotch
from testdata.models import Batch, FatigueTest, Lot, Material, StressMeasurement, TreatmentStep
from testdata.models.geometry import NOTCHES, SIZES
from testdata.models.measurement import WITNESS_SIZES
from testdata.pages.catalogue.part_forms import HARDENABLE, LOAD, LoadForm, ShapeForm
from testdata.pages.generic.forms import Form, field_of
from testdata.web.inputs import NumberField, ProfileField, RecordField

DUTY = (
    "survival_pct",
    "stress_amplitude_mpa",
    "force_amplitude_n",
    "moment_amplitude_nm",
    "scatter",
    "fkm_group",
    "roughness_rz_um",
    "limit_batch",
    "slope_batch",
)
STRENGTHS = ("ultimate_mpa", "yield_mpa")
SIZING = (*DUTY, *STRENGTHS)
TREATED = ("layer", "shot_diameter_mm", "roller_radius_mm")
PLACES = {"root": ("extension",), "witness": WITNESS_SIZES[:2], "coupon": WITNESS_SIZES[2:]}


class PredictionForm(Form):
    psi = NumberField(
        label=_("Your own ψ̄"),
        required=False,
        min_value=0.001,
        max_value=2,
        help_text=_("Leave empty to calibrate it on the stored batches."),
    )

    survival_pct = NumberField(
        label=_("Parts that must survive, %"),
        required=False,
        min_value=50,
        max_value=99.999,
        help_text=_("Leave empty for 99."),
    )
    stress_amplitude_mpa = field_of(
        FatigueTest,
        "stress_amplitude_mpa",
        label=_("Working amplitude, MPa"),
        help_text=_("Nominal. It gives the safety factor."),
    )
    force_amplitude_n = field_of(FatigueTest, "force_amplitude_n", label=_("Or force amplitude, N"))
    moment_amplitude_nm = field_of(
        FatigueTest, "moment_amplitude_nm", label=_("Or moment amplitude, N·m")
    )
    scatter = NumberField(
        label=_("Deviation of lg S"),
        required=False,
        min_value=SCATTER_RANGE[0],
        max_value=SCATTER_RANGE[1],
        help_text=_("Leave empty for that of the tests, and at least 0.04."),
    )
    roughness_rz_um = field_of(Batch, "roughness_rz_um")
    ultimate_mpa = field_of(Lot, "ultimate_mpa", help_text=_("Leave empty for the lot's."))
    yield_mpa = field_of(Lot, "yield_mpa", help_text=_("Leave empty for the lot's."))
    fkm_group = forms.ChoiceField(
        label=_("FKM group"),
        required=False,
        choices={"": "—", **{key.value: label for key, label in GROUP_LABELS.items()}},
        help_text=_("For an estimated limit."),
    )
    limit_batch = RecordField(
        unhardened_batches(),
        label=_("Batch for the unhardened limit"),
        required=False,
        empty_label=_("choose automatically"),
    )
    slope_batch = RecordField(
        unhardened_batches(),
        label=_("Batch for the effect of mean stress"),
        required=False,
        empty_label=_("choose automatically"),
    )

    def results(self) -> BatchResults:
        raise NotImplementedError

    def given(self) -> Given:
        values = self.cleaned_data
        return Given(ultimate_mpa=values["ultimate_mpa"], yield_mpa=values["yield_mpa"])

    def answers(self) -> tuple[Prediction | Missing | None, Allowable | Missing | None]:
        """The predicted gain and the allowable stress. Either may exist without the other."""
        results = self.answer(self.results)
        if not isinstance(results, BatchResults):
            return results, None
        values = self.cleaned_data
        prediction = attempt(lambda: predict(results, values["psi"]))
        duty = Duty(**{name: values[name] for name in DUTY if values[name] not in (None, "")})
        allowable = attempt(lambda: Allowable(Part(results, duty), prediction))
        if isinstance(allowable, Missing) and allowable.field in SIZING and values[allowable.field]:
            self.refuse(allowable)
        if not (isinstance(prediction, Missing) and isinstance(allowable, Missing)):
            return prediction, allowable
        if prediction.field not in self.fields:
            return prediction, allowable
        self.refuse(prediction)
        if prediction.field in ("notch", "loading") and allowable.message != prediction.message:
            heading = gettext("No allowable stress:")
            self.add_error(None, f"{heading} {allowable.message}")
        return None, None

    def part_answer(self) -> PartAnswer | None:
        """None while the form is empty or shows an error."""
        prediction, allowable = self.answers()
        if prediction is None:
            return None
        if allowable is None:  # The part itself could not be made, which is the reason for both.
            assert isinstance(prediction, Missing)
            allowable = prediction
        paste_warnings = getattr(self.fields.get("profile"), "warnings", ())
        return PartAnswer(prediction, allowable, tuple(paste_warnings))


class StoredForm(PredictionForm):
    layout = {"": ("batch", "psi"), _("Allowable stress"): SIZING}
    folded = SIZING
    batch = RecordField(Batch.objects.all(), label=_("Batch"))

    def results(self) -> BatchResults:
        return BatchResults.of(self.cleaned_data["batch"]).variant(given=self.given())


class TypedForm(ShapeForm, LoadForm, PredictionForm):
    shown_when = {"notch": NOTCH_SIZES, "notch_made": {"before": TREATED}, "place": PLACES}
    layout = {
        _("The part"): ("notch", *SIZES, "kt", "roughness_rz_um", "notch_made", *TREATED),
        _("Material"): ("lot", "material_class", "ultimate_mpa", "yield_mpa", "temperature_c"),
        _("Loading"): LOAD,
        _("Residual stress"): (
            "profile",
            "place",
            *WITNESS_SIZES,
            "extension",
            "average_stress_mpa",
        ),
        _("Allowable stress"): ("reference_limit_mpa", *DUTY),
        _("Optional"): ("crack_depth_mm", "psi"),
    }
    sizes = SIZES
    notch = forms.ChoiceField(label=_("Notch"), choices=HARDENABLE | NOTCHES)
    lot = field_of(Batch, "lot", help_text=_("Optional: its strengths check the result."))
    material_class = field_of(
        Material, "material_class", help_text=_("Leave empty for the lot's, or for steel.")
    )
    temperature_c = field_of(Batch, "temperature_c", help_text=_("Leave empty for a room's."))
    mean_stress_mpa = field_of(Batch, "mean_stress_mpa", help_text=_("Give either this or R."))
    notch_made = field_of(Batch, "notch_made", initial=Batch.NotchMade.AFTER)
    layer = forms.ChoiceField(
        label=_("The finished notch is"),
        required=False,
        choices={
            "": "—",
            "plastic": _("peened or rolled: a plastic layer"),
            "swelling": _("nitrided or carburised: a swelling layer"),
        },
        help_text=_("Needed unless the stress was measured under the notch root."),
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
        choices={
            "root": _("under the notch root"),
            "smooth": _("on the smooth part"),
            "witness": _("on a witness bar or sleeve"),
            "coupon": _("on a flat coupon"),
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
        label=_("Or σ̄ under the root, MPa"),
        help_text=_("Compression is negative."),
    )
    reference_limit_mpa = field_of(
        Batch,
        "reported_limit_mpa",
        label=_("Unhardened limit, MPa"),
        help_text=_("Leave empty to have it found or estimated."),
    )
    crack_depth_mm = field_of(Batch, "reported_crack_depth_mm", label=_("Measured crack depth, mm"))

    def results(self) -> BatchResults:
        """Records that are never stored, so that a typed part takes a stored one's path."""
        values = self.cleaned_data
        measurements = self._measurements()
        part = {name: values[name] for name in ("lot", "temperature_c", *LOAD)}
        part["geometry"] = self.geometry()
        batch = Batch(
            **part,
            notch_made=values["notch_made"] or Batch.NotchMade.AFTER,
            reported_crack_depth_mm=values["crack_depth_mm"],
            use_crack_depth=values["crack_depth_mm"] is not None,
        )
        reference = None
        if values["reference_limit_mpa"]:
            unhardened = Batch(**part, reported_limit_mpa=values["reference_limit_mpa"])
            reference = BatchResults(unhardened)
        return BatchResults(batch, (), measurements, reference, self.given())

    def given(self) -> Given:
        values = self.cleaned_data
        lot, typed_class = values["lot"], values["material_class"]
        if lot and typed_class and lot.material.material_class not in ("", typed_class):
            raise InputError("material_class", gettext("The lot is of another class."))
        treated_notch = None
        away_from_root = values["profile"] is not None and values["place"] != "root"
        if away_from_root and values["notch_made"] == Batch.NotchMade.BEFORE:
            treated_notch = TreatedNotch(*(values[name] for name in TREATED))
        return replace(super().given(), material_class=typed_class, treated_notch=treated_notch)

    def _measurements(self) -> list[StressMeasurement]:
        """The typed residual stress, or none for an unhardened part."""
        values = self.cleaned_data
        profile, average_mpa = values["profile"], values["average_stress_mpa"]
        if profile is None and average_mpa is None:
            return []
        if profile is not None and average_mpa is not None:
            raise InputError("profile", gettext("Paste a profile or enter σ̄: one of the two."))
        place = values["place"]
        if average_mpa is not None and place != "root":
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


def form_for(query: QueryDict) -> PredictionForm:
    """The form whose state the query holds. `?typed` alone asks for an empty typed part."""
    if "notch" in query or "typed" in query:
        return TypedForm(query if "notch" in query else None)
    return StoredForm(query if "batch" in query else None)
