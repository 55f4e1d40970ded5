"""Sorting batches into the few classes that colours or markers can tell apart."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, span

MOST_NAMES = 8
MOST_RANGES = 6


@dataclass(frozen=True)
class Classes:
    of: list[str]
    """The class of each value."""
    proper: list[str]
    """The classes whose members are alike: the commonest first, or ranges in rising order."""
    rare: str | None
    """The class that pools the rarer names, if there are more than can be told apart."""
    missing: str | None
    """The class of the missing values, if there are any."""
    ordered: bool = False

    @property
    def leftovers(self) -> list[str]:
        return [name for name in (self.rare, self.missing) if name]


def classes_of(values: Sequence[Any], other: str = "") -> Classes:
    """`other` names the class that takes the rarer names."""
    counts = Counter(value for value in values if value is not None)
    ordered = not any(isinstance(value, str) for value in counts)
    names: dict[Any, str] = {}
    if ordered:
        names.update(_ranges(sorted(counts.elements())))
    else:
        names = {name: name for name, _count in counts.most_common(MOST_NAMES)}
    proper = list(dict.fromkeys(names.values()))

    rare = missing = None
    if len(names) < len(counts):
        rare = other or _("others")
        names = dict.fromkeys(counts, rare) | names
    if None in values:
        missing = names[None] = _("not stated")
    return Classes([names[value] for value in values], proper, rare, missing, ordered)


def evenly(items: Sequence[Any], most: int) -> list[Any]:
    """All of them, or else this many at even steps."""
    if len(items) <= most:
        return list(items)
    return [items[n * len(items) // most] for n in range(most)]


def shares_of(total: int, sizes: Sequence[int]) -> int:
    """The most members that each group may keep for all to fit the total. Small ones stay whole."""
    for done, size in enumerate(sorted(sizes)):
        share = total // (len(sizes) - done)
        if size > share:
            return max(share, 1)
        total -= size
    return max(sizes, default=0)


def _ranges(rising: list[float]) -> dict[float, str]:
    """A class for each of a few values, or else ranges that hold about equally many."""
    distinct = list(dict.fromkeys(rising))
    starts = distinct if len(distinct) <= MOST_RANGES else evenly(rising, MOST_RANGES)
    members: dict[int, list[float]] = {}
    for value in distinct:
        members.setdefault(bisect_right(starts, value), []).append(value)
    names: dict[float, str] = {}
    for own in members.values():
        names |= dict.fromkeys(own, " … ".join(span(own, lambda end: exact(end, 4))))
    return names
