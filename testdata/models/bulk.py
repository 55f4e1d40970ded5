"""Adding and removing records by the hundred thousand, under the rules of `save` and `delete`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from operator import attrgetter
from typing import Any, Generic

from django.core.exceptions import ValidationError
from django.db import connection, models
from django.db.models import Exists, Max, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from testdata.models import RECORDS, access, confinement, search, visibility
from testdata.models.base import R, Record
from testdata.models.batch import Batch
from testdata.models.data_import import DataImport
from testdata.models.files import Attachment
from testdata.models.machine import Machine
from testdata.models.measurement import StressMeasurement
from testdata.models.profile_summary import ProfileSummary
from testdata.models.rows import CHUNK, delete_rows, insert_rows, quoted, write_history
from testdata.models.specimen import FatigueTest
from testdata.models.summary import BatchSummary
from testdata.models.writing import update_statistics, write_transaction

Columns = dict[str, list[Any]]
_STORED_AS_THEY_ARE = (
    models.FloatField,
    models.IntegerField,
    models.ForeignKey,
    models.CharField,
    models.TextField,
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
            cleaned[self.links[name].attname] = linked.pk if linked else None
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
        if link:
            for record, pk in zip(self.rows, targets, strict=True):
                setattr(record, f"{link}_id", pk)
                record.apply_rules()
        table = self.model._meta.db_table
        stored = self.model._base_manager
        with write_transaction():
            # Nobody else writes meanwhile, so the new rows are those beyond the last id.
            last_id = stored.aggregate(last=Max("pk"))["last"] or 0
            added = stored.filter(pk__gt=last_id)
            for start in range(0, len(self.rows), CHUNK):
                chunk = self.rows[start : start + CHUNK]
                insert_all(chunk, _stamps(chunk, run))
                done(len(chunk))
            if len(self.rows) > CHUNK:
                _analyse(table)
            confinement.confine_inserted(added, run.pk)
            _mark_batches_changed(added)
            write_history(added, "+", "")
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
        _check_no_dependants(records)
        if not visibility.current_sight().everything:
            with visibility.discreetly():
                _check_no_dependants(records)
        write_history(records, "-", reason)
        if records.model is Batch:
            BatchSummary.objects.filter(batch__in=records).delete()
        elif records.model is StressMeasurement:
            ProfileSummary.objects.filter(measurement__in=records).delete()
        delete_rows(records)


def _check_no_dependants(records: QuerySet[Any]) -> None:
    for dependant, record in dependants(records):
        message = _(
            "Nothing was removed: %(kind)s %(user)s builds on %(record)s. Delete that first."
        )
        names = {"kind": dependant._meta.verbose_name, "user": dependant, "record": record}
        raise ValidationError(message % names, code="protected")


def dependants(
    records: QuerySet[Any], leaving: Mapping[Any, QuerySet[Any]] | None = None
) -> Iterator[tuple[Any, Any]]:
    """Pairs of a record that depends on one of `records`, and that one; a pair for each kind.

    `leaving` holds, by kind, more records that will be deleted too and so do not count.
    """
    model = records.model
    ids = records.values("pk")
    leaving = {model: records, **(leaving or {})}

    def one_that_stays(users: QuerySet[Any]) -> QuerySet[Any]:
        if users.model in leaving:
            users = users.exclude(pk__in=leaving[users.model].values("pk"))
        return users[:1]

    for relation in model._meta.related_objects:
        if issubclass(relation.related_model, Record):
            link = relation.field.name
            for user in one_that_stays(
                relation.related_model.objects.filter(**{f"{link}__in": ids})
            ):
                yield user, getattr(user, link)
    files = Attachment.objects.filter(record_type=model._meta.model_name, record_id__in=ids)
    for file in one_that_stays(files):
        yield file, file.record
    if model is Machine:
        for machine in records:
            for users in machine.users():
                for user in one_that_stays(users):
                    yield user, machine
    if model is FatigueTest:
        earlier = records.filter(specimen=OuterRef("specimen"), run__lt=OuterRef("run"))
        for retest in one_that_stays(FatigueTest.objects.filter(Exists(earlier), run__gt=1)):
            yield retest, retest.specimen


def _cleaner(field: Any) -> Callable[[Any], Any]:
    """What `clean_fields` does for one field. It is cached, because tables repeat values."""

    def clean(value: Any) -> Any:
        if value is None:
            value = field.get_default()
        if field.blank and value in field.empty_values:
            return value
        return field.clean(value, None)

    if isinstance(field, models.JSONField):
        return clean  # Its lists and dictionaries cannot be the keys of a cache.
    return lru_cache(1024, typed=True)(clean)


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
            values = [_linked_id(field, record) for record in records]
        if values.count(None) < len(values):
            if not (is_cleaned and isinstance(field, _STORED_AS_THEY_ARE)):
                values = list(map(partial(field.get_db_prep_save, connection=connection), values))
            columns[field.column] = values
    insert_rows(records[0]._meta.db_table, list(columns), zip(*columns.values(), strict=True))


def _linked_id(link: Any, record: models.Model) -> int | None:
    linked = link.get_cached_value(record, None)
    return getattr(record, link.attname) or getattr(linked, "id", None)


def _mark_batches_changed(records: QuerySet[Any]) -> None:
    """Mark the records' batches for new summaries, and refuse if one is signed off."""
    batches = Batch.objects.filter(pk__in=records.values(records.model.batch_path)).order_by()
    with write_transaction() as touched:
        for pk, signed_off_at in batches.values_list("pk", "signed_off_at"):
            if signed_off_at:
                Batch.objects.get(pk=pk).check_not_signed_off()
            touched.add(pk)


def _analyse(table: str) -> None:
    """The queries that follow in this transaction must know that the table has grown."""
    update_statistics()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {quoted(table)} (id, data_import_id)")
