"""The residual-stress tab and the Choose a treatment page."""

import numpy as np
import pytest
from django.urls import reverse

from testdata.models import Batch, Geometry, Material
from tests.factories import make_batch, make_geometry, make_measurement, make_treatment, make_twin
from tests.pages.support import spoilt, traces

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]

LAYER = {"depth_mm": [0, 0.3, 0.8], "stress_mpa": [-300, -350, 0]}
PART = {"notch": "u", "outer_diameter_mm": 20, "bore_mm": 0, "notch_depth_mm": 0.6}
PART |= {"notch_radius_mm": 0.5, "loading": "bending", "stress_ratio": -1}
CHOOSE = "/choose-treatment/"


@pytest.fixture
def tab(signed_in):
    def opened(batch, role="reader"):
        batch = Batch.objects.get(code=batch) if isinstance(batch, str) else batch
        return signed_in(role).get(reverse("batch-stress", args=[batch.pk]))

    return opened


@pytest.fixture
def example_steel():
    return Material.objects.get(grade__startswith="Example").pk


def test_every_bundled_batch_has_a_tab(signed_in):
    client = signed_in("reader")
    for batch in Batch.objects.all():
        response = client.get(reverse("batch-stress", args=[batch.pk]))
        assert ("No residual stress is recorded" in response.text) != batch.measurements.exists()


def test_a_witness_gives_three_profiles_and_a_map_to_scale(tab):
    response = tab("EX peened R0.5")
    lines = traces(response, 1)
    assert lines["Witness"]["y"][:2] == [-480, -560]
    assert lines["Smooth part"]["y"][0] != -480
    assert lines["Under the root"]["x"][0] == 0.5
    assert lines["σ̄ = −148.1 MPa"]["x"] == pytest.approx([0.5, 0.5 + 0.0216 * 14])
    stress_map = response.context["stress_map"]
    z, depth, stress = np.array(stress_map.table[1:]).T
    assert 0.499 < np.hypot(z, depth).min() < 0.51  # The groove, of radius 0.5, holds no stress.
    ends = [band.name.replace("−", "-").split() for band in stress_map.legend]
    assert float(ends[0][0]) <= stress.min() <= float(ends[0][2])
    assert float(ends[-1][0]) <= stress.max() <= float(ends[-1][2])
    assert "same initial strain" in response.text


def test_a_thread_shows_five_roots(tab):
    thread = make_geometry(notch="thread", outer_diameter_mm=16, pitch_mm=2)
    batch = make_batch(
        geometry=thread, notch_made="after", loading="axial", stress_ratio=0, with_nut=True
    )
    make_measurement(batch, place="smooth", profile=LAYER)
    response = tab(batch)
    roots = response.context["roots"]
    [governing] = [root for root in roots if root.governs]
    assert len(roots) == 5
    assert governing.gain_mpa == min(root.gain_mpa for root in roots)
    assert governing.gain_mpa == pytest.approx(-0.11 * governing.stress.average_stress_mpa, 0.02)
    assert response.text.count(">governs<") == 1


def test_each_measurement_says_what_it_would_give(tab):
    batch = make_twin(make_batch())
    make_measurement(batch, preferred=True)
    make_measurement(batch, reported_average_stress_mpa=-200)
    make_measurement(batch, component="hoop")
    first, second, hoop = tab(batch).context["alternatives"]
    assert [each.used for each in (first, second, hoop)] == [True, False, False]
    assert (first.average.value, second.average.value) == pytest.approx((-100, -200))
    assert second.gain_mpa == pytest.approx(2 * first.gain_mpa)
    assert "not the hoop" in hoop.average.message


@pytest.mark.parametrize(
    ("sizes", "made", "reason"),
    [
        ({"notch": "hole", "hole_diameter_mm": 3}, "after", "Only a groove, thread or fillet"),
        ({"notch": "fillet", "notch_depth_mm": 1e-3, "notch_radius_mm": 1}, "after", "supports a"),
        ({"bore_mm": 24}, "after", "passes through"),
        ({}, "before", "Choose the treatment"),
        ({"notch": "thread", "pitch_mm": 2}, "before", "measured at its root"),
        ({}, "", "before or after"),
    ],
)
def test_a_refusal_still_draws_what_was_measured(tab, sizes, made, reason):
    batch = make_batch(geometry=make_geometry(**sizes), notch_made=made)
    make_measurement(batch, place="smooth", profile=LAYER)
    response = tab(batch)
    assert reason in response.text
    [measured] = response.context["layer_charts"]
    assert (response.context["stress_map"], response.context["profiles"]) == (None, None)
    assert list(measured.series[0].y) == LAYER["stress_mpa"]


def test_only_those_who_may_add_are_offered_the_three_ways(tab):
    batch = make_batch()
    links = [f"/measurements/new/{way}?batch={batch.pk}" for way in ("", "readings/")]
    links.append(f"/imports/new/?kind=profile&amp;batch={batch.pk}")
    assert all(link in tab(batch, "technician").text for link in links)
    assert not any(link in tab(batch).text for link in links)


@pytest.mark.parametrize("query", ["", "?typed"])
def test_the_choice_opens_on_a_ranking(signed_in, query):
    response = signed_in("reader").get(CHOOSE + query)
    assert (len(response.context["rows"]), len(response.context["charts"])) == (4, 4)
    assert "Every measurement on this material is synthetic" in response.text
    assert response.text.count(">tested on this part<") == 4
    assert response.text.count("cannot touch the root") == 2


def test_the_choice_and_the_predict_page_give_one_number(signed_in, example_steel):
    client, part = signed_in("reader"), PART | {"reference_limit_mpa": 170}
    best = client.get(CHOOSE, part | {"material": example_steel}).context["best"]
    points = "\n".join(
        " ".join(map(str, row))
        for row in zip(
            *(
                best.predicted.measurement.profile[name]
                for name in ("depth_mm", "stress_mpa", "uncertainty_mpa")
            ),
            strict=True,
        )
    )
    part |= {"place": "witness", "witness_outer_diameter_mm": 15, "witness_bore_mm": 0}
    part["notch_made"] = "after"
    predicted = client.get("/predict/", part | {"profile": points}).context["prediction"]
    assert best.limit == predicted.limit
    assert predicted.limit.lower_bound > 170


def test_close_treatments_and_the_inverse_question(signed_in):
    reference = make_batch()
    for name, scale in [("<b>first</b>", 1), ("second", 0.99), ("third", 0.2)]:
        layer = LAYER | {"stress_mpa": [scale * each for each in LAYER["stress_mpa"]]}
        batch = make_twin(reference, treatment=make_treatment(name=name))
        make_measurement(batch, place="smooth", profile=layer)
    query = {"material": reference.lot.material_id, "wanted_gain_mpa": 150}
    response = signed_in("reader").get(CHOOSE, query)
    assert response.context["rivals"] == [2]
    assert [row["like_above"] for row in response.context["rows"]] == [False, True, False]
    assert response.text.count("times its present depth") == 2
    assert response.text.count("Out of reach") == 1
    assert "Enter the unhardened limit" in response.text
    assert "<b>first" not in response.text


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"bore_mm": 19}, "leaves no wall"),
        ({"loading": "torsion"}, "No ψ is known"),
        ({"notch": "fillet", "notch_radius_mm": 0.001}, "model supports a notch radius"),
        ({"notch_radius_mm": ""}, "lacks a size"),
        ({"lot": "other"}, "This lot is not of"),
    ],
)
def test_a_part_that_cannot_be_ranked_says_why(signed_in, example_steel, changes, reason):
    if "lot" in changes:
        changes = {"lot": make_batch().lot_id}
    response = signed_in("reader").get(CHOOSE, PART | {"material": example_steel} | changes)
    assert reason in response.text
    assert "best" not in response.context


def test_every_stored_geometry_and_odd_input(signed_in, example_steel):
    client = signed_in("reader")
    valid = PART | {"material": Batch.objects.get(code="A1").lot.material_id}
    stored = {"material": valid["material"], "loading": "bending", "stress_ratio": -1}
    queries = [stored | {"geometry": each.pk} for each in Geometry.objects.all()]
    queries += spoilt(valid, client.get(CHOOSE, valid).context["form"], 40)
    queries += spoilt({"material": example_steel}, client.get(CHOOSE).context["form"], 20)
    for query in queries:
        assert client.get(CHOOSE, query).status_code == 200, query
