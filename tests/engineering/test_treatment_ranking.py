"""Ranking treatments, gain against notch depth, and the depth of layer for a wanted gain."""

import numpy as np
import pytest
from rest_framework.exceptions import ValidationError

from testdata.api.calculations import CALCULATIONS
from testdata.engineering.checks import InputError
from testdata.engineering.geometry import resolve_shape
from testdata.engineering.hardening.layer import compressive_depth, layer_depth
from testdata.engineering.hardening.ranking import (
    Candidate,
    gain_against_notch_depth,
    rank_treatments,
)
from testdata.engineering.profile import Profile
from testdata.engineering.residual.chain import root_stress

PSI = 0.36
SIZES = {"notch": "semicircular", "outer_diameter_mm": 25, "bore_mm": 0, "notch_depth_mm": 0.3}
PART = resolve_shape(**SIZES)
PEENED = Candidate(
    "peened",
    Profile.checked(np.arange(8) * 0.05, [-280, -330, -340, -300, -210, -100, -20, 5]),
)
PEAKED = Candidate("peaked", Profile.checked([0, 0.1], [-900, 0]))
FULL = Candidate("full", Profile.checked([0, 0.6, 1], [-250, -250, 0]))
TOO_DEEP = Candidate("too deep", Profile.checked([0, 100], [-300, 0]))
REFERENCE_AVERAGES = [-77.64311, -69.82116]
"""σ̄ of the peened profile under grooves 0.3 and 0.5 mm deep, from the reference cases."""


def gain_when_stretched(stretch):
    profile = Profile(stretch * PEENED.profile.depth_mm, PEENED.profile.stress_mpa)
    return -PSI * root_stress(PART, profile).average_stress_mpa


def test_a_full_profile_beats_a_high_peak():
    ranking = rank_treatments(PART, [PEAKED, TOO_DEEP, PEENED, FULL], PSI)
    assert [each.name for each in ranking.ranked] == ["full", "peened", "peaked"]
    assert ranking.ranked[1].gain_mpa == pytest.approx(-PSI * REFERENCE_AVERAGES[0], rel=0.002)
    assert [name for name, _reason in ranking.refused] == ["too deep"]


def test_a_fault_of_the_part_refuses_the_whole_ranking():
    with pytest.raises(InputError):
        rank_treatments(resolve_shape("none", outer_diameter_mm=25, bore_mm=0), [], PSI)


def test_gain_against_notch_depth():
    points = gain_against_notch_depth(PART, PEENED, PSI, [0.3, 0.5])
    assert [-each.gain_mpa / PSI for each in points] == pytest.approx(REFERENCE_AVERAGES, rel=0.002)


def test_default_notch_depths_stop_short_of_the_bore():
    tube = resolve_shape(**SIZES | {"bore_mm": 21, "notch_depth_mm": 1})
    depths = [each.notch_depth_mm for each in gain_against_notch_depth(tube, PEENED, PSI)]
    assert depths == [0.25, 0.5, 0.75, 1, 1.5]
    with pytest.raises(InputError):
        gain_against_notch_depth(tube, PEENED, PSI, [3])


def test_compressive_depth():
    assert compressive_depth(PEENED.profile) == pytest.approx(0.34)
    assert compressive_depth(Profile.checked([0, 1, 2, 3], [50, -90, 10, -5])) == pytest.approx(1.9)
    assert compressive_depth(Profile.checked([0, 1], [-90, -10])) == 1
    with pytest.raises(InputError):
        compressive_depth(Profile.checked([0, 1], [90, 0]))


@pytest.mark.parametrize("wanted", [0.01, 10, 60, 120])
def test_the_needed_layer_is_the_shallowest_that_gives_the_gain(wanted):
    needed = layer_depth(PART, PEENED, PSI, wanted).needed
    stretch = needed.depth_mm / 0.34
    assert gain_when_stretched(stretch) == pytest.approx(wanted)
    assert max(map(gain_when_stretched, np.linspace(0.01, 0.999, 50) * stretch)) < wanted


def test_a_gain_out_of_reach_comes_with_the_best_attainable():
    result = layer_depth(PART, PEENED, PSI, 500)
    scanned = map(gain_when_stretched, np.linspace(0.1, result.deepest_tried_mm / 0.34, 300))
    assert result.needed is None
    assert result.best.gain_mpa == pytest.approx(max(scanned), rel=1e-3)


def test_calculations():
    given = {"geometry": SIZES, "psi": PSI}
    measured = {"profile": PEENED.profile.as_lists()}
    assert CALCULATIONS["layer-depth"].run(given | measured | {"wanted_gain_mpa": 60})["reachable"]

    rank = CALCULATIONS["rank-treatments"].run
    treatment = measured | {"name": "peened"}
    (row,) = rank(given | {"treatments": [treatment], "notch_depths_mm": [0.5]})["ranked"]
    averages = [each["average_stress_mpa"] for each in (row, *row["against_notch_depth"])]
    assert averages == pytest.approx(REFERENCE_AVERAGES, rel=0.002)
    with pytest.raises(ValidationError, match="name of its own"):
        rank(given | {"treatments": [treatment, treatment]})

    readings = {"kind": "xray-plate", "thickness_mm": 5, "depth_mm": [0, 1], "stress_mpa": [-9, 0]}
    assert CALCULATIONS["reduce-readings"].run({"readings": readings})["hoop"] is None
