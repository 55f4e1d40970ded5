"""A batch's S-N tab and the comparison: thin data in plain words, previews and roles."""

import re

import pytest
from django.urls import reverse

from testdata.analyses.results import BatchResults
from testdata.models import Batch
from tests.analyses.support import staircase
from tests.factories import make_batch, make_test, make_twin
from tests.pages.support import fatigue_tab, traces, words

pytestmark = pytest.mark.django_db

OUT = 3e6, "runout"
THIN = {
    "no tests": ([], "There are neither tests nor a reported limit"),
    "only run-outs": ([(200, *OUT), (210, *OUT)], "No specimen broke, even at 210 MPa"),
    "only fractures": ([(300, 1e4), (250, 9e4), (200, 4e5)], "Every specimen broke, even at 200"),
    "one level": ([(200, 1e5), (200, 3e5), (200, *OUT)], "All tests share one stress"),
    "identical lives": ([(300, 1e5), (250, 1e5), (200, 1e5)], "Every fracture has the same life"),
    "two points": ([(300, 1e4), (200, 1e6)], "there are no probability curves"),
    "no mixed level": ([(220, 1e5), (210, 4e5), (190, *OUT)], "between 190 and 210 MPa"),
    "ten run-outs, two fractures": (
        [*[(stress, *OUT) for stress in (180, 190, 200, 210, 220) * 2], (210, 9e5), (230, 4e5)],
        "Few tests (fractures: 2, run-outs: 10)",
    ),
    "a fracture at the run-out limit": (
        [(200, 3e6), (250, 1e5)],
        "Every specimen broke, even at 200",
    ),
    "unequal steps": (
        [(200, *OUT), (215, 9e5), (207, *OUT), (215, *OUT), (230, 2e5), (207, 2e6)],
        "no staircase of equal steps",
    ),
    "life rises": ([(200, 1e4), (250, 1e5), (300, 1e6)], "life does not fall as the stress rises"),
    "only invalid": ([(200, None, "invalid")], "None of the tests counts (invalid)"),
    "extreme": ([(0.001, 1e13), (0.002, 1), (10_000, 0.5)], "Every specimen broke"),
}


def with_tests(rows, **fields):
    batch = make_batch(**fields)
    for row in rows:
        make_test(batch, *row)
    return batch


@pytest.fixture
def reader(signed_in):
    return signed_in("reader")


@pytest.mark.parametrize("case", THIN)
def test_thin_data_gets_plain_words_by_every_method(case, reader):
    rows, expected = THIN[case]
    batch, other = with_tests(rows), make_batch(reported_limit_mpa=100)
    assert expected in words(reader.get(fatigue_tab(batch)))
    curves = [*Batch.SnMethod.values, ""]
    for limit, curve in zip(["", *Batch.LimitMethod.values], curves, strict=True):
        response = reader.get(fatigue_tab(batch), {"limit_method": limit, "sn_method": curve})
        assert "This is a preview" in words(response)
    assert batch.code in words(
        reader.get(reverse("batch-compare"), {"batch": [batch.pk, other.pk]})
    )
    assert batch.code in words(reader.get(reverse("notch-life"), {"batch": batch.pk}))


def test_two_points_draw_a_line_and_nothing_around_it(reader):
    response = reader.get(fatigue_tab(with_tests(THIN["two points"][0])))
    assert set(traces(response)) == {"Median curve", "Fracture"}


def test_dixon_mood_refuses_unequal_steps(reader):
    response = reader.get(
        fatigue_tab(with_tests(THIN["unequal steps"][0])), {"limit_method": "staircase"}
    )
    assert "needs equal steps, but they run from 7 to 15 MPa" in words(response)


@pytest.mark.parametrize("method", ["", "likelihood"])
def test_a_runout_at_a_very_low_stress_barely_moves_the_limit(method, reader):
    batch = staircase(make_batch(limit_method=method), 200)
    make_test(batch, 210, *OUT), make_test(batch, 220, 5e5), make_test(batch, 210, 8e5)
    before = BatchResults.of(batch).limit.value
    make_test(batch, 20, *OUT)
    shown = re.search(r"Endurance limit σ₋₁ ([\d.]+) MPa", words(reader.get(fatigue_tab(batch))))
    assert float(shown[1]) == pytest.approx(before, abs=0.1)


def test_every_test_says_whether_it_counted(reader):
    batch = staircase(make_batch(sn_method="least-squares"), 200)
    make_test(batch, 300, 2e4), make_test(batch, 190, 1e6, "runout"), make_test(batch, 190, 4e6)
    make_test(batch, 250, 1e3, exclusion_reason="<b>scratched</b>")
    response = reader.get(fatigue_tab(batch))
    for row in (
        "300 20 000 fracture no outside the staircase yes",
        "190 1 000 000 run-out no stopped before the run-out limit "
        "no least squares takes no run-outs",
        "no excluded: <b>scratched</b> no excluded: <b>scratched</b>",
    ):
        assert row in words(response)
    assert traces(response)["Left out"]["y"] == [250]


def test_a_late_fracture_counts_as_a_runout_in_the_limit(reader):
    text = words(reader.get(fatigue_tab(with_tests([(200, 4e6), (220, 1e5)]))))
    assert "4 000 000 fracture yes as a run-out: it broke after the run-out limit" in text
    assert "Run-outs 220 1 0 200 0 1" in text


def test_a_reference_at_another_base_is_said(reader):
    twin = staircase(make_twin(make_batch(reported_limit_mpa=150, base_cycles=1e7)), 200)
    assert words(reader.get(fatigue_tab(twin))).count("not tested to the same run-out limit") == 2


def test_a_preview_stores_nothing_and_a_technician_stores_it(reader, signed_in):
    batch = staircase(make_batch(reported_limit_mpa=205), 200)
    choice = {"limit_method": "reported", "sn_method": "least-squares"}
    store, form = reverse("batch-methods", args=[batch.pk]), choice | {"version": batch.version}
    preview = reader.get(fatigue_tab(batch), choice)
    assert "205 MPa reported" in words(preview)
    assert store not in preview.text
    assert reader.post(store, form).status_code == 403
    assert Batch.objects.get().summary.limit_mpa == 200

    technician = signed_in("technician")
    assert store in technician.get(fatigue_tab(batch), choice).text
    assert technician.post(store, form).url == fatigue_tab(batch)
    stored = Batch.objects.get()
    assert (stored.sn_method, stored.summary.limit_mpa) == ("least-squares", 205)
    assert "Somebody changed this record" in words(technician.post(store, form))


def test_a_signed_off_batch_keeps_its_methods(signed_in):
    batch = make_batch()
    batch.sign_off()
    form = {"limit_method": "likelihood", "version": batch.version}
    response = signed_in("curator").post(reverse("batch-methods", args=[batch.pk]), form)
    assert "is signed off" in words(response)
    assert Batch.objects.get().limit_method == ""


def test_an_unknown_method_is_named_and_the_stored_one_shown(reader):
    text = words(reader.get(fatigue_tab(staircase(make_batch(), 200)), {"limit_method": "guess"}))
    assert "guess is not one of the available choices" in text
    assert "Limit from the tests: staircase" in text


def test_the_comparison_gives_gains_over_the_chosen_baseline(reader):
    reference = staircase(make_batch(code="plain"), 200)
    twin = staircase(make_twin(reference, code="peened"), 260)
    url, both = reverse("batch-compare"), {"batch": [reference.pk, twin.pk]}
    response = reader.get(url, both)
    assert "+60.0 +34.1 … +85.9" in words(response)  # ± √2 · 1.15 · 3.182 · 10 / √4
    assert {"plain", "peened"} <= set(traces(response))
    assert "−60.0 −85.9 … −34.1" in words(reader.get(url, both | {"baseline": twin.pk}))


def test_a_long_list_of_tests_comes_in_pages(signed_in, monkeypatch):
    monkeypatch.setattr("testdata.pages.sn.batch.TESTS_PER_PAGE", 2)
    batch = make_batch()
    tests = [make_test(batch, stress) for stress in (200, 220, 240)]
    page = signed_in("reader").get(reverse("batch-fatigue", args=[batch.pk]), {"page": 2})
    assert [row[0] for row in page.context["view"].uses()] == tests[2:]
    assert "Page 2 of 2" in page.text
