"""List and detail pages. Their filters and facts follow from the model's fields."""

from collections.abc import Iterator
from typing import Any, ClassVar

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import redirect, render
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django_filters import FilterSet
from django_tables2 import RequestConfig

from testdata.exchange.writing.kinds import points_sheet
from testdata.exchange.writing.records import sheet_of
from testdata.models.merges import merged_into
from testdata.models.specs import Section, fields_of
from testdata.models.surface import SurfaceRecord
from testdata.pages.generic.base import Page, RecordPage
from testdata.pages.generic.chosen_columns import ColumnChoice, sheet_of_columns
from testdata.pages.generic.columns import RecordTable
from testdata.pages.generic.exports import sheet_response
from testdata.web.display import facts
from testdata.web.filters import filters_of

PER_PAGE = 50
MOST_EMBEDDED = 25
"""The rows on one page of a table that is only a part of its page."""
_STAMPS = ("data_import", "approved_at", "approved_by", "signed_off_at", "signed_off_by")


def paged(request: HttpRequest, table: RecordTable, embedded: bool = False) -> RecordTable:
    """The table, sorted and paged as the URL says."""
    RequestConfig(request, paginate=False).configure(table)
    table.settle_ties()
    per_page = min(PER_PAGE, MOST_EMBEDDED) if embedded else PER_PAGE
    table.paginate(per_page=per_page)
    # `get_page` forgives a number that is no page, where `paginate` would raise an error.
    table.page = table.paginator.get_page(request.GET.get(table.prefixed_page_field))
    return table


def filtered(filters: FilterSet) -> Any:
    """A filter that cannot be read selects nothing, rather than more than was asked for."""
    return filters.qs if filters.is_valid() else filters.queryset.none()


class RecordList(Page):
    template_name = "generic/list.html"
    table_class = RecordTable
    newest_first: ClassVar[bool] = False
    made_from_batches: ClassVar[bool] = False
    """Whether such records are added on a batch's pages instead of from this list."""

    def get_queryset(self) -> QuerySet[Any]:
        return self.model.objects.order_by("-pk") if self.newest_first else self.model.objects.all()

    def can_add(self) -> bool:
        return self.may("add") and not self.made_from_batches

    @cached_property
    def filters(self) -> FilterSet:
        return filters_of(self.model)(self.request.GET, self.get_queryset())

    @cached_property
    def columns(self) -> ColumnChoice:
        return ColumnChoice(self.table_class, self.request.GET)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """With `export` in the URL, send all the filtered rows as a file."""
        if request.GET.get("part") == "column-boxes":
            return render(request, "partials/column_boxes.html", {"columns": self.columns})
        if "export" in request.GET and self.filters.is_valid():
            return self.export(request)
        return super().get(request, *args, **kwargs)

    def export(self, request: HttpRequest) -> Any:
        table = self.columns.table(self.filters.qs)
        RequestConfig(request, paginate=False).configure(table)
        if issubclass(self.model, SurfaceRecord) and "points" in request.GET:
            sheet = points_sheet(table.data.data)
        elif "shown" in request.GET:
            sheet = sheet_of_columns(table)
        else:
            sheet = sheet_of(table.data.data)
        return sheet_response(request, sheet, str(self.model._meta.verbose_name_plural))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = paged(self.request, self.columns.table(filtered(self.filters)))
        return super().get_context_data(filters=self.filters, table=table, **kwargs)


class RecordDetail(RecordPage):
    template_name = "generic/detail.html"
    fields: ClassVar[tuple[str, ...]] = ()
    """What to show of a record that the program makes, whose fields nobody fills in."""
    apart: ClassVar[tuple[Section, ...]] = ()
    """The sections that the template shows in a place of their own."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """The address of a merged duplicate leads to the record that took it over."""
        try:
            return super().get(request, *args, **kwargs)
        except Http404:
            successor = merged_into(self.model, self.kwargs["pk"])
            if successor is None:
                raise
        messages.info(request, _("The record at that address was merged into %s.") % successor)
        return redirect(successor)

    def facts(self) -> list[tuple[str, str]]:
        record = self.record
        if self.fields:
            return facts(record, [*self.fields, "notes"])
        shown = [
            spec
            for spec in fields_of(self.model, "page")
            if spec.section not in self.apart and spec.value(record) != str(record)  # the heading
        ]
        return facts(record, [*shown, *(name for name in _STAMPS if hasattr(record, name))])

    def related(self) -> dict[Any, RecordTable]:
        """Tables of related records, by heading."""
        return {}

    def related_tables(self) -> Iterator[tuple[Any, RecordTable]]:
        for number, (heading, table) in enumerate(self.related().items(), 1):
            table.prefix = f"t{number}-"
            yield heading, paged(self.request, table, embedded=True)
