"""The kinds of column, and the table that every record's table builds on."""

from collections.abc import Callable
from datetime import date
from functools import lru_cache
from inspect import signature
from typing import Any, ClassVar

import django_tables2 as tables
from django.db.models import F, FloatField, OrderBy, QuerySet
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django_tables2.columns import library

from testdata.analyses.numbers import MISSING, exact, mpa, number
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
        if (column := self.order_by[0] if self.order_by else self.accessor) is None:
            return queryset, False
        return queryset.order_by(OrderBy(F(column), is_descending, nulls_last=True), "pk"), True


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
        self.decimals, self.origin = decimals, tables.A(origin)

    def render(self, value: float, record: Record) -> str:
        if not self.origin:
            return exact(value, 6) if self.decimals is None else number(value, self.decimals)
        if self.origin.resolve(record) == Origin.REPORTED:
            return format_html('<i title="{}">{}</i>', Origin.REPORTED.label, exact(value))
        return mpa(value)


class Day(tables.Column):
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
        return Number(**kwargs) if isinstance(field, FloatField) else None


class RecordTable(tables.Table):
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

    def body(self) -> SafeString:
        """The rows as HTML. django-tables2's own loop would make a list page 60 % slower."""
        cells = [(column.attrs["td"].as_html(), cell_of(self, column)) for column in self.columns]
        rows = (
            "".join(f"<td {attrs}>{conditional_escape(cell(record))}</td>" for attrs, cell in cells)
            for record in (row.record for row in self.paginated_rows)
        )
        return mark_safe("".join(f"<tr>{row}</tr>" for row in rows))


@lru_cache
def _parameters(render: Callable[..., Any]) -> list[str]:
    return [name for name in signature(render).parameters if name != "self"]


def cell_of(table: RecordTable, column: Any) -> Callable[[Record], Any]:
    """What a bound column shows for a record. Its `render` may take value, record and table."""
    accessor = tables.A(column.accessor)
    wanted = _parameters(getattr(column.render, "__func__", column.render))
    field = accessor.get_field(table.data.model)
    labels = (
        dict(field.flatchoices) if field is not None and getattr(field, "choices", None) else {}
    )

    def cell(record: Record) -> Any:
        value = accessor.resolve(record, quiet=True)
        if value in column.column.empty_values:
            return MISSING
        given = {
            "value": labels.get(value, value) if labels else value,
            "record": record,
            "table": table,
        }
        return column.render(**{name: given[name] for name in wanted})

    return cell
