"""Giving a lot a value from its results, and saying where each of its numbers came from."""

from collections.abc import Mapping
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from testdata.analyses.properties.evidence import Evidence, Group, basis_of, evidence_of
from testdata.engineering.checks import InputError
from testdata.models import DataImport, Lot, access
from testdata.models.material import lot_properties
from testdata.models.writing import write_transaction

KEEP = "keep"
"""The decision to leave the lot's value, or its lack of one, as it is."""


def adoptable_value(group: Group) -> float:
    """The mean to four digits. A single result keeps all of its own."""
    if group.count == 1:
        return group.values[0]
    return float(f"{group.mean:.4g}")


def results_checksum(lot: Lot) -> str:
    """Changes with any result that a review would show. They do not change the lot's version."""
    return " ".join(each.checksum for each in evidence_of(lot).values() if each.at_room)


def review(lot: Lot, decisions: Mapping[str, str], seen: str | None = None) -> None:
    """For each property, adopt the mean of the group with that `key`, or `KEEP` the value.

    `seen` is the `results_checksum` of what the curator looked at.
    """
    access.require("approve", lot)
    with write_transaction(lot):
        if seen is not None and seen != results_checksum(lot):
            message = _("The results have changed since you saw them. Look at them again.")
            raise InputError("seen", message)
        evidence = evidence_of(lot)
        notes = {name: _decide(evidence[name], key) for name, key in decisions.items()}
        lot.adopted = (lot.adopted or {}) | notes
        lot.save(reason=_("Reviewed the results of its properties."))


def _decide(evidence: Evidence, key: str) -> dict[str, Any]:
    """Set the lot's value, and return what the lot is to note of it."""
    if key == KEEP:
        return evidence.adoption | {"value": evidence.value, "reviewed": evidence.checksum}
    group = next((each for each in evidence.adoptable if each.key == key), None)
    if group is None:
        message = _("%s has no such results at room temperature. A bound cannot be adopted.")
        raise InputError(evidence.name, message % evidence.label)
    setattr(evidence.lot, evidence.name, adoptable_value(group))
    return {
        "value": evidence.value,
        "reviewed": evidence.checksum,
        "origin": group.origin,
        "orientation": group.orientation,
        "count": group.count,
        "on": timezone.localdate().isoformat(),
        "by": str(access.acting_user() or ""),
    }


def origins_of(lot: Lot) -> dict[str, str]:
    """For each number that the lot has, a sentence on where it came from."""
    history = list(lot.history.select_related("history_user").order_by("history_id"))
    origins = {}
    for name, spec in lot_properties().items():
        if getattr(lot, name) is None:
            continue
        adoption = (lot.adopted or {}).get(name, {})
        if "origin" in adoption:
            origins[name] = _as_adopted(adoption)
        elif spec.section is Lot.CYCLIC and lot.cyclic_origin:
            origins[name] = lot.cyclic_origin
        else:
            origins[name] = _as_entered(lot, name, history)
    return origins


def _as_adopted(adoption: Mapping[str, Any]) -> str:
    words = {
        "basis": basis_of(adoption["count"], adoption["origin"], adoption["orientation"]),
        "when": _when(adoption["on"], adoption["by"]),
    }
    return _("Adopted: %(basis)s, %(when)s.") % words


def _as_entered(lot: Lot, name: str, history: list[Any]) -> str:
    """The history tells who gave the lot its present value, or which file did."""
    since = None
    for entry in reversed(history):
        if getattr(entry, name) != getattr(lot, name):
            break
        since = entry
    if since is None:
        return ""
    when = _when(timezone.localdate(since.history_date).isoformat(), since.history_user)
    if since.history_type != "+":
        return _("Entered by hand, %s.") % when
    if lot.source and not lot.source.is_project:
        return _("As stated by %s.") % lot.source
    run = DataImport.objects.filter(pk=lot.data_import_id).first() if lot.data_import_id else None
    if run:
        return _("Imported from %(file)s, %(when)s.") % {"file": run, "when": when}
    return _("Entered with the lot, %s.") % when


def _when(day: str, user: object) -> str:
    return f"{user}, {day}" if user else day
