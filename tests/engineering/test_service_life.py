"""Rainflow counting and Miner's sum, against ASTM E1049, Haibach's book and closed forms."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle
from testdata.engineering.service.life import SpectrumLife, service_load
from testdata.engineering.service.mean_stress import equivalent_amplitudes
from testdata.engineering.service.miner import MinerRule, effective_damage_sum
from testdata.engineering.service.spectrum import Spectrum, count_cycles
from testdata.engineering.sn.regression import least_squares
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.woehler import WoehlerCurve

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
CURVE = WoehlerCurve(limit_mpa=100, knee_cycles=1e6, slope_k=4)
REVERSED = Cycle(-1)


def by_range(spectrum):
    found = Counter()
    for amplitude, count in zip(spectrum.amplitudes, spectrum.counts, strict=True):
        found[2 * amplitude] += count
    return found


def life(amplitudes, counts, survival_pct=99, damage_sum=1.0, block_hours=None):
    load = service_load(Spectrum.checked(amplitudes, counts), REVERSED, None, block_hours)
    return SpectrumLife(CURVE, load, survival_pct, 0.04, damage_sum)


def test_the_standard_s_example():
    assert by_range(count_cycles(ASTM, repeats=False)) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


def test_the_standard_s_example_as_a_repeating_history():
    assert by_range(count_cycles(ASTM, repeats=True)) == {3: 1, 4: 1, 7: 1, 9: 1}


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.integers(-9, 9), min_size=2, max_size=30).filter(lambda h: len(set(h)) > 1))
def test_a_repeating_history_has_the_cycles_that_one_more_block_adds(history):
    added = by_range(count_cycles(history * 4, repeats=False))
    added.subtract(by_range(count_cycles(history * 3, repeats=False)))
    assert by_range(count_cycles(history, repeats=True)) == +added


@pytest.mark.parametrize("history", [[], [5], [5, 5, 5], [1, float("nan")]])
def test_a_history_without_a_cycle_is_refused(history):
    with pytest.raises(InputError):
        count_cycles(history, repeats=True)


@pytest.mark.parametrize(
    ("rule", "cycles"),
    [(MinerRule.ELEMENTARY, 1e6 * 2**4), (MinerRule.HAIBACH, 1e6 * 2**7)],
)
def test_half_the_limit_follows_the_rule_s_slope(rule, cycles):
    assert life([50], [10]).by_rule(rule).median.cycles == pytest.approx(cycles)


def test_the_original_rule_gives_no_life_below_the_limit_but_the_weakest_parts_have_one():
    result = life([90], [10]).by_rule(MinerRule.ORIGINAL)
    weak_limit = 100 * 10 ** (-2.32635 * 0.04)
    assert (result.damage, result.median) == (0, None)
    assert result.survived.cycles == pytest.approx(1e6 * (90 / weak_limit) ** -4, rel=1e-5)


def test_a_life_in_blocks_and_hours_at_a_given_damage_sum():
    median = life([200], [625], damage_sum=0.5, block_hours=3).by_rule(MinerRule.HAIBACH).median
    assert (median.cycles, median.blocks, median.hours) == pytest.approx((31_250, 50, 150))


@pytest.mark.parametrize(
    ("counts", "expected"),
    [([1, 0], 1), ([1, 80], 2 / 81**0.25), ([1, 1e6], 0.3)],
)
def test_the_fkm_damage_sum(counts, expected):
    """The small cycles do next to no damage, so A is the number of all cycles."""
    found = effective_damage_sum(8, np.array([200, 0.2]), np.array(counts, float))
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    ("mean", "reversed_mpa"),
    [(-300, 70), (-50, 85), (0, 100), (100, 130), (200, 130 * 3.6 / 3.3), (900, 130 * 3.9 / 3.3)],
)
def test_each_part_of_the_haigh_line(mean, reversed_mpa):
    spectrum = Spectrum.checked([100], [1], [mean])
    assert equivalent_amplitudes(spectrum, REVERSED, 0.3) == pytest.approx([reversed_mpa])


@pytest.mark.parametrize(
    ("cycle", "amplitude"), [(Cycle(0), 130 / 1.3), (Cycle(None, 50), 130 - 0.3 * 50)]
)
def test_cycles_are_brought_to_a_curve_with_a_mean(cycle, amplitude):
    spectrum = Spectrum.checked([130], [1], [0])
    assert equivalent_amplitudes(spectrum, cycle, 0.3) == pytest.approx([amplitude])


def test_the_sensitivity_is_needed_only_where_the_means_differ():
    pulsating = Spectrum.checked([80], [1], [80])
    assert equivalent_amplitudes(pulsating, Cycle(0), None) == [80]
    with pytest.raises(InputError, match="sensitivity"):
        equivalent_amplitudes(pulsating, REVERSED, None)


def test_a_load_in_the_wrong_unit_is_refused():
    with pytest.raises(InputError, match="less than one cycle"):
        life([150e6], [1])


def test_a_line_in_the_designer_s_terms():
    """Lives lie a tenth of a decade either side of N = 10⁶ (S / 100)^−5."""
    stress = np.array([150.0, 150, 300, 300])
    cycles = 1e6 * (stress / 100) ** -5 * 10 ** np.array([0.1, -0.1, 0.1, -0.1])
    curve = WoehlerCurve.of_line(least_squares(Series.checked(stress, [False] * 4, cycles)), 100)
    life_ratio = 10 ** (2.563 * (4 * 0.1**2 / 2) ** 0.5)
    assert (curve.slope_k, curve.knee_cycles) == pytest.approx((5, 1e6))
    assert curve.life_scatter_ratio == pytest.approx(life_ratio, rel=1e-4)
    assert curve.stress_scatter_ratio == pytest.approx(life_ratio ** (1 / 5), rel=1e-4)
