"""From a batch's tests to its limit and line, and on into the gain, ψ and Kf."""

import math

import pytest
from scipy.stats import t

from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.outcome import Missing
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.baseline import gain_over, natural_baseline
from testdata.analyses.sn.curves import curve_of
from testdata.analyses.sn.evaluation import Evaluation
from testdata.analyses.sn.lines import line_of
from testdata.models import Origin
from tests.analyses.support import staircase
from tests.factories import (
    make_batch,
    make_geometry,
    make_measurement,
    make_source,
    make_test,
    make_twin,
)

pytestmark = pytest.mark.django_db


def reach(limit):
    """Half the manual's interval for four fractures: 1.15 t s / √n."""
    return 1.15 * t.ppf(0.975, 3) * max(10, 0.03 * limit) / 2


def said(value):
    return " ".join(value.warnings)


def test_the_uncertainty_of_both_limits_reaches_the_gain_and_psi():
    twin = staircase(make_twin(staircase(make_batch(), 200)), 260)
    make_measurement(twin)
    results, spread = BatchResults.of(twin), math.hypot(reach(200), reach(260))
    assert results.limit.interval == pytest.approx((260 - reach(260), 260 + reach(260)))
    assert results.gain.interval == pytest.approx((60 - spread, 60 + spread))
    assert results.psi.interval == pytest.approx(((60 - spread) / 100, (60 + spread) / 100))


def test_the_uncertainty_of_both_limits_reaches_kf():
    notched = staircase(make_batch(), 200)
    staircase(make_batch(lot=notched.lot, geometry=make_geometry(notch="none")), 400)
    kf = NotchFactors(BatchResults.of(notched)).measured
    down = math.hypot(math.log(1 - reach(400) / 400), math.log(1 + reach(200) / 200))
    up = math.hypot(math.log(1 + reach(400) / 400), math.log(1 - reach(200) / 200))
    assert kf.interval == pytest.approx((2 * math.exp(-down), 2 * math.exp(up)))


def test_a_staircase_that_ends_on_a_mixed_level_is_found_among_finite_life_tests():
    batch = make_batch()
    for stress in (300, 300, 250):
        make_test(batch, stress, 1e13 / stress**3)
    for stress, broke in [(210, 1), (200, 1), (190, 0), (200, 0), (210, 1), (200, 0), (210, 0)]:
        make_test(batch, stress, *((2e6, "fracture") if broke else (3e6, "runout")))
    evaluation = Evaluation(BatchResults.of(batch))
    assert evaluation.results.limit.value == pytest.approx((210 + 200 + 210) / 3 - 5)
    assert [use.remark for _, use, _ in evaluation.uses[:4]] == ["outside the staircase"] * 3 + [""]


@pytest.mark.parametrize(
    ("cycle", "own_mean", "stray_mean"),
    [
        ({"stress_ratio": -1}, 2, 80),
        ({"stress_ratio": 0}, 200, 0),
        ({"stress_ratio": None, "mean_stress_mpa": 330}, 330, 200),
    ],
)
def test_a_test_at_another_mean_stress_stays_out(cycle, own_mean, stray_mean):
    batch = staircase(make_batch(**cycle), 200, mean_stress_mpa=own_mean)
    stray = make_test(batch, 190, 5e4, mean_stress_mpa=stray_mean)
    results = BatchResults.of(batch)
    assert results.limit.value == 200
    assert "mean stress is not that of the batch's loading are left out (1)" in said(results.limit)
    assert stray not in curve_of(results).tests


def test_mixed_means_are_named_where_the_batch_states_no_cycle():
    batch = staircase(make_batch(stress_ratio=None), 200, mean_stress_mpa=50)
    assert "different mean" not in said(BatchResults.of(batch).limit)
    make_test(batch, 210, mean_stress_mpa=150)
    assert "different mean stresses are pooled" in said(BatchResults.of(batch).limit)


def test_mixed_criteria_of_a_reference_are_named_on_the_gain():
    reference = staircase(make_batch(code="plain"), 200, failure_criterion="separation")
    make_test(reference, 210, failure_criterion="crack")
    results = BatchResults.of(staircase(make_twin(reference), 260))
    assert "plain: Lives to different failure criteria" in said(results.gain)
    assert "different failure criteria" in said(curve_of(results.reference))


@pytest.mark.parametrize(("method", "used"), [("", 200), ("reported", 240)])
def test_a_contradicted_reported_limit_is_named_whichever_is_used(method, used):
    batch = staircase(make_batch(reported_limit_mpa=240, limit_method=method), 200)
    limit = BatchResults.of(batch).limit
    assert limit.value == used
    assert "contradict the reported limit of 240 MPa" in said(limit)


def test_a_reported_limit_within_the_interval_is_not_contradicted():
    limit = BatchResults.of(staircase(make_batch(reported_limit_mpa=210), 200)).limit
    assert "reported" not in said(limit)


def test_runouts_above_a_reported_limit_speak_against_it():
    batch = make_batch(reported_limit_mpa=150)
    make_test(batch, 200, 3e6, "runout")
    assert "no specimen failed up to 200 MPa" in said(BatchResults.of(batch).limit)


def test_uneven_runouts_without_a_base_are_named():
    batch = staircase(make_batch(base_cycles=None), 200)
    make_test(batch, 190, 2e5, "runout")
    assert "has no run-out limit" in said(BatchResults.of(batch).limit)


def test_a_batch_without_a_reported_line_gives_its_fitted_one():
    batch = make_batch()
    for stress in (400, 300, 200):
        for factor in (1.2, 1 / 1.2):
            make_test(batch, stress, factor * (stress / 2000) ** -5)
    line = line_of(BatchResults.of(batch))
    assert (line.coefficient_mpa, line.exponent) == pytest.approx((2000, -0.2))
    assert (line.origin, line.covers(1e4), line.covers(1e6)) == (Origin.TESTS, True, False)


def test_tests_that_hide_the_slope_give_no_line():
    batch = make_batch()
    for stress, cycles in [(200, 1e5), (200, 9e5), (205, 8e4), (205, 8e5)]:
        make_test(batch, stress, cycles)
    with pytest.raises(Missing, match="known slope"):
        line_of(BatchResults.of(batch))


def test_the_natural_baseline_is_the_common_reference():
    first, reference = make_batch(reported_limit_mpa=90), make_batch(reported_limit_mpa=100)
    compared = [BatchResults.of(each) for each in (first, reference, make_twin(reference))]
    assert natural_baseline(compared).batch == reference


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"loading": "axial"}, "same loading"),
        ({"stress_ratio": 0}, "same loading"),
        ({"stress_ratio": None}, "does not state its loading"),
        ({"reported_limit_mpa": None}, "no limit yet"),
    ],
)
def test_no_gain_over_an_unlike_baseline(other, words):
    batch, baseline = make_batch(reported_limit_mpa=150), {"reported_limit_mpa": 100} | other
    with pytest.raises(Missing, match=words):
        gain_over(BatchResults.of(batch), BatchResults.of(make_batch(**baseline)))


def test_no_gain_between_synthetic_and_real():
    made_up = make_batch(source=make_source(kind="synthetic"), reported_limit_mpa=150)
    with pytest.raises(Missing, match="synthetic"):
        gain_over(BatchResults.of(made_up), BatchResults.of(make_batch(reported_limit_mpa=100)))
