"""Imports as records: their list, what each added, and undoing it."""

from typing import Any

from django.http import Http404, HttpRequest, JsonResponse
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.exchange import undo
from testdata.exchange.imports import ALL_KIND_LABELS, KIND_LABELS
from testdata.exchange.progress import per_cent_done
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.writing.kinds import template
from testdata.models import Batch, DataImport, DepthProfile, Lot, Specimen, StressMeasurement
from testdata.models.data_import import BUNDLE
from testdata.pages.generic.base import Page, RecordPage
from testdata.pages.generic.browsing import RecordDetail, RecordList
from testdata.pages.generic.columns import RecordTable
from testdata.pages.generic.editing import RecordAction
from testdata.pages.generic.exports import sheet_response
from testdata.pages.imports.forms import UndoForm
from testdata.pages.imports.staging import by_kind
from testdata.pages.residual.depth_profiles import DepthProfileTable
from testdata.pages.tables import BatchTable, DataImportTable, LotTable, StressMeasurementTable
from testdata.web.display import facts

Status = DataImport.Status


class ImportList(RecordList):
    template_name = "imports/list.html"
    table_class = DataImportTable


class ImportDetail(RecordDetail):
    template_name = "imports/detail.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.per_cent = per_cent_done(self.record)
        if self.record.status == Status.DRAFT and self.can_change() and self.per_cent is None:
            return redirect("dataimport-preview", self.record.pk)
        return super().get(request, *args, **kwargs)

    def can_change(self) -> bool:
        return self.may("change") and self.record.kind != BUNDLE

    def can_delete(self) -> bool:
        return self.can_change() and not self.can_undo()

    def can_undo(self) -> bool:
        return self.can_change() and bool(self.record.status == Status.COMMITTED or self.counts)

    @cached_property
    def counts(self) -> list[tuple[Any, int]]:
        return by_kind(undo.counts_of(self.record))

    def has_bare_batches(self) -> bool:
        bare = Batch.objects.filter(data_import=self.record, geometry=None)
        return self.can_change() and bare.exists()

    def facts(self) -> list[tuple[str, str]]:
        run = self.record
        entry = run.history.filter(status=run.status).order_by("history_id").first()
        user = entry.history_user if entry else None
        return [
            (gettext("Kind"), str(ALL_KIND_LABELS.get(run.kind, run.kind))),
            *facts(run, ["status", "updated_at"]),
            (gettext("By"), str(user or gettext("server command"))),
        ]

    def related(self) -> dict[Any, RecordTable]:
        run = self.record
        batches = Batch.objects.filter(data_import=run)
        if run.kind == "tests":
            batches = Batch.objects.filter(
                pk__in=Specimen.objects.filter(tests__data_import=run).values("batch")
            )
        measurements = StressMeasurement.objects.filter(data_import=run)
        found: dict[Any, tuple[type[RecordTable], Any]] = {
            _("Batches"): (BatchTable, batches.order_by("pk")),
            _("Stress measurements"): (StressMeasurementTable, measurements),
            _("Depth profiles"): (DepthProfileTable, DepthProfile.objects.filter(data_import=run)),
            _("Lots"): (LotTable, Lot.objects.filter(data_import=run)),
        }
        return {name: table(rows) for name, (table, rows) in found.items() if rows.exists()}


class Undo(RecordAction):
    template_name = "imports/undo.html"
    form_class = UndoForm
    button = _("Undo the import")
    explanation = _("This removes the records that the import added. The history keeps them.")
    dangerous = True

    @property
    def title(self) -> str:
        return gettext("Undo %s") % self.record

    @cached_property
    def edited(self) -> list[tuple[Any, int]]:
        return by_kind(undo.edited_since(self.record))

    def counts(self) -> list[tuple[Any, int]]:
        return by_kind(undo.counts_of(self.record))

    def get_form(self, **kwargs: Any) -> Any:
        form = super().get_form(**kwargs)
        if not self.edited:
            del form.fields["discard_edits"]
        return form

    def act(self, **values: Any) -> str:
        if kept := undo.undo(self.record, **values):
            message = gettext(
                "Undone. These stay, because other records use them or only a curator may "
                "delete them: %s."
            )
            return message % listed(kept)
        return gettext("Undone.")


class Progress(RecordPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> JsonResponse:
        return JsonResponse({"per_cent": per_cent_done(self.record)})


class Template(Page):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        kind = request.GET.get("kind", "")
        if kind not in KIND_LABELS:
            raise Http404(gettext("There is no such kind of table."))
        return sheet_response(request, template(kind), kind)
