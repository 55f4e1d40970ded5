"""Raw readings: pasting, previewing, editing, and their way into a prediction."""

import numpy as np
import pytest
from django.urls import reverse

from testdata.analyses.hardening.prediction import predict
from testdata.analyses.results import BatchResults
from testdata.models import StressMeasurement
from tests.engineering.forward_model import AXIAL, assert_recovers, ring_and_strip, strip
from tests.factories import make_batch, make_measurement
from tests.pages.support import spoilt

pytestmark = pytest.mark.django_db

ADD, PREVIEW = "/measurements/new/readings/", "/measurements/preview/readings/"
XRAY = {"kind": "xray-plate", "thickness_mm": 20.0}
XRAY |= {"depth_mm": [0, 1.125, 2.125], "stress_mpa": [-300.125, -100.5, 1e-05]}


def typed(readings, batch, header="", scale=1):
    columns = {name: value for name, value in readings.items() if isinstance(value, list)}
    rows = (
        "\t".join(f"{scale * x:.9f}" for x in row) for row in zip(*columns.values(), strict=True)
    )
    scalars = {name: value for name, value in readings.items() if name not in columns}
    place = {"batch": batch.pk, "place": "witness", "component": "axial"}
    return scalars | place | {"table": "\n".join([header, *rows]).strip()}


def as_opened(client, measurement):
    url = reverse("stressmeasurement-edit-readings", args=[measurement.pk])
    form = client.get(url).context["form"]
    return url, {field.name: field.value() for field in form if field.value() is not None}


@pytest.mark.parametrize(
    ("header", "scale"), [("", 1), ("Depth (µm)\tStrip deflection (µm)\tRing growth (µm)", 1000)]
)
def test_pasted_readings_give_the_known_profile(signed_in, header, scale):
    client, values = signed_in("technician"), typed(ring_and_strip(), make_batch(), header, scale)
    preview = client.post(PREVIEW, values)
    assert (preview.text.count("<figure"), StressMeasurement.objects.count()) == (2, 0)
    page = client.post(ADD, values, follow=True)
    measurement = page.context["record"]
    assert_recovers(measurement.measured_profile(), AXIAL)
    assert (measurement.method, measurement.profile) == ("ring-and-strip", None)
    assert (page.text.count("<figure"), len(page.context["rows"])) == (2, 21)


@pytest.mark.parametrize("readings", [XRAY, strip(depth=np.linspace(0.1, 0.8, 8))])
def test_saving_an_untouched_form_changes_no_reading(signed_in, readings):
    client, measurement = signed_in("technician"), make_measurement(make_batch(), readings=readings)
    page = client.post(*as_opened(client, measurement), follow=True)
    assert (page.context["record"].version, page.context["record"].readings) == (2, readings)


def test_a_stale_edit_conflicts_and_keeps_what_was_typed(signed_in):
    client, measurement = signed_in("technician"), make_measurement(make_batch(), readings=XRAY)
    url, values = as_opened(client, measurement)
    client.post(url, values | {"thickness_mm": 30})
    response = client.post(url, values | {"thickness_mm": 40})
    measurement.refresh_from_db()
    assert "while you were editing" in response.text
    assert (
        measurement.readings["thickness_mm"],
        response.context["form"]["thickness_mm"].value(),
    ) == (30, "40")


@pytest.mark.parametrize(
    ("changes", "field", "reason"),
    [
        ({"thickness_mm": ""}, "thickness_mm", "required"),
        ({"thickness_mm": "-1"}, "thickness_mm", "in the range"),
        ({"thickness_mm": "2.2"}, "table", "less than a quarter"),
        ({"table": "0 -300\n0.1 x"}, "table", "Row 2"),
        ({"table": "0 -300\n0 -200"}, "table", "repeated"),
        ({"table": "0\n0.1"}, "table", "No column was recognised"),
        ({"table": "Depth (mm);Strip deflection (mm)\n0;0\n0.1;0.1"}, "table", "have no"),
        ({"component": "hoop"}, "component", "no hoop stress"),
    ],
)
def test_a_fault_is_named_once_at_its_field(signed_in, changes, field, reason):
    response = signed_in("technician").post(ADD, typed(XRAY, make_batch()) | changes)
    errors = response.context["form"].errors
    assert list(errors) == [field]
    assert reason in errors[field][0]
    assert not StressMeasurement.objects.exists()


def test_points_are_never_replaced_and_a_signed_off_batch_takes_nothing(signed_in):
    client, measurement = signed_in("technician"), make_measurement(make_batch())
    url = reverse("stressmeasurement-edit-readings", args=[measurement.pk])
    values = typed(XRAY, measurement.batch) | {"version": 1}
    assert client.get(url).url == reverse("stressmeasurement-edit", args=[measurement.pk])
    assert "not both" in client.post(url, values).text
    assert signed_in("reader").post(ADD, values).status_code == 403
    measurement.batch.sign_off()
    assert "is signed off" in client.post(ADD, values).text
    assert StressMeasurement.objects.get().readings is None


def test_odd_input(signed_in):
    client, valid = signed_in("technician"), typed(ring_and_strip(), make_batch())
    for values in spoilt(valid, client.get(ADD).context["form"], 30):
        assert client.get(ADD, values).status_code == 200, values
        assert client.post(PREVIEW, values).status_code == 200, values
        assert client.post(ADD, values, follow=True).status_code == 200, values


@pytest.mark.parametrize("place", ["root", "smooth"])
def test_the_caveat_of_a_lone_strip_reaches_the_prediction(place):
    batch = make_batch(notch_made="after")
    make_measurement(batch, place=place, readings=strip())
    assert any("a quarter low" in each for each in predict(BatchResults.of(batch)).warnings)


def test_the_example_sleeve_agrees_with_its_bar_and_does_not_replace_it(examples, signed_in):
    batch = StressMeasurement.objects.get(readings__isnull=False).batch
    page = signed_in("reader").get(reverse("batch-stress", args=[batch.pk]))
    bar, sleeve = page.context["alternatives"]
    assert (bar.used, bar.measurement.place, sleeve.measurement.place) == (
        True,
        "smooth",
        "witness",
    )
    assert sleeve.average.value == pytest.approx(bar.average.value, rel=0.03)
