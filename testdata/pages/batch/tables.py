"""The table of one batch's tests, in that batch's own terms."""

from collections.abc import Sequence
from typing import Any

import django_tables2 as tables
from django.db.models import Prefetch, QuerySet
from django.utils.text import Truncator

from testdata.analyses.results import BatchResults
from testdata.analyses.sn.stresses import stress_columns, stress_text
from testdata.analyses.sn.terms import label_of
from testdata.models import Batch, FatigueTest
from testdata.pages.generic.columns import Number
from testdata.pages.tables import DESK_ONLY, FatigueTestTable

NOTE_LENGTH = 60
OPTIONAL = (
    "strain_amplitude",
    "fracture_origin",
    "crack_depth_mm",
    "notes",
    "machine",
    "operator",
    "tested_on",
)


class Stress(Number):
    empty_values = ()

    def render(self, record: FatigueTest) -> str:  # type: ignore[override]
        return stress_text(record, str(self.accessor))


class Remark(tables.Column):
    def render(self, value: str) -> str:
        return Truncator(value).chars(NOTE_LENGTH)


def table_of_tests(results: BatchResults) -> FatigueTestTable:
    batch = results.batch
    # Specimens that are read through the batch lead back to it, so it is not read again.
    specimens = Prefetch("specimen", batch.specimens.all())
    rows = FatigueTest.objects.filter(specimen__batch=batch).prefetch_related(specimens)
    return table_of(batch, results.tests, rows)


def table_of(batch: Batch, tests: Sequence[FatigueTest], rows: QuerySet[Any]) -> FatigueTestTable:
    """`rows` is the query for `tests`. A column that they all leave empty is left out."""
    stresses = stress_columns(batch, tests)
    columns: dict[str, Any] = {
        # A column that is partly derived is sorted by the amplitude, from which it follows.
        name: Stress(label_of(name), name, order_by=_order(tests, name))
        for name in stresses
    }
    columns["fracture_origin"] = tables.Column(label_of("fracture_origin"))
    columns["notes"] = Remark(label_of("notes"), orderable=False, attrs=DESK_ONLY)
    columns["machine"] = tables.Column(label_of("machine"), "ran_on", orderable=False)
    unused = [name for name in OPTIONAL if not any(getattr(test, name) for test in tests)]
    if all(test.ran_on == batch.machine for test in tests):
        unused.append("machine")
    return FatigueTestTable(
        rows,
        marked=False,
        extra_columns=list(columns.items()),
        exclude=["batch", *unused],
        sequence=["name", *stresses, "strain_amplitude", "cycles", "outcome", "fracture_origin"],
    )


def _order(tests: Sequence[FatigueTest], field: str) -> str:
    entered = all(getattr(test, field) is not None for test in tests)
    return field if entered else "stress_amplitude_mpa"
