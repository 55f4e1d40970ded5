"""Any list of records as a table."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.outcome import value_of
from testdata.analyses.residual.layer import case_depth, with_error
from testdata.exchange.writing import kinds
from testdata.exchange.writing.sheet import CHUNK, Sheet, computed
from testdata.models import (
    Batch,
    DepthProfile,
    FatigueTest,
    Lot,
    ProfileSummary,
    Record,
    StressMeasurement,
    Treatment,
)
from testdata.models.profile_summary import LAYER_COLUMNS
from testdata.models.specs import FieldSpec, fields_of, stamps_of

_IMPORTABLE: dict[Any, Callable[[Any], Sheet]] = {
    FatigueTest: kinds.tests_sheet,
    Lot: kinds.lots_sheet,
    Batch: kinds.batches_sheet,
}


def sheet_of(records: models.QuerySet[Any]) -> Sheet:
    """One row a record, in the order given."""
    return _IMPORTABLE.get(records.model, _every_field)(records)


def _every_field(records: models.QuerySet[Any]) -> Sheet:
    specs = [*fields_of(records.model, "export"), *stamps_of(records.model)]
    specs = [s for s in specs if not isinstance(s.field, models.JSONField | models.FileField)]
    columns = {
        str(capfirst(spec.label)): _reader(spec) for spec in specs if spec.name != "data_import"
    }
    if records.model is Treatment:
        records = records.prefetch_related("steps")
        columns[_("Steps")] = _steps
    if records.model is StressMeasurement:
        records = records.select_related("summary")
        for name in LAYER_COLUMNS:
            label = ProfileSummary._meta.get_field(name).verbose_name  # type: ignore[union-attr]
            columns[computed(label)] = partial(_from_summary, name)
    if records.model is DepthProfile:
        columns[computed(_("case depth, mm"))] = _case_depth
    columns[_("Synthetic")] = lambda record: record.is_synthetic
    links = [spec.name for spec in specs if spec.field.is_relation]
    if links:  # Without names, `select_related` would follow every link.
        records = records.select_related(*links)
    rows = ([read(record) for read in columns.values()] for record in records.iterator(CHUNK))
    return Sheet(list(columns), rows)


def _reader(spec: FieldSpec) -> Callable[[Record], Any]:
    labels = {value: str(label) for value, label in spec.field.flatchoices}

    def read(record: Record) -> Any:
        value = spec.value(record)
        if isinstance(value, datetime):
            return timezone.localtime(value).strftime("%Y-%m-%d %H:%M:%S")
        return str(value) if isinstance(value, models.Model) else labels.get(value, value)

    return read


def _from_summary(name: str, measurement: StressMeasurement) -> float | None:
    summary = getattr(measurement, "summary", None)
    return getattr(summary, name, None)


def _case_depth(record: Any) -> float | str | None:
    depth = case_depth([record])
    if depth and depth.deeper:
        return with_error(depth, 3)
    return value_of(depth)


def _steps(treatment: Any) -> str:
    lines = []
    for step in treatment.steps.all():
        values = ((spec.label, spec.value(step)) for spec in step.settings())
        given = (f"{label}: {value}" for label, value in values if value not in (None, ""))
        lines.append("; ".join([str(step), *given]))
    return "\n".join(lines)
