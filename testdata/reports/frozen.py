"""Writing a saved report's JSON, and reading that of any version.

The JSON is only ever added to. A reader takes the keys that it knows and does without those that
are absent, and every number is stored with its own label. Numbers are unrounded and in the unit
that their key names; sentences are in the report's language.
"""

from collections.abc import Iterator
from dataclasses import asdict, fields, replace
from datetime import date
from typing import Any

from django.core.files.base import ContentFile
from django.utils.translation import get_language

from testdata import __version__
from testdata.analyses.requirements import Judged
from testdata.models import Record, SavedReport, User
from testdata.models.history import BOOKKEEPING
from testdata.models.specs import extra_fields
from testdata.reports.contents import document_of
from testdata.reports.figures import QUANTITIES, Figure
from testdata.reports.frame import Edition
from testdata.reports.numbering import next_revision, suggested_number
from testdata.reports.project import AnySubject
from testdata.reports.service import ServiceSubject

FORMAT = 1


def freeze(subject: AnySubject, edition: Edition, user: User) -> SavedReport:
    """Read `subject` inside the caller's `write_transaction`, so that it is of one moment.

    An edition without a number gets the one that is suggested for the subject.
    """
    number = edition.number or suggested_number(subject)
    revision = next_revision(subject, number)
    edition = replace(edition, number=number, revision=revision, saver=str(user))
    figures = [replace(each, saved_label=each.label) for each in subject.figures()]
    load_file = subject.load_file if isinstance(subject, ServiceSubject) else None
    return SavedReport.objects.create(
        kind=subject.kind,
        title=edition.title,
        notes=edition.notes,
        number=number,
        revision=revision,
        **subject.links(),
        inputs={
            "format": FORMAT,
            "query": subject.query,
            "typed_profile": subject.typed_profile,
            "approver": edition.approver,
            "load_name": load_file.name if load_file else None,
            "records": [_record(each) for each in subject.records()],
            "calibration": [member._asdict() for member in subject.members],
        },
        results={
            "format": FORMAT,
            "language": get_language(),
            "quantities": list(QUANTITIES),
            "figures": [asdict(each) for each in figures],
            "synthetic": subject.synthetic,
            "cautions": [sentence for _tag, sentence in subject.cautions()],
            "warnings": subject.warnings(),
            "requirements": [_verdict(each) for each in subject.judged],
        },
        program_version=__version__,
        file=ContentFile(document_of(subject, edition).pdf(), "report.pdf"),
        load_file=load_file,
        saved_by=user,
    )


def saved_figures(report: SavedReport) -> list[Figure]:
    known = {field.name for field in fields(Figure)}
    return [
        Figure(**{name: value for name, value in each.items() if name in known})
        for each in report.results.get("figures", ())
    ]


def _verdict(judged: Judged) -> dict[str, Any]:
    return {
        "id": judged.requirement.pk,
        "name": judged.name,
        "result": judged.result,
        "verdict": judged.verdict.value,
        "verdict_label": str(judged.verdict.label),
        "basis": judged.basis,
    }


def _record(record: Record) -> dict[str, Any]:
    return {
        "kind": record._meta.model_name,
        "id": record.pk,
        "version": record.version,
        "name": str(record),
        "fields": dict(_stated(record)),
    }


def _stated(record: Record) -> Iterator[tuple[str, Any]]:
    for field in record._meta.fields:
        value = getattr(record, field.attname)
        if field.name not in (*BOOKKEEPING, "search_text", "extra") and value not in (None, ""):
            if isinstance(value, date):
                value = value.isoformat()
            yield field.name, value
    for spec in extra_fields(type(record)):
        value = spec.value(record)
        if value is not None:
            yield spec.name, {"label": spec.label, "value": value}
