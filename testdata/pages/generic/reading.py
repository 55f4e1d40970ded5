"""List and detail pages. A subclass names its model, filter set, table and fields."""

from collections.abc import Iterator
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import HttpRequest
from django_filters import FilterSet
from django_tables2 import RequestConfig

from testdata.pages.display import facts
from testdata.pages.generic.base import Page, RecordPage
from testdata.pages.tables import RecordTable

PER_PAGE = 50


def paged(request: HttpRequest, table: RecordTable) -> RecordTable:
    """The table, sorted and paged as the URL says."""
    RequestConfig(request, paginate=False).configure(table)
    page = request.GET.get(table.prefixed_page_field, "")
    table.paginate(per_page=PER_PAGE)
    if page:
        table.page = table.paginator.get_page(page)
    return table


def filtered(filters: FilterSet) -> QuerySet[Any]:
    """A filter that cannot be read selects nothing, rather than more than was asked for."""
    return filters.qs if filters.is_valid() else filters.queryset.none()


class RecordList(Page):
    template_name = "generic/list.html"
    filterset_class: ClassVar[type[FilterSet]]
    table_class: ClassVar[type[RecordTable]]
    introduction: ClassVar[Any] = ""

    def get_queryset(self) -> QuerySet[Any]:
        return self.model.objects.all()

    def can_add(self) -> bool:
        return self.may("add")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        filters = self.filterset_class(self.request.GET, self.get_queryset())
        table = paged(self.request, self.table_class(filtered(filters)))
        return super().get_context_data(filters=filters, table=table, **kwargs)


class RecordDetail(RecordPage):
    template_name = "generic/detail.html"
    fields: ClassVar[tuple[str, ...]] = ()
    show_empty: ClassVar[bool] = False

    def facts(self) -> list[tuple[str, str]]:
        return facts(self.record, self.fields, self.show_empty) + facts(self.record, ["notes"])

    def related(self) -> dict[Any, RecordTable]:
        """Tables of related records, by heading."""
        return {}

    def related_tables(self) -> Iterator[tuple[Any, RecordTable]]:
        for number, (heading, table) in enumerate(self.related().items(), 1):
            table.prefix = f"t{number}-"
            yield heading, paged(self.request, table)
