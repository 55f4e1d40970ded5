"""The columns that a user chooses for a list with `columns` in its URL, and their export.

Besides the table's own columns there is one for each field of its records and their `links`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from html import unescape
from typing import Any

import django_tables2 as tables
from django.db import models
from django.db.models import Prefetch, QuerySet
from django.http import QueryDict
from django.utils.functional import cached_property
from django.utils.html import format_html_join, strip_tags
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_tables2.rows import BoundRow

from testdata.analyses.numbers import MISSING, number
from testdata.exchange.writing.sheet import CHUNK, Sheet, computed
from testdata.models import BatchSummary, Origin, Record
from testdata.models.profile_summary import LAYER_COLUMNS
from testdata.models.specs import FieldSpec, fields_of
from testdata.pages.generic.columns import (
    Control,
    Link,
    MissingLast,
    Name,
    Number,
    RecordTable,
)
from testdata.web.display import link, shown
from testdata.web.gone_fields import extra_field_named
from testdata.web.inputs import for_choosing

_RESULTS = (
    *("section_diameter_mm", "notch_radius_mm", "kt", "surface_stress_mpa", "psi_surface"),
    *("average_stress_error_mpa", *LAYER_COLUMNS, "case_depth_mm", "limit_hardness_hv"),
)


@dataclass(frozen=True)
class OfferedField:
    """A field that a user may add to a list as a column."""

    heading: str
    """The group in which it is offered."""
    spec: FieldSpec
    through: str
    """The lookup from the row's record to the field's record. Empty for the row's own field."""


def _joined(through: str, name: str) -> str:
    return f"{through}__{name}" if through else name


class FieldColumn(MissingLast):
    """The column of an `OfferedField`."""

    empty_values = ()

    def __init__(self, offered: OfferedField) -> None:
        self.spec = offered.spec
        self.through = tables.A(offered.through)
        self.path = _joined(offered.through, self.spec.path)
        attrs = {"cell": {"class": "number"}} if self.spec.is_number else {}
        super().__init__(capfirst(self.spec.label), "pk", order_by=self.path, attrs=attrs)

    def stored(self, record: Record) -> Any:
        owner = record
        if self.through:
            owner = self.through.resolve(record, quiet=True)
        if owner is None:
            return None
        return self.spec.value(owner)

    def render(self, record: Record) -> str:
        value = self.stored(record)
        if self.through == "summary":
            return number(value)
        if isinstance(value, Record):
            return link(value, marked=False)
        return shown(self.spec.field, value)


class ColumnChoice:
    """The columns that a list's address asks for, and those that its form offers."""

    def __init__(self, table_class: type[RecordTable], query: QueryDict) -> None:
        self.table_class = table_class
        self.query = query
        self.own = table_class.base_columns
        self.fixed = [name for name, column in self.own.items() if column_is_fixed(column)]
        asked = [name for text in query.getlist("columns") for name in text.split(",")]
        self.asked = asked
        self.is_made = any(asked)
        if self.is_made:
            known = [name for name in asked if name in self.own or name in self.fields]
            self.names = list(dict.fromkeys([*self.fixed, *known]))
        else:
            self.names = list(self.own)

    def gone(self) -> list[str]:
        """The names of the extra fields that the address asks for, but that the list has lost."""
        lost = (extra_field_named(name) for name in self.asked if name not in self.names)
        return [name for name in lost if name is not None]

    @cached_property
    def fields(self) -> dict[str, OfferedField]:
        """The fields that none of the table's own columns shows, by their name in the address."""
        shown_already = {*self.own, *(str(column.accessor) for column in self.own.values())}
        offered = {}
        for through in ("", *self.table_class.links):
            heading, specs = self._fields_behind(through)
            for spec in specs:
                name = _joined(through, spec.name)
                fits_a_cell = not isinstance(spec.field, models.JSONField | models.FileField)
                if fits_a_cell and name not in shown_already:
                    offered[name] = OfferedField(heading, spec, through)
        return offered

    def _fields_behind(self, through: str) -> tuple[Any, Sequence[FieldSpec]]:
        """The name and the fields of the kind of record that this lookup leads to."""
        model = self.table_class._meta.model
        if through:
            model = tables.A(through).get_field(model).related_model
        if model is BatchSummary:
            return _("Results"), [FieldSpec(model._meta.get_field(name)) for name in _RESULTS]
        return capfirst(model._meta.verbose_name), fields_of(model, "page")

    def table(self, records: QuerySet[Any]) -> RecordTable:
        if not self.is_made:
            return self.table_class(records)
        added = {name: FieldColumn(self.fields[name]) for name in self.names if name in self.fields}
        for column in added.values():
            if column.through:
                records = records.select_related(column.through)
            if linked := column.spec.field.related_model:
                named = for_choosing(linked) if issubclass(linked, Record) else None
                records = records.prefetch_related(Prefetch(column.path, named))
        left_out = [name for name in self.own if name not in self.names]
        table = self.table_class(records, extra_columns=added.items(), exclude=left_out)
        fixed_first = [name for name in table.columns.names() if name in self.fixed]
        table.sequence = fixed_first + [name for name in self.names if name not in self.fixed]
        return table

    def groups(self) -> Iterator[tuple[Any, str]]:
        """The tick boxes under their headings. Those of the columns in sight come first."""
        usual_table = self.table_class(self.table_class._meta.model.objects.none())
        labels = {column.name: column.header for column in usual_table.columns}
        first = dict.fromkeys([*self.names, *self.own])
        groups = {"": [name for name in first if name not in self.fixed]}
        for name, offered in self.fields.items():
            labels[name] = capfirst(offered.spec.label)
            if name not in self.names:
                groups.setdefault(offered.heading, []).append(name)
        box = '<label><input type="checkbox" name="columns" value="{}"{}> {}</label>'
        for heading, names in groups.items():
            boxes = []
            for name in names:
                checked = " checked" if name in self.names else ""
                boxes.append((name, checked, labels[name]))
            yield heading, format_html_join("", box, boxes)

    def kept(self) -> list[tuple[str, str]]:
        """The parameters that a new choice of columns sends along."""
        kept = []
        for name, values in self.query.lists():
            if name != "columns":
                kept += [(name, value) for value in values]
        return kept


def column_is_fixed(column: tables.Column) -> bool:
    return isinstance(column, Name | Control)


def sheet_of_columns(table: RecordTable) -> Sheet:
    """The table's columns with every digit. Origins and the mark "synthetic" always go along."""
    readers: list[tuple[str, Callable[[Any], Any]]] = []
    for bound in table.columns:
        column = bound.column
        if isinstance(column, Control):
            continue
        header = str(bound.header)
        lookup = column.path if isinstance(column, FieldColumn) else str(bound.accessor)
        title = computed(header) if lookup.startswith("summary__") else header
        readers.append((title, partial(_exported_value, table, bound)))
        if isinstance(column, Number) and column.origin:
            readers.append((computed(_("origin of “%s”") % header), _origin(column)))
    readers.append((_("Synthetic"), _is_synthetic))
    records = table.data.data.iterator(CHUNK)
    rows = ([read(record) for _header, read in readers] for record in records)
    return Sheet([header for header, _read in readers], rows)


def _exported_value(table: RecordTable, bound: Any, record: Record) -> Any:
    """A number or date as it is stored, a record by its name, and anything else as it is shown."""
    column = bound.column
    if isinstance(column, Name):
        return str(record)
    if isinstance(column, FieldColumn):
        value = column.stored(record)
    else:
        value = bound.accessor.resolve(record, quiet=True)
    if isinstance(value, Record) or (isinstance(column, Link) and value):
        return str(value)
    if isinstance(value, int | float) or type(value) is date:
        return value
    cell = BoundRow(record, table).get_cell(bound.name)
    is_html = hasattr(cell, "__html__")
    text = unescape(strip_tags(cell)) if is_html else str(cell)
    return None if text == MISSING else text


def _origin(column: Number) -> Callable[[Any], Any]:
    labels = {value: str(label) for value, label in Origin.choices}
    return lambda record: labels.get(column.origin.resolve(record, quiet=True))


def _is_synthetic(record: Any) -> bool:
    """A batch's summary also knows whether its reference or its measurement is synthetic."""
    summary = getattr(record, "summary", None)
    if isinstance(summary, BatchSummary):
        return summary.synthetic
    return record.is_synthetic
