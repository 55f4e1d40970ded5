"""Kt fits and Kf formulas against worked examples and limiting cases."""

import math

import pytest

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import Loading, Notch, resolve_shape
from testdata.engineering.notch import handbook, kf
from testdata.engineering.notch.estimates import NotchedPart, estimate_kf

GROOVE = resolve_shape("semicircular", outer_diameter_mm=25, bore_mm=0, notch_radius_mm=0.5)


def test_the_worked_example_of_gost_25_504():
    shaft = resolve_shape(
        "fillet", outer_diameter_mm=120, section_diameter_mm=100, notch_radius_mm=10
    )
    assert kf.relative_gradient(shaft, Loading.BENDING) == pytest.approx(0.288, abs=5e-4)
    assert kf.kogaev(1.62, 100, 0.288, 650) == pytest.approx(1.86, abs=5e-3)


def test_the_gradient_of_a_shallow_and_a_deep_groove():
    deep = resolve_shape("u", outer_diameter_mm=10, notch_depth_mm=2, notch_radius_mm=0.5)
    assert kf.relative_gradient(GROOVE, Loading.AXIAL) == pytest.approx(2 * (7 / 6) / 0.5)
    assert kf.relative_gradient(deep, Loading.AXIAL) == pytest.approx(4)


def test_peterson_is_half_sensitive_where_the_radius_equals_its_length():
    assert kf.peterson(3, 0.0254, 2070) == pytest.approx(2)


@pytest.mark.parametrize(
    ("notch", "root_a"), [(Notch.HOLE, 177), (Notch.FILLET, 139), (Notch.V, 104)]
)
def test_heywood_has_a_constant_for_each_notch(notch, root_a):
    assert kf.heywood(2, notch, 1, root_a) == pytest.approx(1)


@pytest.mark.parametrize(("cycles", "expected"), [(1, 1), (1e3, 2), (1e6, 4), (1e8, 4)])
def test_kf_grows_with_life(cycles, expected):
    assert kf.kf_at_life(4, cycles) == pytest.approx(expected)


@pytest.mark.parametrize(("loading", "exact"), [(Loading.AXIAL, 2.875), (Loading.BENDING, 2.709)])
def test_the_groove_fits_are_near_the_reference_finite_elements(loading, exact):
    assert handbook.handbook_kt(GROOVE, loading) == pytest.approx(exact, rel=0.04)


def test_a_tiny_hole_gives_kirsch_s_three():
    assert handbook.cross_hole_gross_kt(100, 50, 0.001) == pytest.approx(3, abs=1e-3)


def test_the_cross_hole_fit_by_hand():
    """x = 0.2, b = 0.5: 3 + 0.63275 x + 9.144875 x²."""
    assert handbook.cross_hole_gross_kt(100, 50, 20) == pytest.approx(3.492345)


def test_a_narrow_hole_takes_two_slots_from_the_wall():
    lost = 2 * 0.5 * 5 / (math.pi / 4 * (100**2 - 90**2))
    assert 1 - handbook.net_area_ratio(100, 90, 0.5) == pytest.approx(lost, rel=1e-4)


def test_a_tube_has_no_groove_fit():
    tube = resolve_shape("semicircular", outer_diameter_mm=25, bore_mm=15, notch_radius_mm=0.5)
    with pytest.raises(InputError, match="No handbook fit"):
        handbook.handbook_kt(tube, Loading.AXIAL)


def test_steel_constants_are_not_used_for_other_metals():
    part = NotchedPart(GROOVE, Loading.AXIAL, 3, False, 800, 900, q=0.5)
    first, *others = estimate_kf(part)
    assert first.kf == 2
    assert {(each.kf, each.note) for each in others} == {
        (None, "Its constants are for steels only.")
    }
