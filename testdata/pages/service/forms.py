"""The load, and the three ways to say which curve it is set against."""

from collections.abc import Collection
from dataclasses import fields
from typing import ClassVar

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.design.part import Duty, Part
from testdata.analyses.given import Given
from testdata.analyses.outcome import Missing, need
from testdata.analyses.results import BatchResults
from testdata.analyses.service.answer import Answer
from testdata.analyses.service.curve import PartCurve
from testdata.analyses.service.life import RULE_LABELS, Service, ServiceLife
from testdata.analyses.service.of_part import curve_of_part, typed_curve
from testdata.engineering.checks import InputError
from testdata.engineering.geometry import FLAT_SIZES, Notch
from testdata.engineering.service.miner import MinerRule
from testdata.engineering.sn.woehler import SLOPE_RANGE, WoehlerCurve
from testdata.exchange.service_loads import ReadLoad, read_history, read_programme
from testdata.models import Batch, Geometry, Lot
from testdata.models.stating import StatedAs
from testdata.pages.generic.forms import Conditions, field_of
from testdata.pages.hardening.base_form import SurvivalForm
from testdata.pages.hardening.predict_forms import form_for as predict_form_for
from testdata.pages.service import kept_loads
from testdata.web.inputs import NumberField, RecordField

LOAD = ("load_kind", "quantity", "load", "file", "repeats", "block_hours")
METHOD = ("rule", "survival_pct", "scatter", "damage_sum", "mean_stress_sensitivity")
SECTION = ("outer_diameter_mm", "bore_mm", *FLAT_SIZES)
STRENGTHS = ("yield_mpa", "ultimate_mpa")


class ServiceForm(SurvivalForm):
    """The load and the method. A subclass says whose curve it is."""

    folded: Collection[str] = METHOD
    shown_when: ClassVar[Conditions] = {"load_kind": {"history": ("repeats",)}}

    load_kind = forms.ChoiceField(
        label=_("The load is"),
        choices={"": "—", "programme": _("a block programme"), "history": _("a history")},
    )
    quantity = forms.ChoiceField(
        label=_("Its values are"),
        choices={
            "stress": _("stresses, MPa"),
            "force": _("forces, N"),
            "moment": _("moments, N·m"),
        },
    )
    load = forms.CharField(
        label=_("Paste one block"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "class": "font-monospace", "spellcheck": "false"}),
        help_text=_(
            "A programme has a level on each line: amplitude, cycles and, if known, the mean. A "
            "history has one value on each line. A header may name another unit, such as kN."
        ),
    )
    file = forms.FileField(label=_("Or upload it"), required=False)
    kept = forms.RegexField("^[0-9a-f]{64}$", required=False, widget=forms.HiddenInput)
    repeats = forms.ChoiceField(
        label=_("The history"),
        required=False,
        choices={"": _("repeats"), "no": _("stands alone")},
    )
    block_hours = NumberField(
        label=_("One block lasts, hours"),
        required=False,
        min_value=1e-9,
        help_text=_("Optional: it gives the life in hours."),
    )
    rule = forms.ChoiceField(
        label=_("Cycles below the limit"),
        required=False,
        choices={
            "": RULE_LABELS[MinerRule.HAIBACH],
            MinerRule.ELEMENTARY.value: RULE_LABELS[MinerRule.ELEMENTARY],
            MinerRule.ORIGINAL.value: RULE_LABELS[MinerRule.ORIGINAL],
        },
    )
    damage_sum = NumberField(
        label=_("Damage sum at failure"),
        required=False,
        min_value=0.01,
        max_value=10,
        help_text=_("Leave empty for the FKM guideline's, from 0.3 to 1."),
    )
    mean_stress_sensitivity = NumberField(
        label=_("Mean-stress sensitivity M"),
        required=False,
        min_value=0,
        max_value=0.95,
        help_text=_("Leave empty to have it measured or estimated, where the records allow."),
    )

    def part(self) -> Part:
        raise NotImplementedError

    def curve(self, part: Part) -> PartCurve:
        raise NotImplementedError

    def clean_kept(self) -> kept_loads.KeptLoad | None:
        key = self.cleaned_data["kept"]
        if not key:
            return None
        load = kept_loads.find(key)
        if load is None:
            self.add_error(
                "load", gettext("That load is no longer kept. Paste or upload it again.")
            )
        return load

    def clean(self) -> None:
        if "load" in self.errors:
            return
        pasted = self.cleaned_data["load"].strip()
        kept = self.cleaned_data.get("kept")
        if pasted and kept:
            message = gettext(
                "There is both a file and a pasted load. Clear this box to use the file, or "
                "calculate again to use the box."
            )
            raise ValidationError({"load": message})
        if not (pasted or kept):
            raise ValidationError({"load": gettext("Paste the load, or upload its file.")})

    def life(self) -> Answer:
        """Raises `InputError` if there is none."""
        part = self.part()
        curve = self.curve(part)
        read = self._read_load()
        stresses = read.scaled(self._stress_per_unit(part))
        try:
            life = ServiceLife(curve, stresses.spectrum, self._service())
        except InputError as error:
            if error.field == "amplitudes_mpa":
                raise InputError("load", error.message) from error
            raise
        return Answer(part, life, stresses.history, read.remarks)

    def _service(self) -> Service:
        values = self.cleaned_data
        given = {each.name: values[each.name] for each in fields(Service) if values[each.name]}
        if "rule" in given:
            given["rule"] = MinerRule(given["rule"])
        return Service(**given)

    def _read_load(self) -> ReadLoad:
        values = self.cleaned_data
        kept = values["kept"]
        if kept is None:
            return self._read(values["load"])
        how = ":".join([values["load_kind"], values["quantity"], values["repeats"]])
        return kept_loads.read_once(kept, how, lambda: self._read(kept.data))

    def _read(self, data: bytes | str) -> ReadLoad:
        values = self.cleaned_data
        if values["load_kind"] == "programme":
            return read_programme(data, values["quantity"])
        return read_history(data, values["quantity"], repeats=values["repeats"] != "no")

    def _stress_per_unit(self, part: Part) -> float:
        quantity = self.cleaned_data["quantity"]
        if quantity == "stress":
            return 1.0
        kind = StatedAs.FORCE if quantity == "force" else StatedAs.MOMENT
        part.batch.check_takes(kind, "quantity")
        if isinstance(part.stress_per_load, Missing):
            message = gettext("A force or a moment needs the part's section. %s")
            raise InputError("quantity", message % part.stress_per_load.message)
        return part.stress_per_load


class FromRecordsForm(ServiceForm):
    """For a part whose curve comes from stored tests."""

    slope_from = forms.ModelChoiceField(
        Batch.objects.all(), required=False, widget=forms.HiddenInput
    )

    def curve(self, part: Part) -> PartCurve:
        values = self.cleaned_data
        return curve_of_part(part, values["mean_stress_sensitivity"], values["slope_from"])


class BatchForm(FromRecordsForm):
    layout = {"": ("batch", *LOAD), _("Method"): METHOD}
    batch = RecordField(Batch.objects.all(), label=_("Batch"))

    def part(self) -> Part:
        return Part(BatchResults.of(self.cleaned_data["batch"]), Duty())


class PredictedPartForm(FromRecordsForm):
    """For the part that the Predict page describes. `part` holds that page's query."""

    layout = {"": LOAD, _("Method"): METHOD}
    part_query = forms.CharField(widget=forms.HiddenInput, strip=False)

    def part(self) -> Part:
        described = predict_form_for(QueryDict(self.cleaned_data["part_query"]))
        _prediction, allowable = described.answers()
        if allowable is None:
            raise Missing("", gettext("The part's description has an error. Open it on Predict."))
        return need(allowable).part


class TypedForm(ServiceForm):
    layout = {
        _("The curve"): ("limit_mpa", "knee_cycles", "slope_k", "loading", "stress_ratio"),
        _("The load"): (*LOAD, *SECTION),
        _("Method"): (*METHOD, *STRENGTHS),
    }
    folded = (*METHOD, *STRENGTHS)
    shown_when = {**ServiceForm.shown_when, "quantity": {"force": SECTION, "moment": SECTION}}

    limit_mpa = field_of(
        Batch,
        "reported_limit_mpa",
        label=_("Limit S_D, MPa"),
        required=True,
        help_text=_("The median, as a nominal amplitude."),
    )
    knee_cycles = NumberField(label=_("Knee N_D, cycles"), min_value=1e3, max_value=1e10)
    slope_k = NumberField(label=_("Slope k"), min_value=SLOPE_RANGE[0], max_value=SLOPE_RANGE[1])
    loading = field_of(Batch, "loading", required=True)
    stress_ratio = field_of(Batch, "stress_ratio", required=True, initial=-1, help_text="")
    outer_diameter_mm = field_of(
        Geometry, "outer_diameter_mm", label=_("Diameter at the notch root, mm"), help_text=""
    )
    bore_mm = field_of(Geometry, "bore_mm", initial=0)
    width_mm = field_of(Geometry, "width_mm", label=_("Or net width, mm"), help_text="")
    thickness_mm = field_of(Geometry, "thickness_mm")
    yield_mpa = field_of(Lot, "yield_mpa")
    ultimate_mpa = field_of(Lot, "ultimate_mpa")

    def part(self) -> Part:
        """A plain bar of the net section stands for the part, since the curve holds its notch."""
        values = self.cleaned_data
        geometry = Geometry(notch=Notch.NONE.value, **{name: values[name] for name in SECTION})
        geometry.check_rules()
        batch = Batch(
            geometry=geometry, loading=values["loading"], stress_ratio=values["stress_ratio"]
        )
        given = Given(**{name: values[name] for name in STRENGTHS})
        return Part(BatchResults(batch, given=given), Duty())

    def curve(self, part: Part) -> PartCurve:
        values = self.cleaned_data
        woehler = WoehlerCurve(values["limit_mpa"], values["knee_cycles"], values["slope_k"])
        return typed_curve(part, woehler, values["mean_stress_sensitivity"])


def form_for(query: QueryDict) -> ServiceForm:
    """The form whose state the query holds. It is unbound until it has been sent."""
    form_class: type[ServiceForm] = BatchForm
    if "part_query" in query:
        form_class = PredictedPartForm
    elif "typed" in query or "limit_mpa" in query:
        form_class = TypedForm
    if "quantity" in query and "draft" not in query:
        return form_class(query)
    return form_class(initial=query.dict())
