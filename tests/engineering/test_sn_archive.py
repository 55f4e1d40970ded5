"""The learned scatter and the plan, against sampling done here and a short run of the benchmark."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import archive as benchmark
from benchmarks.archive import LABS, Lab, staircase
from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle
from testdata.engineering.sn.archive import ANY_LAB, Expectation, Judgement, lesson_of
from testdata.engineering.sn.effort import finite_life_levels
from testdata.engineering.sn.outcomes import aimed_level
from testdata.engineering.sn.planning import round_step
from testdata.engineering.sn.proof import Target, prove
from testdata.engineering.sn.series import Series

POOL = 60
SCALES = [0.008, 0.016, 0.032, 0.064]


def earlier(count, scatter, step_mpa, seed=1):
    rng = np.random.default_rng(seed)
    return [staircase(rng, 13, scatter, 300, step_mpa) for _ in range(count)]


def learned(series):
    return Expectation.learned([lesson_of(each).table for each in series])


def sampled(rng, series, typical, spread, scale):
    """A median and a scatter for each sampled lab, and the probability of the series' outcomes."""
    scatter = rng.lognormal(np.log(typical), spread)
    median = np.log10(series.stress_mpa[0]) + scale * rng.standard_t(4, scatter.shape)
    z = (np.log10(series.stress_mpa)[:, None] - median.ravel()) / scatter.ravel()
    chances = stats.norm.cdf(np.where(series.runout[:, None], -z, z)).prod(axis=0)
    return median, scatter, chances.reshape(scatter.shape)


def test_the_bound_agrees_with_sampling_the_whole_model():
    """Labs are drawn from the prior and weighted by how well they explain the earlier series."""
    rng = np.random.default_rng(0)
    *before, series = earlier(4, 0.02, 14)
    shape = (600, 200)
    typical = np.broadcast_to(rng.lognormal(np.log(0.03), 0.6, (600, 1)), shape)
    spread, scale = rng.choice([0.3, 0.45, 0.65], (600, 1)), rng.choice(SCALES, (600, 1))
    of_lab = np.prod(
        [sampled(rng, each, typical, spread, scale)[2].mean(axis=1) for each in before], axis=0
    )
    unlike = rng.random(shape) < 0.1
    typical = np.where(unlike, rng.lognormal(np.log(0.03), 0.6, shape), typical)
    median, scatter, chances = sampled(rng, series, typical, spread, scale)
    values = 10 ** (median - 2.3263 * scatter).ravel()
    weights = (of_lab[:, None] * chances).ravel()
    expected = np.quantile(values, [0.5, 0.05], weights=weights, method="inverted_cdf")
    found = Judgement(series, learned(before)).strength().survival(99)
    assert [found.amplitude_mpa, found.lower_bound_mpa] == pytest.approx(expected, rel=0.025)


def test_a_long_series_finds_the_true_value_whatever_the_archive_says():
    series = staircase(np.random.default_rng(1), 5000, 0.02, 300, 14)
    for expected in (ANY_LAB, learned(earlier(20, 0.05, 30))):
        found = Judgement(series, expected).strength().survival(99)
        truth = 300 * 10 ** (-2.3263 * 0.02)
        assert found.lower_bound_mpa < found.amplitude_mpa == pytest.approx(truth, rel=0.01)


def test_a_series_that_scatters_far_more_is_judged_as_if_alone():
    expected = learned(earlier(20, 0.01, 7))
    wild = Series.checked(
        [300, 270, 240, 270, 300, 330, 360, 330, 300, 270, 300, 330],
        [0, 0, 1, 1, 1, 1, 0, 0, 0, 1, 1, 0],
    )
    assert Judgement(wild, expected).stands_out
    bounds = [Judgement(wild, each).strength().lower_bound(99) for each in (expected, ANY_LAB)]
    assert bounds[0] == bounds[1]
    assert not Judgement(earlier(1, 0.01, 7, seed=9)[0], expected).stands_out


@pytest.mark.parametrize(
    ("stress", "runout", "aimed"),
    [
        ([320, 310, 300, 310], [0, 0, 1, 0], 320),
        ([300, 310, 310, 320], [1, 0, 1, 0], 310),
        ([500, 450, 320, 310, 300, 310], [0, 0, 0, 0, 1, 0], 320),
        ([500, 500, 280, 300, 300, 320], [0, 0, 1, 1, 0, 0], 300),
    ],
)
def test_the_level_that_was_aimed_at(stress, runout, aimed):
    assert aimed_level(Series.checked(stress, runout)) == aimed


@pytest.mark.parametrize(
    ("stress", "runout"), [([300, 310], [1, 1]), ([100, 300], [1, 0]), ([300, 300], [1, 0])]
)
def test_tests_that_locate_no_limit_give_no_bound_and_teach_nothing(stress, runout):
    with pytest.raises(InputError):
        Judgement(Series.checked(stress, runout))
    assert lesson_of(Series.checked(stress, runout)) is None


def test_a_proof_takes_more_confidence_away_from_the_planned_number():
    judgement = Judgement(earlier(1, 0.02, 14)[0])
    needed = [prove(Target(295), judgement, planned).needed for planned in (20, 13, 8, None)]
    assert needed == [0.99, 0.95, 0.99, 0.99]
    assert prove(Target(295), judgement, finished=True).needed == 0.95
    assert prove(Target(200), judgement).is_met
    assert prove(Target(450), judgement).is_missed


@pytest.mark.parametrize("name", LABS)
def test_the_bound_does_not_clearly_hold_less_often_than_promised(name):
    _bound, held, _stood_out = benchmark.bounds(LABS[name], 13, 20, runs=60, pool=POOL)
    assert stats.binom.cdf(round(60 * held), 60, benchmark.LEAST_HELD) > 0.02


def test_eight_specimens_with_an_archive_do_as_well_as_thirty_without():
    with_archive, thirty = (
        benchmark.bounds(Lab(), count, before, runs=100)[0]
        for count, before in [(8, 20), (30, None)]
    )
    assert with_archive >= thirty


def test_looking_after_every_test_seldom_proves_what_is_false():
    assert benchmark.false_proofs(Lab(), 20, runs=25, pool=POOL).max() <= 0.2


def test_the_planned_number_reaches_its_precision():
    assert benchmark.plans(Lab(), 20, runs=30, pool=POOL)[1] >= benchmark.LEAST_REACHED


def test_finite_life_levels_stay_below_the_strength():
    """At R = 0 the peak is twice the amplitude."""
    assert finite_life_levels(100, Cycle(0), 300, False) == pytest.approx([150, 134.16, 120], 1e-4)
    assert finite_life_levels(100, Cycle(0), 260, False) == []
    assert [round_step(each) for each in (13.8, 0.47, 96)] == [15, 0.5, 100]
