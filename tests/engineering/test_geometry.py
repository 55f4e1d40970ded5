"""Shapes and loading classes."""

import pytest

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import Notch, resolve_shape
from testdata.engineering.loading import LoadCase, LoadingClass


def test_a_thread_follows_from_its_pitch():
    """ISO 724 gives M16×2 a minor diameter of 13.546 mm."""
    shape = resolve_shape("thread", outer_diameter_mm=16, pitch_mm=2)
    assert shape.section_diameter_mm == pytest.approx(13.546, abs=5e-4)


@pytest.mark.parametrize(
    "sizes",
    [
        {"outer_diameter_mm": 25, "notch_radius_mm": 0.3},
        {"outer_diameter_mm": 25, "section_diameter_mm": 24.4},
        {"section_diameter_mm": 24.4, "notch_depth_mm": 0.3},
    ],
)
def test_any_two_sizes_fix_a_semicircular_groove(sizes):
    shape = resolve_shape("semicircular", **sizes)
    found = shape.outer_diameter_mm, shape.section_diameter_mm, shape.notch_radius_mm
    assert found == pytest.approx((25, 24.4, 0.3))


@pytest.mark.parametrize(
    ("notch", "sizes", "field"),
    [
        ("none", {"bore_mm": 30}, "bore_mm"),
        ("u", {"notch_depth_mm": 3, "bore_mm": 20}, "bore_mm"),
        ("u", {"notch_depth_mm": 13}, "notch_depth_mm"),
        ("u", {"notch_depth_mm": 1, "section_diameter_mm": 24}, "notch_depth_mm"),
        ("semicircular", {"notch_depth_mm": 1, "notch_radius_mm": 0.5}, "notch_radius_mm"),
        ("v", {"section_diameter_mm": 26}, "section_diameter_mm"),
        ("hole", {"hole_diameter_mm": 25}, "hole_diameter_mm"),
        ("none", {"pitch_mm": 1}, "pitch_mm"),
        ("u", {"notch_radius_mm": float("nan")}, "notch_radius_mm"),
    ],
)
def test_an_impossible_shape_names_its_field(notch, sizes, field):
    with pytest.raises(InputError) as refusal:
        resolve_shape(notch, outer_diameter_mm=25, **sizes)
    assert refusal.value.field == field


def test_zero_mean_stress_is_the_ratio_minus_one():
    assert LoadCase.of("bending", mean_stress_mpa=0) == LoadCase.of("bending", stress_ratio=-1)


def test_a_ratio_of_zero_is_a_value():
    assert LoadCase.of("axial", 0, 93).stress_ratio == 0


@pytest.mark.parametrize(
    "case", [LoadCase.of("axial", 0, with_nut=True), LoadCase.of("axial", None, -330.5)]
)
def test_a_class_survives_its_key(case):
    original = LoadingClass.of(Notch.THREAD, case)
    assert LoadingClass.from_key(original.key) == original
