"""Rules that several analyses share give one answer wherever they are asked."""

import pytest
from django.urls import reverse

from testdata.analyses.comparable import Aspect, differences
from testdata.analyses.given import Given
from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.results import BatchResults
from tests.analyses.support import allowable_of
from tests.factories import make_batch, make_lot, make_measurement, make_twin

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("ours", "theirs", "alike"),
    [
        ("Sea water", "sea water", True),
        ("seawater", "Sea-water ", True),
        ("Lab air", "воздух", True),
        ("", "Air", True),
        ("sea water", "", False),
        ("3.5 % NaCl", "35 % NaCl", False),
    ],
)
def test_a_gain_and_an_allowable_stress_agree_on_like_environments(ours, theirs, alike):
    reference = make_batch(reported_limit_mpa=100, environment=theirs)
    twin = make_twin(reference, environment=ours)
    assert (Aspect.ENVIRONMENT not in dict(differences(twin, reference))) is alike
    assert bool(allowable_of(twin)) is alike


def test_strain_control_at_r_zero_gives_no_allowable_stress():
    cycle = {"loading": "axial", "stress_ratio": 0, "reported_limit_mpa": 150}
    assert "mean stress is not known" in allowable_of(make_batch(control="strain", **cycle)).message
    assert allowable_of(make_batch(control="stress", **cycle)).point.mean_mpa > 0


@pytest.mark.parametrize(("ratio", "serves"), [(0, False), (-1, True)])
def test_a_relaxing_batch_is_no_limit_for_a_part_under_stress_control(ratio, serves):
    cycle = {"loading": "axial", "stress_ratio": ratio}
    tested = make_batch(control="strain", reported_limit_mpa=150, **cycle)
    tested.sign_off()
    part = make_batch(lot=tested.lot, geometry=tested.geometry, **cycle)
    assert (allowable_of(part).steps[0].basis == "measured") is serves


def test_a_typed_strength_replaces_the_lots_in_every_result(signed_in, published):
    lot = make_lot(ultimate_mpa=1000, yield_mpa=150, true_fracture_strength_mpa=1600)
    twin = make_twin(make_batch(lot=lot, reported_limit_mpa=110))
    make_measurement(twin, profile={"depth_mm": [0, 0.1, 2], "stress_mpa": [-700, -100, -100]})
    client = signed_in("reader")
    assert "metal yields first" not in client.get(reverse("predict"), {"batch": twin.pk}).text

    page = client.get(reverse("predict"), {"batch": twin.pk, "ultimate_mpa": 380})
    assert "1.75 times the ultimate strength (665 MPa)" in " ".join(
        page.context["prediction"].warnings
    )
    assert page.context["allowable"].credit.gain_mpa == 0


def test_a_variant_keeps_what_was_given():
    batch = make_batch(lot=make_lot(ultimate_mpa=600))
    stored = BatchResults.of(batch)
    typed = stored.variant(given=Given(ultimate_mpa=1200)).variant(measurements=[])
    assert (stored.strengths.ultimate_mpa, typed.strengths.ultimate_mpa) == (600, 1200)

    peterson = next(e for e in NotchFactors(typed).estimates if e.estimate.name == "peterson")
    sensitivity = 1 / (1 + 0.0254 * (2070 / 1200) ** 1.8 / 0.3)
    assert peterson.estimate.kf == pytest.approx(1 + sensitivity * (typed.kt.value - 1))
