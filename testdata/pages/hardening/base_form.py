"""What the Predict page asks of any part, and how it gets its answers."""

from typing import ClassVar

from django import forms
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
from testdata.models import Batch, FatigueTest, Lot
from testdata.pages.generic.forms import Form, field_of
from testdata.web.inputs import NumberField, RecordField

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


class SurvivalForm(Form):
    """For an answer that a share of the parts must survive."""

    survival_pct = NumberField(
        label=_("Parts that must survive, %"),
        required=False,
        min_value=50,
        max_value=99.999,
        help_text=_("Leave empty for 99."),
    )
    scatter = NumberField(
        label=_("Deviation of lg S"),
        required=False,
        min_value=SCATTER_RANGE[0],
        max_value=SCATTER_RANGE[1],
        help_text=_("Leave empty for that of the tests, and at least 0.04."),
    )


class PredictionForm(SurvivalForm):
    """The duty that a part is sized for. A subclass says which part it is."""

    marks_missing_inputs: ClassVar[bool] = False
    """Whether a missing input is asked for in this form, and not in a stored record."""

    psi = NumberField(
        label=_("Your own ψ̄"),
        required=False,
        min_value=0.001,
        max_value=2,
        help_text=_("Leave empty to calibrate it on the stored batches."),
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
    roughness_rz_um = field_of(
        Batch, "roughness_rz_um", help_text=_("If it is not known, an estimate takes 25.")
    )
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

    def predict(self, results: BatchResults) -> Prediction:
        return predict(results, self.cleaned_data["psi"])

    def answers(self) -> tuple[Prediction | Missing | None, Allowable | Missing | None]:
        """The predicted gain and the allowable stress. Either may exist without the other."""
        results = self.answer(self.results)
        if not isinstance(results, BatchResults):
            return results, None
        values = self.cleaned_data
        prediction = attempt(lambda: self.predict(results))
        duty = Duty(**{name: values[name] for name in DUTY if values[name] not in (None, "")})
        allowable = attempt(lambda: Allowable(Part(results, duty), prediction))
        if isinstance(allowable, Missing) and allowable.field in SIZING and values[allowable.field]:
            self.refuse(allowable)
        if not (isinstance(prediction, Missing) and isinstance(allowable, Missing)):
            return prediction, allowable
        if prediction.field not in self.fields:
            if self.marks_missing_inputs and allowable.field in self.fields:
                self.refuse(allowable)
                return None, None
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
