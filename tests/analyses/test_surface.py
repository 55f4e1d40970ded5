"""Which measurements a batch's σ̄ rests on, and what its later states and hardness give."""

import math

import pytest
from django.core.exceptions import ValidationError

from testdata.analyses.hardening.prediction import predict
from testdata.analyses.residual.relaxation import relaxation
from testdata.analyses.results import BatchResults
from testdata.analyses.review import doubts_at_sign_off
from testdata.models import BatchSummary, ProfileSummary, Specimen
from tests.factories import make_batch, make_depth_profile, make_measurement, make_twin

pytestmark = pytest.mark.django_db

LAYER = {"depth_mm": [0, 0.2, 0.8, 1.0], "stress_mpa": [-300, -400, -100, 100]}


def uniform(batch, stress, state="as-treated", **fields):
    """A stress that is the same at every depth is also its own σ̄."""
    profile = {"depth_mm": [0, 2], "stress_mpa": [stress, stress]}
    return make_measurement(batch, profile=profile, state=state, **fields)


def hardened(*stresses, state="as-treated", **fields):
    batch = make_twin(make_batch(reported_limit_mpa=150), **fields)
    for number, stress in enumerate(stresses, 1):
        uniform(batch, stress, state, label=f"X{number}")
    return batch


def average(batch):
    return BatchResults.of(batch).average_stress


def test_replicates_are_averaged_and_a_later_state_stays_out():
    batch = hardened(-234, -208, -249, reported_limit_mpa=233)
    uniform(batch, -170, "after-cycling", cycles=1e7)
    uniform(batch, -500, component="hoop")
    results, summary = BatchResults.of(batch), BatchSummary.objects.get(batch=batch)
    stress = results.average_stress
    assert (stress.value, stress.standard_error) == pytest.approx((-230.3, 12.0), abs=0.05)
    assert (summary.stress_error_mpa, summary.replicate_count) == (stress.standard_error, 3)
    assert results.stress_doubts == ()
    psi = 83 / 230.333
    expected = (psi, math.hypot(3, psi * 11.98) / 230.333)  # A reported gain errs by 2 % of 150.
    assert (results.psi.value, results.psi.standard_error) == pytest.approx(expected, rel=1e-3)


def test_the_scatter_of_replicates_widens_the_prediction():
    for limit in (185, 186, 187):
        evidence = hardened(-100, state="", reported_limit_mpa=limit)
        evidence.reference.sign_off()
        evidence.sign_off()
    close, wide = (
        predict(BatchResults.of(hardened(*stresses))).gain
        for stresses in ((-100, -100, -100), (-80, -100, -120))
    )
    assert close.value == pytest.approx(wide.value)
    assert wide.lower_bound < close.lower_bound - 3


def test_each_replicate_is_carried_to_the_root_by_its_own_witness():
    witnesses = [
        {"witness_outer_diameter_mm": 12, "witness_bore_mm": 6},
        {"witness_thickness_mm": 8, "witness_treated_faces": 1},
    ]
    together, alone = hardened(), []
    for sizes in witnesses:
        make_measurement(together, place="witness", profile=LAYER, state="as-treated", **sizes)
        single = make_measurement(hardened(), place="witness", profile=LAYER, **sizes)
        alone.append(average(single.batch).value)
    assert abs(alone[0] - alone[1]) > 1
    assert average(together).value == pytest.approx(sum(alone) / 2)


def test_only_those_nearest_the_root_are_replicates_and_a_preferred_one_stands_alone():
    batch = hardened(-200, -220)
    make_measurement(batch, place="smooth", profile=LAYER, state="as-treated")
    make_measurement(batch, reported_average_stress_mpa=-900, state="as-treated")
    assert average(batch).value == pytest.approx(-210)
    uniform(batch, -190, preferred=True)
    assert average(batch).value == pytest.approx(-190)


def test_an_odd_replicate_is_named_and_counts_until_it_is_left_out():
    batch = hardened(-234, -120, -249)
    assert average(batch).value == pytest.approx(-201)
    [doubts] = doubts_at_sign_off([BatchResults.of(batch)])
    assert any("“X2” gives σ̄ = −120 MPa, far from the other" in each for each in doubts)
    odd = batch.measurements.get(label="X2")
    odd.left_out_reason = "The etched spot missed the root."
    odd.save()
    assert (average(batch).value, average(batch).warnings) == (pytest.approx(-241.5), ())


def test_two_that_disagree_and_one_that_gives_nothing_are_named():
    batch = hardened(-234, -100)
    shallow = {"depth_mm": [0, 0.1], "stress_mpa": [-200, -200]}
    make_measurement(batch, label="shallow", profile=shallow, state="as-treated")
    first, second = average(batch).warnings
    assert average(batch).value == pytest.approx(-167)
    assert "“shallow” is not in the mean" in first
    assert "The replicates disagree" in second


def test_without_states_the_result_stays_and_the_batch_asks():
    batch = hardened(-234, -208, -249, state="")
    results = BatchResults.of(batch)
    stress = results.average_stress
    assert (stress.value, stress.standard_error) == (pytest.approx(-249), None)
    for said in (doubts_at_sign_off([results])[0], predict(results).warnings):
        assert any("Of 3 stress measurements that could serve, σ̄ uses only “X3”" in s for s in said)
    uniform(batch, -230, label="stated")
    assert average(batch).value == pytest.approx(-230)
    assert "σ̄ leaves out “X1”, “X2”, “X3”" in average(batch).warnings[0]


def test_one_measurement_or_a_preferred_one_raises_no_question():
    batch = hardened(-234, state="")
    uniform(batch, -100, "after-heating")
    assert BatchResults.of(batch).selection.question == ""
    uniform(batch, -240, "", preferred=True)
    assert BatchResults.of(batch).selection.question == ""


def test_later_states_alone_give_no_average_stress():
    batch = hardened(-170, state="after-cycling")
    assert "No axial residual stress is recorded as treated" in average(batch).message
    [state] = relaxation(BatchResults.of(batch))
    assert (state.average.value, state.average_left) == (pytest.approx(-170), None)


def test_relaxation_gives_the_shares_and_the_prediction_warns_of_a_loss():
    batch = hardened(-200, -200)
    uniform(batch, -196, "after-cycling", cycles=1e4, cycling_stress_mpa=250)
    assert not any("relaxes" in each for each in predict(BatchResults.of(batch)).warnings)
    for stress in (-140, -160):
        uniform(batch, stress, "after-cycling", cycles=1e7, cycling_stress_mpa=250)
    surface_only = {"profile": None, "reported_surface_stress_mpa": -100}
    make_measurement(batch, heating_temperature_c=400, heating_time_h=2, **surface_only)
    results = BatchResults.of(batch)
    early, late, heated = relaxation(results)
    assert (early.average_left.value, late.average_left.value) == pytest.approx((0.98, 0.75))
    assert (heated.average_left, heated.surface_left.value) == (None, pytest.approx(0.5))
    said = " ".join(predict(results).warnings).replace("\xa0", " ")
    assert "after 10 000 000 cycles at 250 MPa, what is left is 75 % of σ̄" in said
    assert "after heating for 2 h at 400 °C, what is left is 50 % of the surface stress" in said


def test_the_summaries_hold_each_profile_and_the_mean():
    batch = hardened()
    first = make_measurement(batch, profile=LAYER, state="as-treated")
    deeper = LAYER | {"stress_mpa": [-500, -600, -300, -20]}
    second = make_measurement(batch, profile=deeper, state="as-treated")
    names = ("measured_surface_stress_mpa", "peak_stress_mpa", "peak_depth_mm", "layer_depth_mm")
    of_each = ProfileSummary.objects.values_list(*names, "layer_deeper_than_mm")
    assert of_each.get(pk=first.pk) == (-300, -400, 0.2, pytest.approx(0.9), None)
    assert of_each.get(pk=second.pk) == (-500, -600, 0.2, None, 1.0)
    of_mean = BatchSummary.objects.values_list(*names).get(batch=batch)
    assert of_mean == pytest.approx((-400, -500, 0.2, 0.8 + 0.2 * 200 / 240))
    assert BatchResults.of(batch).layer.surface_stress.standard_error == pytest.approx(100)


def test_the_case_depth_needs_a_limit_and_is_the_mean_of_the_traverses_as_treated():
    batch = make_batch()
    first = make_depth_profile(batch)
    assert "needs a limit hardness" in BatchResults.of(batch).case_depth.message
    first.limit_hardness_hv = 550
    first.save()
    make_depth_profile(batch, profile={"depth_mm": [0, 1], "value": [750, 350]})
    make_depth_profile(
        batch, state="after-heating", profile={"depth_mm": [0, 1], "value": [600, 300]}
    )
    summary = BatchSummary.objects.get(batch=batch)
    assert (summary.case_depth_mm, summary.limit_hardness_hv) == (pytest.approx(0.55), 550)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"state": "as-treated", "cycles": 1e6}, "cycles"),
        ({"cycles": 1e6, "heating_time_h": 2}, "heating_time_h"),
        ({"state": "after-heating", "preferred": True}, "preferred"),
        ({"left_out_reason": "Drift.", "preferred": True}, "preferred"),
        ({"state": "peened"}, "state"),
    ],
)
def test_a_contradictory_state_is_refused(fields, field):
    with pytest.raises(ValidationError) as refusal:
        make_measurement(make_batch(), **fields)
    assert list(refusal.value.message_dict) == [field]


def test_a_measurement_and_its_specimen_stay_in_one_batch():
    batch, other = make_batch(), make_batch()
    specimen = Specimen.objects.create(batch=batch, label="7")
    with pytest.raises(ValidationError, match="belongs to batch"):
        make_measurement(other, specimen=specimen)
    make_depth_profile(batch, specimen=specimen)
    specimen.batch = other
    with pytest.raises(ValidationError, match="was measured on it"):
        specimen.save()


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"profile": {"depth_mm": [0, 1], "value": [700]}}, "one value for every depth"),
        ({"profile": {"depth_mm": [0, 1], "value": [700, -5]}}, "not between 10 and 4000"),
        ({"profile": [1, 2]}, "depth_mm and value"),
        ({"kind": "austenite", "limit_hardness_hv": 550}, "Only a hardness traverse"),
    ],
)
def test_a_faulty_depth_profile_is_refused(fields, said):
    with pytest.raises(ValidationError, match=said):
        make_depth_profile(make_batch(), **fields)
