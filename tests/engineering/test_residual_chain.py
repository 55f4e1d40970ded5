"""Balance, the witness transfer, the stress under the root and its map."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import resolve_shape
from testdata.engineering.profile import Profile
from testdata.engineering.residual.balance import smooth_stress
from testdata.engineering.residual.chain import root_stress
from testdata.engineering.residual.stress_map import stress_map

ROLLED = Profile.checked(np.linspace(0, 0.8, 9), [-300, -370, -390, -360, -290, -190, -90, -10, 30])
SLEEVE = resolve_shape("none", outer_diameter_mm=51.5, bore_mm=45)
GROOVE = resolve_shape("semicircular", outer_diameter_mm=25, bore_mm=15, notch_depth_mm=0.3)
DEEP = resolve_shape("u", outer_diameter_mm=20, bore_mm=0, notch_depth_mm=2, notch_radius_mm=1)
THREAD = resolve_shape("thread", outer_diameter_mm=16, bore_mm=0, pitch_mm=2)


def thermoelastic(shape, depth, own_stress):
    """σ_z at the depths and in the core, given the stress of the initial strain alone."""
    outer, bore = shape.outer_diameter_mm / 2, shape.bore_mm / 2
    force, _error = quad(
        lambda a: np.interp(a, depth, own_stress) * 2 * (outer - a), 0, depth[-1], points=depth
    )
    core = -force / (outer**2 - bore**2)
    return own_stress + core, core


@pytest.mark.parametrize("part", [GROOVE, DEEP, SLEEVE])
@pytest.mark.parametrize("first", [0, 0.02])
def test_witness_and_part_share_one_initial_strain(part, first):
    depth, own = np.array([first, 0.1, 0.35, 0.9]), np.array([-400.0, -520, -300, -15])
    on_sleeve, _core = thermoelastic(SLEEVE, depth, own)
    expected, core = thermoelastic(part, depth, own)
    found = smooth_stress(part, Profile.checked(depth, on_sleeve), SLEEVE)
    assert found.profile.stress_mpa == pytest.approx(expected)
    assert found.core_stress_mpa == pytest.approx(core)


@pytest.mark.parametrize("shape", [GROOVE, DEEP, THREAD], ids=lambda shape: shape.notch)
def test_every_cut_section_is_in_axial_balance(shape):
    layer_force = -np.trapezoid(ROLLED.stress_mpa, ROLLED.depth_mm) * shape.outer_diameter_mm / 2
    for root in root_stress(shape, ROLLED, SLEEVE).roots:
        depth = np.linspace(0, (shape.section_diameter_mm - shape.bore_mm) / 2, 20_000)
        force = root.profile.at(depth) * (shape.section_diameter_mm / 2 - depth)
        assert abs(np.trapezoid(force, depth)) < 5e-4 * layer_force


@pytest.mark.parametrize(("shape", "witness"), [(GROOVE, None), (DEEP, SLEEVE), (THREAD, SLEEVE)])
def test_uncertainty_is_that_of_moving_each_point_in_turn(shape, witness):
    spread = np.linspace(30, 5, 9)
    result = root_stress(shape, replace(ROLLED, uncertainty_mpa=spread), witness)
    moved = [
        root_stress(shape, replace(ROLLED, stress_mpa=ROLLED.stress_mpa + step), witness)
        for step in np.diag(spread)
    ]
    changes = [each.average_stress_mpa - result.average_stress_mpa for each in moved]
    assert result.uncertainty_mpa == pytest.approx(np.linalg.norm(changes))
    layers = [each.part_profile.stress_mpa - result.part_profile.stress_mpa for each in moved]
    assert result.part_profile.uncertainty_mpa == pytest.approx(np.linalg.norm(layers, axis=0))
    assert moved[0].uncertainty_mpa is None


def test_more_points_on_the_same_lines_change_nothing():
    depth = np.linspace(0, 0.8, 4001)
    dense = root_stress(GROOVE, Profile.checked(depth, ROLLED.at(depth)))
    assert dense.average_stress_mpa == pytest.approx(root_stress(GROOVE, ROLLED).average_stress_mpa)


def test_a_film_far_thinner_than_any_element_acts_by_its_force():
    films = [Profile.checked([0, depth], [-0.1 / depth, 0]) for depth in (1e-4, 1e-2)]
    thin, thick = (root_stress(DEEP, film).average_stress_mpa for film in films)
    assert thin == pytest.approx(thick, rel=0.005)


def test_the_least_compressed_thread_root_governs():
    result = root_stress(THREAD, ROLLED)
    averages = [root.average_stress_mpa for root in result.roots]
    assert [root.number for root in result.roots] == [1, 2, 3, 4, 5]
    assert averages[0] == min(averages)
    assert result.average_stress_mpa == max(averages) == averages[result.governing_root - 1]


def test_a_measured_crack_depth_replaces_the_formula():
    result = root_stress(GROOVE, ROLLED, critical_depth_mm=0.2)
    depth = 0.2 * np.sin((np.arange(2000) + 0.5) / 2000 * np.pi / 2)
    assert result.average_stress_mpa == pytest.approx(result.root_profile.at(depth).mean(), 1e-5)


def test_warnings():
    def warnings(shape=GROOVE, profile=ROLLED, **options):
        return " ".join(root_stress(shape, profile, **options).warnings)

    assert not warnings(true_fracture_strength_mpa=1500)
    assert "true fracture strength" in warnings(true_fracture_strength_mpa=900)
    assert "still compressive" in warnings(profile=Profile.checked([0, 0.2], [-300, -200]))
    assert "too deep" in warnings(profile=Profile.checked([0, 4.5], [-300, 0]))


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"profile": Profile.checked([0, 50, 300], [-300, -200, 0])}, "profile"),
        ({"profile": Profile.checked([0, 4.9999], [-300, 0])}, "profile"),
        ({"witness": replace(SLEEVE, bore_mm=50)}, "profile"),
        ({"witness": replace(SLEEVE, bore_mm=None)}, "witness"),
        ({"critical_depth_mm": 0}, "critical_depth_mm"),
        ({"critical_depth_mm": 5}, "critical_depth_mm"),
        ({"true_fracture_strength_mpa": -1}, "true_fracture_strength_mpa"),
        ({"shape": replace(GROOVE, bore_mm=24.2)}, "bore_mm"),
        ({"shape": resolve_shape("hole", outer_diameter_mm=24, hole_diameter_mm=3)}, "notch"),
    ],
)
def test_refusals_name_their_field(changes, field):
    with pytest.raises(InputError) as refusal:
        root_stress(**{"shape": GROOVE, "profile": ROLLED} | changes)
    assert refusal.value.field == field


@pytest.mark.parametrize("shape", [GROOVE, DEEP, THREAD], ids=lambda shape: shape.notch)
def test_map_agrees_with_the_root_profile_and_its_outline(shape):
    drawn = stress_map(shape, ROLLED, SLEEVE)
    z, depth = np.array(drawn.z_mm), np.array(drawn.depth_mm)
    stress = np.array(drawn.stress_mpa, dtype=float)
    assert np.diff(z) == pytest.approx(z[1] - z[0])

    below = depth > shape.notch_depth_mm
    expected = root_stress(shape, ROLLED, SLEEVE).roots[0].profile
    under_root = stress[below, np.abs(z).argmin()]
    assert under_root == pytest.approx(expected.at(depth[below] - shape.notch_depth_mm), abs=1)

    cover = depth[:, None] - np.interp(z, drawn.outline_z_mm, drawn.outline_depth_mm)
    assert np.isnan(stress[cover < -0.02]).all()
    assert np.isfinite(stress[cover > 0.02]).all()
