"""Which ψ a prediction takes, and what it warns of."""

import pytest

from testdata.analyses.hardening.prediction import predict
from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.outcome import Missing
from testdata.analyses.results import BatchResults
from tests.factories import (
    make_batch,
    make_geometry,
    make_lot,
    make_material,
    make_measurement,
    make_source,
    make_test,
    make_twin,
)

pytestmark = pytest.mark.django_db


def hardened(gain=None, kt=None, **fields):
    """σ̄ is −100 MPa. The groove lacks the sizes for finite elements, so its Kt is as stated."""
    stated = {"stated_kt": kt, "stated_kt_loading": "bending"} if kt else {}
    fields.setdefault("geometry", make_geometry(notch="v", section_diameter_mm=20, **stated))
    batch = make_batch(reported_gain_mpa=gain, **fields)
    make_measurement(batch)
    batch.sign_off()
    return batch


def prediction_for(batch):
    return predict(BatchResults.of(batch))


def test_three_batches_give_their_mean_with_a_student_interval():
    for gain in (30, 35, 40):
        hardened(gain)
    gain = prediction_for(hardened(90)).gain
    # Of the variance of 5², half of the stated 2.5² is put down to the measuring.
    scatter = 5**2 - 2.5**2 / 2
    error = (scatter + (scatter + 2.5**2) / 3) ** 0.5
    assert (gain.value, gain.high, gain.lower_bound) == pytest.approx(
        (35, 35 + 4.303 * error, 35 - 2.920 * error), rel=1e-3
    )


@pytest.mark.parametrize("gains", [(30,), (30, 34)])
def test_the_first_pairs_give_their_mean_with_a_wide_bound(gains):
    for gain in gains:
        hardened(gain)
    mean = sum(gains) / len(gains)
    # τ = 0.06 is 6 MPa of gain, in the new part and in each pair, whose own error is 2.5 MPa.
    error = (6**2 + (6**2 + 2.5**2) / len(gains)) ** 0.5
    gain = prediction_for(hardened()).gain
    assert (gain.value, gain.lower_bound) == pytest.approx((mean, mean - 1.645 * error), rel=1e-3)


def test_no_batch_leaves_the_published_value_without_an_interval():
    prediction = prediction_for(hardened())
    assert (prediction.gain.value, prediction.gain.lower_bound) == (pytest.approx(36), None)
    assert any("no interval" in warning for warning in prediction.warnings)


def test_a_line_takes_only_batches_with_its_own_kind_of_kt():
    for step in range(8):
        hardened(40 - step, kt=2 + step / 10)
    hardened(90), hardened(90, geometry=make_geometry())
    prediction = prediction_for(hardened(kt=3))
    assert (prediction.calibration.survey.count, prediction.gain.value) == (8, pytest.approx(30))
    assert prediction.warnings[0] == (
        "Here Kt is 3, but the evidence runs from 2 to 2.7. "
        "That is 1.11 times the nearest tested value."
    )
    assert prediction_for(hardened(geometry=make_geometry())).calibration.method == "mean"


@pytest.mark.parametrize(
    "apart",
    [
        lambda: {"source": make_source(kind="synthetic")},
        lambda: {"lot": make_lot(source=make_source(kind="synthetic"))},
        lambda: {"lot": make_lot(material=make_material(material_class="aluminium"))},
        lambda: {"temperature_c": 300},
        lambda: {"temperature_c": -60},
        lambda: {"loading": "axial"},
        lambda: {"stress_ratio": 0},
        lambda: {"geometry": make_geometry(notch="thread")},
    ],
)
def test_other_classes_and_synthetic_batches_do_not_calibrate(apart):
    for gain in (10, 11, 12):
        hardened(gain, **apart())
    assert prediction_for(hardened()).calibration.method == "published"


def test_torsion_is_not_predicted():
    with pytest.raises(Missing, match=r"No ψ is known.*torsion"):
        prediction_for(hardened(loading="torsion"))


def test_an_unapproved_lot_is_named():
    batch = hardened()
    assert f"Lot {batch.lot} is not approved." in prediction_for(batch).warnings
    batch.lot.approve()
    assert not any("approved" in warning for warning in prediction_for(batch).warnings)


def test_a_reference_of_another_shape_gives_no_gain():
    reference = make_batch(reported_limit_mpa=100)
    twin = make_twin(reference, reported_limit_mpa=150, geometry=make_geometry(notch_radius_mm=1))
    assert "another geometry" in BatchResults.of(twin).gain.message


def test_a_notch_hardened_after_cutting_needs_the_process():
    twin = make_twin(make_batch(), notch_made="before")
    make_measurement(twin, place="smooth")
    missing = BatchResults.of(twin).average_stress
    assert (missing.record, missing.field) == (twin.treatment, "steps")


def test_the_measured_crack_may_replace_the_critical_depth():
    batch = make_batch(use_crack_depth=True)
    make_test(batch, outcome="runout", crack_depth_mm=0.4)
    make_test(batch, outcome="runout", crack_depth_mm=0.6)
    make_test(batch, crack_depth_mm=9)
    make_measurement(batch, profile={"depth_mm": [0, 0.5], "stress_mpa": [0, -314.159265]})
    assert BatchResults.of(batch).average_stress.value == pytest.approx(-200)


@pytest.mark.parametrize(
    ("other", "cause"),
    [({"loading": "axial"}, "same loading"), ({"base_cycles": 1e7}, "same run-out limit")],
)
def test_kf_needs_like_batches(other, cause):
    notched = make_batch(reported_limit_mpa=100)
    smooth = make_batch(
        lot=notched.lot, geometry=make_geometry(notch="none"), reported_limit_mpa=200, **other
    )
    assert cause in NotchFactors(BatchResults.of(notched), BatchResults.of(smooth)).measured.message
