"""Solving what a write's summaries will need before it takes the lock, so that nobody waits."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, ValidationError

from testdata.analyses.given import Given
from testdata.analyses.results import BatchResults
from testdata.analyses.solutions import solving_at_most
from testdata.engineering.fem.treated import LayerKind
from testdata.engineering.residual.treated_notch import TreatedNotch
from testdata.models import (
    Batch,
    DataImport,
    Geometry,
    Lot,
    Record,
    StressMeasurement,
    Treatment,
    TreatmentStep,
)


def presolve(records: Iterable[Record], **signal: Any) -> None:
    """The records may be unsaved or invalid. Whatever is wrong with one, its save will say."""
    with solving_at_most(math.inf):
        for record in records:
            with suppress(ValidationError, ValueError, TypeError, ObjectDoesNotExist):
                for results in _affected(record):
                    _ = results.kt, results.root


def _affected(record: Record) -> Iterator[BatchResults]:
    if isinstance(record, Batch) and record.geometry:
        measurements = list(record.measurements.all()) if record.pk else []
        yield BatchResults(record, measurements=measurements)
    elif isinstance(record, StressMeasurement):
        yield BatchResults(record.batch, measurements=[record])
        # Another takes over if this one is deleted, moved or no longer preferred.
        if record.pk:
            for batch in Batch.objects.filter(measurements=record.pk):
                others = batch.measurements.exclude(pk=record.pk)
                yield BatchResults(batch, measurements=list(others))
    elif isinstance(record, DataImport) and record.status == DataImport.Status.COMMITTED:
        # The same holds when an undo takes its measurements out of batches that stay.
        stay = Batch.objects.filter(measurements__data_import=record).exclude(data_import=record)
        for batch in stay.distinct():
            others = batch.measurements.exclude(data_import=record)
            yield BatchResults(batch, measurements=list(others))
    elif isinstance(record, Geometry | Lot) and _changes_a_model(record):
        for results in BatchResults.of_many(record.batches(), numbers_only=True):
            edited = copy(results.batch)
            if isinstance(record, Lot):
                edited.lot = copy(record)
            else:
                edited.geometry = copy(record)
            yield results.variant(batch=edited)
    elif isinstance(record, Treatment | TreatmentStep):
        # Its other steps may change in the same write, so either kind of layer may be needed.
        notched_first = record.batches().filter(notch_made=Batch.NotchMade.BEFORE)
        for layer in LayerKind:
            for results in BatchResults.of_many(notched_first, numbers_only=True):
                yield results.variant(given=Given(treated_notch=TreatedNotch(layer)))


def _changes_a_model(record: Geometry | Lot) -> bool:
    names = ("poisson_ratio",) if isinstance(record, Lot) else record.stress_fields
    stored = type(record).objects.filter(pk=record.pk).first() if record.pk else None
    return stored is not None and any(getattr(stored, n) != getattr(record, n) for n in names)
