"""Starting and finishing tests, loads at the bench, corrections, and the grid of sizes."""

import math
from datetime import date, timedelta

import pytest

from testdata.models import FatigueTest, Machine, Specimen, StartedTest
from tests.factories import make_batch, make_geometry, make_test
from tests.pages.floor_support import page_of, send

pytestmark = pytest.mark.django_db


@pytest.fixture
def client(signed_in):
    return signed_in("technician")


def by_moment(**fields):
    bar = make_geometry(notch="none", outer_diameter_mm=10)
    return make_batch(geometry=bar, loading="rotating-bending", stated_as="moment", **fields)


def test_a_test_is_started_and_finished_later(client):
    batch = make_batch(first_stress_mpa=180, machine="MUI", frequency_hz=50)
    send(page_of(client, batch), start="")
    start = StartedTest.running().get()
    assert start.reaches_base_at - start.started_at == timedelta(seconds=3e6 / 50)
    assert not FatigueTest.objects.exists()
    home = client.get("/")
    assert [row[0] for row in home.context["running"]] == [start]
    assert not home.context["awaiting"].rows

    send(page_of(client, batch), cycles="8e5", notes="Noisy bearing", tested_on="")
    test = FatigueTest.objects.get()
    assert (test.specimen, test.stress_amplitude_mpa, test.notes) == (
        start.specimen,
        180,
        "Noisy bearing",
    )
    home = client.get("/")
    assert (home.context["running"], len(home.context["awaiting"].rows)) == ([], 1)


def test_a_busy_or_uncalibrated_machine_is_asked_about(client):
    Machine.objects.create(name="MUI", calibration_due_on=date(2020, 1, 1))
    first, second = (make_batch(first_stress_mpa=180, machine="MUI") for _ in range(2))
    question = send(page_of(client, first), start="")
    assert "valid only until" in question.context["doubts"][0]
    send(question, start="")
    assert "still running specimen 1" in send(page_of(client, second), start="").text
    assert StartedTest.objects.count() == 1


def test_signing_off_warns_of_a_running_test(client, signed_in):
    batch = make_batch(first_stress_mpa=180)
    send(page_of(client, batch), start="")
    assert "Tests are still running (1)" in page_of(signed_in("curator"), batch, "sign-off").text


def test_the_load_follows_the_measured_size(client):
    batch = by_moment(first_stress_mpa=300)
    Specimen.objects.create(batch=batch, label="A", outer_diameter_mm=9.9)
    page = page_of(client, batch)
    assert page.context["form"].initial["moment_amplitude_nm"] == pytest.approx(
        0.3 * math.pi * 9.9**3 / 32, 1e-3
    )
    send(page, cycles="2e5")
    assert FatigueTest.objects.get().stress_amplitude_mpa == pytest.approx(300, 1e-3)
    assert "39.27" in page_of(client, batch, "load", specimen="B", aim="400").text


def test_finite_life_levels_repeat_and_a_tenfold_life_is_asked_about(client):
    batch = make_batch()
    for cycles in (1e5, 1.2e5):
        make_test(batch, 300, cycles)
    page = page_of(client, batch)
    assert page.context["form"].initial["stress_amplitude_mpa"] == 300
    assert "10 times that of its neighbours" in send(page, cycles="1.1e6").text
    assert "10 times as long" in send(page, cycles="1.1e4").text
    assert FatigueTest.objects.count() == 2


def test_an_outcome_without_a_life_takes_a_tick(client):
    page = page_of(client, make_batch(first_stress_mpa=180))
    assert send(page).context["form"].has_error("cycles")
    send(page, life_unknown="on")
    assert FatigueTest.objects.get().cycles is None


def test_a_life_typed_again_during_a_save_is_asked_about(client):
    page = page_of(client, make_batch(first_stress_mpa=180, staircase_step_mpa=5))
    again = send(send(page, cycles="8e5"), cycles="8e5", typed_ahead="yes")
    assert "was being stored with the same one" in again.text
    assert FatigueTest.objects.count() == 1


def test_a_row_is_corrected_in_place_and_a_conflict_is_told(client):
    test = make_test(batch := make_batch(), 200, 1e5)
    first, second = (page_of(client, batch, "correct", test=test.pk) for _ in range(2))
    send(first, cycles="2e5")
    assert "It is now" in send(second, cycles="3e5").text
    assert (FatigueTest.objects.get().cycles, test.history.count()) == (2e5, 2)


def test_the_grid_corrects_sizes_and_with_them_the_stress(client):
    batch = by_moment()
    test = make_test(batch, None, moment_amplitude_nm=30)
    key = test.specimen_id
    send(
        page_of(client, batch, "sizes"),
        **{f"outer_diameter_mm-{key}": "9,8", f"roughness_um-{key}": "0.4"},
    )
    test = FatigueTest.objects.get()
    assert test.stress_amplitude_mpa == pytest.approx(30e3 * 32 / (math.pi * 9.8**3))
    assert test.specimen.roughness_um == 0.4


def test_the_grid_stores_every_row_or_none(client):
    Specimen.add_numbered(batch := by_moment(), 2)
    a, b = batch.specimens.all()
    good, page = {f"outer_diameter_mm-{a.pk}": "9.9"}, page_of(client, batch, "sizes")
    slip = send(page, **good, **{f"outer_diameter_mm-{b.pk}": "99"})
    assert "far from the geometry" in slip.text
    b.outer_diameter_mm = 9.7
    b.save()
    clash = send(page, **good, **{f"outer_diameter_mm-{b.pk}": "9.8"})
    assert "somebody stored 9.7 meanwhile" in clash.text
    assert [each.outer_diameter_mm for each in batch.specimens.all()] == [None, 9.7]
    send(clash)
    assert [each.outer_diameter_mm for each in batch.specimens.all()] == [9.9, 9.8]


def test_labels_come_in_pages(client, monkeypatch):
    monkeypatch.setattr("testdata.pages.batch.views.LABELS_PER_PAGE", 2)
    Specimen.add_numbered(batch := make_batch(), 3)
    assert [
        str(each)
        for each, _code in page_of(client, batch, "labels", page=2).context["view"].labels()
    ] == ["3"]
