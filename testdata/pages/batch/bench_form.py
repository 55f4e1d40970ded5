"""The bench's form: the load on one specimen, and what came of it."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import MISSING, exact
from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.sn.terms import Setting, setting_for
from testdata.engineering.cycle import Stresses
from testdata.models import Batch, FatigueTest, Machine
from testdata.models.specs import fields_of
from testdata.models.stating import AMPLITUDE, FORCE, MAXIMUM, MOMENT
from testdata.pages.generic.forms import Form, field_of
from testdata.web.inputs import MAX_OPTIONS

STRAIN = "strain_amplitude"
RESULT = ("cycles", "outcome")
DETAILS = ("fracture_origin", "tested_on", "notes", "machine")
MOST_RUNS = 1000


def _hidden(kind: Any = forms.CharField, **kwargs: Any) -> Any:
    return kind(**{"required": False, "widget": forms.HiddenInput, **kwargs})


@dataclass(frozen=True)
class Readout:
    """What the load in the form does to its specimen."""

    setting: Setting | None
    """The force or moment to set. A stress needs no such conversion."""
    stresses: Stresses
    sizes: str
    """The measured sizes that the setting rests on."""


class LoadForm(Form):
    """`subject` is the test as far as it is known: its specimen, its run, and any load."""

    specimen = _hidden(required=True, max_length=100)
    run = _hidden(forms.IntegerField, min_value=1, max_value=MOST_RUNS)

    def __init__(self, *args: Any, subject: FatigueTest, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.subject = subject
        self.batch = subject.specimen.batch
        has_load = getattr(subject, subject.stated_field) is not None
        self.load = subject.stated_field if has_load else self.batch.stated_field
        has_strain = self.batch.control == Batch.Control.STRAIN or subject.strain_amplitude
        self.loads = [STRAIN, self.load] if has_strain else [self.load]
        for name in self.loads:
            self.fields[name] = field_of(FatigueTest, name, required=name == STRAIN)
        if self.load in (FORCE, MOMENT):
            label = _("For a stress amplitude of, MPa")
            self.fields["aim"] = field_of(FatigueTest, AMPLITUDE, label=label)

    def load_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("aim", *self.loads) if name in self.fields]

    def clean(self) -> dict[str, Any]:
        """The stress that is aimed at only serves to find a load that is left empty."""
        values = self.cleaned_data
        if values.get(self.load, 0) is None and values.get("aim"):
            setting = attempt(lambda: setting_for(self.subject.specimen, values["aim"]))
            if isinstance(setting, Missing):
                self.add_error(self.load, setting.message)
            else:
                values[self.load] = setting.value
        if values.get(self.load, 0) is None and STRAIN not in self.loads:
            self.add_error(self.load, gettext("Enter the load."))
        return values

    def loaded(self, values: dict[str, Any]) -> FatigueTest:
        """A new test of the subject's specimen under these loads, with its amplitude derived."""
        test = FatigueTest(
            specimen=self.subject.specimen,
            run=self.subject.run,
            mean_stress_mpa=self.subject.mean_stress_mpa,
            **{name: values.get(name) for name in self.loads},
        )
        test.derive_amplitude()
        return test

    def readout(self) -> Readout | Missing | None:
        values = getattr(self, "cleaned_data", {}) if self.is_bound else self.initial
        if values.get(self.load) is None:
            return None
        return attempt(lambda: self._readout(dict(values)))

    def _readout(self, values: dict[str, Any]) -> Readout:
        specimen = self.subject.specimen
        stresses = self.loaded(values).stresses
        assert stresses
        if self.load not in (FORCE, MOMENT) or self.load != self.batch.stated_field:
            return Readout(None, stresses, "")
        measured = [
            f"{spec.title} {exact(spec.value(specimen))}\N{NO-BREAK SPACE}{spec.unit_label}"
            for spec in fields_of(type(specimen))
            if spec.name in specimen.stress_fields and spec.value(specimen)
        ]
        return Readout(setting_for(specimen, stresses.amplitude_mpa), stresses, ", ".join(measured))


class BenchForm(LoadForm):
    """The load and the result of one test. The button `start` sends it without a result."""

    started = _hidden(forms.IntegerField)
    """The key of the start that the form was opened to finish."""
    confirmed = _hidden()
    """The doubtful values that the user has been asked about."""
    typed_ahead = _hidden()
    """Set if the life was typed while the test before it was still being stored."""
    version = _hidden(forms.IntegerField)
    """Of the test that is being corrected."""
    cycles = field_of(FatigueTest, "cycles")
    outcome = forms.ChoiceField(
        label=_("Outcome"), choices=FatigueTest.Outcome.choices, widget=forms.RadioSelect
    )
    life_unknown = forms.BooleanField(label=_("The life is not known"), required=False)
    fracture_origin = field_of(FatigueTest, "fracture_origin")
    tested_on = field_of(FatigueTest, "tested_on", label=_("Date, if not today"))
    notes = field_of(FatigueTest, "notes")
    machine = forms.CharField(label=_("Machine"), required=False, max_length=100)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.starting = "start" in self.data
        self.fields["outcome"].required = not self.starting
        self.fields["notes"].widget.attrs["rows"] = 1
        # The list is read only if it is drawn.
        machines: Any = partial(_machines, self.batch.machine, self["machine"].value() or "")
        self.fields["machine"].widget = forms.Select({"class": "form-select"}, machines)
        if STRAIN in self.loads:
            del self.fields["life_unknown"]
        if self.subject.pk:
            self.fields["tested_on"].label = _("Date")
        for name in {"aim", "cycles", *self.loads} & set(self.fields) - {MAXIMUM}:
            self.fields[name].widget.attrs["inputmode"] = "decimal"  # This keypad has no minus.

    def result_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in RESULT]

    def detail_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in (*DETAILS, "life_unknown") if name in self.fields]

    def focus(self, on_load: bool = False) -> None:
        """On the first error, or else on the first thing that is still to be typed.

        A load that is only advised gets it too, so that nobody stores it without a look.
        """
        faulty = [name for name in (*self.loads, "cycles") if name in self.errors]
        if faulty:
            name = faulty[0]
        elif not self[self.loads[0]].value() or (on_load and not self.is_bound):
            name = self.load_fields()[0].name
        else:
            name = "cycles"
        self.fields[name].widget.attrs["autofocus"] = True

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        has_life = values.get("cycles", 0) is not None
        outcome = values.get("outcome")
        origin = values.get("fracture_origin")
        if self.starting:
            if has_life:
                self.add_error("cycles", gettext("A start has no cycles. Clear them, or store."))
            if origin:
                self.add_error("fracture_origin", gettext("A start has no fracture. Clear this."))
            return values
        if not (has_life or values.get("life_unknown") or outcome == FatigueTest.Outcome.INVALID):
            # An empty life takes a tick, so that a stray Enter can never store a test.
            self.add_error("cycles", gettext("Give the cycles, or mark the test invalid."))
        # A run-out that was broken open later may have been stored with its origin.
        as_stored = outcome == self.subject.outcome and origin == self.subject.fracture_origin
        if outcome == FatigueTest.Outcome.RUNOUT and origin and not as_stored:
            message = gettext("A run-out has no fracture. Clear this, or change the outcome.")
            self.add_error("fracture_origin", message)
        return values

    def typed(self, *names: str) -> dict[str, Any]:
        """The load, and these fields."""
        return {name: self.cleaned_data[name] for name in (*self.loads, *names)}

    def amend(self, **values: Any) -> None:
        """Change what the form shows when it comes back."""
        self.data = {**dict(self.data.items()), **values}


def _machines(own: str, chosen: str) -> list[tuple[str, str]]:
    """The batch's own machine, the chosen one, and the others in service."""
    in_service = Machine.objects.filter(in_service=True).values_list("name", flat=True)
    names = [own, chosen or own, *in_service[:MAX_OPTIONS]]
    return [(name, name or MISSING) for name in dict.fromkeys(names)]
