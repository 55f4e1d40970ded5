"""The saved reports: their list, their pages and their files."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils.text import slugify
from django.utils.translation import gettext

from testdata.models import SavedReport
from testdata.pages.generic.base import RecordPage
from testdata.pages.generic.browsing import RecordDetail, RecordList
from testdata.pages.reports.calculated import CALCULATORS
from testdata.pages.tables import SavedReportTable
from testdata.reports.drift import TOLERANCE, Drift
from testdata.reports.frozen import saved_figures
from testdata.web.downloads import file_response


class SavedReportList(RecordList):
    table_class = SavedReportTable
    made_from_batches = True

    def get_queryset(self) -> QuerySet[Any]:
        return SavedReport.objects.defer("inputs")


class SavedReportDetail(RecordDetail):
    template_name = "reports/detail.html"
    fields = (
        *("kind", "number", "revision", "project", "batch"),
        *("created_at", "saved_by", "program_version"),
    )

    def later_revision(self) -> SavedReport | None:
        report = self.record
        if not report.number:
            return None
        later = SavedReport.objects.filter(number=report.number, revision__gt=report.revision)
        return later.order_by("-revision").first()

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
        return file_response(self.record.file, file_name(self.record.title))


class SavedLoad(RecordPage):
    """The long load that a report of a service life was made from."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        if not self.record.load_file:
            raise Http404(gettext("This report keeps no file of a load."))
        return file_response(self.record.load_file, self.record.inputs["load_name"])


def file_name(title: str) -> str:
    return f"{slugify(title.replace('.', '_'), allow_unicode=True)[:80] or 'report'}.pdf"
