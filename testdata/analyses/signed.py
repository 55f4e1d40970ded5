"""How today's results of a signed-off batch differ from those that were signed."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata import __version__
from testdata.analyses.numbers import number
from testdata.analyses.outcome import Doubt, value_of
from testdata.analyses.results import BatchResults
from testdata.models import Batch, FatigueTest
from testdata.models.summary import Cause

COMPARED = {
    "limit_mpa": (gettext_lazy("Endurance limit (amplitude), MPa"), 1),
    "gain_mpa": (gettext_lazy("Gain Δσ, MPa"), 1),
    "average_stress_mpa": (gettext_lazy("Average stress σ̄, MPa"), 1),
    "psi": (gettext_lazy("Coefficient ψ̄"), 3),
    "kt": (gettext_lazy("Kt"), 2),
}
"""Each result's label, and the decimals to which it is shown and so must agree."""


@dataclass(frozen=True)
class Departure:
    cause: Cause
    doubt: Doubt
    """Says what was signed, what holds today, and why they differ."""


def departure(results: BatchResults) -> Departure | None:
    """None for a batch that is not signed off, or whose results are still those signed."""
    signed = results.batch.signed_results
    if not signed:
        return None
    changes = []
    for name, (label, decimals) in COMPARED.items():
        then = signed.get(name)
        now = value_of(getattr(results, name.removesuffix("_mpa")))
        if _differ(then, now, decimals):
            words = {"name": label, "then": number(then, decimals), "now": number(now, decimals)}
            changes.append(_("%(name)s: signed as %(then)s, today %(now)s.") % words)
    if not changes:
        return None
    cause, why = _cause(results)
    opening = _("Today's results are not those that were signed off.")
    return Departure(cause, Doubt(results.batch, " ".join([opening, *changes, why])))


def _differ(then: float | None, now: float | None, decimals: int) -> bool:
    if then is None or now is None:
        return then is not now
    return abs(then - now) > 10**-decimals / 2


def _cause(results: BatchResults) -> tuple[Cause, str]:
    """A sign-off freezes all but the reference batch, the lot and the program."""
    batch = results.batch
    signed = batch.signed_results or {}
    signed_at = batch.signed_off_at or batch.updated_at
    then = signed.get("reference_limit_mpa")
    now = value_of(results.reference_limit)
    lot_records = (batch.lot, batch.lot.material) if batch.lot else ()
    lot_edited = any(each.updated_at > signed_at for each in lot_records)
    reference = results.reference
    edited = lot_edited or (reference is not None and _edited_after(reference.batch, signed_at))
    if signed["program_version"] != __version__ and not edited:
        versions = {"then": signed["program_version"], "now": __version__}
        why = _("They were computed by Notchbook %(then)s, and this is %(now)s.") % versions
        return Cause.PROGRAM, why
    if then is not None and now is not None and _differ(then, now, 1):
        why = _("The limit of reference batch %(batch)s went from %(then)s to %(now)s MPa.")
        words = {"batch": batch.reference, "then": number(then, 1), "now": number(now, 1)}
        return Cause.REFERENCE, why % words
    if batch.reference_id is None or lot_edited:
        return Cause.LOT, _("Lot %s or its material has been edited since.") % batch.lot
    return Cause.REFERENCE, _("Reference batch %s has been edited since.") % batch.reference


def _edited_after(reference: Batch, moment: datetime) -> bool:
    """Whether the batch or one of its tests has an entry in the history since then.

    Being signed off is no edit, so only the entries of an open batch count.
    """
    later = Q(history_date__gt=moment)
    tests = FatigueTest.history.filter(later, specimen__in=reference.specimens.values("pk"))
    return reference.history.filter(later, signed_off_at=None).exists() or tests.exists()
