"""Each reduction gives back the stress that a forward model started from."""

import math

import numpy as np
import pytest

from testdata.engineering.checks import InputError
from testdata.engineering.hardening.criterion import average_stress
from testdata.engineering.residual.readings import reading_kinds, reduce_readings
from tests.engineering.forward_model import (
    AXIAL,
    DEPTH,
    DIAMETER,
    HOOP,
    NU,
    E,
    H,
    assert_recovers,
    fibres,
    peened,
    relaxed,
    ring_and_strip,
    strip,
)


@pytest.mark.parametrize(
    "depth",
    [DEPTH, DEPTH[1:], DEPTH[::2], np.linspace(0, 0.8, 120), 0.8 * np.linspace(0, 1, 15) ** 2],
    ids=["even", "no zero row", "coarse", "dense", "graded"],
)
def test_ring_and_strip(depth):
    reduced = reduce_readings(ring_and_strip(depth))
    assert_recovers(reduced.axial, AXIAL)
    assert_recovers(reduced.hoop, HOOP)
    assert reduced.axial.uncertainty_mpa is None


def test_strip_alone_is_right_for_a_uniaxial_stress_and_warns():
    reduced = reduce_readings(strip())
    assert_recovers(reduced.axial, AXIAL)
    assert reduced.hoop is None
    assert any("quarter low" in note for note in reduced.notes)


def test_a_gauge_that_was_not_zeroed_changes_nothing():
    readings = strip()
    readings["deflection_mm"] = [f + 5 for f in readings["deflection_mm"]]
    assert_recovers(reduce_readings(readings).axial, AXIAL)


def test_still_gauges_mean_no_stress():
    still = strip() | {"curvature_per_mm": 0, "deflection_mm": [0] * len(DEPTH)}
    assert not reduce_readings(still).axial.stress_mpa.any()


@pytest.mark.parametrize("count", [6, 7, 8, 9])
def test_a_sparsely_read_peak_is_not_taken_for_noise(count):
    reduced = reduce_readings(strip(depth=np.linspace(0, 0.5, count)))
    assert_recovers(reduced.axial, AXIAL, 0.04)
    assert any("few readings" in note for note in reduced.notes)


def test_boring_correction_restores_the_solid_bar():
    """Boring adds a uniform σ_z and Lamé's field of a pressure in the bore."""
    outer, change_z, lame = (DIAMETER + H) / 2, 120.0, 45.0
    strains = {
        "boring_axial_strain": (change_z - NU * 2 * lame) / E,
        "boring_hoop_strain": (2 * lame - NU * change_z) / E,
    }
    reduced = reduce_readings(ring_and_strip() | strains)
    assert_recovers(reduced.axial, lambda a: AXIAL(a) - change_z, 0.002)
    assert_recovers(
        reduced.hoop, lambda a: HOOP(a) - lame * (1 + (outer / (outer - a)) ** 2), 0.002
    )


def test_noise_is_smoothed_and_its_effect_not_understated():
    rng, depth, noise = np.random.default_rng(1), np.linspace(0, 0.8, 41), 2e-4
    exact = strip(depth=depth) | {"deflection_uncertainty_mm": noise}
    profiles = [
        reduce_readings(
            exact | {"deflection_mm": list(rng.normal(exact["deflection_mm"], noise))}
        ).axial
        for _ in range(30)
    ]
    errors = np.array([profile.stress_mpa - AXIAL(depth) for profile in profiles])
    assert np.sqrt(np.mean(errors**2)) < 0.01 * 600
    assert (errors.std(axis=0) < 1.2 * profiles[0].uncertainty_mpa).all()
    averages = [average_stress(profile, 0.4) for profile in profiles]
    scatter = np.std([each.average_stress_mpa for each in averages])
    assert scatter < averages[0].uncertainty_mpa < 5 * scatter


@pytest.mark.parametrize("bore", [0, 4])
def test_xray_on_a_cylinder(bore):
    def shed(removed):
        a, weights = fibres(removed, 4 - bore / 2)
        return np.average(peened(a), weights=weights * (4 - a))

    read = [peened(a) - shed(a) for a in DEPTH]
    readings = {"kind": "xray-cylinder", "outer_diameter_mm": 8, "bore_mm": bore}
    reduced = reduce_readings(readings | {"depth_mm": list(DEPTH), "stress_mpa": read})
    assert_recovers(reduced.axial, lambda a: peened(a) - shed(0), 0.002)


def test_xray_on_a_plate():
    read = [peened(a) - relaxed(peened, a)(a) for a in DEPTH]
    readings = {"kind": "xray-plate", "thickness_mm": H, "depth_mm": list(DEPTH)}
    reduced = reduce_readings(readings | {"stress_mpa": read, "uncertainty_mpa": [20] * 21})
    assert_recovers(reduced.axial, lambda a: peened(a) - relaxed(peened, 0)(a), 0.005)
    assert reduced.axial.uncertainty_mpa[0] >= 20


def test_a_first_xray_reading_below_the_surface_is_held():
    readings = {"kind": "xray-cylinder", "outer_diameter_mm": 10, "depth_mm": [0.5, 1]}
    reduced = reduce_readings(readings | {"stress_mpa": [-100, -100]})
    assert reduced.axial.stress_mpa == pytest.approx(-100 * (1 - 2 * np.log([5 / 4.5, 5 / 4])))
    assert any("held" in note for note in reduced.notes)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"kind": "hole-drilling"}, "kind"),
        ({"kind": ["strip"]}, "kind"),
        ({"thickness": 3}, "thickness"),
        ({"youngs_modulus_mpa": 200}, "youngs_modulus_mpa"),
        ({"thickness_mm": 1}, "depth_mm"),
        ({"mean_diameter_mm": 2}, "mean_diameter_mm"),
        ({"depth_mm": list(DEPTH[::-1])}, "depth_mm"),
        ({"depth_mm": list(DEPTH * 1e-6)}, "depth_mm"),
        ({"growth_mm": [0.0] * 20}, "growth_mm"),
        ({"growth_mm": None}, "growth_mm"),
        ({"deflection_uncertainty_mm": 0.001}, "growth_uncertainty_mm"),
        ({"deflection_mm": list(DEPTH * 100)}, "readings"),
    ],
)
def test_refusals_name_their_field(changes, field):
    with pytest.raises(InputError) as refusal:
        reduce_readings(ring_and_strip() | changes)
    assert refusal.value.field == field


@pytest.mark.parametrize("junk", ["1", True, math.nan, math.inf, 10**400, {}, [[1]], [None]])
def test_junk_is_refused_in_every_place(junk):
    kind, readings = reading_kinds()["ring-and-strip"], ring_and_strip()
    changes = [(each.name, junk) for each in kind.scalars + kind.columns]
    for name, value in changes + [(each.name, [junk] * 21) for each in kind.columns]:
        with pytest.raises(InputError) as refusal:
            reduce_readings(readings | {name: value})
        assert refusal.value.field == name
    with pytest.raises(InputError):
        reduce_readings(junk)
