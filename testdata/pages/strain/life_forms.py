"""The two ways to say which notch a life is for: a stored batch, or a typed load."""

from copy import copy
from functools import partial
from typing import Any

from django import forms
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.outcome import Missing, Value, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.strain.batch_life import MEASURED, BatchLife
from testdata.analyses.strain.constants import SYMBOLS
from testdata.analyses.strain.estimates import Estimated, estimated
from testdata.analyses.strain.notch_life import Load, NotchLife, basquin_line
from testdata.engineering.checks import InputError
from testdata.engineering.geometry import Notch
from testdata.engineering.strain.cycle import MeanRule
from testdata.models import Batch, FatigueTest, Geometry, Lot, Material, Origin
from testdata.pages.generic.forms import Form, field_of
from testdata.web.inputs import RecordField

PROPERTIES = (*SYMBOLS, "yield_mpa", "ultimate_mpa")


class LifeForm(Form):
    mean_rule = forms.ChoiceField(
        label=_("Mean-stress rule"),
        choices={MeanRule.SWT: _("Smith-Watson-Topper"), MeanRule.MORROW: _("Morrow")},
        required=False,
    )
    estimate = forms.BooleanField(label=_("Estimate missing cyclic constants"), required=False)

    def clean_mean_rule(self) -> MeanRule:
        return MeanRule(self.cleaned_data["mean_rule"] or MeanRule.SWT)


class StoredForm(LifeForm):
    layout = {"": ("batch", "amplitude_mpa", "kf_from", "smooth", "mean_rule", "estimate")}
    batch = RecordField(Batch.objects.exclude(geometry__notch=Notch.NONE), label=_("Notched batch"))
    amplitude_mpa = field_of(
        FatigueTest,
        "stress_amplitude_mpa",
        label=_("Nominal amplitude, MPa"),
        help_text=_("Leave empty for a tested one."),
    )
    kf_from = forms.ChoiceField(
        label=_("Kf"),
        required=False,
        choices={
            "": _("measured, else estimated"),
            MEASURED: _("Measured"),
            "sensitivity": _("Notch sensitivity"),
            "siebel_stieler": _("Siebel-Stieler"),
            "heywood": _("Heywood"),
            "peterson": _("Peterson"),
        },
    )
    smooth = RecordField(
        Batch.objects.filter(geometry__notch=Notch.NONE),
        label=_("Smooth batch"),
        required=False,
        empty_label=_("the best that matches"),
    )

    def study(self) -> BatchLife:
        values = self.cleaned_data
        results = BatchResults.of(values["batch"])
        smooth = BatchResults.of(values["smooth"]) if values["smooth"] else None
        return BatchLife(
            results, values["kf_from"], values["mean_rule"], values["estimate"], smooth
        )


class TypedForm(LifeForm):
    layout = {
        _("Notch and load"): ("kt", "kf", "amplitude_mpa", "mean_mpa", "mean_rule"),
        _("Material"): ("lot", "estimate"),
        _("Your own constants"): (*PROPERTIES, "material_class"),
    }
    folded = (*PROPERTIES, "material_class")
    kt = field_of(
        Geometry, "stated_kt", label=_("Kt"), required=True, help_text=_("On the net section.")
    )
    kf = field_of(Geometry, "stated_kt", label=_("Kf"), help_text=_("At 10⁶ cycles."))
    amplitude_mpa = field_of(
        FatigueTest, "stress_amplitude_mpa", label=_("Nominal amplitude, MPa"), required=True
    )
    mean_mpa = field_of(
        FatigueTest, "mean_stress_mpa", label=_("Nominal mean, MPa"), required=True, initial=0
    )
    lot = field_of(Batch, "lot", help_text=_("Constants typed below replace the lot's."))
    material_class = field_of(Material, "material_class", help_text=_("For the estimates."))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= {name: field_of(Lot, name) for name in PROPERTIES}

    def load(self) -> Load:
        return Load(self.cleaned_data["amplitude_mpa"], self.cleaned_data["mean_mpa"])

    @cached_property
    def typed_lot(self) -> Lot:
        """A copy that is never stored. Raises `InputError` on a contradiction."""
        values = self.cleaned_data
        lot = copy(values["lot"] or Lot())
        if lot.pk and len({lot.material.material_class, values["material_class"]} - {""}) > 1:
            raise InputError("material_class", gettext("The lot is of another class."))
        for name in self.typed_properties():
            setattr(lot, name, values[name])
        lot.check_rules()
        return lot

    @cached_property
    def estimates(self) -> Estimated | Missing | None:
        lot = self.typed_lot
        material_class = self.cleaned_data["material_class"]
        if lot.pk and not material_class:
            material_class = lot.material.material_class
        return estimated(lot, material_class)

    def notch(self) -> NotchLife:
        values = self.cleaned_data
        lot = self.typed_lot
        if values["estimate"] and self.estimates:
            lot = self.estimates.lot
        kf: Value | Missing = Missing("kf", gettext("Enter Kf."))
        if values["kf"]:
            if values["kf"] > values["kt"]:
                raise InputError("kf", gettext("Kf cannot exceed Kt. Check both."))
            kf = Value(values["kf"], Origin.STATED)
        line = attempt(partial(basquin_line, lot))
        return NotchLife(lot, Value(values["kt"], Origin.STATED), kf, line, values["mean_rule"])

    def typed_properties(self) -> list[str]:
        return [name for name in PROPERTIES if self.cleaned_data[name] is not None]
