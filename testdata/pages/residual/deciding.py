"""Saying which of a batch's stress measurements its results rest on."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import mpa
from testdata.analyses.results import BatchResults
from testdata.models import StressMeasurement
from testdata.models.surface import State
from testdata.pages.generic.editing import RecordAction, RecordFormPage
from testdata.pages.generic.forms import Form

MOST_ASKED = 100


class GiveStates(RecordFormPage):
    """Asks for the state of each of a batch's stress measurements that has none."""

    title = _("In what state was each measurement taken?")
    explanation = _(
        "Measurements as treated are replicates: σ̄ is their mean. One after cycling or heating "
        "shows how much has relaxed, and never enters σ̄. Edit it afterwards to give its cycles "
        "or its temperature."
    )

    @cached_property
    def unstated(self) -> list[StressMeasurement]:
        measurements = self.record.measurements.filter(state="").select_related("specimen")
        return list(measurements[:MOST_ASKED])

    def is_possible(self) -> bool:
        return super().is_possible() and bool(self.unstated)

    def get_form(self, **kwargs: Any) -> Form:
        form = super().get_form(**kwargs)
        results = BatchResults.of(self.record)
        for each in self.unstated:
            form.fields[f"state_{each.pk}"] = forms.ChoiceField(
                label=str(each),
                required=False,
                choices=[("", gettext("not known")), *State.choices],
                help_text=self._telling_facts(each, results),
            )
        form.fields["seen"] = forms.CharField(
            widget=forms.HiddenInput, required=False, initial=self._versions()
        )
        return form

    def perform(self, form: Form) -> HttpResponse:
        del self.unstated  # They are read again, now that nobody else can write.
        if form.cleaned_data["seen"] != self._versions():
            form.data = form.data.copy()  # type: ignore[attr-defined]
            form.data["seen"] = self._versions()
            message = gettext(
                "Somebody changed the batch's measurements after you opened this page. Nothing "
                "was saved. Check the list, and save again."
            )
            raise ValidationError(message)
        for each in self.unstated:
            if state := form.cleaned_data.get(f"state_{each.pk}"):
                each.state = state
                each.save()
        return self.done(gettext("Saved the states."), _stress_tab(self.record.pk))

    def _versions(self) -> str:
        return " ".join(f"{each.pk}:{each.version}" for each in self.unstated)

    def _telling_facts(self, measurement: StressMeasurement, results: BatchResults) -> str:
        facts = [measurement.get_place_display(), measurement.get_component_display()]
        if measurement.measured_on:
            facts.append(measurement.measured_on.isoformat())
        if measurement.component == StressMeasurement.Component.AXIAL:
            average = results.replicate(measurement).average
            if average:
                facts.append(gettext("σ̄ = %s MPa") % mpa(average.value))
        return " · ".join(facts)


class MeasurementAction(RecordAction):
    """Changes how one measurement is used, and returns to its batch's residual stress."""

    @cached_property
    def target(self) -> str:
        return _stress_tab(self.record.batch_id)


class ReasonForm(Form):
    reason = forms.CharField(label=_("Reason"), max_length=1000)


class LeaveOut(MeasurementAction):
    form_class = ReasonForm
    button = _("Leave it out")
    explanation = _(
        "It stays on record with your reason, and enters neither σ̄ nor the mean profile."
    )

    @property
    def title(self) -> str:
        return gettext("Leave out %s") % self.record

    def act(self, **values: Any) -> str:
        self.record.left_out_reason = values["reason"]
        self.record.preferred = False
        self.record.save()
        return gettext("%s is left out.") % self.record


class CountAgain(MeasurementAction):
    button = _("Count it again")

    @property
    def title(self) -> str:
        return gettext("Count %s again") % self.record

    def facts(self) -> list[tuple[str, str]]:
        return [(gettext("Left out because"), self.record.left_out_reason)]

    def act(self, **values: Any) -> str:
        self.record.left_out_reason = ""
        self.record.save()
        return gettext("%s counts again.") % self.record


class Prefer(MeasurementAction):
    button = _("Use it alone")
    explanation = _(
        "The batch's results will use this measurement alone, and average no replicates. To undo "
        "that, edit it and clear “Preferred”."
    )

    @property
    def title(self) -> str:
        return gettext("Prefer %s") % self.record

    def act(self, **values: Any) -> str:
        self.record.preferred = True
        self.record.save()
        return gettext("The batch now uses %s alone.") % self.record


def _stress_tab(batch_id: int) -> str:
    return reverse("batch-stress", args=[batch_id])
