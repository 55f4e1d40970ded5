"""Estimates in place of the cyclic constants that a lot lacks. They are never stored."""

from copy import copy
from dataclasses import dataclass
from functools import partial

from django.utils.translation import gettext as _

from testdata.analyses.numbers import number
from testdata.analyses.outcome import Missing, attempt, need
from testdata.analyses.strain.constants import SYMBOLS
from testdata.engineering.hardening.scope import at_room_temperature
from testdata.engineering.strain.estimate import uniform_material_law
from testdata.models import Lot

PAIRS = (("k_prime_mpa", "n_prime"), ("sigma_f_mpa", "b"), ("epsilon_f", "c"))
"""Each coefficient with the exponent that it is fitted with."""


@dataclass(frozen=True)
class Estimated:
    lot: Lot
    """A copy with the gaps filled."""
    names: tuple[str, ...]

    @property
    def text(self) -> str:
        def stated(name: str) -> str:
            unit = _("MPa") if name.endswith("_mpa") else ""
            return f"{SYMBOLS[name]} = {number(getattr(self.lot, name))} {unit}".strip()

        return "; ".join(map(stated, self.names))

    @property
    def splits_a_pair(self) -> bool:
        return any((first in self.names) != (second in self.names) for first, second in PAIRS)


def estimated(
    lot: Lot, material_class: str, temperature_c: float | None = None
) -> Estimated | Missing | None:
    """None if the lot lacks nothing."""
    if absent := tuple(name for name in SYMBOLS if getattr(lot, name) is None):
        return attempt(partial(_filled, lot, absent, material_class, temperature_c), lot)
    return None


def _filled(
    lot: Lot, absent: tuple[str, ...], material_class: str, temperature_c: float | None
) -> Estimated:
    material = lot.material if lot.pk else None
    if not at_room_temperature(temperature_c):
        raise Missing("temperature_c", _("The estimates hold at room temperature only."))
    if not material_class:
        raise Missing("material_class", _("The estimate needs the material's class."), material)
    if lot.ultimate_mpa is None:
        raise Missing("ultimate_mpa", _("The estimate needs the ultimate strength."), lot)
    law = partial(uniform_material_law, material_class, lot.ultimate_mpa, lot.modulus_mpa)
    values = need(attempt(law))
    filled = copy(lot)
    for name in absent:
        setattr(filled, name, values[name])
    return Estimated(filled, absent)
