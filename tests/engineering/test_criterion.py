"""Pavlov's criterion against closed forms and numerical quadrature."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from testdata.engineering.checks import InputError
from testdata.engineering.hardening import criterion
from testdata.engineering.hardening.criterion import Extension, average_stress
from testdata.engineering.profile import Profile


def test_a_uniform_stress_is_its_own_average():
    assert average_stress(Profile.checked([0, 1], [-250, -250]), 0.4).average_stress_mpa == (
        pytest.approx(-250)
    )


def test_a_ramp_averages_to_two_over_pi():
    result = average_stress(Profile.checked([0, 0.5], [0, 100]), 0.5)
    assert result.average_stress_mpa == pytest.approx(200 / math.pi)


def test_the_deepest_tenth_carries_29_per_cent():
    step = Profile.checked([0, 0.9, 0.9 + 1e-12, 1], [0, 0, 1, 1])
    assert average_stress(step, 1).average_stress_mpa == pytest.approx(0.287, abs=5e-4)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(
    points=st.dictionaries(st.integers(0, 99), st.integers(-900, 900), min_size=1, max_size=12),
    depth=st.floats(1, 1.5),
)
def test_the_closed_form_equals_quadrature(points, depth):
    depths = [*(key / 100 for key in sorted(points)), 1.5]
    stresses = [*(points[key] for key in sorted(points)), 40]
    kinks = [math.asin(each / depth) for each in depths if each < depth]
    integral, _ = quad(
        lambda angle: np.interp(depth * math.sin(angle), depths, stresses),
        0,
        math.pi / 2,
        points=kinks,
    )
    result = average_stress(Profile.checked(depths, stresses), depth)
    assert result.average_stress_mpa == pytest.approx(2 / math.pi * integral, abs=1e-6)


@pytest.mark.parametrize(
    ("extension", "expected"), [(Extension.HOLD, -300), (Extension.ZERO, -100)]
)
def test_a_short_profile_needs_a_named_extension(extension, expected):
    """Half of the depth carries asin(½) / (π/2), a third, of the weight."""
    short = Profile.checked([0, 0.25], [-300, -300])
    with pytest.raises(InputError, match=r"ends at 0.25 mm.*choose an extension"):
        average_stress(short, 0.5)
    result = average_stress(short, 0.5, extension)
    assert result.average_stress_mpa == pytest.approx(expected)
    assert result.extension == extension
    assert "Extended" in result.notes[0]


def test_a_first_point_below_the_surface_is_held_with_a_note():
    result = average_stress(Profile.checked([0.05, 1], [-200, -200]), 0.5)
    assert result.average_stress_mpa == pytest.approx(-200)
    assert "held up to the surface" in result.notes[0]


def test_depths_in_microns_are_refused():
    with pytest.raises(InputError, match="in mm"):
        average_stress(Profile.checked([20, 100, 300], [-300, -200, 0]), 0.5)


def test_uncertainties_add_in_quadrature():
    result = average_stress(Profile.checked([0, 1], [-100, -50], [10, 20]), 1)
    deep = 2 / math.pi
    assert result.uncertainty_mpa == pytest.approx(math.hypot(10 * (1 - deep), 20 * deep))


@pytest.mark.parametrize(
    ("depths", "stresses", "cause"),
    [
        ([0, 0.1, 0.1], [1, 2, 3], "0.1 mm is repeated"),
        ([0, 0.2, 0.1], [1, 2, 3], "out of order"),
        ([-0.1, 0.1], [1, 2], "negative"),
        ([0, 0.1], [1, math.nan], "finite"),
        ([0, 0.1], [1], "one stress for every depth"),
        ([0], [1], "between 2 and"),
        ([0, 0.1], [-3e8, 0], "in MPa"),
    ],
)
def test_a_bad_profile_is_refused(depths, stresses, cause):
    with pytest.raises(InputError, match=cause):
        Profile.checked(depths, stresses)


def test_tension_lowers_the_limit():
    assert criterion.gain(0.36, 100) == pytest.approx(-36)
    with pytest.raises(InputError, match="no endurance limit"):
        criterion.hardened_limit(30, -36)


def test_psi_is_undefined_at_zero_stress():
    assert criterion.measured_psi(30, 0) is None
    assert criterion.measured_psi(0, -100) == 0


def test_the_interval_of_psi_takes_both_errors():
    """Relative half-widths of 3 % in the gain and 4 % in the stress make 5 %."""
    assert criterion.psi_interval(100, (97, 103), -200, 8 / 1.96) == pytest.approx((0.475, 0.525))
    assert criterion.psi_interval(10, (5, 15), -20, 15) is None
