"""Taking the records of one import out again."""

from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.models import (
    RECORDS,
    DataImport,
    Geometry,
    Lot,
    Material,
    Record,
    Source,
    Treatment,
    TreatmentStep,
)
from testdata.models.writing import write_transaction

SHARED = (Source, Material, Lot, Geometry, Treatment)


def remove_records(run: DataImport) -> list[Record]:
    """Delete what `run` created, all or nothing. Returns the shared records that others still use.

    Results that later work builds on stop the removal.
    """
    kept: list[Record] = []
    reason = _("Undid the import of %s") % run
    with write_transaction():
        for model in reversed(RECORDS):
            for record in model._default_manager.filter(data_import=run).order_by("-pk"):
                if isinstance(record, TreatmentStep) and record.batches().exists():
                    continue
                try:
                    record.delete(reason=reason)
                except ProtectedError as error:
                    if not isinstance(record, SHARED):
                        raise _in_use(record, error) from error
                    kept.append(record)
        run.status = DataImport.Status.UNDONE
        run.save()
    return kept


def _in_use(record: Record, error: ProtectedError) -> InputError:
    user = next(iter(error.protected_objects))
    message = _("Nothing was removed: %(kind)s %(user)s builds on %(record)s. Delete that first.")
    return InputError(
        "", message % {"kind": user._meta.verbose_name, "user": user, "record": record}
    )
