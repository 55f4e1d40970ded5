"""Pages, charts and reports speak in the quantity in which a batch states its tests."""

from math import pi

import pytest
from django.urls import reverse

from testdata.analyses.results import BatchResults
from testdata.analyses.sn.evaluation import Evaluation
from testdata.models import FatigueTest
from tests import factories as make
from tests.pages.support import fatigue_tab, words

pytestmark = pytest.mark.django_db

STRIP = {"notch": "none", "outer_diameter_mm": None, "width_mm": 12, "thickness_mm": 3}
STAIRS = [(400, 9e5), (380, None), (400, None), (420, 5e5), (400, 8e5), (380, None), (400, 1e6)]
"""Maximum stresses, and the life of each fracture. Dixon-Mood gives 386.67 + 10 MPa."""
FINITE = [(450, 3e5), (500, 1e5), (550, 4e4), (550, 5e4)]


def by_maximum(tests=STAIRS + FINITE, scale=1, **fields):
    fields = {"loading": "axial", "stress_ratio": 0.1, "stated_as": "maximum"} | fields
    batch = make.make_batch(geometry=make.make_geometry(**STRIP), **fields)
    for maximum, life in tests:
        outcome = "fracture" if life else "runout"
        make.make_test(batch, None, life or 3e6, outcome, max_stress_mpa=scale * maximum)
    return batch


def posted(client, address, **values):
    """Sends the form as it opens, with these changes."""
    form = client.get(address).context["form"]
    shown = {field.name: field.value() for field in form}
    return client.post(address, {k: v for k, v in (shown | values).items() if v is not None})


def test_the_limit_is_a_maximum_with_its_amplitude_and_mean_beside_it(signed_in):
    batch, client = by_maximum(), signed_in("reader")
    for address in (batch.get_absolute_url(), fatigue_tab(batch)):
        text = words(client.get(address))
        assert "Endurance limit (maximum stress) σₘₐₓ 396.7 MPa" in text
        assert "Stress amplitude, MPa 178.5" in text
        assert "Mean stress, MPa 218.2" in text
        assert "Maximum stress, MPa Stress amplitude, MPa Mean stress, MPa" in text
        assert "550 247.5 302.5" in text


def test_the_curve_is_read_at_a_maximum(signed_in):
    batch, client = by_maximum(), signed_in("reader")
    assert "Stress amplitude, MPa 225 " in words(
        client.get(fatigue_tab(batch), {"stress_mpa": 500})
    )
    assert "limit of 396.7 MPa" in words(client.get(fatigue_tab(batch), {"stress_mpa": 390}))
    assert "Check the sign" in words(client.get(fatigue_tab(batch), {"stress_mpa": -500}))


def test_the_limit_of_a_series_set_by_moment_is_also_a_moment(signed_in):
    fields = {"loading": "rotating-bending", "stated_as": "moment", "reported_limit_mpa": 200}
    batch = make.make_batch(geometry=make.make_geometry(notch="none"), **fields)
    test = make.make_test(batch, None, moment_amplitude_nm=400)
    client = signed_in("reader")
    moment = f"{200 * pi * 25**3 / 32_000:.1f}"
    assert f"Moment amplitude, N·m {moment} " in words(client.get(batch.get_absolute_url()))
    page = words(client.get(test.get_absolute_url()))
    assert "Moment amplitude, N·m 400 Stress amplitude, MPa 260.8 " in page
    assert "W = 1534 mm³" in page


def test_editing_a_test_keeps_what_was_entered_unless_an_amplitude_is_typed(signed_in):
    test = make.make_test(by_maximum([]), None, max_stress_mpa=333)
    client, address = signed_in("technician"), reverse("fatiguetest-edit", args=[test.pk])

    def stored():
        return FatigueTest.objects.values_list("max_stress_mpa", "stress_amplitude_mpa").get()

    assert posted(client, address, notes="Seen.").status_code == 302
    assert stored() == (333, 149.85)
    posted(client, address, stress_amplitude_mpa=150)
    assert stored() == (None, 150)


def test_a_peak_above_the_strength_is_questioned(signed_in):
    batch = by_maximum([], lot=make.make_lot(ultimate_mpa=572), stated_as="")
    make.make_test(batch, 400)
    assert "(1, up to 888.9 MPa)" in words(signed_in("reader").get(batch.get_absolute_url()))


def test_edits_that_move_stresses_are_questioned(signed_in):
    batch, client = by_maximum(FINITE, first_stress_mpa=400), signed_in("technician")
    address = reverse("batch-edit", args=[batch.pk])
    assert "amplitude of recorded tests (4)" in words(posted(client, address, stress_ratio=0.5))
    assert "now be read as" in words(posted(client, address, stated_as="range"))
    address = reverse("specimen-edit", args=[batch.specimens.first().pk])
    assert "30 is far from the geometry's 3" in words(posted(client, address, thickness_mm=30))


def test_outcomes_without_lives_give_the_limit_and_stay_out_of_the_curve(signed_in):
    batch = by_maximum([])
    for maximum, life in STAIRS:
        make.make_test(batch, None, None, "fracture" if life else "runout", max_stress_mpa=maximum)
    client = signed_in("reader")
    text = words(client.get(fatigue_tab(batch)))
    assert "σₘₐₓ 396.7 MPa" in text
    assert "No test has a life" in text
    assert text.count("its life is not recorded") == len(STAIRS)
    assert "Order of testing" in client.get(batch.get_absolute_url()).text
    for maximum, life in FINITE:
        make.make_test(batch, None, life, max_stress_mpa=maximum)
    curve = Evaluation(BatchResults.of(batch)).curve
    assert [test.max_stress_mpa for test in curve.tests] == [450, 500, 550, 550]
    assert curve.line.limit_mpa == pytest.approx(178.5)


@pytest.mark.parametrize("method", ["least-squares", "likelihood", "random-fatigue-limit"])
def test_no_method_invents_a_life(method, signed_in):
    batch = by_maximum()
    fitted = Evaluation(BatchResults.of(batch)).usable
    make.make_test(batch, None, None, max_stress_mpa=420)
    query = {"sn_method": method, "limit_method": "random-fatigue-limit"}
    page = signed_in("reader").get(fatigue_tab(batch), query)
    assert "needs the cycles of every test" in words(page)
    curve = page.context["view"].evaluation.curve
    assert not curve or set(curve.tests) <= set(fitted)
