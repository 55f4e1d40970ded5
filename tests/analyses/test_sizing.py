"""Each rule that leads to an allowable stress, against a value worked out by hand."""

import math

import pytest

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.design.part import Duty, Part
from testdata.analyses.outcome import Missing
from testdata.analyses.results import BatchResults
from testdata.analyses.review import doubts_at_sign_off
from testdata.models import Batch, Geometry, TreatmentStep
from tests.analyses.support import allowable_of, staircase
from tests.factories import (
    make_batch,
    make_geometry,
    make_lot,
    make_measurement,
    make_test,
    make_twin,
)

pytestmark = pytest.mark.django_db

POLISHED = {"roughness_rz_um": 1}
NO_SCATTER = {"survival_pct": 50}
"""The median part, so that the amplitude is the limit's bound plus the gain."""


def groove(kt=3):
    """Its sizes are too few for finite elements, so its Kt is as stated."""
    stated = {"stated_kt": kt, "stated_kt_loading": "bending"}
    return make_geometry(notch="v", section_diameter_mm=20, **stated)


def bound_of_reported(limit_mpa):
    return limit_mpa - 1.645 * max(2.5, 0.02 * limit_mpa)


def sign_off(*batches):
    for batch in batches:
        Batch.objects.get(pk=batch.pk).sign_off()


def signed_pair(gain, stress=-100, limit=100, **fields):
    reference = make_batch(reported_limit_mpa=limit, **{"geometry": groove()} | fields)
    twin = make_twin(reference, reported_limit_mpa=limit + gain)
    make_measurement(twin, reported_average_stress_mpa=stress)
    sign_off(reference, twin)
    return Batch.objects.get(pk=twin.pk)


def untested_twin(reference, stress=-100, **fields):
    twin = make_twin(reference, **fields)
    make_measurement(twin, reported_average_stress_mpa=stress)
    return twin


def typed(limit_mpa, duty, lot=None, **load):
    """A smooth bar of 20 mm whose limit is typed in."""
    bar = Geometry(notch="none", outer_diameter_mm=20, bore_mm=0)
    part = {"geometry": bar, "lot": lot or make_lot(), "loading": "axial", **load}
    reference = BatchResults(Batch(**part, reported_limit_mpa=limit_mpa))
    results = BatchResults(Batch(**part), reference=reference)
    return Allowable(Part(results, duty), Missing("", "No prediction."))


def test_in_torsion_the_peak_stays_below_the_yield_strength_in_shear():
    found = typed(300, Duty(**NO_SCATTER), loading="torsion", stress_ratio=-1)
    assert found.amplitude_mpa == pytest.approx(400 / math.sqrt(3), rel=1e-3)
    assert found.yield_governs
    assert found.moment_amplitude_nm == pytest.approx(
        found.amplitude_mpa * math.pi * 20**3 / 16 / 1000
    )


@pytest.mark.parametrize("loading", ["bending", "torsion"])
def test_the_sign_of_a_mean_does_not_matter_in_bending_or_torsion(loading):
    bar = make_geometry(notch="none")
    batches = [
        make_batch(geometry=bar, loading=loading, stress_ratio=None, mean_stress_mpa=mean)
        for mean in (60, -60)
    ]
    pulled, pushed = (allowable_of(batch, roughness_rz_um=1) for batch in batches)
    assert pushed.point.mean_mpa == 60
    assert pushed.amplitude_mpa == pulled.amplitude_mpa


def test_a_cycle_in_compression_bends_the_far_side_in_tension():
    found = typed(100, Duty(**NO_SCATTER), loading="bending", stress_ratio=4)
    assert found.point.mean_mpa == pytest.approx(100 * 1.25 / 0.75)


def test_a_compressive_mean_uses_up_the_yield_strength_too():
    assert typed(300, Duty(**NO_SCATTER), mean_stress_mpa=-350).amplitude_mpa == pytest.approx(50)


def test_without_a_yield_strength_the_ultimate_one_caps_the_peak():
    found = typed(400, Duty(**NO_SCATTER), make_lot(yield_mpa=None), stress_ratio=0)
    assert found.amplitude_mpa == 300
    assert "Check that it is above 600 MPa" in " ".join(found.warnings)


@pytest.mark.parametrize(("broke_at", "warned"), [(90, True), (99, False)])
def test_a_fracture_below_the_allowable_amplitude_is_a_warning(broke_at, warned):
    twin = make_twin(make_batch(geometry=groove(), reported_limit_mpa=100))
    make_test(twin, broke_at)
    found = allowable_of(twin, **NO_SCATTER)
    assert found.amplitude_mpa == pytest.approx(bound_of_reported(100), rel=1e-4)
    assert (f"A specimen broke at {broke_at} MPa" in " ".join(found.warnings)) is warned


def test_the_gain_is_cut_to_what_undoes_the_notch():
    pairs = [signed_pair(gain, geometry=groove(kt=1.2)) for gain in (39, 40, 41)]
    found = allowable_of(untested_twin(pairs[0].reference), **NO_SCATTER)
    assert found.amplitude_mpa == pytest.approx(1.2 * bound_of_reported(100), rel=1e-4)
    assert "cut to what undoes the notch" in found.credit.reason


def test_the_survival_factor_and_the_safety_factor():
    found = typed(
        200, Duty(survival_pct=90, scatter=0.1, force_amplitude_n=31_416), stress_ratio=-1
    )
    assert found.amplitude_mpa == pytest.approx(200 * 10 ** (-1.28155 * 0.1), rel=1e-4)
    assert found.safety_factor == pytest.approx(found.amplitude_mpa / 100, rel=1e-4)


def test_a_rougher_part_than_the_specimens_gets_less():
    batch = make_batch(geometry=groove(), reported_limit_mpa=100, roughness_rz_um=10)

    def surface_factor(rz_um):
        smooth = 1 - 0.22 * math.log10(rz_um) * math.log10(2 * 600 / 400)
        return 1 / (1 + (1 / smooth - 1) / 2)

    rough = allowable_of(batch, roughness_rz_um=100).steps[0].amplitude_mpa
    assert rough == pytest.approx(100 * surface_factor(100) / surface_factor(10))
    assert allowable_of(batch, roughness_rz_um=2).steps[0].amplitude_mpa == 100


def test_an_estimate_at_a_mean_stress_and_its_bound():
    bar = make_batch(geometry=make_geometry(notch="none"), loading="axial", stress_ratio=0)
    median, bound = allowable_of(bar, roughness_rz_um=1).steps[:2]
    expected = 0.45 * 600 / (1 + 0.35 * 0.6 - 0.1)
    assert (median.amplitude_mpa, bound.amplitude_mpa) == pytest.approx((expected, expected / 1.4))


def test_tension_that_lies_within_the_error_of_the_stress_counts_as_a_loss():
    twin = make_twin(make_batch(geometry=groove(), reported_limit_mpa=100, loading="torsion"))
    points = {"depth_mm": [0, 2], "stress_mpa": [10, 10], "uncertainty_mpa": [20, 20]}
    make_measurement(twin, profile=points)
    error_mpa = BatchResults.of(twin).average_stress.standard_error
    assert error_mpa > 10
    expected = -(0.612 - 0.081) * (10 + 1.645 * error_mpa)
    assert allowable_of(twin).credit.gain_mpa == pytest.approx(expected, rel=1e-3)


def test_no_gain_is_credited_in_sea_water():
    signed_pair(40)
    wet = {"environment": "sea water"}
    reference = make_batch(geometry=groove(), reported_limit_mpa=100, **wet)
    assert allowable_of(untested_twin(reference, **wet)).credit.gain_mpa == 0


def test_a_wide_bound_from_the_first_pair_is_no_loss():
    pair = signed_pair(gain=10)
    found = allowable_of(untested_twin(pair.reference))
    assert found.prediction.gain.lower_bound < 0
    assert found.credit.gain_mpa == 0


def test_a_batch_that_is_left_out_gives_neither_its_limit_nor_a_gain():
    for gain in (35, 36, 37, 38):
        signed_pair(gain)
    slip = signed_pair(120)
    assert allowable_of(slip).steps[0].amplitude_mpa == 220

    slip.leave_out("The load cell was wrong.")
    found = allowable_of(slip, **NO_SCATTER)
    assert found.amplitude_mpa == pytest.approx(bound_of_reported(100), rel=1e-4)
    assert "The load cell was wrong." in found.warnings[0]
    said = " ".join([*found.prediction.warnings, *doubts_at_sign_off([found.results])[0]])
    assert "It is not part of the calibration: left out by a curator" in said
    assert "The load cell was wrong." in said
    assert "counts in the calibration" not in said


def test_a_reference_that_is_left_out_takes_its_twins_along():
    pair = signed_pair(40)
    pair.reference.leave_out("The load cell was wrong.")
    assert Batch.objects.get(pk=pair.pk).summary.standing == "reference-left-out"
    assert "The load cell was wrong." in BatchResults.of(pair).gain.warnings[0]


def test_of_two_like_batches_the_signed_one_serves_and_a_weaker_one_is_named():
    first = make_batch(geometry=groove(), reported_limit_mpa=140)
    like = {"lot": first.lot, "geometry": first.geometry}
    second = make_batch(reported_limit_mpa=100, **like)
    part = make_batch(**like)
    sign_off(first)
    found = allowable_of(part)
    assert found.steps[0].amplitude_mpa == 140
    assert "signed off. 1 other could serve." in found.start.picks[0].text
    assert allowable_of(part, limit_batch=second).steps[0].amplitude_mpa == 100

    sign_off(second)
    assert allowable_of(part).steps[0].amplitude_mpa == 100
    chosen = allowable_of(part, limit_batch=first)
    assert "100 MPa is below the bound" in " ".join(chosen.warnings)
    assert allowable_of(part, limit_batch=make_batch(reported_limit_mpa=9)).field == "limit_batch"


def polished_estimate(loading="axial", **lot_fields):
    bar = make_geometry(notch="none", outer_diameter_mm=40)
    return allowable_of(
        make_batch(lot=make_lot(**lot_fields), geometry=bar, loading=loading), **POLISHED
    )


def test_the_estimate_in_torsion_is_that_in_shear():
    support = 1 + 2 / 40 * 10 ** -(0.577 * 600 / 2700)
    median = polished_estimate("torsion").steps[0]
    assert median.amplitude_mpa == pytest.approx(0.577 * 0.45 * 600 * support)


def test_a_steel_rich_in_chromium_is_estimated_as_stainless():
    median = polished_estimate(composition="Cr 18, Ni 9").steps[0]
    assert median.amplitude_mpa == pytest.approx(0.40 * 600)


def test_the_estimate_refuses_a_casting_and_heat():
    assert "wrought" in polished_estimate(product_form="casting").message
    hot = make_batch(geometry=make_geometry(notch="none"), temperature_c=300)
    assert allowable_of(hot).field == "temperature_c"


def test_ra_stands_for_seven_times_as_much_rz():
    bar = make_batch(geometry=make_geometry(notch="none"), loading="axial", roughness_ra_um=2)
    rough = 1 - 0.22 * math.log10(14) * math.log10(2 * 600 / 400)
    assert allowable_of(bar).steps[0].amplitude_mpa == pytest.approx(0.45 * 600 * rough)


def test_the_bound_of_a_tested_limit_lies_below_its_median():
    """Eight tests with a scatter of about 10 MPa leave the median uncertain by 3 to 25 MPa."""
    median, bound = allowable_of(staircase(make_batch(geometry=groove()), 200)).steps[:2]
    assert median.amplitude_mpa == 200
    assert 175 < bound.amplitude_mpa < 197


def test_a_like_batch_must_have_the_parts_kt():
    milder = make_batch(geometry=groove(kt=2), reported_limit_mpa=150)
    sign_off(milder)
    assert allowable_of(make_batch(lot=milder.lot, geometry=groove(kt=2)))
    assert not allowable_of(make_batch(lot=milder.lot, geometry=groove(kt=3)))


@pytest.mark.parametrize(("stress", "share"), [(-100, 1), (-200, 0.5)])
def test_half_of_the_bound_is_credited_outside_the_evidence(stress, share):
    found = allowable_of(untested_twin(signed_pair(gain=40).reference, stress))
    bound = -stress * (0.4 - 1.645 * math.sqrt(2 * 0.06**2 + 0.025**2))
    assert found.credit.gain_mpa == pytest.approx(share * bound, rel=1e-3)


def rolled_notch(reference, roller_mm, **fields):
    """Its σ̄ comes from the model of a treated notch."""
    twin = make_twin(reference, notch_made="before", **fields)
    roller = {"process": "roller-burnishing", "tool_radius_mm": roller_mm}
    TreatmentStep.objects.create(treatment=twin.treatment, **roller)
    layer = {"depth_mm": [0, 0.2, 0.3], "stress_mpa": [-300, -300, 0]}
    make_measurement(twin, place="smooth", profile=layer)
    return twin


def test_a_modelled_stress_earns_a_gain_only_from_a_modelled_pair_and_a_roller_that_fits():
    reference = signed_pair(gain=40, geometry=make_geometry()).reference
    part = rolled_notch(reference, roller_mm=0.2)
    before = allowable_of(part)
    assert before.prediction.gain.lower_bound > 0
    assert before.credit.gain_mpa == 0

    sign_off(rolled_notch(reference, roller_mm=0.2, reported_limit_mpa=150))
    after = allowable_of(part)
    assert after.prediction.gain.value == pytest.approx(50)
    assert 0 < after.credit.gain_mpa < 50
    assert allowable_of(rolled_notch(reference, roller_mm=5)).credit.gain_mpa == 0
