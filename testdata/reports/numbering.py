"""A saved report's number and revision. Deleted reports count, so that none is issued twice."""

from typing import Any

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.models import SavedReport
from testdata.reports.project import AnySubject


def suggested_number(subject: AnySubject) -> str:
    """That of the subject's last report, or else the next free one of its project.

    Each calculation asks another question, so it gets a new number. A typed part has no project.
    """
    if subject.kind in (SavedReport.Kind.BATCH, SavedReport.Kind.PROJECT):
        last = _issued().filter(**_about(subject)).exclude(number="").order_by("id").last()
        if last:
            return last.number
    if subject.source is None:
        return ""
    prefix = f"{subject.source.code}/"
    taken = set(_issued().filter(number__startswith=prefix).values_list("number", flat=True))
    serial = 1
    while f"{prefix}{serial}" in taken:
        serial += 1
    return f"{prefix}{serial}"


def next_revision(subject: AnySubject, number: str) -> int:
    if not number:
        return 1
    earlier = _issued().filter(number=number)
    if other := earlier.exclude(**_about(subject)).first():
        message = _("This is the number of another report, “%s”. Choose a new one.")
        raise InputError("number", message % other.title)
    return max(earlier.values_list("revision", flat=True), default=0) + 1


def _issued() -> Any:
    return SavedReport.history.defer("inputs", "results")


def _about(subject: AnySubject) -> dict[str, Any]:
    links = subject.links()
    return {"kind": subject.kind} | {f"{name}_id": record.pk for name, record in links.items()}
