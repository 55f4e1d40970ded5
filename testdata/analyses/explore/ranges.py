"""The tables of a data sheet. They give ranges, since a mean of unlike batches would mislead."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, NamedTuple

from django.db.models import QuerySet

from testdata.analyses.explore.quantities import Variable, columns_of, plain
from testdata.models import Batch, Lot, Origin
from testdata.models.elements import element_specs
from testdata.models.specs import FieldSpec, fields_of


@dataclass(frozen=True)
class Alike:
    """Batches that agree in everything that a table is split by."""

    names: tuple[Any, ...]
    synthetic: bool
    batches: list[tuple[int, str]]
    """The key and name of each."""
    values: list[list[float]]
    """For each tabulated quantity, the values that the batches have."""
    reported: int
    """In how many of them the first quantity is only reported."""


class Property(NamedTuple):
    spec: FieldSpec
    synthetic: bool
    lots: int
    least: float
    median: float
    greatest: float


def ranges(batches: QuerySet[Batch], by: Sequence[Variable], of: Sequence[Variable]) -> list[Alike]:
    """The batches that have the first quantity `of`, split `by` the others. Real ones first."""
    stored = [*map(plain, ("pk", "code", "summary__synthetic")), of[0].origin]
    groups: dict[Any, list[Any]] = {}
    for pk, code, synthetic, origin, *rest in zip(
        *columns_of(batches, *stored, *by, *of), strict=True
    ):
        names, values = tuple(rest[: len(by)]), rest[len(by) :]
        if values[0] is not None:
            groups.setdefault((synthetic, names), []).append(((pk, code), origin, *values))
    rows = []
    for (synthetic, names), members in groups.items():
        named, origins, *columns = zip(*members, strict=True)
        known = [[value for value in column if value is not None] for column in columns]
        reported = origins.count(str(Origin.REPORTED.label))
        rows.append(Alike(names, synthetic, list(named), known, reported))
    return sorted(rows, key=_order)


def _order(row: Alike) -> tuple[bool, list[Any]]:
    """A missing name comes first, and is never compared with a stated one."""
    return row.synthetic, [(name is not None, name) for name in row.names]


def properties_of(lots: QuerySet[Lot]) -> list[Property]:
    """Each number that some of the lots have. Synthetic lots get rows of their own."""
    specs = [spec for spec in [*fields_of(Lot, "page"), *element_specs()] if spec.is_number]
    every, rows = list(lots.select_related("source")), []
    for synthetic in (False, True):
        own = [lot for lot in every if lot.is_synthetic == synthetic]
        for spec in specs:
            stated = (spec.value(lot) for lot in own)
            values = sorted(value for value in stated if value is not None)
            if values:
                rows.append(
                    Property(spec, synthetic, len(values), values[0], median(values), values[-1])
                )
    return rows
