"""The tables of a data sheet. They give ranges, since a mean of unlike batches would mislead."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from testdata.analyses.explore.quantities import Variable, columns_of, plain
from testdata.models import Batch, Origin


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
