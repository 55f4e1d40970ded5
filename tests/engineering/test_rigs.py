"""Tensile curves and cycle logs that were made with known properties."""

import numpy as np
import pytest

from testdata.api.calculations import CALCULATIONS
from testdata.engineering.checks import InputError
from testdata.engineering.rigs.cycle_log import Peaks, find_drop, half_life
from testdata.engineering.rigs.loops import Loop
from testdata.engineering.rigs.tensile import evaluate_tensile
from testdata.engineering.strain.fit import fit_strain_life
from tests.exchange.rigs import files


def noisy(strain, stress, seed=1):
    random = np.random.default_rng(seed)
    return stress + random.normal(0, 0.5, len(stress)), strain + random.normal(0, 2e-6, len(strain))


def test_slack_is_taken_out_and_noise_is_no_upper_yield():
    strain, stress = files.tensile_curve(points=2000)
    found = evaluate_tensile(*noisy(strain + 0.001 * np.minimum(stress / 30, 1), stress))
    assert found.line.slack == pytest.approx(0.001, abs=1e-5)
    assert (found.proof.stress_mpa, found.upper_yield) == (pytest.approx(500, 0.01), None)


def test_an_early_yield_lowers_the_range():
    """Annealed stainless steel yields below two fifths of its strength."""
    stress = np.linspace(0, 620, 3000)
    plastic = np.interp(stress, [0, 150, 210, 620], [0, 0, 0.002, 0.5])
    found = evaluate_tensile(*noisy(stress / 195_000 + plastic, stress))
    assert found.line.to_mpa < 160
    assert (found.line.modulus_mpa, found.proof.stress_mpa) == pytest.approx((195_000, 210), 0.01)


def test_a_chosen_range_is_used_and_doubted():
    strain, stress = files.tensile_curve()
    found = evaluate_tensile(stress, strain, from_mpa=300, to_mpa=520)
    assert (found.line.from_mpa, found.line.modulus_mpa < 150_000) == (300, True)
    assert "reaches into yielding" in " ".join(found.notes)
    with pytest.raises(InputError, match="below the greatest stress"):
        evaluate_tensile(stress, strain, to_mpa=700)


def test_a_brittle_specimen_has_no_yield():
    stress = np.r_[np.linspace(0, 900, 100), 5, 0]
    found = evaluate_tensile(stress, np.r_[stress[:-2] / 210_000, 0.006, 0.009])
    assert (found.proof, found.upper_yield, found.ultimate_mpa) == (None, None, 900)


def test_a_modulus_that_no_metal_has_is_named():
    strain, stress = files.tensile_curve(modulus=1970, proof=40, ultimate=48)
    assert "No metal has a modulus of 1.97 GPa" in evaluate_tensile(stress, strain).notes[0]


def test_neither_a_restart_nor_a_spike_decides_the_life():
    cycle, high, low = files.peaks(1000)
    high[[300, 301, 700]] = 50
    high[500] = 900
    peaks = Peaks.checked(cycle, high, low)
    assert find_drop(peaks, 25).cycles == 1000
    assert half_life(peaks, 1000).max_stress_mpa == 300
    assert find_drop(peaks, 10).cycles == 940  # 900 + 0.1 / 0.25 × 99.5, rounded up


def test_cycling_on_after_the_fracture_does_not_lengthen_the_life():
    cycle = np.arange(1.0, 1000)
    high = np.where(cycle < 200, 300.0, 2.0)
    assert find_drop(Peaks.checked(cycle, high, -high), 25).cycles == 200


def test_a_log_without_a_drop_asks_for_the_outcome():
    calculate = CALCULATIONS["cycle-log"].result_or_error
    log = {"cycle": [1, 500, 1000], "max_stress_mpa": [9, 9, 8], "min_stress_mpa": [-9, -9, -9]}
    log["load_drop_pct"] = 25
    assert calculate(log)["error"].startswith("outcome:")
    answer = calculate(log | {"outcome": "runout"})
    assert (answer["cycles"], answer["outcome"]) == (1000, "runout")


def test_a_loop_is_measured_at_its_mean_stress():
    strain, stress = files.loop(plastic=0.0007)
    for shift in (0, 7):
        loop = Loop(1, np.roll(strain, shift), np.roll(stress, shift) + 200)
        assert loop.plastic_strain_range == pytest.approx(0.0014)


def test_the_fit_takes_measured_plastic_strains_and_moduli():
    reversals = np.array([1e2, 1e3, 1e4, 1e5])
    stress, plastic = 1000 * reversals**-0.1, 0.5 * reversals**-0.6
    moduli = np.array([190e3, 180e3, 170e3, 160e3])
    fit = fit_strain_life(
        stress / moduli + plastic,
        stress,
        reversals / 2,
        210_000,
        plastic_strain=[None, None, *plastic[2:]],
        measured_modulus_mpa=[*moduli[:2], None, None],
    )
    assert (fit.life.epsilon_f, fit.life.c) == pytest.approx((0.5, -0.6))
