"""Taking the records of one import out again."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from testdata.models import RECORDS, DataImport, Record, TreatmentStep, access, bulk, history
from testdata.models.visibility import seeing_everything
from testdata.models.writing import write_transaction


def records_of(run: DataImport, **only: Any) -> Iterator[QuerySet[Any]]:
    """What `run` added and is still there, kind by kind."""
    return (model._default_manager.filter(data_import=run, **only) for model in RECORDS)


def counts_of(run: DataImport, **only: Any) -> dict[type[Record], int]:
    """How many of its records there are, for each kind that has any."""
    counts = {records.model: records.count() for records in records_of(run, **only)}
    return {model: count for model, count in counts.items() if count}


def edited_since(run: DataImport) -> dict[type[Record], int]:
    """How many of the records that it added or updated have changed again."""
    counts = Counter(counts_of(run, version__gt=1))
    counts.update(type(record) for record, version in _updated(run) if record.version != version)
    return dict(counts)


def _updated(run: DataImport) -> Iterator[tuple[Record, int]]:
    """The earlier records that a workbook changed, each with the version that it wrote."""
    for arrival in run.arrivals.filter(updated_to__isnull=False):
        model = apps.get_model("testdata", arrival.record_type)
        record = model.objects.filter(pk=arrival.record_id).first()
        if record and arrival.updated_to:
            yield record, arrival.updated_to


def _take_back_updates(run: DataImport) -> None:
    for record, version in _updated(run):
        earlier = record.history.filter(version__lt=version).latest("history_id")
        history.restore(earlier)
    added = Q(pk__in=[])
    for records in records_of(run):  # Some of these may stay, and are then known by their keys.
        added |= Q(record_type=records.model._meta.model_name, record_id__in=records.values("pk"))
    run.arrivals.exclude(added).delete()


def undo(run: DataImport, discard_edits: bool = False) -> list[Record]:
    """Remove a user's import. Returns what stays, which a later undo may remove."""
    with write_transaction(run):
        run.check_not_bundled()
        counts = counts_of(run)
        if run.status != DataImport.Status.COMMITTED and not counts:
            raise ValidationError(_("This import has no records to remove."), code="conflict")
        if counts and not any(access.may("delete", model) for model in counts):
            access.require("delete", next(iter(counts)))
        edited = sum(edited_since(run).values())
        if edited and not discard_edits:
            message = _(
                "Imported records that were edited since: %d. Confirm that the edits go too."
            )
            raise ValidationError(message % edited, code="conflict")
        _take_back_updates(run)
        return remove_records(run)


def remove_records(run: DataImport) -> list[Record]:
    """Delete what `run` created, or nothing if later records depend on its batches or results.

    Returns the catalogue's records that stay, because others use them or only a curator may
    delete them.
    """
    kept: list[Record] = []
    reason = _("Undid the import of %s") % run
    with write_transaction():
        run.status = DataImport.Status.UNDONE
        run.save()
        for records in reversed(list(records_of(run))):
            if records.model.batch_path:
                bulk.remove(records, reason)
                continue
            for record in records.order_by("-pk"):
                if isinstance(record, TreatmentStep) and _is_used(record):
                    continue
                if _is_used(record) or not access.may("delete", records.model):
                    kept.append(record)
                elif record.confined_to == run.confined_to:
                    record.delete(reason=reason)
                else:  # The history of an open record must not name a confidential file.
                    record.delete(reason=_("Undid an import."))
    return kept


def _is_used(record: Record) -> bool:
    """By any record, also by one that is hidden from the user. A step is used by batches."""
    with seeing_everything():
        if isinstance(record, TreatmentStep) and record.batches().exists():
            return True
        return any(bulk.dependants(type(record).objects.filter(pk=record.pk)))
