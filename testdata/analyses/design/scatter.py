"""The scatter that an allowable stress allows for, by one rule whatever gave its limit."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.design.part import Part
from testdata.analyses.design.start import Start
from testdata.analyses.design.steps import Basis
from testdata.analyses.numbers import number
from testdata.analyses.sn.archive import Archive
from testdata.engineering.sn.survival import ASSUMED_SCATTER


@dataclass(frozen=True)
class PartScatter:
    value: float
    """The deviation s of lg S between parts."""
    basis: Basis
    details: tuple[str, ...]
    archives: tuple[Archive, ...] = ()
    """Those that this or the limit's bound has learned from."""


def scatter_for(part: Part, start: Start, archive: Archive | None = None) -> PartScatter:
    """The user's own, or else the usual one, or the likeliest one that tests show if that is more.

    Tests never lower it, because parts in service scatter more than one batch of specimens.
    """
    shown: dict[float, str] = {}
    archives = []
    of_limit = start.scatter
    if of_limit and of_limit.tested:
        sentence = _("The tests of batch %s show it.") % of_limit.batch
        shown[of_limit.likeliest] = f"{sentence} {of_limit.basis}"
        if of_limit.uses_archive:
            archives.append(of_limit.archive)
    if part.duty.scatter:
        own = _("The deviation s of lg S is your own.")
        return PartScatter(part.duty.scatter, Basis.GIVEN, (own,), tuple(archives))

    is_tested_itself = bool(shown) and of_limit is not None and of_limit.results is part.results
    if not is_tested_itself:
        archive = archive or Archive.like(part.results)
        if archive.count:
            message = _("The signed-off batches like this part show it (%(kind)s: %(count)d).")
            words = {"kind": archive.kind, "count": archive.count}
            shown[archive.expectation.scatter.likeliest] = message % words
            archives.append(archive)

    largest = max(shown, default=0)
    if largest > ASSUMED_SCATTER:
        rule = _("The deviation s of lg S is more than the usual %s.") % number(ASSUMED_SCATTER)
        return PartScatter(largest, Basis.MEASURED, (rule, shown[largest]), tuple(archives))
    details = [_("The deviation s of lg S is assumed.")]
    if shown:
        message = _("Tested specimens show only %s, but parts in service scatter more.")
        details.append(message % number(largest, 3))
    return PartScatter(ASSUMED_SCATTER, Basis.ESTIMATED, tuple(details), tuple(archives))
