"""A shoulder that is machined and then peened, from its coupon to every page that uses it."""

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, connection
from django.urls import reverse

from testdata.analyses.hardening.calibration import calibrate
from testdata.analyses.hardening.prediction import predict
from testdata.analyses.hardening.scatter import PsiScatter, groups_of
from testdata.analyses.hardening.stress_study import cross_check
from testdata.analyses.results import BatchResults
from testdata.models import Batch, BatchSummary, Origin, StressMeasurement, TreatmentStep
from testdata.models.summary import Standing
from tests.exchange.support import imported
from tests.factories import make_batch, make_geometry, make_measurement, make_treatment, make_twin
from tests.pages.pdf import text_of

pytestmark = pytest.mark.django_db

SHOULDER = {"notch": "fillet", "outer_diameter_mm": 30, "notch_depth_mm": 5, "notch_radius_mm": 2}
GROOVE = {"outer_diameter_mm": 15, "notch_radius_mm": 0.5}
COUPON = {"witness_thickness_mm": 5, "witness_treated_faces": 1}
POINTS = {
    "depth_mm": [0, 0.05, 0.1, 0.2, 0.3, 0.35],
    "stress_mpa": [-450, -570, -510, -210, 10, 89],
}
PASTED = "\n".join(f"{depth} {stress}" for depth, stress in zip(*POINTS.values(), strict=True))
LOAD = {"bore_mm": 0, "loading": "bending", "stress_ratio": -1}
TYPED = SHOULDER | LOAD | COUPON | {"notch_made": "before", "place": "coupon", "profile": PASTED}
AVERAGE = pytest.approx(-170.632, rel=0.01)
"""σ̄ of the peened shoulder, from reference-parts.json, as are the grooves' below."""
UNCONFIRMED = "No measurement has confirmed the model"


def treated(sizes=SHOULDER, process="air-shot-peening", **step):
    """A batch that was treated after machining and measured on a coupon, with its reference."""
    treatment = make_treatment()
    if process:
        TreatmentStep.objects.create(treatment=treatment, process=process, **step)
    reference = make_batch(geometry=make_geometry(**sizes), reported_limit_mpa=200)
    batch = make_twin(reference, treatment=treatment, notch_made="before", reported_limit_mpa=260)
    make_measurement(batch, place="witness", profile=POINTS, **COUPON)
    return batch


def test_the_process_decides_the_layer_and_the_summary_follows_it():
    batch = treated(GROOVE)
    summaries = BatchSummary.objects.filter(batch=batch)
    assert summaries.get().average_stress_mpa == pytest.approx(-272.261, rel=0.01)
    TreatmentStep.objects.create(treatment=batch.treatment, position=2, process="nitriding")
    assert summaries.get().average_stress_mpa == pytest.approx(-312.879, rel=0.01)


def test_a_treatment_without_a_process_is_asked_for_it():
    batch = treated(process=None)
    assert BatchResults.of(batch).average_stress.record == batch.treatment


@pytest.mark.parametrize(
    ("process", "tool", "warning"),
    [
        ("air-shot-peening", {"shot_max_mm": 1.5}, "The shot, 1.5 mm across"),
        ("roller-burnishing", {"tool_radius_mm": 3}, "The roller, of radius 3 mm"),
    ],
)
def test_every_result_carries_the_models_warnings(process, tool, warning):
    results = BatchResults.of(treated(process=process, **tool))
    assert results.average_stress.origin is Origin.TREATED_NOTCH
    values = (results.average_stress, results.surface_stress, results.psi, results.psi_surface)
    for each in (*values, predict(results)):
        text = " ".join(each.warnings)
        assert (text.count(UNCONFIRMED), text.count(warning)) == (1, 1)


def test_a_modelled_stress_calibrates_only_predictions_that_use_the_same_model():
    batches = [treated() for _ in range(4)]
    for batch in batches:
        batch.reference.sign_off()
        batch.sign_off()
    assert {Batch.objects.get(pk=each.pk).summary.standing for each in batches} == {
        Standing.MODELLED
    }
    results = BatchResults.of(batches[0])
    assert list(predict(results).calibration.survey.batches) == batches[1:]
    assert calibrate(results, modelled=False).survey is None
    [group] = groups_of(Batch.objects.all())
    assert PsiScatter(Batch.objects.all(), group).average is None


def test_a_root_profile_takes_over_and_is_set_against_the_model(signed_in):
    batch = treated()
    assert cross_check(BatchResults.of(batch)) is None
    make_measurement(batch)  # A uniform −100 MPa.
    results = BatchResults.of(batch)
    assert results.average_stress.origin is Origin.ROOT_PROFILE
    assert BatchSummary.objects.get(batch=batch).standing == Standing.UNSIGNED
    assert cross_check(results).error_mpa - 100 == AVERAGE
    client, said = signed_in("reader"), "promises more than the measured −100"
    assert said in client.get(reverse("batch-stress", args=[batch.pk])).text
    report = text_of(client.get(reverse("batch-report", args=[batch.pk])).getvalue())
    assert "The model against the root measurement" in report


def test_the_batchs_pages_and_report_say_that_the_model_is_unconfirmed(signed_in):
    batch, client = treated(), signed_in("reader")
    tab = client.get(reverse("batch-stress", args=[batch.pk]))
    assert tab.context["stress_map"]
    assert "up the fillet" in tab.text
    report = text_of(client.get(reverse("batch-report", args=[batch.pk])).getvalue())
    results = client.get(f"/api/v1/batches/{batch.pk}/results/").text
    for text in (tab.text, client.get(batch.get_absolute_url()).text, report, results):
        assert UNCONFIRMED in text


def test_a_typed_shoulder_gets_its_gain_on_predict_alone(signed_in):
    client, query = signed_in("reader"), TYPED | {"layer": "plastic", "shot_diameter_mm": 1.2}
    response = client.get("/predict/", query)
    prediction = response.context["prediction"]
    assert prediction.average_stress.value == AVERAGE
    assert prediction.results.kt.value == pytest.approx(1.80028, rel=0.005)
    assert UNCONFIRMED in " ".join(prediction.verdict.reasons)
    assert "The shot, 1.2 mm across" in response.text
    assert UNCONFIRMED in text_of(client.get(reverse("prediction-report"), query).getvalue())
    assert not Batch.objects.exists()


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"layer": ""}, "layer"),
        ({"witness_treated_faces": ""}, "witness_treated_faces"),
        ({"witness_treated_faces": 3}, "witness_treated_faces"),
        ({"witness_thickness_mm": ""}, "witness_thickness_mm"),
        ({"witness_thickness_mm": 0.3}, "profile"),
        ({"witness_outer_diameter_mm": 20}, "witness_thickness_mm"),
    ],
)
def test_a_typed_shoulder_is_refused_at_the_faulty_field(signed_in, changes, field):
    response = signed_in("reader").get("/predict/", TYPED | {"layer": "plastic"} | changes)
    assert list(response.context["form"].errors) == [field]


def test_the_choice_compares_treating_before_and_after_the_cut(signed_in):
    batch, client = treated(), signed_in("reader")
    query = LOAD | {"material": batch.lot.material_id, "geometry": batch.geometry_id}
    response = client.get("/choose-treatment/", query | {"wanted_gain_mpa": 80})
    last, first = response.context["choice"].ranked
    assert (last.option.notch_made, first.option.notch_made) == ("before", "after")
    assert last.predicted.prediction.average_stress.value == AVERAGE
    assert "removes the whole layer" in " ".join(first.predicted.prediction.warnings)
    assert response.text.count(">tested on this part<") == 1
    assert response.context["layers"][0][1].needed.gain_mpa == pytest.approx(80)
    for order in ("before", "after"):
        choice = client.get("/choose-treatment/", query | {"notch_made": order}).context["choice"]
        assert [each.option.notch_made for each in choice.ranked] == [order]


def test_a_coupons_profile_is_imported_with_its_sizes():
    table = "Depth (mm),Stress (MPa)\n" + PASTED.replace(" ", ",")
    imported("profile", table, batch=make_batch().pk, place="witness", **COUPON)
    assert StressMeasurement.objects.get().witness_sizes == {"thickness_mm": 5, "treated_faces": 1}


@pytest.mark.parametrize(
    ("name", "value"), [("witness_outer_diameter_mm", 20), ("witness_treated_faces", 3)]
)
def test_the_model_and_the_database_refuse_an_impossible_coupon(name, value):
    batch = make_batch()
    with pytest.raises(ValidationError):
        make_measurement(batch, place="witness", **COUPON | {name: value})
    with pytest.raises(ValidationError, match="Only a witness"):
        make_measurement(batch, place="smooth", **COUPON)
    make_measurement(batch, place="witness", **COUPON)
    with pytest.raises(IntegrityError), connection.cursor() as cursor:
        cursor.execute(f"UPDATE testdata_stressmeasurement SET {name} = %s", [value])


def test_a_geometry_shows_its_kt_in_torsion_and_a_flat_part_gets_its_kf(signed_in):
    client = signed_in("reader")
    assert "1.380" in client.get(make_geometry(**SHOULDER).get_absolute_url()).text
    plate = {"notch": "hole", "width_mm": 50, "thickness_mm": 3, "loading": "axial"}
    plate |= {"ultimate_mpa": 600}
    page = client.get(reverse("factors"), plate | {"hole_diameter_mm": 10, "steel": "on"})
    assert page.context["kt"].value == pytest.approx(2.52197, rel=0.005)
    inputs = plate | {"notch_radius_mm": 5, "kt": page.context["kt"].value}
    found = client.post("/api/v1/calculations/notch-factors/", inputs, "application/json").json()
    shown = {each.estimate.name: each.estimate.kf for each in page.context["estimates"]}
    assert found["heywood"] == shown["heywood"] == pytest.approx(2.175, abs=0.002)
