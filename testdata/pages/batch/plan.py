"""The page that plans a series: its aims, its first load and step, and what it will take."""

from collections.abc import Iterator
from copy import copy
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.outcome import Missing, need
from testdata.analyses.planning.aims import aims_of
from testdata.analyses.planning.plan import SeriesPlan
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.terms import Terms
from testdata.engineering.checks import InputError
from testdata.engineering.sn.effort import SPECIMENS_A_LEVEL
from testdata.models import Batch
from testdata.models.keys import parse_key
from testdata.pages.batch.views import BatchPage
from testdata.pages.generic.editing import RecordAction
from testdata.pages.generic.forms import Form, field_of
from testdata.web.inputs import NumberField

OWN_STAIRS = ("first_stress_mpa", "staircase_step_mpa")
TIMES = ("base_cycles", "frequency_hz")


class PlanForm(Form):
    """Its fields are the batch's own, but the stress to prove is typed in the batch's terms."""

    aim_precision_pct = field_of(Batch, "aim_precision_pct")
    aim_amplitude_mpa = NumberField(required=False)
    aim_survival_pct = field_of(Batch, "aim_survival_pct")
    aim_gain_mpa = field_of(Batch, "aim_gain_mpa")
    curve_wanted = field_of(Batch, "curve_wanted")
    first_stress_mpa = field_of(Batch, "first_stress_mpa", help_text=_("If empty, it is advised."))
    staircase_step_mpa = field_of(
        Batch, "staircase_step_mpa", help_text=_("If empty, it is advised.")
    )
    base_cycles = field_of(Batch, "base_cycles")
    frequency_hz = field_of(Batch, "frequency_hz")

    layout = {
        _("What should the series show?"): (
            *("aim_precision_pct", "aim_amplitude_mpa", "aim_survival_pct", "aim_gain_mpa"),
            "curve_wanted",
        ),
        _("Your own first stress and step"): OWN_STAIRS,
        "": TIMES,
    }
    folded = OWN_STAIRS

    def __init__(self, *args: Any, batch: Batch, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.batch = batch
        self.terms = Terms(batch)
        self.fields["aim_amplitude_mpa"].label = gettext("%s to prove, MPa") % self.terms.symbol()
        if batch.reference_id is None and batch.aim_gain_mpa is None:
            del self.fields["aim_gain_mpa"]
        for name in TIMES:
            if getattr(batch, name):
                del self.fields[name]  # A fact is asked for once.

    @classmethod
    def stored_values(cls, batch: Batch) -> dict[str, Any]:
        values = {name: getattr(batch, name) for name in cls.base_fields}
        if batch.aim_amplitude_mpa:
            values["aim_amplitude_mpa"] = round(Terms(batch).stated(batch.aim_amplitude_mpa), 6)
        return values

    def clean_aim_amplitude_mpa(self) -> float | None:
        stated_mpa = self.cleaned_data["aim_amplitude_mpa"]
        if stated_mpa is None:
            return None
        try:
            amplitude_mpa = round(self.terms.amplitude(stated_mpa), 9)
        except InputError as error:
            raise ValidationError(error.message) from error
        return Batch._meta.get_field("aim_amplitude_mpa").clean(amplitude_mpa, None)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("aim_survival_pct") and values.get("aim_amplitude_mpa", 0) is None:
            self.add_error("aim_amplitude_mpa", gettext("Enter the stress that they must survive."))
        return values

    def planned_batch(self) -> Batch:
        """A copy of the batch with what is typed."""
        batch = copy(self.batch)
        for name, value in self.cleaned_data.items():
            if name in self.base_fields:
                setattr(batch, name, value)
        return batch


def plan_for(form: PlanForm, results: BatchResults, like_key: str | None) -> SeriesPlan:
    like = Batch.objects.filter(pk=parse_key(like_key) or 0).first() if like_key else None
    return SeriesPlan(results.variant(batch=form.planned_batch()), like)


class Plan(BatchPage):
    """The URL's query previews a plan. Without one, the page shows the stored plan."""

    template_name = "batch/plan.html"

    @cached_property
    def form(self) -> PlanForm:
        is_previewed = any(name in self.request.GET for name in PlanForm.base_fields)
        data = self.request.GET if is_previewed else PlanForm.stored_values(self.record)
        return PlanForm(data, batch=self.record)

    @cached_property
    def plan(self) -> SeriesPlan | None:
        if not self.form.is_valid():
            return None
        return plan_for(self.form, self.results, self.request.GET.get("like"))

    def stairs(self) -> Iterator[tuple[Any, float, str]]:
        """The first stress and the step, each with its label and its basis."""
        assert self.plan
        first = need(self.plan.first)
        step = need(self.plan.step)
        load = self.plan.load_text(need(self.plan.stairs).first_mpa)
        first_basis = first.basis
        if load:
            first_basis = " ".join([gettext("Set %s.") % load, first.basis])
        yield gettext("First level %s") % self.terms.symbol(), first.stated_mpa, first_basis
        yield gettext("Step"), step.stated_mpa, step.basis

    def needs(self) -> list[tuple[str, int | Missing]]:
        assert self.plan
        return [(each.aim.text(self.record), each.tests) for each in self.plan.needs]

    def levels(self) -> list[tuple[str, str, int]]:
        """Each finite-life level with its load and its specimens."""
        assert self.plan
        return [
            (self.terms.level(level), self.plan.load_text(level), SPECIMENS_A_LEVEL)
            for level in self.plan.levels_mpa
        ]

    def shown(self) -> str:
        assert self.plan
        return _digest(self.plan)

    def is_stored(self) -> bool:
        assert self.plan
        return not _changes(self.record, self.plan)


class StorePlan(RecordAction):
    """Stores the plan that the page showed, with the advised stresses and number of tests."""

    form_class = PlanForm
    title = button = _("Use this plan")

    def get_form(self, **kwargs: Any) -> Any:
        initial = PlanForm.stored_values(self.record)
        form = super().get_form(batch=self.record, initial=initial, **kwargs)
        for name in ("shown", "like"):
            form.fields[name] = forms.CharField(widget=forms.HiddenInput, required=False)
        return form

    @cached_property
    def target(self) -> str:
        return reverse("batch-bench", args=[self.record.pk])

    def perform(self, form: Any) -> Any:
        self.plan = plan_for(form, BatchResults.of(self.record), form.cleaned_data["like"])
        shown = form.cleaned_data["shown"]
        if shown and shown != _digest(self.plan):
            form.data = form.data.copy()
            form.data["shown"] = _digest(self.plan)
            message = gettext(
                "The plan has changed since you saw it: first stress %(first)g MPa, step %(step)g "
                "MPa, tests: %(tests)d. Send it again to use that."
            )
            first, step, tests = _numbers(self.plan)
            raise ValidationError(message % {"first": first, "step": step, "tests": tests})
        return super().perform(form)

    def act(self, **values: Any) -> str:
        for name, value in _changes(self.record, self.plan).items():
            setattr(self.record, name, value)
        self.record.save()
        return gettext("Stored the plan of %s.") % self.record


def _numbers(plan: SeriesPlan) -> tuple[float, float, int]:
    need(plan.stairs)
    return need(plan.first).stated_mpa, need(plan.step).stated_mpa, plan.specimens


def _digest(plan: SeriesPlan) -> str:
    return " ".join(map(str, _numbers(plan)))


def _changes(stored: Batch, plan: SeriesPlan) -> dict[str, Any]:
    """The fields in which the plan differs from what the batch holds."""
    values = {name: getattr(plan.batch, name) for name in PlanForm.base_fields}
    first, step, tests = _numbers(plan)
    values |= {"first_stress_mpa": first, "staircase_step_mpa": step}
    # A proof needs less confidence at the planned number, so that number must not be moved to
    # suit the outcomes. It stays with its aims, and a new one lies ahead of the tests so far.
    same_aims = aims_of(stored) == aims_of(plan.batch)
    if not (stored.planned_tests and same_aims and stored.curve_wanted == plan.batch.curve_wanted):
        values["planned_tests"] = max(tests, len(plan.results.tests) + 1)
    return {name: value for name, value in values.items() if getattr(stored, name) != value}
