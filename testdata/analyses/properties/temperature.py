"""A lot's values at the temperature of a calculation.

Only what was measured there counts. Nothing is interpolated, because strength may dip and rise
again between two temperatures.
"""

from copy import copy

from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, number
from testdata.analyses.properties.evidence import (
    SAME_TEMPERATURE_C,
    Evidence,
    Group,
    Origin,
    evidence_of,
)
from testdata.engineering.hardening.scope import BAND_C, at_room_temperature
from testdata.models import Lot
from testdata.models.material import lot_properties


class LotAtTemperature:
    """`lot` has the measured means in place of its own values. It must never be saved.

    Where nothing was measured it keeps its value for room temperature, and `notes` says so.
    """

    def __init__(self, lot: Lot, temperature_c: float | None) -> None:
        self.lot = lot
        self.temperature_c = temperature_c
        self.measured: dict[str, Group] = {}
        # The values of a typed lot are meant for the temperature that was typed with them.
        self.is_away = lot.pk is not None and not at_room_temperature(temperature_c)
        if self.is_away and temperature_c is not None:
            self.lot = copy(lot)
            for name, evidence in evidence_of(lot).items():
                if group := _measured_at(evidence, temperature_c):
                    self.measured[name] = group
                    setattr(self.lot, name, group.mean)
            self._drop_contradicted_values()

    def _drop_contradicted_values(self) -> None:
        """A strength from room temperature cannot stand where a measured one disproves it."""
        lot = self.lot
        if "ultimate_mpa" in self.measured and "true_fracture_strength_mpa" not in self.measured:
            lot.true_fracture_strength_mpa = None
        if lot.yield_mpa and lot.ultimate_mpa and lot.yield_mpa > lot.ultimate_mpa:
            if "ultimate_mpa" not in self.measured:
                lot.ultimate_mpa = None
            elif "yield_mpa" not in self.measured:
                lot.yield_mpa = None
            else:
                lot.yield_mpa = lot.ultimate_mpa

    def notes(self, *names: str) -> list[str]:
        """What a calculation that reads these properties must tell its reader."""
        if not self.is_away:
            return []
        notes = [self._used(name) for name in names if name in self.measured]
        unmeasured = [name for name in names if name not in self.measured]
        if unmeasured:
            titles = ", ".join(str(lot_properties()[name].title) for name in unmeasured)
            note = _("The lot has no result at %(degrees)s °C for: %(names)s.")
            note %= {"degrees": exact(self.temperature_c), "names": titles}
            if any(getattr(self.lot, name) is not None for name in unmeasured):
                note += " " + _("Its values for room temperature stand in, and may be too high.")
            notes.append(note)
        return notes

    def _used(self, name: str) -> str:
        group, spec = self.measured[name], lot_properties()[name]
        return _("Used as measured at %(degrees)s °C: %(name)s %(value)s, %(basis)s.") % {
            "degrees": exact(group.temperature_c),
            "name": spec.title,
            "value": f"{number(group.mean)} {spec.unit_label}".strip(),
            "basis": group.basis,
        }


def _measured_at(evidence: Evidence, temperature_c: float) -> Group | None:
    """Of the results within `BAND_C`, those of the best origin, and then the nearest."""
    near = []
    for group in evidence.groups:
        if group.temperature_c is None or not group.is_measured:
            continue
        distance = abs(group.temperature_c - temperature_c)
        if distance <= BAND_C and evidence.applies(group.orientation):
            order = (Origin.values.index(group.origin), distance > SAME_TEMPERATURE_C)
            near.append(((*order, evidence.rank(group)), group))
    if not near:
        return None
    return min(near, key=lambda each: each[0])[1]
