"""The histories of several kinds of record as one list, newest first."""

from typing import Any

from django.db.models import Count, Exists, F, Max, OuterRef, Q, QuerySet, Value

from testdata.models import RECORDS, Record, history, parts, reasons


def around(model: type[Record], pk: int) -> parts.ByKind:
    """The entries of a record and its parts. For a batch, of all that its sign-off locks."""
    own = model.history.filter(id=pk)
    entries: parts.ByKind = {model: own, **parts.history_of_parts(model, pk)}
    if model.batch_path == "pk":
        for kind, more in _locked_with(own):
            entries[kind] = entries[kind] | more if kind in entries else more
    return entries


def _locked_with(own: QuerySet[Any]) -> list[tuple[type[Record], QuerySet[Any]]]:
    """What has happened to a batch's geometry and treatment since the batch was added."""
    states = list(own.order_by("history_id"))
    if not states:
        return []
    found = []
    for link in states[-1].instance_type._meta.fields:
        kind = link.related_model
        linked_id = getattr(states[-1], link.attname, None)
        is_locked = kind in RECORDS and kind.frozen_by_sign_off and not kind.batch_path
        if is_locked and link.editable and linked_id:
            for each, entries in around(kind, linked_id).items():
                found.append((each, entries.filter(history_date__gt=states[0].history_date)))
    return found


def deleted_wholes() -> parts.ByKind:
    """What is still deleted, without the parts whose whole is deleted too and stands for them."""
    found = {}
    for kind in RECORDS:
        deletions = parts.deletions(kind).exclude(history_change_reason=reasons.DELETED_WITH_WHOLE)
        if link := kind.link_to_whole():
            whole: Any = kind._meta.get_field(link).related_model
            is_there = Exists(whole.objects.filter(pk=OuterRef(f"{link}_id")))
            deletions = deletions.filter(is_there | Q(**{f"{link}_id": None}))
        found[kind] = deletions
    return found


def merged(entries: parts.ByKind, grouped: bool = False) -> QuerySet[Any]:
    """One list that can be paged. Read a page of it with `load`.

    With `grouped`, the like entries that were written together, as by an import, make one line.
    """
    lines = []
    for kind, each in entries.items():
        changes = each.order_by().values("history_date", "history_type")
        if grouped:
            changes = changes.annotate(entry=Max("history_id"), count=Count("history_id"))
        else:
            changes = changes.annotate(entry=F("history_id"), count=Value(1))
        lines.append(changes.annotate(kind=Value(RECORDS.index(kind))))
    first, *others = lines
    together = first.union(*others, all=True) if others else first
    return together.order_by("-history_date", "kind", "-entry")


def load(lines: list[dict[str, Any]]) -> list[tuple[Any, int]]:
    """For each line of `merged`, its newest entry and how many entries it stands for."""
    rows = {}
    for kind in {line["kind"] for line in lines}:
        wanted = [line["entry"] for line in lines if line["kind"] == kind]
        for row in history.entries(RECORDS[kind], history_id__in=wanted):
            rows[kind, row.history_id] = row
    return [(rows[line["kind"], line["entry"]], line["count"]) for line in lines]
