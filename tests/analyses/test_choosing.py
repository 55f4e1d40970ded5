"""Where several records could serve, one rule takes one, names it and lets the user change it."""

import pytest
from django.urls import reverse

from testdata.analyses.choosing import Candidate, pick
from testdata.analyses.notch.factors import NotchFactors, smooth_limit_warnings
from testdata.analyses.outcome import Missing
from testdata.analyses.results import BatchResults
from testdata.models import Batch
from tests.analyses.support import CONSTANTS, E, knee_batch, staircase
from tests.factories import make_batch, make_geometry, make_lot, make_treatment
from tests.pages.support import words

pytestmark = pytest.mark.django_db
FIRST, SECOND = Batch(pk=1, code="first"), Batch(pk=2, code="second")


@pytest.mark.parametrize(
    ("better", "worse", "reason"),
    [
        ((True, (1,), 0), (False, (9,), 9), "signed off"),
        ((True, (2,), 0), (True, (1,), 9), "better evidence"),
        ((False, (1,), 1), (False, (1,), 0), "safer answer"),
        ((True, (1,), 0), (True, (1,), 0), "just as good"),
    ],
)
def test_the_order_of_the_candidates_decides_nothing(better, worse, reason):
    candidates = [Candidate(FIRST, *better), Candidate(SECOND, *worse)]
    for order in (candidates, candidates[::-1]):
        picked = pick(order, "Batch", "batch")
        assert picked.taken == FIRST
        assert reason in picked.text
        assert picked.text.endswith("1 other could serve.")
    assert pick(candidates, "Batch", "batch", chosen=SECOND).taken == SECOND


def test_a_chosen_record_that_cannot_serve_is_refused():
    with pytest.raises(Missing, match="second cannot serve"):
        pick([Candidate(FIRST, True)], "Batch", "batch", chosen=SECOND)


@pytest.fixture
def notched():
    lot = make_lot(ultimate_mpa=900, modulus_mpa=E, **CONSTANTS)
    return make_batch(lot=lot, reported_limit_mpa=150)


def smooth_batch(notched, **fields):
    return make_batch(lot=notched.lot, geometry=make_geometry(notch="none"), **fields)


def test_a_second_smooth_batch_does_not_displace_the_signed_one(notched, signed_in):
    signed = smooth_batch(notched, reported_limit_mpa=330)
    signed.sign_off()
    later = staircase(smooth_batch(notched), 270)
    client = signed_in("reader")

    answer = client.get(f"/api/v1/batches/{notched.pk}/notch-factors/").json()
    assert answer["kf"]["value"] == pytest.approx(330 / 150)
    assert "1 other could serve" in answer["smooth_choice"]

    page = client.get(reverse("notch-life"), {"batch": notched.pk})
    assert page.context["notch"].kf.value == pytest.approx(330 / 150)
    assert f"Smooth batch: {signed}" in words(page)
    change = f"?batch={notched.pk}&amp;smooth={later.pk}"
    assert change in page.text
    changed = client.get(reverse("notch-life") + change.replace("&amp;", "&"))
    assert changed.context["notch"].kf.value == pytest.approx(270 / 150)


def test_among_unsigned_batches_tests_come_before_a_reported_limit(notched):
    tested = staircase(smooth_batch(notched), 270)
    smooth_batch(notched, reported_limit_mpa=330)
    assert NotchFactors(BatchResults.of(notched)).smooth.batch == tested
    tested.leave_out("The load cell was wrong.")
    assert NotchFactors(BatchResults.of(notched)).measured.value == pytest.approx(330 / 150)


def test_a_doubtful_smooth_batch_does_not_hide_that_a_limit_is_too_high(notched):
    smooth_batch(notched, reported_limit_mpa=200).sign_off()
    smooth_batch(notched, reported_limit_mpa=400)
    assert "exceeds the 200 MPa" in smooth_limit_warnings(BatchResults.of(notched), 250)[0]


def test_a_peened_batch_leads_with_the_life_on_its_own_curve(notched, signed_in):
    peened = knee_batch(lot=notched.lot, treatment=make_treatment())
    ask = {"batch": peened.pk, "amplitude_mpa": 400}
    page = signed_in("reader").get(reverse("notch-life"), ask)
    assert page.context["own_life"].cycles == pytest.approx(5e5 * (400 / 300) ** -8, rel=0.05)
    assert "by the methods below" not in words(page)
    assert "The same notch without its treatment" in words(page)

    page = page.client.get(reverse("notch-life"), ask | {"amplitude_mpa": 280})
    assert "below this batch's own endurance limit of 300 MPa" in words(page)
