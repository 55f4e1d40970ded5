"""Reading a record's history, and bringing back what it holds."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.models import access
from testdata.models.base import Record
from testdata.models.extra import last_definition

BOOKKEEPING = (
    "id",
    "version",
    "created_at",
    "updated_at",
    "data_import",
    "confined_to",
    "mass_pct",
)
_STAMPS = {
    "signed_off_at": (gettext_lazy("signed off"), gettext_lazy("reopened")),
    "approved_at": (gettext_lazy("approved"), gettext_lazy("changed")),
}


def changes(row: Any) -> list[tuple[models.Field, Any, Any]]:
    """Each field that this entry of the history changed, with its stored value before and after."""
    earlier = type(row).objects.filter(id=row.id, history_id__lt=row.history_id)
    before, after = {
        "+": (None, row),
        "-": (row, None),
        "~": (earlier.order_by("-history_id").first() if row.history_type == "~" else None, row),
    }[row.history_type]
    return differences(row.tracked_fields, before, after)


def differences(fields: Iterable[Any], one: Any, other: Any) -> list[tuple[models.Field, Any, Any]]:
    """The fields in which two states of a record differ, with both values. A state may be None."""
    values = []
    for field in fields:
        old, new = (getattr(state, field.attname, None) for state in (one, other))
        if field.name == "extra":
            old, new = old or {}, new or {}
            keys = (key for key in {**old, **new} if old.get(key) != new.get(key))
            values += [(last_definition(key).field, old.get(key), new.get(key)) for key in keys]
        elif field.name not in BOOKKEEPING:
            values.append((field, old, new))
    return [(f, old, new) for f, old, new in values if old != new and not _blank(old, new)]


def is_content(field: Any) -> bool:
    """Whether users fill the column in, as opposed to the program."""
    return (field.editable or field.name == "extra") and field.name not in BOOKKEEPING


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
    if row.history_type != "~":
        return _("added") if row.history_type == "+" else _("deleted")
    for stamp, (given, taken) in _STAMPS.items():
        if hasattr(row, stamp) and bool(now := getattr(row, stamp)) != bool(row.stamp_before):
            return str(given if now else taken)
    return _("changed")


def latest_changes(kinds: Iterable[type[Record]], count: int, **only: Any) -> list[Any]:
    """The newest entries of several histories. An import is listed in place of its records."""
    rows = [
        row for model in kinds for row in entries(model, **only)[:count] if not _by_an_import(row)
    ]
    return sorted(rows, key=lambda row: row.history_date, reverse=True)[:count]


def restore(row: Any, version: int | None = None) -> Record:
    """Save the row's values as the record's next version, or undelete the record with them.

    The usual rules apply. Approval and sign-off stay as they last were: they are not content.
    With `version`, a record that has changed since is a conflict.
    """
    model: type[Record] = row.instance_type
    record = model._default_manager.filter(pk=row.id).first()
    if record is None:
        access.require("delete", model)
        last = model.history.filter(id=row.id).latest("history_id")
        record = model(**{f.attname: getattr(last, f.attname) for f in row.tracked_fields})
    elif version is not None:
        record.version = version
    for field in row.tracked_fields:
        if is_content(field) and field.name not in model.kept_on_restore:
            setattr(record, field.attname, getattr(row, field.attname))
        if field.is_relation:
            _check_target(field, getattr(record, field.attname))
    if hasattr(record, "forget_derived"):
        record.forget_derived()
    record.save(reason=_("Restored version %d") % row.version)
    return record


def _check_target(field: Any, pk: int | None) -> None:
    if pk is not None and not field.related_model._base_manager.filter(pk=pk).exists():
        raise ValidationError(
            _("Its %s has been deleted. Restore that first.") % field.verbose_name, code="protected"
        )


def _by_an_import(row: Any) -> bool:
    """Whether an import wrote the entry: by adding, by its undo, or as a bundle's sign-off."""
    undone = row.history_type == "-" and row.history_change_reason
    return bool(
        row.data_import_id and (row.history_type == "+" or undone or not row.history_user_id)
    )


def _blank(*values: Any) -> bool:
    return all(value is None or value is False or value in ("", []) for value in values)
