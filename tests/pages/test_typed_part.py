"""The typed part on the Predict page: what it asks, and what it takes from a stored batch."""

from urllib.parse import urlencode

import pytest
from django.urls import reverse

from testdata.models import Batch, SavedReport, TreatmentStep
from testdata.pages.hardening.predict_forms import EXAMPLE
from tests.factories import make_batch, make_geometry, make_lot, make_measurement, make_twin
from tests.pages.support import words

pytestmark = pytest.mark.django_db

LAYER = {"depth_mm": [0, 0.3, 0.8], "stress_mpa": [-400, -400, 0]}
SHAFT = {
    "notch": "fillet",
    "outer_diameter_mm": 40,
    "section_diameter_mm": 30,
    "notch_radius_mm": 2,
    "loading": "bending",
    "stress_ratio": -1,
}


@pytest.fixture
def ask(signed_in):
    client = signed_in("technician")
    return lambda query: client.get(reverse("predict"), query)


@pytest.fixture
def peened():
    """A signed-off pair of small specimens, peened in their finished fillet."""
    sizes = {"outer_diameter_mm": 16, "section_diameter_mm": 12, "notch_radius_mm": 1}
    specimen = make_geometry(notch="fillet", **sizes)
    lot = make_lot(ultimate_mpa=900, yield_mpa=700)
    reference = make_batch(lot=lot, geometry=specimen, reported_limit_mpa=270)
    twin = make_twin(reference, notch_made="before", reported_limit_mpa=370)
    TreatmentStep.objects.create(treatment=twin.treatment, process="air-shot-peening")
    make_measurement(twin, place="smooth", profile=LAYER)
    for batch in (reference, twin):
        Batch.objects.get(pk=batch.pk).sign_off()
    return twin


@pytest.mark.parametrize("unsaid", ["place", "notch_made"])
def test_a_choice_that_changes_the_answer_has_no_default(ask, unsaid):
    assert not ask({"typed": ""}).context["form"][unsaid].value()
    page = ask(EXAMPLE | {unsaid: ""})
    assert list(page.context["form"].errors) == [unsaid]
    assert not page.context["prediction"]


def test_the_example_lies_within_the_published_evidence(ask, published):
    assert urlencode(EXAMPLE) == ask({"typed": ""}).context["example_query"]
    page = ask(EXAMPLE)
    assert page.context["prediction"].verdict.support == "within"
    assert page.context["allowable"].safety_factor > 1
    assert "Enter the unhardened limit" not in words(page)


@pytest.mark.parametrize("route", ["factors", "notch-life"])
def test_the_other_calculators_answer_their_examples(signed_in, route):
    client = signed_in("reader")
    example = client.get(reverse(route), {"typed": ""}).context["example_query"]
    assert client.get(f"{reverse(route)}?{example}").context["span"]


@pytest.mark.parametrize(
    ("query", "field"),
    [
        (SHAFT, "ultimate_mpa"),
        (SHAFT | {"hardening": "profile"}, "profile"),
        ({"notch": "flat-hole", "width_mm": 40, "loading": "axial"}, "thickness_mm"),
    ],
)
def test_a_missing_input_is_marked_at_its_field(ask, query, field):
    assert list(ask(query).context["form"].errors) == [field]


def test_the_sketch_follows_the_typed_sizes(ask):
    assert "Ø30" in ask(SHAFT | {"sketch": "only"}).text
    assert "once the sizes fit" in ask(SHAFT | {"sketch": "only", "section_diameter_mm": 50}).text


def test_a_larger_shaft_takes_the_limit_and_the_gain_from_the_lots_tests(ask, peened):
    page = ask(SHAFT | {"like": peened.pk})
    prediction, allowable = page.context["prediction"], page.context["allowable"]
    part = prediction.results.batch
    assert (part.lot, part.treatment, part.notch_made) == (peened.lot, peened.treatment, "before")
    assert f"carried from {peened.reference}" in words(page)
    assert list(prediction.calibration.survey.batches) == [peened]
    assert "all at 12. That is 2.50 times the nearest tested value." in words(page)
    assert allowable.credit.gain_mpa == pytest.approx(prediction.gain.lower_bound / 2)
    assert allowable.credit.gain_mpa > 10

    pasted = {"profile": "0 -400\n0.3 -400\n0.8 0", "place": "witness", "layer": "plastic"}
    pasted |= {"witness_outer_diameter_mm": 16, "witness_bore_mm": 0, "notch_made": "before"}
    by_hand = ask(SHAFT | pasted | {"lot": peened.lot_id}).context["allowable"]
    assert by_hand.amplitude_mpa == pytest.approx(allowable.amplitude_mpa)

    url = f"{reverse('prediction-report-save')}?{urlencode(SHAFT | {'like': peened.pk})}"
    saved = page.client.post(url, {"title": "Shaft"}, follow=True)
    assert (SavedReport.objects.count(), saved.context["drift"].differences) == (1, [])


def test_a_stored_batch_becomes_a_typed_part_in_one_step(ask, peened):
    stored = ask({"batch": peened.pk})
    typed = stored.client.get(f"{reverse('predict')}?{stored.context['typed_query']}")
    assert typed.context["prediction"].gain.value == pytest.approx(100)


def test_a_stress_at_another_root_is_not_borrowed(ask):
    twin = make_twin(make_batch(reported_limit_mpa=100))
    make_measurement(twin)
    page = ask(SHAFT | {"like": twin.pk})
    assert "holds for that shape alone" in words(page)
    assert page.context["allowable"].credit.gain_mpa == 0


def test_a_failing_part_is_said_in_the_open_and_formalities_come_last(ask, published):
    page = ask(EXAMPLE | {"lot": make_lot().pk, "moment_amplitude_nm": 900, "scatter": 0.01})
    answer = page.context["answer"]
    assert answer.alarms == ["The working amplitude exceeds the allowable one."]
    assert page.text.index(answer.alarms[0]) < page.text.index('class="panel doubts"')
    assert answer.doubts[0].startswith("Your scatter is below")
    assert "approved" in answer.doubts[-1]
