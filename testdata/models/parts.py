"""A record with its parts: finding them, deleting them with it, and bringing them back with it.

The parts follow from each model's `part_of` or `batch_path`. A file is a part of what it is on.
"""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from testdata.models import RECORDS, Attachment, Record, access, bulk, confinement, reasons, rows
from testdata.models.stating import StressInput
from testdata.models.writing import write_transaction

ByKind = dict[type[Record], QuerySet[Any]]
"""A queryset for each kind of part. A kind comes after the one that it is a part of."""


def _by_kind(model: type[Record], pk: int, among: Callable[[Any], QuerySet[Any]]) -> ByKind:
    """The rows of a record's parts. `among` gives a kind's records, or some of its history."""
    ids: dict[type[Record], Any] = {model: [pk]}
    found: ByKind = {}
    for kind in RECORDS:
        link = kind.link_to_whole()
        whole: Any = kind._meta.get_field(link).related_model if link else None
        if whole in ids and kind not in ids:
            found[kind] = among(kind).filter(**{f"{link}_id__in": ids[whole]}).order_by()
            ids[kind] = found[kind].values("id")
    on_any_of_them = Q()
    for kind, each in ids.items():
        on_any_of_them |= Q(record_type=kind._meta.model_name, record_id__in=each)
    found[Attachment] = among(Attachment).filter(on_any_of_them).order_by()
    return found


def parts_of(record: Record) -> ByKind:
    return _by_kind(type(record), record.pk, lambda kind: kind.objects.all())


def history_of_parts(model: type[Record], pk: int) -> ByKind:
    """Every entry of each record that is or ever was a part of this one."""
    ever = _by_kind(model, pk, lambda kind: kind.history.all())
    return {kind: kind.history.filter(id__in=each.values("id")) for kind, each in ever.items()}


def deletions(model: Any) -> QuerySet[Any]:
    """The entry that deleted each record of this kind which is still deleted."""
    later = model.history.filter(id=OuterRef("id"), history_id__gt=OuterRef("history_id"))
    return model.history.filter(~Exists(later), history_type="-")


def deleted_parts(deletion: Any, earlier_too: bool = False) -> ByKind:
    """The deletions of the parts that went with this deletion, and on request those before it."""
    when = Q() if earlier_too else Q(history_date=deletion.history_date)
    return _by_kind(deletion.instance_type, deletion.id, lambda kind: deletions(kind).filter(when))


def counted(parts: ByKind) -> dict[type[Record], int]:
    """How many there are of each kind that has any."""
    counts = {kind: each.count() for kind, each in parts.items()}
    return {kind: count for kind, count in counts.items() if count}


def fingerprint(record: Record) -> str:
    """A text that changes when a part is added, changed or deleted. It is empty without parts."""
    marks = []
    for kind, each in parts_of(record).items():
        totals = each.aggregate(count=Count("pk"), ids=Sum("pk"), versions=Sum("version"))
        if totals["count"]:
            marks.append("{}:{count}:{ids}:{versions}".format(kind._meta.model_name, **totals))
    return " ".join(marks)


def obstacles(record: Record) -> list[Record]:
    """Other records that build on this one or on its parts, at least one of each kind."""
    model = type(record)
    leaving: ByKind = {model: model.objects.filter(pk=record.pk), **parts_of(record)}
    return [
        dependant
        for records in leaving.values()
        for dependant, _used in bulk.dependants(records, leaving)
    ]


def delete_with_parts(record: Record) -> None:
    """Delete all of it or nothing. The usual rules hold for the record and for each part."""
    with write_transaction(record):
        access.require("delete", record)
        record._check_current()
        record.check_not_signed_off()
        for kind, parts in reversed(parts_of(record).items()):
            if kind.batch_path:  # A batch may have thousands.
                bulk.remove(parts, reasons.DELETED_WITH_WHOLE)
            else:
                for part in parts.order_by("-pk"):
                    part.delete(reason=reasons.DELETED_WITH_WHOLE)
        record.delete()


def restore_parts(whole: Record, deleted: dict[type[Record], list[Any]]) -> None:
    """Bring these deleted parts back as they were, after their whole has been restored.

    They kept the rules when they stood together, so only what may have changed around them is
    looked at again: the records that they link to, and the sizes from which stresses follow.
    """
    with write_transaction() as touched:
        for kind, entries in deleted.items():
            if entries:
                access.require("delete", kind)
                _reinsert(kind, entries, whole)
        if isinstance(whole, StressInput):
            whole.restate_tests()
        touched.update(whole.batches().values_list("pk", flat=True))


def _reinsert(kind: type[Record], entries: list[Any], whole: Record) -> None:
    for field in kind._meta.fields:
        if field.is_relation:
            check_targets(field, {getattr(entry, field.attname) for entry in entries})
    records = [as_it_was(entry) for entry in entries]
    for record in records:
        record.version += 1
        record.updated_at = timezone.now()
        record.confined_to = whole.confined_to
        record.search_text = record.text_to_search()
    try:
        with transaction.atomic():
            bulk.insert_all(records)
    except IntegrityError as error:
        message = _("Some of the deleted %s contradict each other. Restore those one by one.")
        raise ValidationError(message % kind._meta.verbose_name_plural, code="conflict") from error
    for start in range(0, len(records), rows.CHUNK):
        ids = [record.pk for record in records[start : start + rows.CHUNK]]
        restored = kind._base_manager.filter(pk__in=ids)
        confinement.check_links(restored)
        rows.write_history(restored, "+", reasons.RESTORED_WITH_WHOLE)


def as_it_was(entry: Any) -> Any:
    """An unsaved record with the values of a history entry."""
    values = {field.attname: getattr(entry, field.attname) for field in entry.tracked_fields}
    return entry.instance_type(**values)


def check_targets(link: Any, ids: set[int | None]) -> None:
    """Refuse to restore links to records that are gone."""
    wanted = ids - {None}
    if wanted and link.related_model._base_manager.filter(pk__in=wanted).count() < len(wanted):
        message = _("Its %s has been deleted. Restore that first.")
        raise ValidationError(message % link.verbose_name, code="protected")
