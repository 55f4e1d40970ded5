"""A lot's properties: its results, their review, its specification and its material card."""

import json
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.html import escape
from django.utils.http import content_disposition_header
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import exact
from testdata.analyses.outcome import Missing
from testdata.analyses.properties import adopting
from testdata.analyses.properties.agenda import Task, agenda
from testdata.analyses.properties.conformity import Check, Conformity, with_evidence
from testdata.analyses.properties.evidence import Evidence, evidence_of
from testdata.charts.chart import Chart
from testdata.charts.properties.temperature import temperature_charts
from testdata.exchange.writing.cards import abaqus_block, card_of
from testdata.models import Lot, PropertyResult
from testdata.models.access import permission
from testdata.pages.catalogue.result_forms import ResultsForm
from testdata.pages.generic.base import Page, RecordPage
from testdata.pages.generic.browsing import RecordDetail
from testdata.pages.generic.editing import FormPage, RecordAction


class LotEvidence(RecordPage):
    """What every page of a lot's properties reads."""

    @cached_property
    def evidence(self) -> dict[str, Evidence]:
        return evidence_of(self.record)

    @cached_property
    def conformity(self) -> Conformity:
        return Conformity(self.record)

    def requests(self) -> list[str]:
        return [each.request for each in self.evidence.values() if each.awaits_review]

    def with_results(self) -> list[Evidence]:
        return [each for each in self.evidence.values() if each.counted or each.excluded]

    def values(self) -> list[tuple[Evidence, str]]:
        """Each number that the lot has, with where it came from."""
        origins = adopting.origins_of(self.record)
        return [(self.evidence[name], origin) for name, origin in origins.items()]

    def charts(self) -> list[Chart]:
        return temperature_charts(self.evidence.values())

    @cached_property
    def reviewable(self) -> list[Evidence]:
        return [each for each in self.evidence.values() if each.at_room or each.awaits_review]


class AddResults(FormPage, RecordPage):
    form_class = ResultsForm
    title = _("Add results")
    explanation = _("They do not change the lot's values. A curator adopts a value from them.")

    def get_permission_required(self) -> list[str]:
        return [permission("add", PropertyResult)]

    def get_form(self, **kwargs: Any) -> ResultsForm:
        return super().get_form(initial=self.request.GET.dict(), **kwargs)

    def perform(self, form: ResultsForm) -> HttpResponse:
        count = len(form.save(self.record))
        message = ngettext("Added %d result.", "Added %d results.", count)
        return self.done(message % count, self.record)


class Review(LotEvidence, RecordAction):
    action = "approve"
    title = _("Review the results")
    explanation = _(
        "Choose the value that calculations at room temperature use. Earlier values stay in the "
        "lot's history."
    )

    def is_possible(self) -> bool:
        return bool(self.reviewable)

    def get_form(self, **kwargs: Any) -> Any:
        form = super().get_form(**kwargs)
        form.fields["seen"] = forms.CharField(
            widget=forms.HiddenInput, required=False, initial=adopting.results_checksum(self.record)
        )
        for evidence in self.reviewable:
            form.fields[evidence.name] = _decision_field(evidence)
        return form

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """If results have arrived meanwhile, start again with them in sight."""
        if request.POST.get("seen", "") != adopting.results_checksum(self.record):
            message = gettext("The results have changed since you saw them. Look at them again.")
            messages.warning(request, message)
            return redirect(request.get_full_path())
        return super().post(request, *args, **kwargs)

    def act(self, **values: str) -> str:
        seen = values.pop("seen")
        adopting.review(self.record, values, seen)
        return gettext("Reviewed the results of its properties.")


def _decision_field(evidence: Evidence) -> forms.ChoiceField:
    """A value that the lot has is never replaced by default."""
    choices = {
        group.key: gettext("Adopt %(value)s: %(basis)s")
        % {"value": exact(adopting.adoptable_value(group)), "basis": group.basis}
        for group in evidence.adoptable
    }
    if evidence.value is None:
        choices[adopting.KEEP] = gettext("Leave it empty")
        initial = next(iter(choices))
    else:
        choices[adopting.KEEP] = gettext("Keep %s") % exact(evidence.value)
        initial = adopting.KEEP
    results = "; ".join(each.text for group in evidence.at_room for each in group.results)
    help_text = gettext("Results: %s.") % (results or "—")
    if evidence.contradicting:
        help_text += " " + gettext("Some of them lie far from the lot's value.")
    return forms.ChoiceField(
        label=evidence.label,
        choices=choices,
        initial=initial,
        widget=forms.RadioSelect,
        help_text=escape(help_text),
    )


class Card(RecordPage):
    """`format` in the URL is json or abaqus."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        wanted = request.GET.get("format", "json")
        if wanted == "json":
            text = json.dumps(card_of(self.record), ensure_ascii=False, indent=2)
            return self._download(text, "application/json", "json")
        if wanted != "abaqus":
            raise Http404(gettext("There is no such format. Ask for json or abaqus."))
        try:
            return self._download(abaqus_block(self.record), "text/plain; charset=utf-8", "inp")
        except Missing as missing:
            messages.error(request, missing.message)
            return redirect(self.record)

    def _download(self, text: str, content_type: str, suffix: str) -> HttpResponse:
        name = " ".join(str(self.record).split())
        headers = {"Content-Disposition": content_disposition_header(True, f"{name}.{suffix}")}
        return HttpResponse(text, content_type=content_type, headers=headers)


class SpecificationDetail(RecordDetail):
    template_name = "catalogue/specification.html"

    def requirements(self) -> list[Check]:
        return [Check(name, limits) for name, limits in self.record.requirements().items()]

    def judged(self) -> list[Conformity]:
        every = map(Conformity, with_evidence(self.record.material.lots.all()))
        return [each for each in every if each.specification == self.record]


class Agenda(Page):
    """All that awaits a curator. Home shows the first few of each list."""

    model = Lot
    action = "approve"
    template_name = "catalogue/agenda.html"

    def tasks(self) -> dict[str, list[Task]]:
        return agenda()
