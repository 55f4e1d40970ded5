"""The gain's bound from a lab's first one or two pairs, in a seeded simulation."""

import numpy as np
import pytest

from testdata.engineering.hardening.calibration import Estimate, gain_deviation
from testdata.engineering.hardening.first_pairs import fit_first_pairs, pairs_disagree
from testdata.engineering.hardening.weighted import Evidence

RUNS = 2000
LIMIT_ERROR_MPA = 6
"""The standard error of the limit from a staircase of about twelve specimens."""


def evidence_of(psi, stress_mpa, stress_error_mpa=0.0, limit_error_mpa=LIMIT_ERROR_MPA):
    """Pairs that share one unhardened batch."""
    count = len(psi)
    return Evidence(
        psi=np.array(psi),
        average_stress_mpa=np.array(stress_mpa, float),
        gain_error_mpa=np.full(count, limit_error_mpa * 2**0.5),
        stress_error_mpa=np.full(count, stress_error_mpa),
        kt=np.full(count, 2.0),
        reference=np.ones(count),
        reference_error_mpa=np.full(count, limit_error_mpa),
    )


def share_above_the_bound(pairs, true_scatter, stress_error_mpa):
    """Each lab measures its pairs with noise, and then predicts a part with a ψ of its own."""
    rng = np.random.default_rng(29)
    held = 0
    for _ in range(RUNS):
        psi = rng.normal(0.35, true_scatter, pairs + 1)
        stress_mpa = rng.uniform(-400, -120, pairs + 1)
        true_gain_mpa = -psi * stress_mpa
        seen_stress_mpa = stress_mpa + rng.normal(0, stress_error_mpa, pairs + 1)
        limit_errors_mpa = rng.normal(0, LIMIT_ERROR_MPA, pairs + 1)
        seen_gain_mpa = true_gain_mpa[1:] + limit_errors_mpa[1:] - limit_errors_mpa[0]
        seen_psi = seen_gain_mpa / -seen_stress_mpa[1:]

        fit = fit_first_pairs(evidence_of(seen_psi, seen_stress_mpa[1:], stress_error_mpa))
        deviation = gain_deviation(fit, seen_stress_mpa[0], stress_error_mpa)
        gain = Estimate.student(-fit.psi * seen_stress_mpa[0], deviation, fit.freedom)
        held += true_gain_mpa[0] >= gain.lower_bound
    return held / RUNS


@pytest.mark.parametrize("pairs", [1, 2])
@pytest.mark.parametrize(("true_scatter", "stress_error_mpa"), [(0.015, 0), (0.06, 0), (0.06, 20)])
def test_the_bound_holds_at_least_93_times_in_100(pairs, true_scatter, stress_error_mpa):
    share = share_above_the_bound(pairs, true_scatter, stress_error_mpa)
    assert share >= 0.93
    if true_scatter == 0.06:  # At the assumed scatter the bound is no wider than it must be.
        assert share <= 0.97


def test_two_pairs_share_the_error_of_their_reference():
    fit = fit_first_pairs(evidence_of([0.3, 0.4], [-100, -100], limit_error_mpa=5))
    of_the_mean = (0.06**2 + 0.05**2) / 2 + 0.05**2
    assert (fit.psi, fit.deviation) == pytest.approx((0.35, (0.06**2 + of_the_mean) ** 0.5))


def test_the_more_precise_pair_weighs_more():
    fit = fit_first_pairs(evidence_of([0.3, 0.4], [-400, -50], limit_error_mpa=5))
    weights = 1 / (0.06**2 + 50 / np.array([400, 50]) ** 2)
    assert fit.psi == pytest.approx(np.average([0.3, 0.4], weights=weights))


def test_pairs_that_differ_by_far_more_than_the_assumed_scatter_disagree():
    assert not pairs_disagree(evidence_of([0.3, 0.45], [-300, -300]))
    assert pairs_disagree(evidence_of([0.3, 0.55], [-300, -300]))
