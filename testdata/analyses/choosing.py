"""The one rule for taking a record where several could serve, and for saying which was taken.

The user's choice comes first, then what is signed off, then the better evidence. Being the newest
or the first decides nothing. A page shows a `Pick` with the `{% picked %}` tag, and a report or
the API gives its `text`.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Doubt, Missing
from testdata.models import Batch, Record

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Candidate(Generic[R]):
    record: R
    signed_off: bool
    evidence: tuple[float, ...] = ()
    """Compared item by item. Larger is better."""
    caution: float = 0
    """Decides between equally good records. Larger leads to the safer answer."""
    note: str = ""
    """A few words that help the user to choose, such as the record's result."""


@dataclass(frozen=True)
class Pick(Generic[R]):
    """The record that was taken, why, and the others that could serve, best first."""

    role: str
    """What the record serves as, such as “Smooth batch”."""
    parameter: str
    """The name in a page's address under which the user chooses another, by its id."""
    taken: R
    reason: str
    others: tuple[Candidate[R], ...]

    @property
    def others_text(self) -> str:
        count = len(self.others)
        return ngettext("%d other could serve.", "%d others could serve.", count) % count

    @property
    def text(self) -> str:
        named = f"{self.role}: {self.taken}."
        if not self.others:
            return named
        return f"{named} {self.reason} {self.others_text}"


def ranked(candidates: Iterable[Candidate[R]]) -> list[Candidate[R]]:
    """Best first. Equals go by name, so that the order in which they were stored is no cause."""
    by_name = sorted(candidates, key=lambda each: str(each.record))
    return sorted(
        by_name, key=lambda each: (each.signed_off, each.evidence, each.caution), reverse=True
    )


def pick(
    candidates: Iterable[Candidate[R]], role: str, parameter: str, chosen: R | None = None
) -> Pick[R] | None:
    """None if there is no candidate. Raises `Missing` if the `chosen` record is not one."""
    order = ranked(candidates)
    if chosen is not None:
        others = tuple(each for each in order if each.record != chosen)
        if len(others) == len(order):
            message = _("%s cannot serve here. Choose another, or none.") % chosen
            raise Missing(parameter, message)
        taken = next(each.record for each in order if each.record == chosen)
        return Pick(role, parameter, taken, _("You chose it."), others)
    if not order:
        return None
    best, *rest = order
    reason = _why_before(best, rest[0]) if rest else ""
    return Pick(role, parameter, best.record, reason, tuple(rest))


def _why_before(best: Candidate[R], second: Candidate[R]) -> str:
    if best.signed_off != second.signed_off:
        return _("It was taken because it is signed off.")
    if best.evidence != second.evidence:
        return _("It was taken because it has the better evidence.")
    if best.caution != second.caution:
        return _("Of equally good ones, it gives the safer answer.")
    return _("Another is just as good, so check that this is the one you want.")


def unsigned_doubts(batches: Iterable[Batch]) -> Iterator[Doubt]:
    """What a result must say of the batches whose limits it has taken."""
    for batch in batches:
        if batch.signed_off_at is None:
            message = _("Its limit may yet change: the batch is not signed off. Ask a curator.")
            yield Doubt(batch, message)


def for_its_limit(batch: Batch, higher_is_safer: bool = False) -> Candidate[Batch]:
    """A batch that is wanted for its endurance limit. Load it with its summary.

    The narrower the limit's 95 % interval, the better the evidence. A limit that is only reported
    has no interval, and comes after those that have one. Then the number of tests decides.
    """
    summary = batch.summary
    limit_mpa = summary.limit_mpa or 0
    interval = (summary.intervals or {}).get("limit_mpa")
    width = math.inf
    if interval and limit_mpa:
        width = round((interval[1] - interval[0]) / limit_mpa, 3)
    words = {"limit": mpa(summary.limit_mpa), "count": summary.test_count}
    note = _("limit %(limit)s MPa, tests: %(count)d") % words
    caution = limit_mpa if higher_is_safer else -limit_mpa
    signed_off = batch.signed_off_at is not None
    return Candidate(batch, signed_off, (-width, summary.test_count), caution, note)
