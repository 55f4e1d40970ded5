"""The Notch life page and the fatigue tabs on the bundled records, and typed loads."""

import pytest
from django.urls import reverse

from testdata.analyses.strain.constants import LotFit
from testdata.models import Batch
from tests.analyses.support import CONSTANTS, E, neuber
from tests.factories import make_batch
from tests.pages.support import fatigue_tab, traces, words

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]

TYPED = {"kt": 3, "kf": 2.5, "amplitude_mpa": 150, "mean_mpa": 0, "modulus_mpa": E, **CONSTANTS}


@pytest.fixture
def life(signed_in):
    client = signed_in("reader")
    return lambda **query: client.get(reverse("notch-life"), query)


def key(code):
    return Batch.objects.get(code=code).pk


def test_source_d_shows_its_kf_route_and_what_is_missing(life):
    response = life(batch=key("D hole"))
    text = words(response)
    assert "Constants are missing: K′, n′, σf′, b, εf′, c." in text
    assert "up to 19 times shorter" in text
    assert text.count("Neuber below Glinka") == 5
    assert text.count("Neuber below the elastic strain") == 2
    assert "144 0.0022 0.0026 0.00242 Neuber below Glinka Neuber below the elastic" in text
    # 200 MPa = 10^2.984 / 2 · N^(−0.066 − lg(193.6 / 117.5) / 6)
    assert traces(response)["Kf(N) route"]["y"][2] == pytest.approx(5490, rel=2e-3)


def test_source_d_keeps_its_lives_and_its_line_apart(signed_in):
    response = signed_in("reader").get(fatigue_tab(Batch.objects.get(code="D hole")))
    drawn = traces(response)
    assert drawn["Reported line"]["y"][-1] == pytest.approx(117.5, abs=0.1)
    assert max(drawn["Median curve"]["x"]) == pytest.approx(140_500, rel=0.1)
    assert len(drawn["Crack"]["x"]) == 5
    assert "kept apart and never pooled" in words(response)
    assert "speak against the reported limit of 117.5 MPa" in words(response)


def test_the_page_opens_on_an_example_that_shows_every_route(life):
    response = life()
    assert len(response.context["scores"]) == 5
    assert {"Factor of 2", "Factor of 3", "Glinka, corrected"} <= set(traces(response))


@pytest.mark.parametrize("code", ["EX axial R1.5", "EX axial R1.5 pulsating"])
def test_the_example_lives_lie_between_neuber_and_glinka(code, life):
    scores = {score.route: score for _, score, *_ in life(batch=key(code)).context["scores"]}
    assert scores["neuber"].typical < 1 < scores["glinka"].typical


def test_the_example_tests_give_their_lots_constants():
    lot = Batch.objects.get(code="EX strain").lot
    constants = LotFit(lot).constants
    assert constants == pytest.approx({name: getattr(lot, name) for name in constants}, rel=0.1)


def test_a_limit_for_unlimited_life_is_not_mixed_in_silently(signed_in):
    batch = Batch.objects.get(code="EX rolled 3 kN R0.5")
    methods = dict.fromkeys(["limit_method", "sn_method"], "random-fatigue-limit")
    text = words(signed_in("reader").get(fatigue_tab(batch), methods))
    assert "Curve: random fatigue limit" in text
    assert "One limit is for unlimited life and the other for the run-out limit" in text


def test_every_bundled_batch_opens(life, signed_in):
    client = signed_in("reader")
    for batch in Batch.objects.exclude(code__regex=r"^A\d"):
        assert batch.code in words(client.get(fatigue_tab(batch)))
        assert batch.code in words(life(batch=batch.pk)) or batch.geometry.notch == "none"


def test_a_typed_load_needs_no_records(life):
    text = words(life(**TYPED))
    assert f" {neuber(150):.1f} " in text
    assert "The corrected Glinka rule needs the yield strength" in text


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"mean_mpa": 80}, "fully reversed loads only"),
        ({"mean_mpa": ""}, "This field is required"),
        ({"kf": 3.5}, "Kf cannot exceed Kt"),
        ({"kf": ""}, "Enter Kf"),
        ({"amplitude_mpa": 0.001}, "> 10⁹"),
        ({"amplitude_mpa": 10_000}, "the part breaks at once"),
        ({"n_prime": 1}, "Enter n′ between"),
        ({"c": ""}, "Constants are missing: c."),
        ({"modulus_mpa": 200}, "Correct the marked input"),
    ],
)
def test_a_doubtful_typed_load_gets_words(change, expected, life):
    assert expected in words(life(**TYPED | change))


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"loading": "torsion"}, "not for torsion"),
        ({"stress_ratio": None}, "Give the stress ratio R or the mean stress"),
        ({"lot": None}, "The batch has no lot"),
        ({"geometry": None}, "The batch has no geometry"),
        ({}, "Enter an amplitude"),
    ],
)
def test_a_batch_that_gives_no_life_says_why(fields, expected, life):
    assert expected in words(life(batch=make_batch(**fields).pk))


def test_a_treated_batch_is_warned_about(life):
    assert "no account of the surface treatment" in words(life(batch=key("EX peened R0.5")))


@pytest.mark.parametrize(("typed", "refused"), [("aluminium", True), ("steel", False), ("", False)])
def test_a_typed_class_must_be_the_lots(life, typed, refused):
    response = life(**TYPED, lot=make_batch().lot_id, material_class=typed, estimate="on")
    assert ("The lot is of another class." in words(response)) == refused
    assert ("rows" in response.context) != refused
