"""Tests, profiles, lots and batches as the tables that can be imported again."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from django.db.models import Q, QuerySet, Value, Window
from django.db.models.functions import Coalesce, NullIf, RowNumber
from django.utils.translation import gettext as _

from testdata.analyses.outcome import attempt
from testdata.analyses.residual.selection import select
from testdata.exchange.reading.base.results import add_note
from testdata.exchange.reading.kinds import KINDS, loads
from testdata.exchange.reading.kinds.depth import DEPTH_COLUMNS
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.residual import POINT
from testdata.exchange.storing import batches
from testdata.exchange.storing.plan import Row
from testdata.exchange.writing.sheet import CHUNK, Sheet, computed
from testdata.models import Batch, BatchSummary, FatigueTest, Source, Specimen, StressMeasurement
from testdata.models.specs import extra_fields

_NOT_IN_TEMPLATES = (
    *("synthetic", "source_kind", "order_of_testing"),
    *("lot_source", "treatment_source", "reference_source"),
    *(field.key for field in loads.ENDS),
)
_USUAL = ("material", "treatment", "loading", "stress_ratio", "temperature_c")
_ORIGIN = ("series", "source", "source_kind", "synthetic")
_PARTS = ("source", "lot__material", "lot__source", "geometry", "treatment__source")
_NOT_IN_EXPORTS = ("reference_limit_mpa", "same_batch_as")


def template(kind: str) -> Sheet:
    """Of the columns that describe a row's batch or lot, it has only the usual ones."""
    fields = KINDS[kind].by_key
    usual = [key for key, field in fields.items() if not field.borrowed or key in _USUAL]
    if kind == "profile":
        usual = ["series", *POINT, "specimen", "surface_state", "cycles_before", "hardness_hv"]
    return Sheet([fields[key].header for key in usual if key not in _NOT_IN_TEMPLATES])


def tests_sheet(tests: QuerySet[Any]) -> Sheet:
    """`order_of_testing` lets an import restore each staircase, however the rows are sorted.

    Each test also states its batch, in the columns that some batch fills.
    """
    kind = KINDS["tests"]
    read = reader(kind)
    columns: dict[str, Any] = {
        **{key: name for name, key in kind.keys(FatigueTest).items()},
        **{spec.name: spec.path for spec in extra_fields(FatigueTest)},
        **{key: f"specimen__{name}" for name, key in kind.keys(Specimen).items()},
        "order_of_testing": Window(RowNumber(), partition_by="specimen__batch", order_by="pk"),
    }
    if tests.exclude(machine="").exists():
        columns["machine"] = Coalesce(NullIf("machine", Value("")), "specimen__batch__machine")
    owners = Batch.objects.filter(pk__in=tests.order_by().values("specimen__batch"))
    described = {
        batch.pk: _part_row(batch, read) | {"series": batch.code}
        for batch in owners.prefetch_related(*_PARTS).iterator(CHUNK)
    }
    filled = {
        key for row in described.values() for key, value in row.items() if value not in (None, "")
    }
    fields = [f for f in kind.fields if f.key in columns or f.key in filled or f.key in _ORIGIN]

    keys = [field.key for field in fields]
    described = {pk: {key: row.get(key) for key in keys} for pk, row in described.items()}

    def rows() -> Iterator[list[Any]]:
        for batch, *own in tests.values_list("specimen__batch", *columns.values()).iterator(CHUNK):
            row = described.get(batch, {}) | dict(zip(columns, own, strict=True))
            yield list(map(row.get, keys))

    return Sheet([field.header for field in fields], rows())


def points_sheet(*records: QuerySet[Any], with_reduced: bool = False) -> Sheet:
    """A row for each point that was entered, of stress measurements or of depth profiles.

    `with_reduced` adds the points that raw readings give.
    """
    rows = (row for each in records for row in _point_rows(each, with_reduced))
    return sheet_from(KINDS["profile"], rows)


def _point_rows(records: QuerySet[Any], with_reduced: bool) -> Iterator[Row]:
    related = ["specimen", "batch__source", "batch__lot__source"]
    if records.model is StressMeasurement:
        related.append("source")
        has_points = Q(profile__isnull=False)
        if with_reduced:
            has_points |= Q(readings__isnull=False)
        records = records.filter(has_points)
    numbered = records.annotate(number=Window(RowNumber(), partition_by="batch", order_by="pk"))
    read = reader(KINDS["profile"])
    for each in numbered.select_related(*related).iterator(50):
        common = read(each) | _origin(each, each.batch.source)
        common |= {"series": each.batch.code, "measurement_number": each.number}
        if each.specimen:
            common["specimen"] = each.specimen.label
        if isinstance(each, StressMeasurement):
            common["measurement_source"] = _code(each.source)
            if each.readings is not None:
                add_note(common, "measurement_notes", _("Reduced from raw readings."))
        points = _point_columns(each)
        for point in zip(*points.values(), strict=True):
            yield common | dict(zip(points, point, strict=True))


def _point_columns(record: Any) -> dict[str, list[float]]:
    """The record's lists under the keys of their columns."""
    if isinstance(record, StressMeasurement):
        profile = attempt(record.measured_profile)  # Raw readings may have lost their sizes.
        return profile.as_lists() if profile else {}
    keys = DEPTH_COLUMNS[record.kind].keys
    return {keys[name]: values for name, values in record.profile.items()}


def lots_sheet(lots: QuerySet[Any]) -> Sheet:
    read = reader(KINDS["lots"])
    rows = (
        read(lot) | read(lot.material) | _origin(lot, lot.source)
        for lot in lots.select_related("material", "source").iterator(CHUNK)
    )
    return sheet_from(KINDS["lots"], rows)


def batches_sheet(records: QuerySet[Any]) -> Sheet:
    records = records.select_related(*_PARTS, "summary", "reference__source").prefetch_related(
        "measurements", "reported_values"
    )
    hidden = ("batch", "program_version", "loading_class", "intervals", *BatchSummary.INTERNAL)
    labels = {f.name: f.verbose_name for f in BatchSummary._meta.fields if f.name not in hidden}
    labels |= {
        "kt_origin": _("origin of Kt"),
        "limit_origin": _("origin of the limit"),
        "gain_origin": _("origin of the gain"),
        "stress_origin": _("origin of the stresses"),
    }
    extra = {f"summary {name}": computed(label) for name, label in labels.items()}

    def summary(batch: Batch) -> Row:
        found = getattr(batch, "summary", None)
        return {f"summary {name}": getattr(found, name, None) for name in labels}

    read = reader(KINDS["batches"])
    rows = (_batch_row(batch, read) | summary(batch) for batch in records.iterator(CHUNK // 4))
    return sheet_from(KINDS["batches"], rows, extra)


def _part_row(batch: Batch, read: Callable[[Any], Row]) -> Row:
    row = read(batch) | _origin(batch, batch.source)
    if lot := batch.lot:
        row |= read(lot) | read(lot.material) | {"lot_source": _code(lot.source)}
    if batch.geometry:
        row |= read(batch.geometry)
    if treatment := batch.treatment:
        row |= {"treatment": treatment.name, "treatment_source": _code(treatment.source)}
    return row


def _batch_row(batch: Batch, read: Callable[[Any], Row]) -> Row:
    row = _part_row(batch, read)
    if twin := batch.reference:
        row |= {"reference": twin.code, "reference_source": twin.source.code}
    own = (None, batch.source_id)
    used = select(each for each in batch.measurements.all() if each.source_id in own).used
    # A row has room for one reported stress, and one replicate must not stand for their mean.
    if len(used) == 1 and used[0].place == StressMeasurement.Place.ROOT:
        row |= {key: getattr(used[0], name) for name, key in batches.STRESS_KEYS.items()}
    printed = {
        each.kind: each.value
        for each in batch.reported_values.all()
        if each.source_id in own and each.test_id is None
    }
    return row | {key: printed.get(kind) for key, kind in batches.PRINTED.items()}


def sheet_from(kind: Kind, rows: Iterable[Row], extra: dict[str, str] | None = None) -> Sheet:
    """The rows under this kind's headers. `extra` gives the headers of further keys."""
    unused = set(_NOT_IN_EXPORTS)
    if kind is not KINDS["batches"]:  # Only a batch's row describes the records that it links to.
        unused |= {field.key for field in kind.fields if field.borrowed}
    if kind is KINDS["lots"]:
        unused.add("limit_mpa")
    headers = {field.key: field.header for field in kind.fields if field.key not in unused}
    headers |= extra or {}
    return Sheet(list(headers.values()), ([row.get(key) for key in headers] for row in rows))


def reader(kind: Kind) -> Callable[[Any], Row]:
    """Gives a record's own fields under their keys in this kind of table."""
    keys: Callable[[Any], dict[str, str]] = cache(kind.keys)

    def read(record: Any) -> Row:
        extra = {spec.name: spec.value(record) for spec in extra_fields(type(record))}
        return {key: getattr(record, name) for name, key in keys(type(record)).items()} | extra

    return read


def _origin(record: Any, source: Source | None) -> Row:
    kind = source.kind if source else None
    return {"source": _code(source), "source_kind": kind, "synthetic": record.is_synthetic}


def _code(source: Source | None) -> str | None:
    return source.code if source else None
