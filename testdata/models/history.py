"""Reading a record's history, and bringing back what it holds."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db import models
from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.models import RECORDS, access, parts, reasons, visibility
from testdata.models.base import Record
from testdata.models.confinement import project_of
from testdata.models.extra import Extensible, last_definition
from testdata.models.writing import write_transaction

BOOKKEEPING = (
    "id",
    "version",
    "created_at",
    "updated_at",
    "data_import",
    "confined_to",
    "draft_of",
    "mass_pct",
)
_STAMPS = {
    "signed_off_at": (gettext_lazy("signed off"), gettext_lazy("reopened")),
    "approved_at": (gettext_lazy("approved"), gettext_lazy("changed")),
}


def changes(row: Any) -> list[tuple[models.Field, Any, Any]]:
    """Each field that this entry of the history changed, with its stored value before and after."""
    if row.history_type == "+":
        return differences(row.tracked_fields, None, row)
    if row.history_type == "-":
        return differences(row.tracked_fields, row, None)
    earlier = type(row).objects.filter(id=row.id, history_id__lt=row.history_id)
    return differences(row.tracked_fields, earlier.order_by("-history_id").first(), row)


def differences(fields: Iterable[Any], one: Any, other: Any) -> list[tuple[models.Field, Any, Any]]:
    """The fields in which two states of a record differ, with both values. A state may be None."""
    values = []
    for field in fields:
        old = getattr(one, field.attname, None)
        new = getattr(other, field.attname, None)
        if field.name == "extra":
            values += _extra_differences(old or {}, new or {})
        elif field.name not in (*BOOKKEEPING, "adopted"):  # The reason tells of an adoption.
            values.append((field, old, new))
    return [(f, old, new) for f, old, new in values if old != new and not _blank(old, new)]


def _extra_differences(old: dict[str, Any], new: dict[str, Any]) -> list[tuple[Any, Any, Any]]:
    keys = [key for key in old | new if old.get(key) != new.get(key)]
    return [(last_definition(key).field, old.get(key), new.get(key)) for key in keys]


def seen_value(row: Any, field: Any) -> Any:
    """A stored value of a record or an entry, but None for a link to what the user may not see."""
    value = getattr(row, field.attname)
    if field.related_model in RECORDS:
        sight = visibility.users_sight()
        if not sight.everything and not sight.includes(project_of(field.related_model, value)):
            return None
    return value


def name_in(row: Any) -> str:
    """What a user calls the record of this entry. A part is named after its whole."""
    try:
        return _full_name(_record_in(row))
    except ObjectDoesNotExist:  # Its name comes from a linked record that is deleted too.
        pass
    try:
        return _full_name(_record_in(row, revive_links=True))
    except ObjectDoesNotExist:  # That record is hidden.
        return f"#{row.id}"


def _record_in(row: Any, revive_links: bool = False) -> Record:
    """With `revive_links`, the records that it links to are read from the history too."""
    record = row.instance_type(**{f.attname: seen_value(row, f) for f in row.tracked_fields})
    if not revive_links:
        return record
    for link in record._meta.fields:
        if link.related_model in RECORDS and link.related_model is not type(record):
            states = link.related_model.history.filter(id=getattr(record, link.attname))
            if last := states.order_by("-history_id").first():
                setattr(record, link.name, _record_in(last, revive_links=True))
    return record


def _full_name(record: Record) -> str:
    whole = record
    while whole.link_to_whole() and getattr(whole, whole.link_to_whole()) is not None:
        whole = getattr(whole, whole.link_to_whole())
    name = str(record)
    if whole is record or name.startswith(f"{whole}, "):
        return name
    return f"{whole} · {name}"


def is_content(field: Any) -> bool:
    """Whether users fill the column in, as opposed to the program."""
    return (field.editable or field.name in ("extra", "adopted")) and field.name not in BOOKKEEPING


def entries(model: type[Record], **only: Any) -> Any:
    """The model's history entries, newest first, annotated for `event`."""
    rows = model.history.filter(**only).select_related("history_user").order_by("-history_id")
    for stamp in _STAMPS.keys() & {field.name for field in model._meta.fields}:
        earlier = model.history.filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id"))
        rows = rows.annotate(
            stamp_before=Subquery(earlier.order_by("-history_id").values(stamp)[:1])
        )
    return rows


def event(row: Any) -> str:
    """What one of the `entries` did, in a word."""
    if row.history_type == "-":
        return _("deleted")
    if row.history_type == "+":
        return _("added") if row.version <= 1 else _("restored")
    for stamp, (given, taken) in _STAMPS.items():
        if not hasattr(row, stamp):
            continue
        if getattr(row, stamp) and not row.stamp_before:
            return str(given)
        if row.stamp_before and not getattr(row, stamp):
            return str(taken)
    return _("changed")


def latest_changes(kinds: Iterable[type[Record]], count: int, **only: Any) -> list[Any]:
    """The newest entries of several histories.

    An import is listed in place of its records, and a deleted or restored record of its parts.
    """
    with_whole = (reasons.DELETED_WITH_WHOLE, reasons.RESTORED_WITH_WHOLE)
    rows = []
    for model in kinds:
        for row in entries(model, **only)[:count]:
            if not _by_an_import(row) and row.history_change_reason not in with_whole:
                rows.append(row)
    return sorted(rows, key=lambda row: row.history_date, reverse=True)[:count]


def restore(row: Any, version: int | None = None, earlier_parts: bool = False) -> Record:
    """Save the row's values as the record's next version, or undelete the record with them.

    The usual rules apply. Approval and sign-off stay as they last were: they are not content.
    With `version`, a record that has changed since is a conflict. A deleted record brings back
    the parts that were deleted with it, and with `earlier_parts` those deleted before it too.
    """
    model: type[Record] = row.instance_type
    record = model._default_manager.filter(pk=row.id).first()
    deletion = None
    if record is None:
        access.require("delete", model)
        deletion = model.history.filter(id=row.id).latest("history_id")
        record = parts.as_it_was(deletion)
    elif version is not None:
        record.version = version
    _take_values(record, row)
    with write_transaction(record):
        record.save(reason=_("Restored version %d") % row.version)
        if deletion:
            # Read them all first: once a part is back, its own parts are no longer found.
            deleted = parts.deleted_parts(deletion, earlier_parts)
            parts.restore_parts(record, {kind: list(each) for kind, each in deleted.items()})
    return record


def _take_values(record: Record, row: Any) -> None:
    for field in row.tracked_fields:
        if is_content(field) and field.name not in record.kept_on_restore:
            setattr(record, field.attname, getattr(row, field.attname))
        if field.is_relation:
            parts.check_targets(field, {getattr(record, field.attname)})
    if isinstance(record, Extensible):
        record.extra_from_history = True
    if hasattr(record, "forget_derived"):
        record.forget_derived()


def _by_an_import(row: Any) -> bool:
    """Whether an import wrote the entry: by adding, by its undo, or as a bundle's sign-off."""
    if not seen_value(row, row.instance_type._meta.get_field("data_import")):
        return False
    added = row.history_type == "+" and row.version <= 1
    undone = row.history_type == "-" and bool(row.history_change_reason)
    return added or undone or not row.history_user_id


def _blank(*values: Any) -> bool:
    return all(value is None or value is False or value in ("", []) for value in values)
