"""Two people on the lab floor: an action applies to what was seen, and nothing typed is dropped."""

from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from testdata.models import Batch, FatigueTest, Machine, Specimen, StartedTest
from tests.factories import make_batch, make_test
from tests.pages.floor_support import page_of, send
from tests.pages.pdf import text_of
from tests.pages.support import words

pytestmark = pytest.mark.django_db


@pytest.fixture
def technician(signed_in):
    return signed_in("technician")


@pytest.fixture
def curator(signed_in):
    return signed_in("curator")


def staircase(**fields):
    batch = make_batch(**fields)
    for _pair in range(4):
        make_test(batch, 295, 1e6)
        make_test(batch, 290, 3e6, "runout")
    return batch


def is_signed(batch):
    return Batch.objects.get(pk=batch.pk).signed_off_at is not None


def finish_link(client):
    return client.get("/").context["running"][0][2]


def test_a_sign_off_stops_at_a_changed_limit_and_shows_the_change(curator):
    reference = make_batch(reported_limit_mpa=100)
    like = {name: getattr(reference, name) for name in ("source", "lot", "geometry")}
    batch = make_batch(reported_limit_mpa=150, reference=reference, **like)
    page = page_of(curator, batch, "sign-off")
    reference.reported_limit_mpa = 110
    reference.save()
    refusal = send(page)
    assert "Gain Δσ, MPa: was 50.0, is now 40.0." in words(refusal)
    assert not is_signed(batch)
    send(refusal)
    assert Batch.objects.get(pk=batch.pk).signed_results["gain_mpa"] == 40


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda batch: make_test(batch, 295, 3e6, "runout"), "Fatigue tests: was 8, is now 9."),
        (lambda batch: FatigueTest.objects.first().save(), "One of its records has been edited."),
        (lambda batch: Specimen.add_numbered(batch, 1), "Untested specimens: was 0, is now 1."),
    ],
)
def test_a_sign_off_notices_a_change_to_any_part(curator, change, told):
    batch = staircase()
    page = page_of(curator, batch, "sign-off")
    change(batch)
    assert told in words(send(page))
    assert not is_signed(batch)


def test_a_sign_off_names_the_lapsed_calibration_of_each_machine(curator):
    for name in ("Rig 1", "Rig 2"):
        Machine.objects.create(name=name, calibration_due_on=date(2020, 1, 1))
    batch = make_batch(machine="rig 1")
    make_test(batch, tested_on=date(2019, 5, 1))
    make_test(batch, tested_on=date(2020, 5, 1), machine="Rig 2")
    text = words(page_of(curator, batch, "sign-off"))
    assert "Rig 1 was valid only until 2020-01-01. The tests of this batch ran on it before" in text
    assert "Rig 2 was valid only until 2020-01-01. Tests that ran on it after that day: 1." in text


def test_an_old_finish_link_offers_no_other_specimen(technician, curator):
    batch = make_batch(first_stress_mpa=180)
    send(page_of(technician, batch), start="")
    link = finish_link(technician)
    send(curator.get(link), cycles="8e5")
    for address in (link, link.partition("&")[0]):
        page = technician.get(address)
        assert "specimen 1 is already finished" in words(page)
        assert 'name="cycles"' not in page.text


def test_a_test_that_was_finished_meanwhile_never_lands_on_the_next_specimen(technician, curator):
    batch = make_batch(first_stress_mpa=180)
    mine = send(page_of(technician, batch), start="")
    send(page_of(curator, batch), cycles="8e5")
    refusal = send(send(mine, cycles="9e5"))
    assert "What you typed is not stored" in refusal.text
    assert refusal.context["form"]["cycles"].value() == "9e5"
    assert [test.cycles for test in FatigueTest.objects.all()] == [8e5]


def test_a_link_to_a_deleted_start_or_an_unknown_specimen_says_so(technician):
    batch = make_batch(first_stress_mpa=180)
    send(page_of(technician, batch), start="")
    link = finish_link(technician)
    StartedTest.objects.get().delete()
    assert "has been deleted" in technician.get(link).text
    assert "has no specimen K-9" in page_of(technician, batch, specimen="K-9").text


def test_two_peoples_like_run_outs_are_two_tests(technician, curator):
    batch = make_batch(first_stress_mpa=180)
    mine, theirs = page_of(technician, batch), page_of(curator, batch)
    send(theirs, cycles="3e6", outcome="runout")
    assert "got another test meanwhile" in send(mine, cycles="3e6", outcome="runout").text
    assert "got another test meanwhile" in send(mine, start="").text


def test_a_result_asks_before_it_finishes_a_colleagues_start(technician, curator):
    batch = make_batch(first_stress_mpa=180)
    mine = page_of(technician, batch)
    send(page_of(curator, batch), start="")
    assert "curator started this specimen meanwhile" in send(mine, cycles="8e5").text
    assert not FatigueTest.objects.exists()


def test_the_machine_the_note_and_the_date_of_a_start_are_kept(technician):
    Machine.objects.create(name="Rig 2")
    batch = make_batch(first_stress_mpa=180, machine="Rig 1")
    day = timezone.localdate() - timedelta(days=2)
    page = page_of(technician, batch)
    running = send(page, start="", machine="Rig 2", notes="New grips", tested_on=day)
    assert timezone.localdate(StartedTest.objects.get().started_at) == day
    send(running, cycles="8e5")
    test = FatigueTest.objects.get()
    assert (test.machine, test.notes) == ("Rig 2", "New grips")
    assert str(day) in technician.get(test.get_absolute_url()).text


def test_a_stored_test_keeps_its_machine_on_pages_and_in_print(technician):
    batch = make_batch(first_stress_mpa=180, staircase_step_mpa=5, machine="Rig 1")
    send(send(page_of(technician, batch), cycles="8e5", machine="Rig 2"), cycles="9e5")
    assert [test.ran_on for test in FatigueTest.objects.all()] == ["Rig 2", "Rig 1"]
    assert "Rig 2" in technician.get(batch.get_absolute_url()).text
    assert "Rig 2" in text_of(page_of(technician, batch, "report").getvalue())


def test_a_re_test_is_started_and_finished(technician):
    batch = make_batch(first_stress_mpa=180, staircase_step_mpa=5)
    bench = send(page_of(technician, batch), cycles="3e6", outcome="runout")
    [(_label, address)] = bench.context["view"].retests()
    send(technician.get(address), start="", stress_amplitude_mpa="250")
    next_one = page_of(technician, batch, specimen="2")
    assert next_one.context["form"].initial["stress_amplitude_mpa"] == 185
    send(technician.get(finish_link(technician)), cycles="2e5")
    runs = FatigueTest.objects.values_list("specimen__label", "run", "stress_amplitude_mpa")
    assert list(runs) == [("1", 1, 180), ("1", 2, 250)]
    assert "left the specimen unbroken" in page_of(technician, batch, specimen="1", run=3).text


@pytest.mark.parametrize("typed", [{"start": ""}, {"cycles": "3e6", "outcome": "runout"}])
def test_a_fracture_origin_that_cannot_be_stored_is_not_dropped(technician, typed):
    page = page_of(technician, make_batch(first_stress_mpa=180))
    refusal = send(page, fracture_origin="surface", **typed)
    assert refusal.context["form"].has_error("fracture_origin")


def test_two_people_fill_in_one_grid(technician, curator):
    Specimen.add_numbered(batch := make_batch(), 2)
    a, b = batch.specimens.all()
    mine, theirs = page_of(technician, batch, "sizes"), page_of(curator, batch, "sizes")
    send(theirs, **{f"outer_diameter_mm-{a.pk}": "25.1", f"roughness_um-{b.pk}": "0.4"})
    send(mine, **{f"outer_diameter_mm-{b.pk}": "24.9"})
    stored = batch.specimens.values_list("outer_diameter_mm", "roughness_um")
    assert list(stored) == [(25.1, None), (24.9, 0.4)]


def test_a_row_whose_specimen_is_gone_is_told(technician):
    Specimen.add_numbered(batch := make_batch(), 2)
    a, b = batch.specimens.all()
    page = page_of(technician, batch, "sizes")
    typed = {f"outer_diameter_mm-{each.pk}": "25.1" for each in (a, b)}
    a.delete()
    refusal = send(page, **typed)
    assert "deleted or moved meanwhile (1)" in refusal.text
    send(refusal)
    assert batch.specimens.get().outer_diameter_mm == 25.1


def test_adding_specimens_saves_the_grid_first(technician):
    Specimen.add_numbered(batch := make_batch(), 1)
    typed = {f"outer_diameter_mm-{batch.specimens.get().pk}": "25.1"}
    adding = send(page_of(technician, batch, "sizes"), add_specimens="", **typed)
    grid = send(adding, count=1)
    assert [each.outer_diameter_mm for each in grid.context["form"].specimens] == [25.1, None]
    assert "Specimens were added meanwhile" in send(adding, count=1).text
    assert batch.specimens.count() == 2


def test_every_label_of_a_limit_says_which_stress_it_is(curator):
    """At R = 0.1 the amplitude is 0.45 of the maximum."""
    batch = make_batch(
        loading="axial", stress_ratio=0.1, stated_as="maximum", reported_limit_mpa=180
    )
    assert "Endurance limit (maximum stress) σₘₐₓ 400" in words(page_of(curator, batch, "detail"))
    compared = curator.get(reverse("batch-compare"), {"batch": batch.pk})
    for page in (page_of(curator, batch, "sign-off"), compared):
        assert "Endurance limit (maximum stress), MPa 400" in words(page)
        assert "Endurance limit (amplitude), MPa 180" in words(page)
    for address in ("/", reverse("batch-list"), reverse("batch-sign-off-many")):
        assert "Limit (amplitude), MPa" in words(curator.get(address))
    assert "Endurance limit (amplitude), MPa" in words(curator.get(reverse("explore")))
