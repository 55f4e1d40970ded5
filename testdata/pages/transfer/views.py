"""Imports as records: their list, what each added, and undoing it."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.http import Http404, HttpRequest, JsonResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.exchange import undo
from testdata.exchange.imports import KIND_LABELS
from testdata.exchange.progress import per_cent_done
from testdata.exchange.reading.cells import listed
from testdata.exchange.writing.kinds import template
from testdata.models import Batch, DataImport, Lot, Specimen, StressMeasurement
from testdata.models.data_import import BUNDLE
from testdata.pages.columns import Name, RecordTable
from testdata.pages.display import facts
from testdata.pages.downloads import file_response
from testdata.pages.filters import RecordFilters
from testdata.pages.generic.base import Page, RecordPage
from testdata.pages.generic.editing import RecordAction
from testdata.pages.generic.reading import RecordDetail, RecordList
from testdata.pages.tables import BatchTable, LotTable, StressMeasurementTable
from testdata.pages.transfer.forms import UndoForm
from testdata.pages.transfer.sending import sheet_response
from testdata.pages.transfer.staging import by_kind

KINDS = {**KIND_LABELS, BUNDLE: _("Data that ships with Notchbook")}
Status = DataImport.Status


class ImportFilters(RecordFilters):
    kind = django_filters.ChoiceFilter(choices=list(KINDS.items()), label=_("kind"))
    status = django_filters.ChoiceFilter(choices=Status.choices, label=_("status"))


class ImportTable(RecordTable):
    name = Name()
    created_at = tables.Column(_("Started"))

    class Meta:
        model = DataImport
        fields = ("name", "kind", "status", "created_at")

    def render_kind(self, value: str) -> Any:
        return KINDS.get(value, value)

    def render_created_at(self, value: Any) -> str:
        return timezone.localtime(value).strftime("%Y-%m-%d %H:%M")


class ImportList(RecordList):
    filterset_class = ImportFilters
    table_class = ImportTable
    introduction = _("Each import keeps its file, and can be undone as a whole.")


class ImportDetail(RecordDetail):
    template_name = "transfer/detail.html"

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

    def facts(self) -> list[tuple[str, str]]:
        run = self.record
        entry = run.history.filter(status=run.status).order_by("history_id").first()
        user = entry and entry.history_user
        return [
            (gettext("Kind"), str(KINDS.get(run.kind, run.kind))),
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
            _("Lots"): (LotTable, Lot.objects.filter(data_import=run)),
        }
        return {name: table(rows) for name, (table, rows) in found.items() if rows.exists()}


class Undo(RecordAction):
    template_name = "transfer/undo.html"
    form_class = UndoForm
    button = _("Undo the import")
    explanation = _("All that it added is removed, or nothing. The history keeps every record.")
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


class Download(RecordPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return file_response(self.record.file, self.record.name)


class Template(Page):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (kind := request.GET.get("kind", "")) not in KIND_LABELS:
            raise Http404(gettext("There is no such kind of table."))
        return sheet_response(request, template(kind), kind)
