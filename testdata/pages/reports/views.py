"""Today's PDF of a batch or a prediction, saving it, and the saved reports."""

from io import BytesIO
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.text import Truncator, slugify
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.outcome import Missing, attempt, need
from testdata.analyses.results import BatchResults
from testdata.models import Batch, SavedReport
from testdata.pages.generic.base import Page, RecordPage
from testdata.pages.generic.browsing import RecordDetail, RecordList
from testdata.pages.generic.editing import FormPage
from testdata.pages.generic.forms import Form, field_of
from testdata.pages.reports.calculated import CALCULATORS
from testdata.pages.tables import SavedReportTable
from testdata.reports.contents import document_of
from testdata.reports.drift import TOLERANCE, Drift
from testdata.reports.frozen import freeze, saved_figures
from testdata.reports.subjects import BatchSubject, Subject
from testdata.web.downloads import file_response


class SubjectPage(Page):
    """About the batch that the path names, or else what the query asks of a calculator."""

    model = SavedReport
    kind = SavedReport.Kind.PREDICTION
    """Which calculator that is."""

    def read(self) -> Subject | Missing:
        if "pk" in self.kwargs:
            return BatchSubject(BatchResults.of(get_object_or_404(Batch, pk=self.kwargs["pk"])))
        return attempt(lambda: CALCULATORS[self.kind].subject(self.request.GET))

    def origin(self) -> str:
        """The page that shows the subject, or says why there is none."""
        if "pk" in self.kwargs:
            return reverse("batch-detail", args=[self.kwargs["pk"]])
        return f"{reverse(CALCULATORS[self.kind].page)}?{self.request.GET.urlencode()}"


class TodaysPdf(SubjectPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        subject = self.read()
        if not subject:
            return redirect(self.origin())
        pdf = BytesIO(document_of(subject).pdf())
        return FileResponse(pdf, as_attachment=True, filename=_file_name(subject.title))


class SaveForm(Form):
    title = field_of(SavedReport, "title")
    notes = field_of(SavedReport, "notes", help_text=_("Printed below the results."))


class Save(SubjectPage, FormPage):
    action = "add"
    template_name = "reports/save.html"
    form_class = SaveForm
    title = button = _("Save the report")
    explanation = _(
        "The inputs, the results and the PDF are kept as they are now, whatever later happens "
        "to the records."
    )

    @cached_property
    def subject(self) -> Subject | Missing:
        return self.read()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().get(request, *args, **kwargs) if self.subject else redirect(self.origin())

    def get_form(self, **kwargs: Any) -> Any:
        # The subject is read for a POST too, so that one which is not there is a 404.
        if self.subject and self.request.method != "POST":
            kwargs["initial"] = {"title": Truncator(self.subject.title).chars(300)}
        return super().get_form(**kwargs)

    def perform(self, form: Any) -> HttpResponse:
        """The records are read here, where no other writer can change them."""
        user: Any = self.request.user
        report = freeze(need(self.read()), **form.cleaned_data, user=user)
        return self.done(gettext("Saved %s.") % report, report)


class SavedReportList(RecordList):
    table_class = SavedReportTable
    made_from_batches = True

    def get_queryset(self) -> QuerySet[Any]:
        return SavedReport.objects.defer("inputs")


class SavedReportDetail(RecordDetail):
    template_name = "reports/detail.html"
    fields = ("kind", "batch", "created_at", "saved_by", "program_version")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        calculator = CALCULATORS.get(self.record.kind, CALCULATORS[SavedReport.Kind.PREDICTION])
        return super().get_context_data(
            figures=saved_figures(self.record),
            calculator=calculator,
            drift=Drift(self.record, calculator.subject),
            tolerance_pct=100 * TOLERANCE,
        )


class SavedPdf(RecordPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        return file_response(self.record.file, _file_name(self.record.title))


class SavedLoad(RecordPage):
    """The long load that a report of a service life was made from."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        if not self.record.load_file:
            raise Http404(gettext("This report keeps no file of a load."))
        return file_response(self.record.load_file, self.record.inputs["load_name"])


def _file_name(title: str) -> str:
    return f"{slugify(title.replace('.', '_'), allow_unicode=True)[:80] or 'report'}.pdf"
