"""Raw readings take their sizes from the witness or the batch, and are compared with them."""

import math

import pytest
from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from testdata.analyses.hardening.prediction import predict
from testdata.analyses.hardening.verdict import Support
from testdata.analyses.results import BatchResults
from testdata.models import StressMeasurement
from tests.engineering.forward_model import AXIAL, assert_recovers, ring_and_strip
from tests.exchange.support import imported, problems
from tests.factories import make_batch, make_geometry, make_lot, make_measurement

pytestmark = pytest.mark.django_db

ADD, PREVIEW = "/measurements/new/readings/", "/measurements/preview/readings/"
UNIFORM = {"kind": "xray-cylinder", "depth_mm": [0, 0.5], "stress_mpa": [-400, -400]}
SLEEVE = {"place": "witness", "witness_outer_diameter_mm": 20, "witness_bore_mm": 16}


def corrected(outer, bore):
    """Moore and Evans in closed form, at 0.5 mm, for a reading of −400 MPa throughout."""
    before, after = outer**2 - bore**2, (outer - 1) ** 2 - bore**2
    return pytest.approx(-400 * (1 - math.log(before / after)))


def deepest(measurement):
    return measurement.measured_profile().stress_mpa[-1]


def form_values(batch, **more):
    return {"batch": batch.pk, "component": "axial", "kind": "xray-cylinder", **more} | {
        "table": "0\t-400\n0.5\t-400"
    }


def test_the_form_and_its_preview_take_the_sleeves_sizes(signed_in):
    client, values = signed_in("technician"), form_values(make_batch(), **SLEEVE)
    assert client.post(PREVIEW, values).context["rows"][-1][1][0] == corrected(20, 16)
    page = client.post(ADD, values, follow=True)
    assert deepest(page.context["record"]) == corrected(20, 16)
    assert "16 (from the witness or the batch)" in page.text


def test_a_bore_that_is_left_empty_is_the_witnesss_and_not_zero():
    readings = UNIFORM | {"outer_diameter_mm": 20}
    assert deepest(make_measurement(make_batch(), readings=readings, **SLEEVE)) == corrected(20, 16)


def test_a_witness_without_sizes_takes_those_of_its_readings():
    once, twice = make_batch(notch_made="after"), make_batch(notch_made="after")
    readings = UNIFORM | {"outer_diameter_mm": 20, "bore_mm": 16}
    make_measurement(once, readings=readings, place="witness")
    make_measurement(twice, readings=readings, **SLEEVE)
    assert BatchResults.of(once).average_stress.value == BatchResults.of(twice).average_stress.value


def test_a_correction_of_the_geometry_reaches_the_profile():
    geometry = make_geometry(outer_diameter_mm=20)
    make_measurement(make_batch(geometry=geometry), readings=UNIFORM, place="smooth")
    geometry.bore_mm = 10
    geometry.save()
    assert deepest(StressMeasurement.objects.get()) == corrected(20, 10)


def test_a_ring_and_strip_take_the_sleeve_and_the_lots_modulus():
    readings = ring_and_strip()
    diameter, thickness = readings.pop("mean_diameter_mm"), readings.pop("thickness_mm")
    batch = make_batch(lot=make_lot(modulus_mpa=readings.pop("youngs_modulus_mpa")))
    sleeve = {
        "witness_outer_diameter_mm": diameter + thickness,
        "witness_bore_mm": diameter - thickness,
    }
    measurement = make_measurement(batch, readings=readings, place="witness", **sleeve)
    assert_recovers(measurement.measured_profile(), AXIAL)


def test_a_diameter_of_2_for_20_is_refused_on_every_route(signed_in):
    batch = make_batch(geometry=make_geometry(outer_diameter_mm=20))
    client, said = signed_in("technician"), "the readings have 2 mm, but the batch's part has 20 mm"
    form = client.post(ADD, form_values(batch, place="smooth", outer_diameter_mm=2)).context["form"]
    assert said in form.errors["outer_diameter_mm"][0]

    body = {"batch": batch.pk, "place": "smooth", "readings": UNIFORM | {"outer_diameter_mm": 2}}
    response = client.post("/api/v1/measurements/", body, content_type="application/json")
    assert (response.status_code, said in response.text) == (400, True)

    table = "Depth (mm);Measured stress (MPa)\n0;-400\n0.5;-400"
    where = {"batch": batch.pk, "place": "smooth", "readings": "xray-cylinder"}
    [(_row, _column, problem)] = problems(
        "readings", table, scalars={"outer_diameter_mm": 2}, **where
    )
    assert said in problem
    imported("readings", table, **where)
    assert deepest(StressMeasurement.objects.get()) == corrected(20, 0)


@pytest.mark.parametrize(
    ("readings", "witness", "said"),
    [
        (UNIFORM | {"bore_mm": 0}, SLEEVE, "Bore"),
        (
            UNIFORM | {"kind": "xray-plate", "thickness_mm": 40},
            {"place": "witness", "witness_thickness_mm": 4},
            "Thickness",
        ),
        (ring_and_strip(), SLEEVE | {"witness_bore_mm": 10}, "Outer diameter of the ring"),
    ],
)
def test_other_sizes_are_compared_too(readings, witness, said):
    with pytest.raises(ValidationError, match=said):
        make_measurement(make_batch(), readings=readings, **witness)


def test_a_stored_contradiction_warns_and_does_not_block_other_edits():
    batch = make_batch(geometry=make_geometry(outer_diameter_mm=20), notch_made="after")
    measurement = make_measurement(batch, readings=UNIFORM, place="smooth")
    as_released = {"readings": UNIFORM | {"outer_diameter_mm": 10}}
    QuerySet(StressMeasurement).filter(pk=measurement.pk).update(**as_released)
    measurement.refresh_from_db()
    measurement.label = "bar 1"
    measurement.save()
    verdict = predict(BatchResults.of(batch)).verdict
    assert verdict.support is Support.EXTRAPOLATED
    assert any("the readings have 10 mm" in reason for reason in verdict.reasons)


def test_readings_that_lose_their_sizes_say_so(signed_in):
    batch = make_batch()
    measurement = make_measurement(batch, readings=UNIFORM, place="smooth")
    batch.geometry = None
    batch.save()
    page = signed_in("reader").get(measurement.get_absolute_url())
    assert "The readings give no profile: Outer diameter before removal" in page.text
