"""The cyclic stress-strain curve of Ramberg and Osgood."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from testdata.engineering.checks import Floats, InputError, require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.strain.powers import amplitudes, ln_amplitude, solve_powers


@dataclass(frozen=True)
class CyclicCurve:
    """ε = σ/E + (σ/K′)^(1/n′), in amplitudes. K′ is a strength, and n′ the hardening exponent."""

    modulus_mpa: float
    k_prime_mpa: float
    n_prime: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))
        if not 0.001 <= self.n_prime < 1:
            raise InputError("n_prime", _("Enter n′ between 0.001 and 1. It is usually near 0.15."))
        require_modulus_above(self.modulus_mpa, self.k_prime_mpa)

    def strain(self, stress_mpa: ArrayLike) -> Floats:
        stress = amplitudes("stress_mpa", stress_mpa)
        with np.errstate(over="ignore"):
            strain = stress / self.modulus_mpa + (stress / self.k_prime_mpa) ** (1 / self.n_prime)
        if not np.isfinite(strain).all():
            raise InputError("k_prime_mpa", _("The stress is far above K′. Give both in MPa."))
        return strain

    def stress(self, strain: ArrayLike) -> Floats:
        """The inverse of `strain`. It solves (σ / σ_elastic) + (σ / σ_plastic)^(1/n′) = 1, where
        each of the two is the stress at which that term alone would give the whole strain."""
        total = amplitudes("strain", strain)
        ln_strain = ln_amplitude(total)
        elastic = math.log(self.modulus_mpa) + ln_strain
        plastic = math.log(self.k_prime_mpa) + self.n_prime * ln_strain
        stress = np.exp(solve_powers(elastic, 1, plastic, 1 / self.n_prime))
        return np.where(total > 0, stress, 0.0)[()]  # The empty index keeps a number a number.


def require_modulus_above(modulus_mpa: float, strength_mpa: float) -> None:
    if modulus_mpa <= strength_mpa:
        message = _("A modulus of %g MPa is too low for this strength. Give it in MPa, not GPa.")
        raise InputError("modulus_mpa", message % modulus_mpa)
