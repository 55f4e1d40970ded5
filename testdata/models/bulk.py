"""Adding and removing records by the hundred thousand, under the rules of `save` and `delete`."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import chain, islice
from operator import attrgetter
from typing import Any, Generic

from django.core.exceptions import ValidationError
from django.db import connection, models
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from testdata.models import RECORDS, access, confinement, search
from testdata.models.base import R, Record
from testdata.models.batch import Batch
from testdata.models.data_import import DataImport
from testdata.models.files import Attachment
from testdata.models.machine import Machine
from testdata.models.specimen import FatigueTest
from testdata.models.summary import BatchSummary
from testdata.models.writing import update_statistics, write_transaction

Columns = dict[str, list[Any]]
CHUNK = 5000
_SQLITE_VARIABLES = 10_000
_STORED_AS_THEY_ARE = (
    *(models.FloatField, models.IntegerField, models.ForeignKey),
    *(models.CharField, models.TextField),
)
BATCH_PATHS = {model: model.batch_path for model in RECORDS if model.batch_path}
"""No longer used here, but a released name."""


class NewRows(Generic[R]):
    """New records that are checked one by one, as `save` checks them, and inserted together.

    Each starts as a copy of `template`. `names` limits the fields that `add` takes, and `rule`
    is a further check. The caller looks for duplicates, which only the database would refuse.
    """

    def __init__(
        self, template: R, names: Sequence[str] = (), rule: Callable[[R], None] | None = None
    ) -> None:
        self.model, self.rule = type(template), rule
        fields = template._meta.fields
        plain = [field for field in fields if field.editable and not field.is_relation]
        self.defaults = {field.attname: getattr(template, field.attname) for field in fields}
        self.links: dict[str, Any] = {field.name: field for field in fields if field.is_relation}
        needed = (name for name, field in self.links.items() if not field.null)
        self.missing_links = {name for name in needed if not hasattr(template, name)}
        self.mutable = [name for name, v in self.defaults.items() if isinstance(v, dict | list)]
        self.cleaners = {f.name: _cleaner(f) for f in plain if f.name in names or not names}
        self.required = {f.name: None for f in plain if not f.blank and not self.defaults[f.name]}
        self.rows: list[R] = []

    def add(self, values: Mapping[str, Any], **links: Record | None) -> R:
        """Check a record and keep it. The records that it `links` to may still be unsaved."""
        cleaned, errors = self.defaults.copy(), {}
        for name in self.mutable:
            cleaned[name] = cleaned[name].copy()
        for name, value in {**self.required, **values}.items():
            if clean := self.cleaners.get(name):
                try:
                    cleaned[name] = clean(value)
                except ValidationError as error:
                    errors[name] = error
        if errors:
            raise ValidationError(errors)
        if "extra" in values:  # The record's rules check these.
            cleaned["extra"] = values["extra"]
        for name, linked in links.items():
            cleaned[self.links[name].attname] = linked and linked.pk
        record = self.model(*cleaned.values())
        for name, linked in links.items():  # This takes a third of the time of `setattr`.
            self.links[name].set_cached_value(record, linked)
        if links.keys() >= self.missing_links:  # Otherwise `insert` links it and runs the rules.
            record.apply_rules()
        if self.rule:
            self.rule(record)
        self.rows.append(record)
        return record

    def insert(
        self,
        run: DataImport,
        link: str = "",
        targets: Iterable[int] = (),
        done: Callable[[int], None] = lambda count: None,
    ) -> list[int]:
        """Store the records and give them their ids. `targets` are the ids for a missing `link`."""
        access.require("add", self.model)
        for record, pk in zip(self.rows, targets, strict=True) if link else ():
            setattr(record, f"{link}_id", pk)
            record.apply_rules()
        table, stored = self.model._meta.db_table, self.model._base_manager
        with write_transaction():
            added = stored.filter(pk__gt=stored.aggregate(last=Max("pk"))["last"] or 0)
            for start in range(0, len(self.rows), CHUNK):
                insert_all(chunk := self.rows[start : start + CHUNK], _stamps(chunk, run))
                done(len(chunk))
            if len(self.rows) > CHUNK:
                _analyse(table)
            confinement.confine_inserted(added, run.pk)
            _mark_batches_changed(added)
            _write_history(added, "+", "")
            ids = list(added.order_by("pk").values_list("pk", flat=True))
        for record, pk in zip(self.rows, ids, strict=True):
            record.pk, record._state.adding = pk, False
        return ids


def remove(records: QuerySet[Any], reason: str) -> None:
    """Delete them all, or none if `dependants` finds one or their batch is signed off."""
    with write_transaction():
        if not records.exists():
            return
        access.require("delete", records.model)
        _mark_batches_changed(records)
        for dependant, record in dependants(records):
            message = _(
                "Nothing was removed: %(kind)s %(user)s builds on %(record)s. Delete that first."
            )
            names = {"kind": dependant._meta.verbose_name, "user": dependant, "record": record}
            raise ValidationError(message % names, code="protected")
        _write_history(records, "-", reason)
        if records.model is Batch:
            BatchSummary.objects.filter(batch__in=records).delete()
        # QuerySet.delete() would load each record and write its history a second time.
        ids, parameters = records.order_by().values("pk").query.sql_with_params()
        with connection.cursor() as cursor:
            table = _names([records.model._meta.db_table])
            cursor.execute(f"DELETE FROM {table} WHERE id IN ({ids})", parameters)


def dependants(records: QuerySet[Any]) -> Iterator[tuple[Any, Any]]:
    """Pairs of a record that depends on one of `records`, and that one; a pair for each kind."""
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
    for machine in records if model is Machine else ():
        yield from ((user, machine) for users in machine.users() for user in users[:1])
    if model is FatigueTest:
        earlier = records.filter(specimen=OuterRef("specimen"), run__lt=OuterRef("run"))
        later = FatigueTest.objects.filter(Exists(earlier), run__gt=1).exclude(pk__in=ids)
        yield from ((test, test.specimen) for test in later[:1])


def _cleaner(field: Any) -> Callable[[Any], Any]:
    """What `clean_fields` does for one field. It is cached, because tables repeat values."""

    def clean(value: Any) -> Any:
        value = field.get_default() if value is None else value
        return value if field.blank and value in field.empty_values else field.clean(value, None)

    return clean if isinstance(field, models.JSONField) else lru_cache(1024, typed=True)(clean)


def _stamps(records: Sequence[Record], run: DataImport) -> Columns:
    """The columns that `save` fills in."""
    now = str(connection.ops.adapt_datetimefield_value(timezone.now()))
    stamps = {"version": 1, "created_at": now, "updated_at": now, "data_import_id": run.pk}
    columns = {name: [value] * len(records) for name, value in stamps.items()}
    fold = lru_cache(search.fold)
    return columns | {"search_text": [fold(" ".join(each.search_words())) for each in records]}


def insert_all(records: Sequence[models.Model], given: Columns | None = None) -> None:
    """Like `bulk_create`, but faster, partly because it leaves empty columns out."""
    columns = dict(given or {})
    is_cleaned = isinstance(records[0], Record)  # Others may hold numpy's numbers, say.
    fields: list[Any] = [f for f in records[0]._meta.fields if f.column not in columns]
    for field in fields:
        values = list(map(attrgetter(field.attname), records))
        if field.is_relation and not all(values):  # A linked record may have got its id only now.
            linked = (field.get_cached_value(record, None) for record in records)
            values = [pk or (each and each.id) for pk, each in zip(values, linked, strict=True)]
        if values.count(None) < len(values):
            if not (is_cleaned and isinstance(field, _STORED_AS_THEY_ARE)):
                values = list(map(partial(field.get_db_prep_save, connection=connection), values))
            columns[field.column] = values
    insert_rows(records[0]._meta.db_table, list(columns), zip(*columns.values(), strict=True))


def _mark_batches_changed(records: QuerySet[Any]) -> None:
    """Mark the records' batches for new summaries, and refuse if one is signed off."""
    batches = Batch.objects.filter(pk__in=records.values(records.model.batch_path)).order_by()
    with write_transaction() as touched:
        for pk, signed_off_at in batches.values_list("pk", "signed_off_at"):
            if signed_off_at:
                Batch.objects.get(pk=pk).check_not_signed_off()
            touched.add(pk)


def _names(names: Iterable[str]) -> str:
    return ", ".join(map(connection.ops.quote_name, names))


def insert_rows(table: str, columns: list[str], rows: Iterable[Sequence[Any]]) -> None:
    """Insert without the ORM and without any check, which is many times faster."""
    target = f"{_names([table])} ({_names(columns)})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            # SQLite writes the search index after each statement, so each takes many rows.
            marks, remaining = f"({', '.join('?' * len(columns))})", iter(rows)
            limit = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
            while chunk := list(islice(remaining, min(limit, _SQLITE_VARIABLES) // len(columns))):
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
