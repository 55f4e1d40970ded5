"""The signed-off batches from which a batch learns how much its specimens scatter.

Each such batch keeps a small table with its summary, so that learning reads no tests.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from django.db.models import QuerySet
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.limits import counted_series
from testdata.engineering.checks import Floats
from testdata.engineering.geometry import Notch
from testdata.engineering.sn.archive import MOST_SERIES, NEGLIGIBLE, Expectation, lesson_of
from testdata.engineering.sn.series import Series
from testdata.models import Batch, BatchSummary, Material
from testdata.models.confinement import informing, project_of_part

STORED_UNIT = -0.001
"""A table is stored as its logarithms, in whole numbers of this unit."""


class SpecimenKind(NamedTuple):
    """Batches of one kind are expected to scatter alike."""

    material_class: str
    notched: bool
    hardened: bool

    @classmethod
    def of(cls, results: BatchResults) -> Self | None:
        """None if the material's class or the geometry is not stated."""
        geometry = results.batch.geometry
        if geometry is None or not results.material_class:
            return None
        return cls(results.material_class, geometry.notch != Notch.NONE, _is_hardened(results))

    @classmethod
    def from_key(cls, key: str) -> Self:
        material_class, notch, surface = key.split(".")
        return cls(material_class, notch == "notched", surface == "hardened")

    @property
    def key(self) -> str:
        notch = "notched" if self.notched else "smooth"
        surface = "hardened" if self.hardened else "unhardened"
        return f"{self.material_class}.{notch}.{surface}"

    def __str__(self) -> str:
        material = Material(material_class=self.material_class).get_material_class_display()
        notch = _("notched specimens") if self.notched else _("smooth specimens")
        surface = _("with hardening") if self.hardened else _("without hardening")
        return f"{material}, {notch}, {surface}"


@dataclass(frozen=True, eq=False)
class Archive:
    """The like batches, best evidence first, and what they lead one to expect."""

    kind: SpecimenKind | None = None
    batch_ids: tuple[int, ...] = ()
    tables: tuple[Floats, ...] = ()

    @classmethod
    def of_kind(cls, kind: SpecimenKind, project: int | None, but: int | None = None) -> Self:
        """Every use of the archive selects its batches here."""
        alike = teaching_summaries(project).filter(scatter_kind=kind.key).exclude(pk=but)
        best = alike.order_by("-scatter_tests", "pk")[:MOST_SERIES]
        rows = dict(best.values_list("pk", "scatter_table"))
        tables = np.exp(STORED_UNIT * np.array(list(rows.values()), float))
        return cls(kind, tuple(rows), tuple(tables))

    @classmethod
    def like(cls, results: BatchResults) -> Self:
        """For a batch or a typed part. A batch does not learn from itself."""
        kind = SpecimenKind.of(results)
        if kind is None:
            return cls()
        return cls.of_kind(kind, project_of_part(results.batch), but=results.batch.pk)

    @property
    def count(self) -> int:
        return len(self.batch_ids)

    @cached_property
    def expectation(self) -> Expectation:
        return Expectation.learned(self.tables)

    @cached_property
    def batches(self) -> list[Batch]:
        """In the order of `tables`."""
        found = Batch.objects.in_bulk(self.batch_ids)
        return [found[key] for key in self.batch_ids if key in found]


def teaching_summaries(project: int | None) -> QuerySet[BatchSummary]:
    """A confidential batch teaches only inside its own project."""
    return informing(BatchSummary.objects.exclude(scatter_kind=""), project)


def outcomes_at_base(results: BatchResults) -> Series:
    """The tests that count and have an outcome at the base, in the order in which they ran."""
    batch = results.batch
    if batch.control == Batch.Control.STRAIN:
        raise Missing("control", _("Strain-controlled tests give no endurance limit."))
    series, known = counted_series(batch, results.tests).at_base(batch.base_cycles)
    return series.where(known)


def scatter_fields(results: BatchResults) -> dict[str, Any]:
    """What a summary holds for the archive. Only a real, signed-off batch teaches others."""
    batch = results.batch
    if batch.signed_off_at is None or batch.left_out_reason or results.synthetic:
        return {}
    kind = SpecimenKind.of(results)
    series = attempt(lambda: outcomes_at_base(results))
    if kind is None or isinstance(series, Missing):
        return {}
    lesson = lesson_of(series)
    if lesson is None:
        return {}
    stored = np.round(np.log(lesson.table.clip(min=NEGLIGIBLE)) / STORED_UNIT).astype(int)
    return {
        "scatter_kind": kind.key,
        "scatter_tests": lesson.test_count,
        "scatter_table": stored.tolist(),
    }


def _is_hardened(results: BatchResults) -> bool:
    """Polishing does not harden, and neither does measuring the stress of an untreated batch."""
    batch = results.batch
    if batch.treatment:
        return batch.treatment.hardens
    if batch.pk:
        return bool(batch.reference_id or batch.reported_gain_mpa is not None)
    return results.hardened
