"""The kinds of column, and the table that every record's table builds on."""

from datetime import date
from typing import Any, ClassVar

import django_tables2 as tables
from django.db.models import F, FloatField, OrderBy, QuerySet
from django.utils.html import format_html
from django_tables2.columns import library

from testdata.analyses.numbers import exact, mpa, number
from testdata.models import Origin, Record
from testdata.web.display import link


class Name(tables.Column):
    """The record itself, as a link with its badges."""

    empty_values = ()

    def render(self, record: Record, table: "RecordTable") -> str:
        return link(record, table.marked)


class Control(tables.Column):
    """An input in each row, which is neither chosen nor exported."""


class MissingLast(tables.Column):
    """Rows without a value come last in both directions, on either database."""

    def order(self, queryset: QuerySet[Any], is_descending: bool) -> tuple[QuerySet[Any], bool]:
        lookup = self.order_by[0] if self.order_by else self.accessor
        if lookup is None:
            return queryset, False  # django-tables2 then orders by the column's name.
        order = OrderBy(F(lookup), descending=is_descending, nulls_last=True)
        return queryset.order_by(order, "pk"), True


class Link(MissingLast):
    """A related record. The row's own name carries the badges."""

    def render(self, value: Record) -> str:
        return link(value, marked=False)


class Number(MissingLast):
    """A number, aligned right. It is set in italics if its `origin` says that it is reported."""

    def __init__(
        self,
        *args: Any,
        decimals: int | None = None,
        origin: str = "",
        css: str = "",
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, attrs={"cell": {"class": f"number {css}"}}, **kwargs)
        self.decimals = decimals
        self.origin = tables.A(origin)

    def render(self, value: float, record: Record) -> str:
        if self.origin:
            if self.origin.resolve(record) == Origin.REPORTED:
                return format_html('<i title="{}">{}</i>', Origin.REPORTED.label, exact(value))
            return mpa(value)
        if self.decimals is None:
            return exact(value, 6)
        return number(value, self.decimals)


class Day(tables.Column):
    """A date in the ISO form, which reads the same in every language."""

    def __init__(self, *args: Any, css: str = "", **kwargs: Any) -> None:
        super().__init__(*args, attrs={"cell": {"class": f"text-nowrap {css}"}}, **kwargs)

    def render(self, value: date) -> str:
        return value.isoformat()


@library.register
class _ByField(tables.Column):
    """Chooses the column for a field that a table only names in its `Meta.fields`."""

    @classmethod
    def from_field(cls, field: Any, **kwargs: Any) -> tables.Column | None:
        if hasattr(field.related_model, "code"):
            return Link(order_by=f"{field.name}__code", **kwargs)
        if isinstance(field, FloatField):
            return Number(**kwargs)
        return None


class RecordTable(tables.Table):
    """A table of one kind of record. Any column of django-tables2 may be used in it."""

    related: ClassVar[tuple[str, ...]] = ()
    """The links that the columns follow. They are prefetched for the rows of one page, because a
    join would make the database widen every row before it sorts them."""
    links: ClassVar[tuple[str, ...]] = ()
    """The links whose records' fields a user may choose as columns."""
    legend: ClassVar[Any] = ""
    introduction: ClassVar[Any] = ""
    """What the list page says under its heading."""
    importable: ClassVar[str] = ""
    """The kind of table that these records can be imported from."""

    def __init__(self, data: Any, marked: bool = True, **kwargs: Any) -> None:
        """Pass `marked=False` if the page's heading already says that the rows are synthetic."""
        self.marked = marked
        if isinstance(data, QuerySet):
            data = data.prefetch_related(*self.related)
        super().__init__(data, **kwargs)

    def settle_ties(self) -> None:
        """Order rows that the chosen column finds equal by their id, so each keeps its page."""
        records = self.data.data
        order = records.query.order_by
        if self.order_by and isinstance(
            order[0], str
        ):  # A `MissingLast` column adds the id itself.
            tie_breaker = "-pk" if order[0].startswith("-") else "pk"
            self.data.data = records.order_by(*order, tie_breaker)
