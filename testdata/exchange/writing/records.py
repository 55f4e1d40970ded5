"""Any list of records as a table."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.exchange.writing import kinds
from testdata.exchange.writing.sheet import CHUNK, Sheet
from testdata.models import Batch, FatigueTest, Lot, Record, Treatment

_IMPORTABLE: dict[Any, Callable[[Any], Sheet]] = {
    FatigueTest: kinds.tests_sheet,
    Lot: kinds.lots_sheet,
    Batch: kinds.batches_sheet,
}
_LEFT_OUT = ("id", "version", "data_import", "search_text")


def sheet_of(records: models.QuerySet[Any]) -> Sheet:
    """One row a record, in the order given."""
    return _IMPORTABLE.get(records.model, _every_field)(records)


def _every_field(records: models.QuerySet[Any]) -> Sheet:
    fields = [
        field
        for field in records.model._meta.fields
        if field.name not in _LEFT_OUT
        and not isinstance(field, models.JSONField | models.FileField)
    ]
    fields.sort(key=lambda field: field.name in ("notes", "created_at", "updated_at"))
    columns = {str(capfirst(field.verbose_name)): _reader(field) for field in fields}
    if records.model is Treatment:
        records, columns[_("Steps")] = records.prefetch_related("steps"), _steps
    columns[_("Synthetic")] = lambda record: record.is_synthetic
    links = [field.name for field in fields if field.is_relation]
    stream = (records.select_related(*links) if links else records).iterator(CHUNK)
    return Sheet(list(columns), ([read(each) for read in columns.values()] for each in stream))


def _reader(field: Any) -> Callable[[Record], Any]:
    labels = {value: str(label) for value, label in field.flatchoices}

    def read(record: Record) -> Any:
        value = getattr(record, field.name)
        if isinstance(value, datetime):
            return timezone.localtime(value).strftime("%Y-%m-%d %H:%M:%S")
        return str(value) if isinstance(value, models.Model) else labels.get(value, value)

    return read


def _steps(treatment: Any) -> str:
    lines = []
    for step in treatment.steps.all():
        fields = map(step._meta.get_field, step.parameters)
        given = (f"{field.verbose_name}: {getattr(step, field.name)}" for field in fields)
        lines.append("; ".join([str(step), *given]))
    return "\n".join(lines)
