"""Lists, calculators and records, on the bundled data."""

import django_tables2 as tables
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from testdata.analyses.hardening.verdict import Support
from testdata.models import RECORDS, Batch, DataImport, Material, ReportedValue, Source
from testdata.pages.generic.columns import RecordTable
from tests.factories import make_batch, make_measurement, make_test, make_twin

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]

PART = {
    "notch": "semicircular",
    "outer_diameter_mm": "25",
    "bore_mm": "0",
    "notch_radius_mm": "0,3",
    "loading": "bending",
    "stress_ratio": "-1",
    "place": "root",
}
LISTS = ["batch", "specimen", "fatiguetest", "stressmeasurement", "reportedvalue"]
LISTS += ["source", "material", "lot", "geometry", "treatment"]


@pytest.fixture
def get(signed_in):
    client = signed_in("curator")

    def page(name, *args, **query):
        response = client.get(reverse(name, args=args), query)
        assert response.status_code == 200
        return response

    return page


def codes(response):
    return [row.record.code for row in response.context["table"].page]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"q": "40х"}, {"C2", "C2 ref"}),
        ({"notch": "hole"}, {"D hole", "EX flat, by maximum"}),
        ({"process": "nitriding"}, {"B4", "B5"}),
        ({"size_min": "49"}, {"E6"}),
        ({"limit_min": "450", "limit_max": "600"}, {"B4", "B5"}),
        ({"average_stress_max": "−900"}, {"B1", "B4"}),
        ({"psi_max": "0,1", "loading": "axial"}, {"B1", "B2", "B3"}),
        ({"started_min": "2026-02-02", "started_max": "2026-02-02"}, {"EX smooth"}),
        ({"psi_min": "high"}, set()),
        ({"psi_min": "2", "psi_max": "1"}, set()),
    ],
)
def test_the_filters(get, query, expected):
    assert set(codes(get("batch-list", **query))) == expected


def test_missing_values_sort_last_both_ways(get):
    assert codes(get("batch-list", sort="psi"))[0] == "B2"
    assert codes(get("batch-list", sort="-psi", synthetic="false"))[0] == "A17"
    for sort in ("treatment", "-treatment"):
        rows = get("batch-list", q="40х", sort=sort).context["table"].page
        assert [row.record.treatment is None for row in rows] == [False, True]


@pytest.mark.parametrize(
    "sort",
    ["", "-psi", "limit", "material", "treatment", "-treatment", "geometry", "-loading_text"],
)
def test_rows_that_sort_alike_are_each_on_one_page(get, monkeypatch, sort):
    monkeypatch.setattr("testdata.pages.generic.browsing.PER_PAGE", 7)
    shown = []
    for page in range(1, 5):
        table = get("batch-list", loading="bending", sort=sort, page=page).context["table"]
        shown += [row.record.pk for row in table.page]
    assert len(set(shown)) == len(shown) == 28


@pytest.mark.parametrize("kind", LISTS)
def test_every_list_sorts_by_every_column_and_survives_any_page(get, kind):
    for column in get(f"{kind}-list").context["table"].columns:
        assert get(f"{kind}-list", sort=f"-{column.name}", page="999").context["table"].page
    assert get(f"{kind}-list", page="x", sort="password", q="\0").context["filters"].errors


@pytest.mark.parametrize("model", [each for each in RECORDS if each is not DataImport])
def test_every_record_has_a_page_and_a_history(signed_in, model):
    client = signed_in("reader")
    for record in model.objects.all()[: None if model is Batch else 12]:
        for url in (record.get_absolute_url(), f"{record.get_absolute_url()}history/"):
            assert client.get(url, follow=True).status_code == 200


@pytest.mark.parametrize("kind", ["batch", "stressmeasurement", "lot"])
def test_a_list_exports_the_columns_that_it_shows(get, kind):
    exported = get(f"{kind}-list", export="csv", shown="yes")
    assert "Synthetic" in b"".join(exported.streaming_content).decode().splitlines()[0]


def test_the_disagreements_are_visible(get):
    for code, numbers in (("A13", "0.121 0.141"), ("D hole", "1.684 1.648 2.159 2.206")):
        text = get("batch-detail", Batch.objects.get(code=code).pk).text
        assert all(number in text for number in [*numbers.split(), "differs"])
    text = get("source-detail", Source.objects.get(code="A").pk).text
    assert all(word in text for word in ("0.350", "0.353", "differs"))


def test_a_typed_part_gets_what_its_stored_twin_would(get):
    batch = make_batch()
    make_measurement(batch, profile={"depth_mm": [0, 0.6], "stress_mpa": [-400, -20]})
    stored = get("predict", batch=batch.pk).context["prediction"]
    typed = get("predict", **PART, profile="0 -400\n0.6 -20", reference_limit_mpa=100)
    assert typed.context["prediction"].gain == stored.gain
    assert typed.context["prediction"].limit.value == 100 + stored.gain.value


@pytest.mark.parametrize(
    ("ultimate", "limit", "reason"),
    [
        (900, 450, "is like the 22 signed-off batches"),
        (460, 450, "exceeds the ultimate strength"),  # 450 and a gain of about 0.35 · 150
        (220, 80, "above 1.75 times the ultimate strength"),  # 385 against a peak of 400
    ],
)
def test_the_verdict_heeds_a_typed_strength(get, ultimate, limit, reason):
    given = {"profile": "0 -400\n0.1 -150\n0.6 -100", "reference_limit_mpa": limit}
    verdict = get("predict", **PART, **given, ultimate_mpa=ultimate).context["prediction"].verdict
    assert reason in " ".join(verdict.reasons)
    assert (verdict.support is Support.WITHIN) == (ultimate == 900)


def test_a_typed_smooth_profile_is_carried_into_the_notch(get):
    """A reference case: −77.64 MPa by independent finite elements."""
    stresses = [-280, -330, -340, -300, -210, -100, -20, 5]
    profile = "\n".join(f"{step / 20}\t{stress}" for step, stress in enumerate(stresses))
    part = PART | {"place": "smooth", "notch_made": "after"}
    prediction = get("predict", **part, profile=profile).context["prediction"]
    assert prediction.average_stress.value == pytest.approx(-77.64, rel=0.01)


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"bore_mm": "30"}, "bore_mm", "leaves no wall"),
        ({"outer_diameter_mm": ""}, "section_diameter_mm", "lacks a size"),
        ({"profile": "0 -400\n0.2 -20"}, "profile", "choose an extension"),
        ({"profile": "0 -400\n0.2 -20\n0.2 0"}, "profile", "0.2"),
        ({"profile": "0 -400\n1 NaN"}, "profile", "Row 2"),
        ({"average_stress_mpa": "-100"}, "profile", "only one of them"),
        ({"loading": "torsion"}, "loading", "No ψ is known"),
        ({"stress_ratio": ""}, "stress_ratio", "Give the stress ratio"),
        (
            {"place": "witness", "notch_made": "after"},
            "witness_outer_diameter_mm",
            "of the witness",
        ),
    ],
)
def test_a_bad_part_names_the_field_and_the_remedy(get, change, field, words):
    response = get("predict", **PART | {"profile": "0 -400\n0.6 0"} | change)
    assert response.context["prediction"] is None
    assert words in response.context["form"].errors[field][0]


def test_a_batch_without_a_stress_links_to_the_remedy_if_it_can_be_used(get, signed_in):
    batch = make_batch()
    remedy = f"/measurements/new/?batch={batch.pk}"
    assert remedy in get("predict", batch=batch.pk).text
    assert remedy not in signed_in("reader").get(reverse("predict"), {"batch": batch.pk}).text
    batch.sign_off()
    assert remedy not in get("predict", batch=batch.pk).text


def test_every_class_has_its_scatter_page(get):
    for group in get("scatter").context["groups"]:
        assert get("scatter", **{"class": group.key}).context["scatter"].group == group
    assert "No batch here has a measured ψ" in get("scatter", notch="hole").text


def test_the_free_calculator_gives_the_factors_of_source_d(get):
    hole = {"notch": "hole", "hole_diameter_mm": "3,4", "loading": "axial", "kt": "3.109"}
    text = get("factors", **hole, yield_mpa=305, ultimate_mpa=450, q="0,75", steel="on").text
    assert all(kf in text for kf in ("2.582", "2.585", "2.206"))


def test_one_search_finds_every_kind(get):
    groups = get("search", q="30ХГСА").context["groups"]
    assert [str(group["title"]) for group in groups] == ["batches", "materials", "lots"]


def test_a_long_list_of_records_gets_a_search_box(get, monkeypatch):
    monkeypatch.setattr("testdata.web.inputs.MAX_OPTIONS", 5)
    oldest = Batch.objects.earliest("pk")
    page = get("predict", batch=oldest.pk).text
    assert "data-options" in page
    assert f'value="{oldest.pk}" selected' in page
    assert [each["label"] for each in get("options", "batch", q="A17").json()["options"]] == [
        "A17 · A"
    ]


def test_query_counts_do_not_grow_with_the_rows(get):
    reference = make_batch(reported_limit_mpa=100)
    twin = make_twin(reference, reported_limit_mpa=130)
    pages = [("home",), ("scatter",), ("lot-detail", reference.lot_id)]
    pages += [(name, twin.pk) for name in ("batch-detail", "batch-bench", "batch-labels")]
    pages += [(f"{kind}-list",) for kind in LISTS]

    def grow():
        make_test(twin), make_measurement(twin)
        other = make_twin(reference, reported_gain_mpa=30)
        make_measurement(other)
        ReportedValue.objects.create(
            source=other.source, batch=other, kind="kt", value=3, decimals=0
        )
        make_batch().lot.approve()

    def queries(page):
        with CaptureQueriesContext(connection) as captured:
            get(*page)
        return len(captured)

    for _ in range(6):
        grow()
    before = {page: queries(page) for page in pages}
    for _ in range(6):
        grow()
    assert [page for page in pages if queries(page) > before[page]] == []
    assert max(before.values()) < 70


def test_a_bundle_stands_for_its_records_in_the_latest_changes(get):
    assert {entry.name for entry in get("history").context["entries"]} == {"published", "examples"}


def test_a_table_may_use_any_column_of_django_tables2(rf):
    class Materials(RecordTable):
        grade = tables.Column(linkify=True)
        shouted = tables.TemplateColumn("<b>{{ record.grade|upper }}</b>")

        class Meta:
            model = Material
            fields = ()

    material = Material.objects.create(grade="new steel")
    html = Materials(Material.objects.filter(pk=material.pk)).as_html(rf.get("/"))
    assert f'<a href="/materials/{material.pk}/">new steel</a>' in html
    assert "<b>NEW STEEL</b>" in html


def test_the_menu_of_columns_ticks_those_in_sight(get):
    assert "part=column-boxes" in get("batch-list", columns="psi").text
    boxes = get("batch-list", columns="psi", part="column-boxes").text
    assert 'value="psi" checked>' in boxes
    assert 'value="lot__yield_mpa">' in boxes
