"""Life from the strain amplitude (Coffin-Manson-Basquin), with and without a mean stress."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from testdata.engineering.checks import Floats, InputError, require_finite, require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.strain.cyclic import require_modulus_above
from testdata.engineering.strain.powers import amplitudes, ln_amplitude, solve_powers

MAX_LN_REVERSALS = 700


@dataclass(frozen=True)
class StrainLife:
    """ε = σ_f′/E (2N)^b + ε_f′ (2N)^c, for a life of N cycles or 2N reversals.

    σ_f′ and b are Basquin's fatigue strength coefficient and exponent. ε_f′ and c are Coffin and
    Manson's fatigue ductility coefficient and exponent.
    """

    modulus_mpa: float
    sigma_f_mpa: float
    b: float
    epsilon_f: float
    c: float

    def __post_init__(self) -> None:
        require_positive(
            modulus_mpa=self.modulus_mpa, sigma_f_mpa=self.sigma_f_mpa, epsilon_f=self.epsilon_f
        )
        require_modulus_above(self.modulus_mpa, self.sigma_f_mpa)
        for field, exponent in (("b", self.b), ("c", self.c)):
            if not -math.inf < exponent < 0:
                raise InputError(field, _("This exponent is negative. Check its sign."))

    def elastic_strain(self, cycles: ArrayLike) -> Floats:
        return self.sigma_f_mpa / self.modulus_mpa * _reversals(cycles) ** self.b

    def plastic_strain(self, cycles: ArrayLike) -> Floats:
        return self.epsilon_f * _reversals(cycles) ** self.c

    def strain(self, cycles: ArrayLike) -> Floats:
        return self.elastic_strain(cycles) + self.plastic_strain(cycles)

    def morrow_life(self, strain: ArrayLike, mean_stress_mpa: float = 0) -> Floats:
        """Morrow: ε = (σ_f′ − σ_m)/E (2N)^b + ε_f′ (2N)^c."""
        require_finite(mean_stress_mpa=mean_stress_mpa)
        if mean_stress_mpa >= self.sigma_f_mpa:
            raise InputError(
                "mean_stress_mpa", _("The mean stress reaches σ_f′, so no life is left. Lower it.")
            )
        elastic = (self.sigma_f_mpa - mean_stress_mpa) / self.modulus_mpa
        return _life(amplitudes("strain", strain), elastic, self.b, self.epsilon_f, self.c)

    def swt_life(self, strain: ArrayLike, max_stress_mpa: ArrayLike) -> Floats:
        """Smith-Watson-Topper: σ_max ε = σ_f′²/E (2N)^2b + σ_f′ ε_f′ (2N)^(b + c)."""
        peak = np.asarray(max_stress_mpa, float)
        if not ((peak > 0) & (peak < np.inf)).all():
            message = _(
                "Smith-Watson-Topper needs a cycle that reaches tension. Use Morrow's rule."
            )
            raise InputError("max_stress_mpa", message)
        damage = peak / self.sigma_f_mpa * amplitudes("strain", strain)
        elastic = self.sigma_f_mpa / self.modulus_mpa
        return _life(damage, elastic, 2 * self.b, self.epsilon_f, self.b + self.c)


def _life(damage: Floats, elastic: float, p: float, plastic: float, q: float) -> Floats:
    """N with damage = elastic (2N)^p + plastic (2N)^q."""
    ln_damage = ln_amplitude(damage)
    # ln 2N, if either term alone made up the damage. The true life is longer than both.
    by_elastic = (ln_damage - math.log(elastic)) / p
    by_plastic = (ln_damage - math.log(plastic)) / q
    if (damage == 0).any() or (np.maximum(by_elastic, by_plastic) > MAX_LN_REVERSALS).any():
        raise InputError("strain", _("This strain is too small to give a life. Check the load."))
    if (damage > (elastic + plastic) * (1 + 1e-12)).any():
        message = _(
            "This strain breaks the metal in one reversal. Give it as a ratio, not in per cent."
        )
        raise InputError("strain", message)
    return np.exp(solve_powers(by_elastic, p, by_plastic, q)) / 2


def _reversals(cycles: ArrayLike) -> Floats:
    reversals = 2 * np.asarray(cycles, float)
    if not (reversals >= 1).all():
        raise InputError("cycles", _("A life is at least half a cycle."))
    return reversals
