"""The `rainflow` and `spectrum-life` calculations, beyond their reference cases."""

import pytest

CURVE = {"limit_mpa": 100, "knee_cycles": 1e6, "slope_k": 4}
ONE_LEVEL = CURVE | {"amplitudes_mpa": [200], "counts": [625]}


def test_no_damage_gives_no_life_rather_than_an_infinite_one(calculate):
    answer, status = calculate(
        "spectrum-life", CURVE | {"amplitudes_mpa": [50], "counts": [1], "rule": "original"}
    )
    assert (status, answer["damage"], answer["cycles"], answer["median"]) == (0, 0, None, None)


def test_the_answer_says_which_sum_is_failure(calculate):
    answer, _status = calculate("spectrum-life", ONE_LEVEL | {"damage_sum": 0.5, "block_hours": 2})
    assert answer["cycles"] == pytest.approx(62_500)
    assert answer["median"] == pytest.approx({"cycles": 31_250, "blocks": 50, "hours": 100})
    assert "Failure is taken at a damage sum of 0.5, as you gave it." in answer["assumptions"]


@pytest.mark.parametrize(
    ("loading", "equivalent_mpa"), [("axial", 180), ("bending", 220), ("torsion", 220)]
)
def test_a_compressive_mean_helps_only_under_axial_load(calculate, loading, equivalent_mpa):
    inputs = ONE_LEVEL | {"means_mpa": [-100], "mean_stress_sensitivity": 0.2, "loading": loading}
    answer, _status = calculate("spectrum-life", inputs)
    assert answer["cycles"] == pytest.approx(1e6 * (equivalent_mpa / 100) ** -4)


@pytest.mark.parametrize(("loading", "warned"), [("axial", False), ("torsion", True)])
def test_cycles_above_yield_are_warned_of(calculate, loading, warned):
    answer, _status = calculate("spectrum-life", ONE_LEVEL | {"yield_mpa": 300, "loading": loading})
    assert any("the part yields at 173.1 MPa" in each for each in answer["warnings"]) == warned


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        (CURVE, "history_mpa"),
        (ONE_LEVEL | {"history_mpa": [0, 1]}, "history_mpa"),
        (ONE_LEVEL | {"counts": [1, 2]}, "counts"),
        (ONE_LEVEL | {"slope_k": -0.1}, "slope_k"),
        (ONE_LEVEL | {"ultimate_mpa": 150}, "amplitudes_mpa"),
        (CURVE | {"history_mpa": [0, 300]}, "mean_stress_sensitivity"),
        (CURVE | {"history_mpa": [-3e8, 3e8]}, "history_mpa"),
    ],
)
def test_a_refusal_names_its_input(calculate, inputs, field):
    answer, status = calculate("spectrum-life", inputs)
    assert status == 1
    assert answer["error"].startswith(f"{field}: ")
