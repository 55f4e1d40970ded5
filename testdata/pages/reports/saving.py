"""Today's PDF of a batch, a project or a calculator's answer, and saving it."""

import hashlib
from io import BytesIO
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.outcome import Missing, attempt, need
from testdata.analyses.requirements import RULE
from testdata.analyses.results import BatchResults
from testdata.models import Batch, SavedReport, Source
from testdata.pages.generic.base import Page
from testdata.pages.generic.editing import FormPage
from testdata.pages.generic.forms import Form, field_of
from testdata.pages.reports.calculated import CALCULATORS
from testdata.pages.reports.views import file_name
from testdata.reports.contents import document_of
from testdata.reports.frame import Edition
from testdata.reports.frozen import freeze
from testdata.reports.numbering import suggested_number
from testdata.reports.project import MOST_BATCHES, USUAL_PARTS, AnySubject, Part, ProjectSubject
from testdata.reports.subjects import BatchSubject

MOST_OFFERED = 300
"""Of a larger project, the form offers the newest batches."""


class SubjectPage(Page):
    """About the batch that the path names, or else what the query asks of a calculator."""

    model = SavedReport
    kind = SavedReport.Kind.PREDICTION
    """Which calculator that is."""

    @cached_property
    def batch(self) -> Batch | None:
        if "pk" not in self.kwargs:
            return None
        return get_object_or_404(Batch, pk=self.kwargs["pk"])

    def read(self) -> AnySubject | Missing:
        if self.batch:
            return BatchSubject(BatchResults.of(self.batch))
        return attempt(lambda: CALCULATORS[self.kind].subject(self.request.GET))

    def origin(self) -> str:
        """The page that shows the subject, or says why there is none."""
        if self.batch:
            return self.batch.get_absolute_url()
        return f"{reverse(CALCULATORS[self.kind].page)}?{self.request.GET.urlencode()}"


class ProjectPage(SubjectPage):
    """About the project that the path names."""

    @cached_property
    def project(self) -> Source:
        return get_object_or_404(Source, pk=self.kwargs["pk"])

    def read(self) -> AnySubject | Missing:
        return attempt(lambda: ProjectSubject.asked(self.project, self.request.GET.dict()))

    def origin(self) -> str:
        return self.project.get_absolute_url()


class TodaysPdf(SubjectPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        subject = self.read()
        if isinstance(subject, Missing):
            return self.without(subject)
        return _pdf_response(subject, Edition())

    def without(self, reason: Missing) -> HttpResponse:
        return redirect(self.origin())


class TodaysProjectPdf(ProjectPage, TodaysPdf):
    def without(self, reason: Missing) -> HttpResponse:
        messages.warning(self.request, reason.message)
        if self.may("add"):
            return redirect("source-report-save", self.project.pk)
        return super().without(reason)


class SaveForm(Form):
    title = field_of(SavedReport, "title")
    number = forms.CharField(
        label=_("Report number"),
        max_length=100,
        required=False,
        help_text=_("Under the number of an earlier report, this one becomes its next revision."),
    )
    approver = forms.CharField(
        label=_("To be approved by"),
        max_length=200,
        required=False,
        help_text=_("The name is printed beside a line to sign on."),
    )
    notes = field_of(SavedReport, "notes", help_text=_("Printed below the results."))
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class Save(SubjectPage, FormPage):
    action = "add"
    template_name = "reports/save.html"
    form_class: Any = SaveForm
    title = button = _("Save the report")
    explanation = _(
        "The inputs, the results and the PDF are kept as they are now, whatever later happens "
        "to the records."
    )

    @cached_property
    def subject(self) -> AnySubject | Missing:
        """What the page shows beside its form."""
        return self.read()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.subject:
            return redirect(self.origin())
        return super().get(request, *args, **kwargs)

    def get_form(self, **kwargs: Any) -> Any:
        if self.request.method != "POST":
            kwargs["initial"] = self.get_initial()
        return super().get_form(**kwargs)

    def get_initial(self) -> dict[str, Any]:
        subject = need(self.subject)
        return {
            "title": Truncator(subject.title).chars(300),
            "number": suggested_number(subject),
            "seen": _fingerprint(subject),
        }

    def chosen(self, form: Any) -> AnySubject:
        """The subject as the form asks for it."""
        return need(self.subject)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """A preview is the PDF with the form's choices. It stores nothing."""
        self.origin()  # A record that is not there is a 404, whatever was sent.
        if "preview" not in request.POST:
            return super().post(request, *args, **kwargs)
        form = self.get_form()
        subject = form.answer(lambda: self.chosen(form), or_refuse=True)
        if not subject:
            return self.refused(form)
        return _pdf_response(subject, _edition(form))

    def perform(self, form: Any) -> HttpResponse:
        """The records are read here, where no other writer can change them."""
        subject = self.chosen(form)
        seen = form.cleaned_data["seen"]
        if seen and seen != _fingerprint(self.subject):
            message = gettext(
                "Nothing was saved: the results have changed since you opened this page. "
                "Check them below, and save again."
            )
            raise ValidationError(message, code="conflict")
        user: Any = self.request.user
        report = freeze(subject, _edition(form), user)
        return self.done(gettext("Saved %s.") % report, report)

    def refused(self, form: Any, **context: Any) -> HttpResponse:
        """The page now shows today's results, so the next try is about those."""
        form.data = form.data.copy()
        form.data["seen"] = _fingerprint(self.subject)
        return super().refused(form, **context)


class ProjectSaveForm(SaveForm):
    notes = field_of(
        SavedReport,
        "notes",
        label=_("Conclusion"),
        help_text=_("In your own words. It is printed below the requirements."),
    )
    parts = forms.MultipleChoiceField(
        label=_("Sections"),
        choices=Part.choices,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("The warnings, the machines and the signatures are always printed."),
    )
    batches = forms.TypedMultipleChoiceField(
        label=_("Batches"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("A batch that a printed requirement rests on is always included."),
    )

    layout = {"": ("title", "number", "approver", "notes"), _("Contents"): ("parts", "batches")}


class SaveProject(ProjectPage, Save):
    form_class = ProjectSaveForm
    rule = RULE

    @cached_property
    def subject(self) -> AnySubject | Missing:
        """A project that is too large for one report starts with its requirements' batches."""
        return self.read() or attempt(lambda: ProjectSubject(self.project, USUAL_PARTS, []))

    @cached_property
    def offered(self) -> list[tuple[int, str]]:
        newest = self.project.batch_set.order_by("-pk").values_list("pk", "code")
        return sorted(newest[:MOST_OFFERED])

    def get_form(self, **kwargs: Any) -> Any:
        form = super().get_form(**kwargs)
        form.fields["batches"].choices = self.offered
        form.fields["notes"].widget.attrs["rows"] = 5
        return form

    def get_initial(self) -> dict[str, Any]:
        """A new revision starts from the choices and the conclusion of the last one."""
        initial = super().get_initial() | {"parts": USUAL_PARTS}
        if len(self.offered) <= MOST_BATCHES:
            initial["batches"] = [pk for pk, _code in self.offered]
        if last := self.project.reports.first():
            query = last.inputs.get("query", {})
            initial |= {"title": last.title, "notes": last.notes}
            initial["parts"] = query.get("sections", "").split(",")
            if "batches" in query:
                initial["batches"] = query["batches"].split(",")
        return initial

    def chosen(self, form: Any) -> AnySubject:
        batches = form.cleaned_data["batches"]
        if len(batches) == len(self.offered):
            batches = None  # The saved report then also notices the batches that come later.
        return ProjectSubject(self.project, form.cleaned_data["parts"], batches)


def _edition(form: Any) -> Edition:
    values = form.cleaned_data
    return Edition(values["title"], values["notes"], values["number"], approver=values["approver"])


def _fingerprint(subject: AnySubject | Missing) -> str:
    """A text that changes when a number or a verdict does, in whichever language it is read."""
    if isinstance(subject, Missing):
        return ""
    numbers = [(each.batch_id, each.key, f"{each.value or 0:.5g}") for each in subject.figures()]
    verdicts = [(each.requirement.pk, each.verdict.value) for each in subject.judged]
    return hashlib.sha256(repr([numbers, verdicts]).encode()).hexdigest()[:16]


def _pdf_response(subject: AnySubject, edition: Edition) -> FileResponse:
    pdf = BytesIO(document_of(subject, edition).pdf())
    return FileResponse(pdf, as_attachment=True, filename=file_name(edition.title or subject.title))
