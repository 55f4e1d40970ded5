"""The data sheets of a material and of a treatment: what their batches add up to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from testdata.analyses.explore.quantities import quantities
from testdata.analyses.explore.ranges import Alike, ranges
from testdata.analyses.numbers import MISSING, exact, span
from testdata.models import Batch

MOST_CURVES = 24
MOST_ROWS = 40
MOST_LINKS = 4
CONDITIONS = ("load_case", "temperature_c", "geometry__notch")


@dataclass(frozen=True)
class RangeTable:
    """For catalogue/ranges.html. A column of names that no row fills is left out."""

    title: str
    by: list[str]
    of: list[str]
    rows: list[tuple[Alike, list[str], list[str], list[tuple[str, str]]]]
    """Each with its names, its ranges, and the address and name of its first batches."""
    more: int


def limits_table(batches: QuerySet[Batch]) -> Iterator[RangeTable]:
    unhardened = batches.filter(treatment=None, reference=None)
    title = _("Endurance limits without a treatment")
    return _table(title, unhardened, CONDITIONS, ["limit_mpa", "kt"])


def gains_table(batches: QuerySet[Batch], first: str) -> Iterator[RangeTable]:
    """`first` is the quantity that leads each row."""
    of = ["gain_mpa", "gain_pct", "average_stress_mpa"]
    return _table(_("Measured gains"), batches, [first, *CONDITIONS], of)


def _table(
    title: str, batches: QuerySet[Batch], by: Sequence[str], of: Sequence[str]
) -> Iterator[RangeTable]:
    """The ranges `of` some quantities among the batches that agree in others, if there are any."""
    known = quantities()
    found = ranges(batches, [known[key] for key in by], [known[key] for key in of])
    if not found:
        return
    filled = [n for n in range(len(by)) if any(row.names[n] is not None for row in found)]
    rows = []
    for row in found[:MOST_ROWS]:
        names = [_named(row.names[n]) for n in filled]
        links = [
            (reverse("batch-detail", args=[pk]), code) for pk, code in row.batches[:MOST_LINKS]
        ]
        rows.append((row, names, [_range_text(values) for values in row.values], links))
    yield RangeTable(
        title,
        by=[known[by[n]].label for n in filled],
        of=[known[key].label for key in of],
        rows=rows,
        more=len(found) - len(rows),
    )


def _range_text(values: Any) -> str:
    if not values:
        return MISSING
    return " … ".join(span(values, lambda value: exact(value, 3)))


def _named(value: Any) -> str:
    return value if isinstance(value, str) else exact(value)
