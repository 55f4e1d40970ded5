"""The mean of replicates, and what a drawing specifies of a profile."""

import math

import numpy as np
import pytest

from testdata.engineering.profile import Profile
from testdata.engineering.residual.features import Feature, depth_of_fall, stress_features
from testdata.engineering.residual.replicates import (
    mean_features,
    mean_profile,
    odd_ones,
    replicate_mean,
    share_left,
)
from testdata.engineering.residual.shot import nominal_shot_mm


def test_three_replicates_by_hand():
    mean = replicate_mean([-234, -208, -249], [None] * 3)
    found = (mean.value, mean.deviation, mean.standard_error)
    assert found == pytest.approx((-230.3, 20.7, 12.0), abs=0.05)


@pytest.mark.parametrize(
    ("values", "errors", "deviation"),
    [
        ([-200, -200], [None, None], 10),  # 5 % of the mean
        ([-200, -201], [30, 40], math.sqrt((30**2 + 40**2) / 2)),
        ([-200, -201], [30, None], 30),
        ([-100, -300], [30, 40], 100 * math.sqrt(2)),
    ],
)
def test_agreement_by_chance_does_not_shrink_the_error(values, errors, deviation):
    assert replicate_mean(values, errors).standard_error == pytest.approx(deviation / math.sqrt(2))


@pytest.mark.parametrize(
    ("values", "odd"),
    [
        ([-234, -208, -249], []),
        ([-234, -100], []),
        ([-234, -120, -249], [1]),
        ([-234, -208, -249, -150], [3]),
        ([-230, -240, -235, -225, -100, -105], [4, 5]),
        ([-200, -200, -205], []),
    ],
)
def test_odd_replicates(values, odd):
    assert odd_ones(values, [None] * len(values)) == odd


def test_a_replicate_within_its_own_wide_error_is_not_odd():
    assert odd_ones([-234, -150, -249], [5, 60, 5]) == []


def test_the_mean_profile_covers_only_the_shared_depths():
    short = Profile.checked([0.1, 0.3], [-300, -100])
    long = Profile.checked([0, 0.2, 0.6], [-500, -300, 100])
    mean = mean_profile([short, long])
    assert mean.profile.depth_mm.tolist() == [0.1, 0.2, 0.3]
    assert mean.profile.stress_mpa == pytest.approx([-350, -250, -150])
    assert mean.deviation_mpa == pytest.approx([100 / math.sqrt(2)] * 3)
    assert mean_features([short, long]).layer_depth_mm == Feature(0.3, deeper=True)
    assert mean_profile([short, Profile.checked([0.4, 0.5], [0, 0])]) is None


def test_the_layer_ends_below_the_peak_and_not_at_a_tensile_skin():
    profile = Profile.checked([0, 0.1, 0.2, 0.4, 0.5], [50, -400, -300, 100, -10], [10] * 5)
    found = stress_features(profile)
    assert (found.surface_stress_mpa, found.peak_stress_mpa) == (Feature(50, 10), Feature(-400, 10))
    assert (found.peak_depth_mm.value, found.layer_depth_mm.value) == pytest.approx((0.1, 0.35))
    assert found.peak_depth_mm.error == pytest.approx(
        np.linspace(0.05, 0.15, 10_000).std(), rel=1e-3
    )


def test_a_tensile_profile_has_no_layer():
    found = stress_features(Profile.checked([0, 0.1], [200, 0]))
    assert (found.peak_stress_mpa, found.layer_depth_mm) == (None, None)


def test_the_error_of_a_depth_is_that_of_a_simulation():
    depth, hardness = np.array([0.1, 0.5, 0.9]), np.array([700.0, 610, 450])
    noisy = hardness + np.random.default_rng(1).normal(0, 8, (2000, 3))
    simulated = np.std([np.interp(550, each[::-1], depth[::-1]) for each in noisy])
    found = depth_of_fall(depth, hardness, 550, np.full(3, 8.0))
    assert found.value == pytest.approx(0.65)
    assert found.error == pytest.approx(simulated, rel=0.05)


def test_a_case_that_is_soft_outside_never_reached_or_too_deep():
    depth, hardness = np.array([0.05, 0.2, 0.6, 1.0]), np.array([520.0, 700, 600, 500])
    assert depth_of_fall(depth, hardness, 550).value == pytest.approx(0.8)
    assert depth_of_fall(depth, hardness, 750) is None
    assert depth_of_fall(depth, hardness, 400) == Feature(1.0, deeper=True)


def test_the_share_that_is_left():
    share = share_left(Feature(-150, 6), Feature(-200, 8))
    assert (share.value, share.error) == pytest.approx((0.75, 0.75 * math.hypot(0.04, 0.04)))
    assert share_left(Feature(-150, 6), Feature(-10, 8)) is None


@pytest.mark.parametrize(
    ("name", "size"), [("S230", 0.58), ("ASH-110", 0.28), ("CCW 28", 0.71), ("Z300", None)]
)
def test_the_size_of_a_designated_shot(name, size):
    assert nominal_shot_mm(name) == size
