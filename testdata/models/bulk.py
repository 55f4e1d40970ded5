"""Adding and removing records by the hundred thousand, under the rules of `save` and `delete`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from testdata.models import access, search
from testdata.models.base import Record
from testdata.models.batch import Batch
from testdata.models.data_import import DataImport
from testdata.models.files import Attachment
from testdata.models.measurement import StressMeasurement
from testdata.models.reported import ReportedValue
from testdata.models.specimen import FatigueTest, Specimen
from testdata.models.summary import BatchSummary
from testdata.models.writing import update_statistics, write_transaction

CHUNK = 5000
_SQLITE_VARIABLES = 999
BATCH_PATHS: dict[type[Record], str] = {
    ReportedValue: "batch",
    StressMeasurement: "batch",
    FatigueTest: "specimen__batch",
    Specimen: "batch",
    Batch: "pk",
}
"""The records that can be written in bulk, each with the way to its batch."""


class NewRows:
    """Records that differ from `template` in the fields `names`, checked as they are added.

    The database refuses what is not unique, so the caller should have looked first.
    """

    def __init__(
        self, template: Record, names: Sequence[str], rule: Callable[[Any], None] | None = None
    ) -> None:
        self.model, self.template, self.rule = type(template), template, rule
        self.cleaners = {name: _cleaner(template._meta.get_field(name)) for name in names}
        self.fold = lru_cache(1024)(search.fold)
        self.rows: list[tuple[Any, ...]] = []

    def add(self, values: Mapping[str, Any]) -> None:
        """Raises what `save` would raise for the fields and for `rule`."""
        cleaned, errors = {}, {}
        for name, clean in self.cleaners.items():
            try:
                cleaned[name] = clean(values.get(name))
            except ValidationError as error:
                errors[name] = error
        if errors:
            raise ValidationError(errors)
        vars(self.template).update(cleaned)  # one instance stands in for each row in turn
        if self.rule:
            self.rule(self.template)
        self.rows.append((*cleaned.values(), self.fold(" ".join(self.template.search_words()))))

    def insert(
        self,
        run: DataImport,
        link: str,
        targets: Iterable[int],
        done: Callable[[int], None] = lambda count: None,
    ) -> list[int]:
        """Store the rows, each pointing through `link` to its target. Returns their ids."""
        access.require("add", self.model)
        record, meta, records = self.template, self.model._meta, self.model._base_manager
        record.version, record.data_import = 1, run
        record.created_at = record.updated_at = timezone.now()
        own: list[Any] = [meta.get_field(name) for name in (link, *self.cleaners, "search_text")]
        common = [field for field in meta.fields if field not in own and not field.primary_key]
        same = [f.get_db_prep_save(getattr(record, f.attname), connection) for f in common]
        same = [str(each) if isinstance(each, datetime) else each for each in same]  # spelt once
        rows = ((pk, *row, *same) for pk, row in zip(targets, self.rows, strict=True))
        with write_transaction():
            added = records.filter(pk__gt=records.aggregate(last=Max("pk"))["last"] or 0)
            while chunk := list(islice(rows, CHUNK)):
                insert_rows(meta.db_table, [field.column for field in own + common], chunk)
                done(len(chunk))
            if len(self.rows) > CHUNK:
                _analyse(meta.db_table)
            _touch(added)
            _write_history(added, "+", "")
            return list(added.order_by("pk").values_list("pk", flat=True))


def remove(records: QuerySet[Any], reason: str) -> None:
    """Delete them all, or none if `dependants` finds one or their batch is signed off."""
    with write_transaction():
        if not records.exists():
            return
        access.require("delete", records.model)
        _touch(records)
        for dependant, record in dependants(records):
            message = _(
                "Nothing was removed: %(kind)s %(user)s builds on %(record)s. Delete that first."
            )
            names = {"kind": dependant._meta.verbose_name, "user": dependant, "record": record}
            raise ValidationError(message % names, code="protected")
        _write_history(records, "-", reason)
        if records.model is Batch:
            BatchSummary.objects.filter(batch__in=records).delete()
        records._raw_delete(DEFAULT_DB_ALIAS)


def dependants(records: QuerySet[Any]) -> Iterator[tuple[Any, Any]]:
    """One record of each kind that needs one of `records`, with the one that it needs."""
    model, ids = records.model, records.values("pk")
    for relation in model._meta.related_objects:
        if issubclass(relation.related_model, Record):
            users = relation.related_model._base_manager.filter(
                **{f"{relation.field.name}__in": ids}
            )
            for user in (users.exclude(pk__in=ids) if users.model is model else users)[:1]:
                yield user, getattr(user, relation.field.name)
    files = Attachment.objects.filter(record_type=model._meta.model_name, record_id__in=ids)
    yield from ((file, file.record) for file in files[:1])
    if model is FatigueTest:
        earlier = records.filter(specimen=OuterRef("specimen"), run__lt=OuterRef("run"))
        later = FatigueTest.objects.filter(Exists(earlier), run__gt=1).exclude(pk__in=ids)
        yield from ((test, test.specimen) for test in later[:1])


def _cleaner(field: Any) -> Callable[[Any], Any]:
    database = connections[DEFAULT_DB_ALIAS]

    @lru_cache(1024)
    def clean(value: Any) -> Any:
        value = field.get_default() if value is None else value
        if not (field.blank and value in field.empty_values):
            value = field.clean(value, None)
        return field.get_db_prep_save(value, database)

    return clean


def _touch(records: QuerySet[Any]) -> None:
    """Refuse if one of their batches is signed off; else have the summaries refreshed."""
    batches = Batch.objects.filter(pk__in=records.values(BATCH_PATHS[records.model])).order_by()
    with write_transaction() as touched:
        for pk, signed_off_at in batches.values_list("pk", "signed_off_at"):
            if signed_off_at:
                Batch.objects.get(pk=pk).check_not_signed_off()
            touched.add(pk)


def _names(names: Iterable[str]) -> str:
    return ", ".join(map(connection.ops.quote_name, names))


def insert_rows(table: str, columns: list[str], rows: Iterable[Sequence[Any]]) -> None:
    """Below the ORM and every rule, which is many times faster."""
    target = f"{_names([table])} ({_names(columns)})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            # Many rows a statement, because the search index is written out after each.
            marks, remaining = f"({', '.join('?' * len(columns))})", iter(rows)
            while chunk := list(islice(remaining, _SQLITE_VARIABLES // len(columns))):
                statement = f"INSERT INTO {target} VALUES {', '.join([marks] * len(chunk))}"
                connection.connection.execute(statement, list(chain.from_iterable(chunk)))


def _analyse(table: str) -> None:
    """The queries that follow in this transaction must know that the table has grown."""
    update_statistics()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {_names([table])} (id, data_import_id)")


def _write_history(records: QuerySet[Any], change: str, reason: str) -> None:
    """The entries that simple-history would write, copied inside the database."""
    history = records.model.history.model
    entry = {
        "history_date": connection.ops.adapt_datetimefield_value(timezone.now()),
        "history_type": change,
        "history_change_reason": reason,
        "history_user_id": getattr(access.acting_user(), "pk", None),
    }
    columns = _names(field.column for field in history.tracked_fields)
    ids, parameters = records.order_by().values("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {_names([history._meta.db_table])} ({columns}, {_names(entry)}) "
            f"SELECT {columns}, %s, %s, %s, %s FROM {_names([records.model._meta.db_table])} "
            f"WHERE id IN ({ids}) ORDER BY id",
            [*entry.values(), *parameters],
        )
