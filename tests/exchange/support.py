"""Importing and exporting in one call."""

from pathlib import Path

from testdata.exchange import imports
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.storing.destination import Destination
from testdata.models import RECORDS, DataImport

PUBLISHED = Path(__file__).parents[1] / "data" / "published"
TESTS = (
    "Specimen,Stress amplitude (MPa),Cycles,Outcome\n"
    "a,200,1e5,fracture\nb,190,3e6,runout\nc,200,2e5,fracture\n"
)


def staged(kind, data, choices=None, **destination):
    run = imports.draft(kind, "table.csv", data.encode() if isinstance(data, str) else data)
    imports.decide(run, choices or Choices(), Destination(**destination))
    run.save()
    return run


def imported(kind, data, choices=None, **destination):
    run = staged(kind, data, choices, **destination)
    parsed = imports.preview(run).parsed
    assert [*map(str, parsed.problems), *parsed.questions] == []
    assert imports.commit(run)
    return run


def problems(kind, data, choices=None, **destination):
    """The preview's, as (row, column letter, message)."""
    found = imports.preview(staged(kind, data, choices, **destination)).parsed.problems
    return [(each.row, each.column and each.column.letter, each.message) for each in found]


def places(*args, **kwargs):
    return [found[:2] for found in problems(*args, **kwargs)]


def census():
    return {model: model.objects.count() for model in RECORDS if model is not DataImport}
