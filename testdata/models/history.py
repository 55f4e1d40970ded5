"""Reading a record's history, and bringing back what it holds."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from testdata.models import access
from testdata.models.base import Record
from testdata.models.writing import write_transaction

BOOKKEEPING = ("id", "version", "created_at", "updated_at", "data_import")


def changes(row: Any) -> list[tuple[models.Field, Any, Any]]:
    """Each field that this entry of the history changed, with its stored value before and after."""
    earlier = type(row).objects.filter(id=row.id, history_id__lt=row.history_id)
    before, after = {
        "+": (None, row),
        "-": (row, None),
        "~": (earlier.order_by("-history_id").first() if row.history_type == "~" else None, row),
    }[row.history_type]
    values = (
        (field, getattr(before, field.attname, None), getattr(after, field.attname, None))
        for field in row.tracked_fields
        if field.name not in BOOKKEEPING
    )
    return [(f, old, new) for f, old, new in values if old != new and not _blank(old, new)]


def latest_changes(kinds: Iterable[type[Record]], count: int, **only: Any) -> list[Any]:
    """The newest entries of several histories together. An import stands for its records."""
    histories = (model.history.filter(**only).select_related("history_user") for model in kinds)
    rows = [
        row
        for rows in histories
        for row in rows.order_by("-history_id")[:count]
        if not (row.data_import_id and (row.history_type == "+" or _undone(row)))
    ]
    return sorted(rows, key=lambda row: row.history_date, reverse=True)[:count]


def restore(row: Any, version: int | None = None) -> Record:
    """Save the row's values as the record's next version, or undelete the record with them.

    The usual rules apply. Approval and sign-off stay as they last were: they are not content.
    With `version`, a record that has changed since is a conflict.
    """
    model: type[Record] = row.instance_type
    with write_transaction():
        record = model._default_manager.filter(pk=row.id).first()
        if record is None:
            access.require("delete", model)
            last = model.history.filter(id=row.id).latest("history_id")
            record = model(**{f.attname: getattr(last, f.attname) for f in row.tracked_fields})
        elif version is not None:
            record.version = version
        for field in row.tracked_fields:
            if field.editable and field.name not in BOOKKEEPING:
                setattr(record, field.attname, getattr(row, field.attname))
            if field.is_relation:
                _check_target(field, getattr(record, field.attname))
        record.save(reason=_("Restored version %d") % row.version)
    return record


def _check_target(field: Any, pk: int | None) -> None:
    if pk is not None and not field.related_model._base_manager.filter(pk=pk).exists():
        raise ValidationError(
            _("Its %s has been deleted. Restore that first.") % field.verbose_name, code="protected"
        )


def _undone(row: Any) -> bool:
    """Only undoing an import, or a merge, deletes its records with a reason."""
    return row.history_type == "-" and bool(row.history_change_reason)


def _blank(*values: Any) -> bool:
    return all(value is None or value is False or value == "" for value in values)
