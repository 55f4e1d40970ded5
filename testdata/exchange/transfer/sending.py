"""Batches with all that they rest on, as the sheets of one workbook."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.db.models import QuerySet

from testdata.exchange.reading.kinds.workbook import CREDITS, SOURCES, STEPS, STEPS_SHEET
from testdata.exchange.transfer.packing import Parcel
from testdata.exchange.transfer.sheet import with_entries
from testdata.exchange.writing import kinds
from testdata.exchange.writing.sheet import Sheet
from testdata.models import (
    Batch,
    DepthProfile,
    FatigueTest,
    Lot,
    Source,
    StressMeasurement,
    TreatmentStep,
)


def whole_sheets(chosen: QuerySet[Batch]) -> Iterator[Sheet]:
    """The tables for people and for release 1.1, and then the entries for an import."""
    parcel = Parcel(chosen)
    return with_entries(_tables(parcel), parcel.entries())


def _tables(parcel: Parcel) -> Iterator[Sheet]:
    batches = parcel.records(Batch).order_by("source__code", "code")
    measurements = parcel.records(StressMeasurement).order_by("pk")
    depth_profiles = parcel.records(DepthProfile).order_by("pk")
    steps = parcel.records(TreatmentStep).select_related("treatment__source")
    tables = {
        "Lots": kinds.lots_sheet(parcel.records(Lot)),
        "Batches": kinds.batches_sheet(batches),
        "Tests": kinds.tests_sheet(parcel.records(FatigueTest)),
        "Profiles": kinds.points_sheet(measurements, depth_profiles, with_reduced=True),
        STEPS_SHEET: kinds.sheet_from(STEPS, map(_step_row, steps)),
        CREDITS: kinds.sheet_from(SOURCES, map(_source_row, parcel.records(Source))),
    }
    for name, table in tables.items():
        yield replace(table, name=name)


def _step_row(step: TreatmentStep) -> dict[str, Any]:
    treatment = step.treatment
    row = kinds.reader(STEPS)(step)
    row |= {"treatment": treatment.name, "synthetic": treatment.is_synthetic}
    if treatment.source:
        row["treatment_source"] = treatment.source.code
    return row


def _source_row(source: Source) -> dict[str, Any]:
    return kinds.reader(SOURCES)(source) | {"synthetic": source.is_synthetic}
