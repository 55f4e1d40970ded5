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
from testdata.models import Record, SavedReport, User
from testdata.models.history import BOOKKEEPING
from testdata.models.specs import extra_fields
from testdata.reports.contents import document_of
from testdata.reports.figures import QUANTITIES, Figure
from testdata.reports.service import ServiceSubject
from testdata.reports.subjects import Subject

FORMAT = 1


def freeze(subject: Subject, title: str, notes: str, user: User) -> SavedReport:
    """Read `subject` inside the caller's `write_transaction`, so that it is of one moment."""
    figures = [replace(each, saved_label=each.label) for each in subject.figures()]
    measurement = subject.results.measurement
    typed_profile = None
    if measurement and not measurement.pk:
        typed_profile = measurement.profile
    batch = subject.batch if subject.batch.pk else None
    load_file = subject.load_file if isinstance(subject, ServiceSubject) else None
    return SavedReport.objects.create(
        kind=subject.kind,
        title=title,
        notes=notes,
        batch=batch,
        inputs={
            "format": FORMAT,
            "query": subject.query,
            "typed_profile": typed_profile,
            "load_name": load_file.name if load_file else None,
            "records": [_record(each) for each in subject.records()],
            "calibration": [member._asdict() for member in subject.members],
        },
        results={
            "format": FORMAT,
            "language": get_language(),
            "quantities": list(QUANTITIES),
            "figures": [asdict(each) for each in figures],
            "synthetic": subject.results.synthetic,
            "cautions": [sentence for _tag, sentence in subject.cautions()],
            "warnings": subject.warnings(),
        },
        program_version=__version__,
        file=ContentFile(document_of(subject, title, notes, str(user)).pdf(), "report.pdf"),
        load_file=load_file,
        saved_by=user,
    )


def saved_figures(report: SavedReport) -> list[Figure]:
    known = {field.name for field in fields(Figure)}
    return [
        Figure(**{name: value for name, value in each.items() if name in known})
        for each in report.results.get("figures", ())
    ]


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
