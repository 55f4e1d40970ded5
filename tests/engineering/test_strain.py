"""The notch rules and strain-life curves, against their defining equations."""

import numpy as np
import pytest
from scipy import integrate, optimize

from testdata.engineering.checks import InputError
from testdata.engineering.strain.cyclic import CyclicCurve
from testdata.engineering.strain.fit import fit_strain_life
from testdata.engineering.strain.life import StrainLife
from testdata.engineering.strain.local import Rule, local_strain, plastic_zone_factor

E, K, N = 200_000, 1100, 0.18
CURVE = CyclicCurve(E, K, N)
STEEL = StrainLife(E, 900, -0.1, 0.3, -0.5)
NOMINAL = np.array([0.01, 50, 150, 300])
CYCLES = np.geomspace(100, 1e5, 7)
STRESS = 900 * (2 * CYCLES) ** -0.1
STRAIN = STRESS / E + 0.3 * (2 * CYCLES) ** -0.5


def strain_of(stress, n=N):
    return stress / E + (stress / K) ** (1 / n)


@pytest.mark.parametrize("n", [0.002, N, 0.99])
def test_ramberg_osgood_inverts(n):
    stress = np.array([0, 1e-6, 1, 300, 1100, 1500])
    assert CyclicCurve(E, K, n).stress(strain_of(stress, n)) == pytest.approx(stress, rel=1e-11)


def test_neuber_keeps_the_product():
    plain, plastic = (
        local_strain(rule, NOMINAL, 3, CURVE) for rule in ("neuber", "neuber-plastic")
    )
    assert plain.strain == pytest.approx(strain_of(plain.stress_mpa))
    assert plain.stress_mpa * plain.strain / NOMINAL**2 == pytest.approx(9 / E, rel=1e-11)
    assert plastic.stress_mpa * plastic.strain / (NOMINAL * strain_of(NOMINAL)) == pytest.approx(9)
    assert "0.8 of yield" in plain.notes[0]
    assert not plastic.notes


def test_glinka_keeps_the_strain_energy():
    root = local_strain("glinka", 200, 3, CURVE)
    energy = root.stress_mpa * root.strain - integrate.quad(strain_of, 0, root.stress_mpa)[0]
    assert energy == pytest.approx(600**2 / (2 * E))
    assert 600 / E < root.strain < local_strain("neuber", 200, 3, CURVE).strain


@pytest.mark.parametrize("overload", [1.001, 2, 10])
def test_plastic_zone_factor(overload):
    r = optimize.brentq(lambda r: overload * np.sqrt((1 / r + 0.75 / r**3) / 8) - 1, 0.1, 100)
    growth = (2 * r**0.5 - r**-0.5) / (r**-0.5 + r**-1.5 / 2) - (r - 0.5)
    assert plastic_zone_factor(np.array([0.5, 1, overload])) == pytest.approx(
        [1, 1, 1 + growth / r]
    )


@pytest.mark.parametrize("rule", Rule)
def test_small_loads_are_elastic_and_keep_their_shape(rule):
    root = local_strain(rule, [[0, 1]], 3, CURVE, yield_mpa=350)
    assert root.stress_mpa.tolist() == [[0, pytest.approx(3)]]
    assert local_strain(rule, [], 3, CURVE, yield_mpa=350).strain.size == 0


def test_lives_invert_their_equations():
    reversals = 2 * CYCLES
    assert STEEL.strain(CYCLES) == pytest.approx(STRAIN)
    assert STEEL.morrow_life(STRAIN) == pytest.approx(CYCLES)
    assert STEEL.morrow_life(STRAIN - 150 / E * reversals**-0.1, 150) == pytest.approx(CYCLES)
    damage = 900**2 / E * reversals**-0.2 + 900 * 0.3 * reversals**-0.6
    assert STEEL.swt_life(damage / 500, 500) == pytest.approx(CYCLES)


@pytest.mark.parametrize("dependent", ["life", "amplitude"])
def test_the_fit_recovers_exact_constants(dependent):
    fit = fit_strain_life(STRAIN, STRESS, CYCLES, E, dependent)
    assert vars(fit.life) == pytest.approx(vars(STEEL))
    assert (fit.cyclic.k_prime_mpa, fit.cyclic.n_prime) == pytest.approx((900 / 0.3**0.2, 0.2))
    assert not fit.notes


@pytest.mark.parametrize("share", [1, 0.9])
def test_plastic_strain_at_or_below_zero_counts_only_for_the_elastic_line(share):
    fit = fit_strain_life([*STRAIN[:-1], share * STRESS[-1] / E], STRESS, CYCLES, E)
    assert vars(fit.life) == pytest.approx(vars(STEEL))
    assert fit.in_plastic_fit.tolist() == [True] * 6 + [False]
    assert "no plastic strain (1)" in fit.notes[0]


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: CyclicCurve(200, K, N), "not GPa"),
        (lambda: CyclicCurve(E, K, 6), "between"),
        (lambda: local_strain("neuber", -1, 3, CURVE), "sign"),
        (lambda: local_strain("neuber", np.nan, 3, CURVE), "finite"),
        (lambda: local_strain("neuber", 2e8, 3, CURVE), "breaks at once"),
        (lambda: local_strain("neuber", 100, 0.5, CURVE), "below 1"),
        (lambda: local_strain("glinka-corrected", 100, 3, CURVE), "yield strength"),
        (lambda: StrainLife(E, 900, 0.1, 0.3, -0.5), "negative"),
        (lambda: STEEL.morrow_life(0), "too small"),
        (lambda: STEEL.morrow_life(0.5), "one reversal"),
        (lambda: STEEL.morrow_life(0.002, 900), "no life is left"),
        (lambda: STEEL.swt_life(0.002, -10), "tension"),
        (lambda: fit_strain_life(STRESS / E, STRESS, CYCLES, E), "plastic strain"),
        (lambda: fit_strain_life(100 * STRAIN, STRESS, CYCLES, E), "per cent"),
        (lambda: fit_strain_life(STRAIN, STRESS, CYCLES[::-1], E), "does not fall"),
        (lambda: fit_strain_life(STRAIN, STRESS, [1e3] * 7, E), "does not fall"),
        (lambda: fit_strain_life([0.01] * 7, [400] * 7, CYCLES, E), "one amplitude"),
        (lambda: fit_strain_life(STRAIN, STRESS[1:], CYCLES, E), "every test"),
        (lambda: fit_strain_life([0.01], [400], [1e3], E), "two tests"),
    ],
)
def test_refusals(attempt, words):
    with pytest.raises(InputError, match=words):
        attempt()
