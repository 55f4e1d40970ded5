"""Recording tests at the bench."""

import pytest
from django.urls import reverse

from testdata.models import Batch, FatigueTest, Specimen
from tests.factories import make_batch

pytestmark = pytest.mark.django_db


@pytest.fixture
def bench(signed_in):
    """Submits the form as it is filled in, with the given changes; returns the next page."""
    client = signed_in("technician")
    url = reverse("batch-bench", args=[make_batch(first_stress_mpa=180, staircase_step_mpa=7.5).pk])

    def submit(page=None, **typed):
        form = (page or client.get(url)).context["form"]
        return client.post(url, {f.name: f.value() or "" for f in form} | typed, follow=True)

    return submit


def stored():
    return list(
        FatigueTest.objects.values_list("specimen__label", "stress_amplitude_mpa", "cycles")
    )


def test_the_staircase_and_the_specimens_advance_by_themselves(bench):
    bench(cycles="850 000")
    bench(cycles="3e6", outcome="runout")
    bench(cycles="", outcome="invalid")
    bench(cycles="3 000 000", outcome="runout", stress_amplitude_mpa="177,5")
    assert stored() == [("1", 180, 850e3), ("2", 172.5, 3e6), ("3", 180, None), ("4", 177.5, 3e6)]


def test_prepared_specimens_come_first(bench):
    Specimen.add_numbered(Batch.objects.get(), 1, "K-")
    bench(cycles="1e5"), bench(cycles="1e5")
    assert [row[0] for row in stored()] == ["K-1", "K-2"]


@pytest.mark.parametrize(
    ("typed", "doubt"),
    [
        ({"cycles": "2e6", "outcome": "runout"}, "short of the run-out limit"),
        ({"cycles": "3e7", "outcome": "runout"}, "far past the run-out limit"),
        ({"cycles": "1e5", "stress_amplitude_mpa": "18"}, "far from those"),
        ({"cycles": "3e6"}, "at or after the run-out limit"),
        ({"cycles": "85.000"}, "very short"),
        ({"cycles": "1e4", "stress_amplitude_mpa": "1800"}, "exceeds the ultimate strength"),
    ],
)
def test_the_implausible_is_stored_only_when_confirmed(bench, typed, doubt):
    question = bench(**typed)
    assert doubt in question.text
    assert stored() == []
    bench(question)
    assert len(stored()) == 1


def test_a_confirmation_does_not_cover_other_values(bench):
    bench(bench(cycles="2e6", outcome="runout"), cycles="2e5")
    assert stored() == []


def test_a_double_submit_stores_one_test(bench):
    for _ in range(2):
        page = bench(specimen="1", stress_amplitude_mpa="180", cycles="1e5")
    assert stored() == [("1", 180, 1e5)]
    assert not page.context["form"].errors


def test_a_specimen_taken_meanwhile_loses_nothing(bench):
    bench(cycles="1e5")
    conflict = bench(specimen="1", cycles="2e5")
    assert "got another test meanwhile" in conflict.text
    bench(conflict)
    assert [row[2] for row in stored()] == [1e5, 2e5]


@pytest.mark.parametrize("cycles", ["", "many", "nan", "-5", "85,000"])
def test_an_unreadable_life_is_refused_at_its_field(bench, cycles):
    assert bench(cycles=cycles).context["form"].has_error("cycles")
    assert not Specimen.objects.exists()


def test_a_signed_off_batch_takes_no_test(bench):
    Batch.objects.get().sign_off()
    assert bench(cycles="1e5").context["form"].has_error("__all__", "locked")
    assert stored() == []
