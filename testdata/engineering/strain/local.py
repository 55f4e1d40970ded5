"""Stress and strain at a notch root from the nominal amplitude, by Neuber's and Glinka's rules."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from testdata.engineering.checks import Floats, InputError, require_kt, require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.strain.cyclic import CyclicCurve
from testdata.engineering.strain.powers import amplitudes, ln_amplitude, solve_powers

SMALL_STRAIN = 0.05
PROOF_STRAIN = 0.002
ELASTIC_SECTION = 0.8
"""The share of yield up to which the nominal stress counts as elastic."""
BLOCK = 16_000
"""Loads are solved this many at a time, so that the work stays in the processor's cache."""


class Rule(StrEnum):
    NEUBER = "neuber"
    NEUBER_PLASTIC = "neuber-plastic"
    GLINKA = "glinka"
    GLINKA_CORRECTED = "glinka-corrected"


@dataclass(frozen=True, eq=False)
class LocalState:
    """Amplitudes, in the shape of the nominal stress."""

    stress_mpa: Floats
    strain: Floats
    notes: tuple[str, ...]


def local_strain(
    rule: Rule | str,
    nominal_stress_mpa: ArrayLike,
    kt: float,
    curve: CyclicCurve,
    yield_mpa: float | None = None,
) -> LocalState:
    """Solves σ²/E + w σ (σ/K′)^(1/n′) = C (Kt S)² / E. The rules differ only in w and C.

    Neuber's rule has w = 1, and Glinka's equal strain energy density has w = 2 / (n′ + 1).
    """
    rule = Rule(rule)
    nominal = amplitudes("nominal_stress_mpa", nominal_stress_mpa)
    require_kt(kt)
    if yield_mpa is not None:
        require_positive(yield_mpa=yield_mpa)
    if nominal.max(initial=0) >= curve.k_prime_mpa:
        message = _("The nominal stress reaches K′, so the part breaks at once. Give both in MPa.")
        raise InputError("nominal_stress_mpa", message)
    stress, strain = np.empty((2, nominal.size))
    loads = nominal.ravel()
    for start in range(0, max(nominal.size, 1), BLOCK):
        block = slice(start, start + BLOCK)
        stress[block], strain[block] = _at_root(rule, loads[block], kt, curve, yield_mpa)
    notes = _cautions(rule, nominal, strain, curve, yield_mpa)
    # The empty index turns an array without dimensions into a number.
    return LocalState(stress.reshape(nominal.shape)[()], strain.reshape(nominal.shape)[()], notes)


def _at_root(
    rule: Rule, nominal: Floats, kt: float, curve: CyclicCurve, yield_mpa: float | None
) -> tuple[Floats, Floats]:
    """The local stress and strain amplitudes for each nominal one."""
    modulus, k, n = curve.modulus_mpa, curve.k_prime_mpa, curve.n_prime
    weight = 2 / (n + 1) if rule in (Rule.GLINKA, Rule.GLINKA_CORRECTED) else 1
    nominal_strain = curve.strain(nominal) if rule is Rule.NEUBER_PLASTIC else nominal / modulus
    energy = kt**2 * nominal * nominal_strain
    if rule is Rule.GLINKA_CORRECTED:
        if yield_mpa is None:
            raise InputError("yield_mpa", _("The corrected Glinka rule needs the yield strength."))
        energy = energy * plastic_zone_factor(kt * nominal / yield_mpa)
    ln_energy = ln_amplitude(energy)
    # ln σ, if the elastic or the plastic term alone made up the energy.
    elastic = (ln_energy + math.log(modulus)) / 2
    plastic = math.log(k) + (ln_energy - math.log(weight * k)) * (n / (n + 1))
    stress = np.exp(solve_powers(elastic, 2, plastic, 1 + 1 / n))
    elastic_strain = stress / modulus  # The rule's own equation gives the plastic strain.
    strain = elastic_strain + (energy / stress - elastic_strain) / weight
    unloaded = energy == 0
    stress[unloaded] = 0
    strain[unloaded] = 0
    return stress, strain


def plastic_zone_factor(overload: Floats) -> Floats:
    """Glinka's C_p = 1 + Δr / r in plane stress, for overload = Kt S / yield.

    The zone's radius r, in notch radii, solves 1/r + 3 / (4r³) = 8 / overload². At first yield
    r = ½ and Δr = 0.
    """
    ln_scale = np.log(np.maximum(overload, 1) ** 2 / 8)
    r = np.exp(solve_powers(ln_scale, -1, (ln_scale + math.log(3 / 4)) / 3, -3))
    growth = 2 * r * (2 * r - 1) / (2 * r + 1) - (r - 1 / 2)
    return np.where(overload > 1, 1 + growth / r, 1)


def _cautions(
    rule: Rule, nominal: Floats, strain: Floats, curve: CyclicCurve, yield_mpa: float | None
) -> tuple[str, ...]:
    notes = []
    proof_mpa = yield_mpa or curve.k_prime_mpa * PROOF_STRAIN**curve.n_prime
    if rule is not Rule.NEUBER_PLASTIC and nominal.max(initial=0) > ELASTIC_SECTION * proof_mpa:
        message = _(
            "The nominal stress is above 0.8 of yield (%.4g MPa), where this rule can "
            "understate the strain. Compare Neuber's rule for a plastic section."
        )
        notes.append(message % proof_mpa)
    if np.max(strain, initial=0) > SMALL_STRAIN:
        notes.append(_("The local strain is above 0.05, beyond the reach of these rules."))
    return tuple(notes)
