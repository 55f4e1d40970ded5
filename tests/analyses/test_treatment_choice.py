"""Which measurement stands for a treatment, what it gives a part, and what is left out."""

import math

import numpy as np
import pytest
from django.urls import reverse
from scipy import stats

from testdata.analyses.hardening import stock
from testdata.analyses.hardening.choice import Choice, Preferences, too_close
from testdata.analyses.hardening.prediction import predict
from testdata.analyses.outcome import Missing
from testdata.analyses.results import BatchResults
from testdata.engineering.geometry import resolve_shape
from testdata.engineering.hardening.calibration import Estimate
from testdata.engineering.profile import Profile
from testdata.engineering.residual.chain import root_stress
from testdata.models import Batch, Geometry, TreatmentStep
from tests.factories import (
    make_batch,
    make_geometry,
    make_lot,
    make_measurement,
    make_source,
    make_twin,
)
from tests.pages.support import words

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]

BENDING = {"loading": "bending", "stress_ratio": -1}
LAYER = {"depth_mm": [0, 0.3, 0.8], "stress_mpa": [-300, -350, 0]}


def choice_for(batch, geometry=None, **options):
    load = {name: getattr(batch, name) for name in ("loading", "stress_ratio", "mean_stress_mpa")}
    part = Batch(geometry=geometry or batch.geometry, **load)
    return Choice(batch.lot.material, part, Preferences(**options))


def stored(code):
    return Batch.objects.get(code=code)


def predicted(choice):
    return [entry.predicted for entry in choice.ranked if entry.predicted]


def used(choice):
    return [each.measurement for each in predicted(choice)]


def reported(reference, stress, **fields):
    return make_measurement(make_twin(reference, **fields), reported_average_stress_mpa=stress)


@pytest.fixture
def reference():
    return make_batch(reported_limit_mpa=100)


def test_each_stored_batch_of_the_part_gets_its_own_prediction():
    choice = choice_for(stored("EX notched R0.5"))
    codes = ["EX rolled 3 kN R0.5", "EX peened notch R0.5", "EX rolled 1 kN R0.5", "EX peened R0.5"]
    as_made = [
        e for e in predicted(choice) if e.option.notch_made == e.measurement.batch.notch_made
    ]
    assert [each.measurement.batch.code for each in as_made] == codes
    for entry in as_made:
        own = predict(BatchResults.of(entry.measurement.batch))
        assert vars(entry.prediction.limit) == pytest.approx(vars(own.limit))


def test_published_stresses_rank_on_their_own_geometry_only():
    choice = choice_for(stored("A4"))
    limits = [entry.prediction.limit.value for entry in predicted(choice)]
    assert [each.batch.code for each in used(choice)] == ["A6", "A5", "A4"]
    assert limits == pytest.approx([172.5, 150, 130], rel=0.03)  # as the paper measured them
    other = choice_for(stored("A4"), make_geometry(outer_diameter_mm=30))
    assert (other.ranked, len(other.refused)) == ([], 4)
    assert all("holds for that shape alone" in each.reason.message for each in other.refused)


def test_typed_sizes_find_the_stored_geometry_unless_a_size_is_unknown():
    typed = Geometry(notch="semicircular", outer_diameter_mm=25, bore_mm=0, notch_depth_mm=0.5)
    assert used(choice_for(stored("A4"), typed)) == used(choice_for(stored("A4")))
    vague = stored("B4").geometry
    assert len(choice_for(stored("B4"), vague).ranked) == 1
    vague.pk = None
    assert choice_for(stored("B4"), vague).ranked == []


def test_another_smooth_bar_is_a_witness(reference):
    tube = make_geometry(outer_diameter_mm=12, bore_mm=6)
    measurement = make_measurement(
        make_twin(reference, geometry=tube), place="smooth", profile=LAYER
    )
    [entry] = predicted(choice_for(reference))
    witness = resolve_shape("none", outer_diameter_mm=12, bore_mm=6)
    expected = root_stress(reference.geometry.shape, Profile.checked(**LAYER), witness)
    untransferred = root_stress(reference.geometry.shape, Profile.checked(**LAYER))
    assert entry.prediction.average_stress.value == pytest.approx(expected.average_stress_mpa)
    assert expected.average_stress_mpa < 1.1 * untransferred.average_stress_mpa
    assert (entry.measurement, entry.measurement.place) == (measurement, "smooth")


def test_the_measurement_that_stands_for_a_treatment(reference):
    own = make_twin(reference)
    other = make_twin(reference, treatment=own.treatment, geometry=make_geometry(bore_mm=10))
    witness = {"place": "witness", "witness_outer_diameter_mm": 50, "witness_bore_mm": 40}
    for batch, fields in [
        (other, witness),
        (other, witness),
        (other, {"place": "smooth"}),
        (other, witness | {"preferred": True}),
        (own, witness),
        (own, {"place": "root"}),
    ]:
        better = make_measurement(batch, profile=LAYER, **fields)
        make_measurement(other, place="root", profile=LAYER)
        make_measurement(own, place="root", profile=LAYER, component="hoop")
        assert used(choice_for(reference)) == [better]
    make_measurement(own, profile={"depth_mm": [0, 0.1], "stress_mpa": [-9, -9]})  # too shallow
    assert used(choice_for(reference)) == [better]


def test_synthetic_records_stay_out_of_a_real_ranking(reference):
    real, made_up = reported(reference, -100), make_source(kind="synthetic")
    reported(reference, -500, source=made_up)
    reported(reference, -500, lot=make_lot(material=reference.lot.material, source=made_up))
    make_measurement(real.batch, source=made_up, preferred=True)
    make_batch(source=made_up, lot=reference.lot, geometry=reference.geometry, reported_limit_mpa=9)
    choice = choice_for(reference)
    assert (used(choice), choice.stock.synthetic_left_out) == ([real], 3)
    assert choice.results.reference_limit.value == 100


def test_the_unhardened_limit_is_typed_or_from_a_like_batch(reference):
    reported(reference, -100)
    like = {"lot": reference.lot, "geometry": reference.geometry, "reported_limit_mpa": 300}
    unlike = make_batch(**like, stress_ratio=0)
    make_batch(**like | {"geometry": make_geometry(notch_radius_mm=1)})
    for options, limit in [({}, 100), ({"reference_limit_mpa": 150}, 150)]:
        prediction = predicted(choice_for(reference, **options))[0].prediction
        assert prediction.limit.value == pytest.approx(limit + prediction.gain.value)
    for options in [{"reference": unlike}, {"reference": reference, "reference_limit_mpa": 1}]:
        with pytest.raises(Missing) as refusal:
            choice_for(reference, **options)
        assert refusal.value.field == "reference"


def test_an_uncertain_profile_loses_on_the_lower_bound(reference):
    sure = reported(reference, -100)
    points = {"depth_mm": [0, 2], "stress_mpa": [-110, -110], "uncertainty_mpa": [40, 40]}
    unsure = make_measurement(make_twin(reference), profile=points)
    assert used(choice_for(reference)) == [unsure, sure]
    assert used(choice_for(reference, by_lower_bound=True)) == [sure, unsure]


def test_two_gains_are_told_apart_by_the_interval_of_their_difference():
    assert too_close(Estimate(100, 97, 103), Estimate(104.9, 100.9, 108.9))
    assert not too_close(Estimate(100, 97, 103), Estimate(105.1, 101.1, 109.1))


def test_the_needed_layer_gives_the_wanted_gain_once_it_is_stored():
    batch = stored("EX rolled 1 kN R0.5")
    choice = choice_for(batch)
    entry = next(
        each
        for each in predicted(choice)
        if each.measurement.batch == batch and not each.root.treated
    )
    answer = choice.layer_for(entry, 120)
    needed = answer.needed.profile.as_lists()
    make_measurement(batch, place="smooth", profile=needed, preferred=True)
    assert predict(BatchResults.of(batch)).gain.value == pytest.approx(120)
    assert choice.layer_for(entry, 900).needed is None


def test_more_measurements_cost_no_more_queries(reference, django_assert_max_num_queries):
    for _ in range(6):
        batch = make_twin(reference)
        for _ in range(5):
            make_measurement(batch, place="smooth", profile=LAYER)
    with django_assert_max_num_queries(17):
        ranked = choice_for(reference).ranked
    assert [(each.option.count, len(each.option.measurements)) for each in ranked] == [(5, 3)] * 6


def test_a_long_list_drops_first_what_does_not_hold(reference, monkeypatch):
    monkeypatch.setattr(stock, "MOST_OPTIONS", 2)
    kept = [reported(reference, stress) for stress in (-300, -200, -100)][1:]
    reported(reference, -400, geometry=make_geometry(bore_mm=10))
    choice = choice_for(reference)
    assert (used(choice), choice.stock.options_left_out) == (kept, 2)


def test_the_uncertainty_of_witness_points_widens_the_interval(reference):
    """Each point's share is found by moving it, and the shares add in squares."""
    spread, witness = [30, 20, 10], {"witness_outer_diameter_mm": 50, "witness_bore_mm": 40}
    measurement = make_measurement(make_twin(reference), place="witness", profile=LAYER, **witness)

    def limit(**changes):
        measurement.profile = LAYER | changes
        results = BatchResults(measurement.batch, (), [measurement], BatchResults.of(reference))
        return predict(results).limit

    exact, unsure = limit(), limit(uncertainty_mpa=spread)
    shares = [
        limit(stress_mpa=LAYER["stress_mpa"] + row).value - exact.value for row in np.diag(spread)
    ]
    added = stats.t.ppf(
        0.975, predict(BatchResults.of(measurement.batch)).calibration.fit.freedom
    ) * math.hypot(*shares)
    assert unsure.high - unsure.value == pytest.approx(math.hypot(exact.high - exact.value, added))
    assert unsure.lower_bound < exact.lower_bound - 1


def test_a_treatment_that_was_tested_on_the_part_is_ranked_by_its_tests(reference, signed_in):
    promising = reported(reference, -300, reported_limit_mpa=110).batch
    untested = reported(reference, -100).batch
    no_stress = make_twin(reference, reported_limit_mpa=170)
    make_twin(reference, reported_limit_mpa=400).leave_out("The load cell was wrong.")
    make_twin(reference, reported_limit_mpa=400, environment="vacuum")

    ranked = choice_for(reference).ranked
    treatments = [each.treatment for each in (no_stress, untested, promising)]
    assert [entry.option.treatment for entry in ranked] == treatments
    assert (ranked[0].limit.value, ranked[2].limit.value, ranked[2].gain.value) == (170, 110, 10)
    assert choice_for(reference, reference_limit_mpa=200).ranked[0].limit.value == 270

    part = {"material": reference.lot.material_id, "geometry": reference.geometry_id}
    page = signed_in("reader").get(reverse("choose-treatment"), part | BENDING)
    assert f"tested on this very part, as batch {no_stress}" in words(page)


def test_a_tool_that_is_too_large_for_the_notch_is_not_the_best(reference):
    def treated_by(stress_factor, **step):
        batch = make_twin(reference, notch_made="before")
        TreatmentStep.objects.create(treatment=batch.treatment, **step)
        stresses = [stress_factor * each for each in LAYER["stress_mpa"]]
        make_measurement(batch, place="smooth", profile=LAYER | {"stress_mpa": stresses})
        return batch.treatment

    blunt = treated_by(1, process="roller-burnishing", tool_radius_mm=5)
    coarse = treated_by(0.8, process="air-shot-peening", shot_max_mm=2)
    fine = treated_by(0.3, process="air-shot-peening", shot_max_mm=0.1)
    part = Batch(geometry=reference.geometry, notch_made="before", **BENDING)
    choice = Choice(reference.lot.material, part, Preferences())
    assert [entry.option.treatment for entry in choice.ranked] == [fine, coarse]
    assert [each.option.treatment for each in choice.refused] == [blunt]


def test_a_signed_measurement_stands_for_its_treatment_until_another_is_chosen(reference):
    signed = reported(reference, -150)
    signed.batch.sign_off()
    later = reported(reference, -100, treatment=signed.batch.treatment)
    assert used(choice_for(reference)) == [signed]
    assert used(choice_for(reference, measurement=later)) == [later]
    signed.batch.leave_out("The etching went too deep.")
    assert used(choice_for(reference)) == [later]


def test_typed_sizes_start_from_the_part_that_was_shown(reference, signed_in):
    reported(reference, -100)
    other = make_geometry(outer_diameter_mm=31, notch_radius_mm=0.4)
    query = {"material": reference.lot.material_id, "geometry": other.pk, "temperature_c": 30}
    address, client = reverse("choose-treatment"), signed_in("reader")
    shown = client.get(address, query | BENDING)
    form = client.get(f"{address}?{shown.context['typed_query']}").context["form"]
    names = ("material", "outer_diameter_mm", "notch_radius_mm", "temperature_c")
    assert [form.cleaned_data[name] for name in names] == [reference.lot.material, 31, 0.4, 30]
