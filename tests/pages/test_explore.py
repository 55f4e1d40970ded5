"""Explore, the data sheets, the comparison, chosen columns and saved views."""

import csv
from io import StringIO

import pytest
from django.urls import reverse

from testdata.analyses.explore.quantities import columns_of, quantities
from testdata.models import Batch, SavedView
from testdata.pages.generic.presets import preset_links
from tests.factories import make_batch, make_lot, make_test

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]


@pytest.fixture
def client(signed_in):
    return signed_in("reader")


def table_in(response):
    return list(csv.reader(StringIO(b"".join(response).decode("utf-8-sig"))))


def cloud(client, **query):
    return client.get(reverse("explore"), query).context["view"].cloud


def test_each_ready_view_draws_or_says_why_not(client):
    for title, url in preset_links():
        page = client.get(url).text
        assert 'class="panel chart"' in page or "None of these batches can be drawn" in page, title


def test_the_main_figure_of_source_a(client):
    a12 = Batch.objects.get(code="A12")
    found = cloud(
        client, x="notch_depth_mm", y="gain_mpa", colour="treatment", source=a12.source_id
    )
    (point,) = (each for each in found.points if each.pk == a12.pk)
    assert (point.x, point.y, point.colour) == (
        a12.geometry.notch_radius_mm,
        82.5,
        str(a12.treatment),
    )
    assert (
        len(found.points)
        == Batch.objects.filter(source=a12.source, summary__gain_mpa__gt=0).count()
    )


def test_unlike_loadings_and_synthetic_batches_stay_apart(client):
    found = cloud(client, x="lot__ultimate_mpa", y="limit_mpa", trend="on")
    for points in found.groups.values():
        batches = Batch.objects.filter(pk__in=[point.pk for point in points])
        assert len({(each.loading_text, each.is_synthetic) for each in batches}) == 1
    assert {group.synthetic for group in found.groups} == {False, True}


def test_a_trend_on_log_axes_finds_the_exponent(client):
    first = make_batch(lot=make_lot(ultimate_mpa=400), reported_limit_mpa=200)
    for strength, limit in ((900, 300), (1600, 400)):
        make_batch(
            source=first.source, lot=make_lot(ultimate_mpa=strength), reported_limit_mpa=limit
        )
    query = {"x": "lot__ultimate_mpa", "y": "limit_mpa", "source": first.source_id}
    (trend,) = cloud(client, **query, log_x="on", log_y="on", trend="on").trends.values()
    assert trend.slope == pytest.approx(0.5)
    rows = table_in(client.get(reverse("explore"), query | {"export": "csv"}))
    assert [row[1:3] for row in rows[1:]] == [["400", "200"], ["900", "300"], ["1600", "400"]]


def test_points_whose_colour_is_not_stated_get_a_trend_of_their_own(client):
    first = make_batch(lot=make_lot(ultimate_mpa=400), reported_limit_mpa=200)
    for strength, limit, temperature in ((600, 260, None), (800, 320, None), (900, 100, 300)):
        lot = make_lot(ultimate_mpa=strength)
        make_batch(
            source=first.source, lot=lot, reported_limit_mpa=limit, temperature_c=temperature
        )
    query = {"x": "lot__ultimate_mpa", "y": "limit_mpa", "colour": "temperature_c", "trend": "on"}
    response = client.get(reverse("explore"), query | {"source": first.source_id})
    [(group, trend)] = response.context["view"].cloud.trends.items()
    assert (group.colour, trend.slope) == ("not stated", pytest.approx(0.3))
    assert "Without a trend: 300 · " in response.text


def test_every_offered_quantity_can_be_drawn(client):
    batches = Batch.objects.all()
    for key, quantity in quantities().items():
        (column,) = columns_of(batches, quantity)
        kind = int | float if quantity.is_number else str
        assert all(each is None or isinstance(each, kind) for each in column), key


@pytest.mark.parametrize("query", [{"x": "password"}, {"y": "material"}, {"show": "\0"}])
def test_an_unknown_quantity_is_named(client, query):
    assert client.get(reverse("explore"), query).context["form"].errors


def test_data_sheets_give_what_each_treatment_gained(client):
    batch = Batch.objects.get(code="A12")
    for record in (batch.lot.material, batch.treatment):
        view = client.get(record.get_absolute_url()).context["view"]
        gains = view.range_tables()[-1]
        (row,) = (row for row, *_texts in gains.rows if (batch.pk, "A12") in row.batches)
        assert 82.5 in row.values[0]
        assert not row.synthetic


def test_the_comparison_tells_a_real_difference_from_none(client):
    batches = [make_batch(temperature_c=20) for _ in range(3)]
    for batch, exponent in zip(batches, (5, 5.1, 12), strict=True):
        for stress, scatter in zip((300, 300, 400, 400, 500, 500), (1.1, 0.9) * 3, strict=True):
            make_test(batch, stress, round(1e6 * scatter * (stress / 300) ** -exponent))
    view = client.get(reverse("batch-compare"), {"batch": [each.pk for each in batches]}).context[
        "view"
    ]
    assert [row[-1] for row in view.differences()] == [
        "no significant difference",
        "differs significantly",
    ]
    differing, shared = (dict(rows) for rows in view.conditions)
    assert "Lot" in differing
    assert shared["Temperature, °C"] == ["20"] * 3


def test_chosen_columns_are_shown_sorted_and_exported(client):
    query = {"columns": "lot__ultimate_mpa,limit,nonsense", "sort": "-lot__ultimate_mpa", "q": "A1"}
    table = client.get(reverse("batch-list"), query).context["table"]
    assert [column.name for column in table.columns] == [
        "tick",
        "code",
        "lot__ultimate_mpa",
        "limit",
    ]
    header, *rows = table_in(
        client.get(reverse("batch-list"), query | {"export": "csv", "shown": 1})
    )
    strengths = [float(row[1]) for row in rows if row[1]]
    assert strengths == sorted(strengths, reverse=True)
    assert (header[1], header[-1]) == ("Ultimate strength, MPa", "Synthetic")


@pytest.mark.parametrize("kind", ["batch", "fatiguetest", "lot", "stressmeasurement", "machine"])
def test_every_offered_column_can_be_shown(client, kind):
    url = reverse(f"{kind}-list")
    offered = list(client.get(url).context["view"].columns.fields)
    names = [
        column.name for column in client.get(url, {"columns": offered}).context["table"].columns
    ]
    assert names[-len(offered) :] == offered


def test_a_view_is_ones_own_unless_it_is_shared(signed_in):
    author, other = signed_in("technician"), signed_in("reader")
    url = f"{reverse('saved-views')}?route=explore&query=x%3Dkt%26page%3D3"
    author.post(url, {"name": "Mine <b>"})
    assert author.post(url, {"name": "Ours", "shared": "on"}).url == "/explore/?x=kt"
    assert "Mine &lt;b&gt;" in author.get("/explore/").text
    seen = other.get("/explore/").text
    assert ("Ours" in seen, "Mine" in seen) == (True, False)
    shared = SavedView.objects.get(name="Ours")
    assert other.post(url, {"remove": shared.pk}).status_code == 403
    author.post(url, {"remove": shared.pk})
    assert SavedView.objects.get().name == "Mine <b>"


def test_a_view_leads_only_to_a_page_of_the_site(client):
    assert client.get(reverse("saved-views"), {"route": "//example.org"}).status_code == 404
