"""The import's pages, and the export of every list."""

import csv
import io

import openpyxl
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from testdata.exchange.progress import published_progress
from testdata.models import Batch, DataImport, FatigueTest, StressMeasurement
from testdata.pages.generic.browsing import RecordList
from tests.exchange.support import TESTS, imported, staged
from tests.factories import make_batch, make_test, one_of_each
from tests.pages.support import routes

pytestmark = pytest.mark.django_db

LISTS = [
    route.name
    for route in routes()
    if issubclass(getattr(route.callback, "view_class", object), RecordList)
]


@pytest.fixture
def client(signed_in):
    return signed_in("technician")


def start(client, kind="tests", **form):
    return client.post(reverse("dataimport-add"), {"kind": kind, **form}, follow=True)


def send(client, page, to="preview", **changes):
    """The page's form, as a browser sends it."""
    run = page.context["record"]
    fields = [*page.context["choices"], *page.context["form"]]
    form = {each.name: each.value() for each in fields if each.value() not in (None, False)}
    url = reverse(f"dataimport-{to}", args=[run.pk])
    return client.post(url, form | {"version": run.version} | changes, follow=True)


def rows_of(response):
    text = b"".join(response.streaming_content).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_from_a_paste_through_questions_to_the_records(client):
    batch = make_batch()
    form = client.get(reverse("dataimport-add"), {"kind": "tests", "batch": batch.pk}).context[
        "form"
    ]
    assert form["batch"].value() == str(batch.pk)
    page = start(client, batch=batch.pk, text="Load\tN\tcensor\n200\t100\t0\n190\t3000\t1")
    assert page.context["choices"].asked == ["find-stress_amplitude_mpa", "flag_means"]
    answers = {
        "find-stress_amplitude_mpa": "A",
        "flag_means": "runout",
        "units-cycles": "thousands",
    }
    page = send(client, page, **answers)
    assert "2 rows are ready" in page.text
    assert not FatigueTest.objects.exists()
    for _click in range(2):
        done = send(client, page, "commit")
    assert list(FatigueTest.objects.values_list("specimen__batch", "cycles", "outcome")) == [
        (batch.pk, 1e5, "fracture"),
        (batch.pk, 3e6, "runout"),
    ]
    assert "converted from thousands" in done.text


def test_an_unknown_outcome_word_is_asked_once_and_kept(client):
    page = start(client, text="Sa;N;Result;Count\n200;1e7;годен;2\n190;1e7;Годен;1")
    [name] = page.context["choices"].asked
    page = send(client, page, **{name: "runout"})
    assert "3 rows are ready" in page.text
    send(client, page, "commit")
    assert list(FatigueTest.objects.values_list("outcome", flat=True)) == ["runout"] * 3
    assert DataImport.objects.get().choices["reading"]["outcome_words"] == {"годен": "runout"}


def test_only_what_was_previewed_is_committed(client):
    page = start(client, file=ContentFile(TESTS, "<b>.csv"))
    assert "<b>" not in page.text
    assert "You changed a choice" in send(client, page, "commit", name="other").text
    assert "choices have changed" in send(client, page, "commit").text
    assert not Batch.objects.exists()


@pytest.mark.parametrize(
    "changes",
    [
        {"skip_rows": "x"},
        {"header_row": "99"},
        {"columns-ZZ": "cycles"},
        {"columns-A": "\0"},
        {"units-cycles": "furlongs"},
        {"measures-nothing": "range"},
        {"encoding": "rot13"},
        {"batch": "9" * 30},
        {"stress_ratio": "nan"},
        {"name": "x" * 101},
    ],
)
def test_a_bad_choice_gets_a_message(client, changes):
    page = send(client, start(client, text=TESTS), **changes)
    assert "ready to import" not in page.text
    assert page.status_code == 200


def test_an_upload_needs_one_table(client):
    assert "Choose a file or paste" in start(client).text
    assert "not a table" in start(client, file=ContentFile(bytes(range(1, 30)) * 9, "x")).text


def test_the_scalars_of_readings_come_from_their_kind(client):
    page = start(client, "readings", text="Depth (mm);Stress (MPa)\n0;-300\n0,5;-100")
    page = send(client, page, readings="xray-plate", place="smooth", thickness_mm="4,5", bore_mm=1)
    send(client, page, "commit")
    assert StressMeasurement.objects.get().readings["thickness_mm"] == 4.5


def test_undo_says_what_was_edited(client):
    run = imported("tests", TESTS)
    FatigueTest.objects.first().save()
    url, form = reverse("dataimport-undo", args=[run.pk]), {"version": run.version}
    assert "Fatigue tests: 1" in client.get(url).text
    assert "edited since" in client.post(url, form).text
    client.post(url, form | {"discard_edits": "on"})
    assert DataImport.objects.get().status == "undone"
    download = client.get(reverse("dataimport-download", args=[run.pk]))
    assert b"".join(download.streaming_content) == TESTS.encode()


def test_a_running_import_shows_its_progress(client):
    run = staged("tests", TESTS)
    url = reverse("dataimport-progress", args=[run.pk])
    with published_progress(run) as progress:
        progress(0.42)
        assert client.get(url).json() == {"per_cent": 42}
        assert 'value="42"' in client.get(run.get_absolute_url()).text
    assert client.get(url).json() == {"per_cent": None}


@pytest.mark.parametrize("route", LISTS)
def test_every_list_exports_in_every_order(signed_in, route):
    one_of_each()
    client, url = signed_in("reader"), reverse(route)
    page = client.get(url)
    assert "export=xlsx" in page.text
    count = page.context["table"].paginator.count
    for column in page.context["table"].columns:
        assert len(rows_of(client.get(url, {"export": "csv", "sort": column.name}))) == count
    data = b"".join(client.get(url, {"export": "xlsx"}).streaming_content)
    assert openpyxl.load_workbook(io.BytesIO(data)).active.max_row == count + 1


def test_an_export_has_the_filtered_and_sorted_rows_of_every_page(client, monkeypatch):
    monkeypatch.setattr("testdata.pages.generic.browsing.PER_PAGE", 1)
    batch, url = make_batch(), reverse("fatiguetest-list")
    for stress in (210.5, 100, 250, 230):
        make_test(batch, stress)
    query = {"export": "csv", "amplitude_min": 200, "sort": "-stress_amplitude_mpa"}
    rows = rows_of(client.get(url, query))
    assert [(row["Stress amplitude (MPa)"], row["Order of testing"]) for row in rows] == [
        ("250", "2"),
        ("230", "3"),
        ("210.5", "1"),
    ]
    assert b";210,5;" in b"".join(client.get(url, query, HTTP_ACCEPT_LANGUAGE="ru"))
    assert "cannot be read" in client.get(url, query | {"amplitude_min": "x"}).text
    assert client.get(url, {"export": "pdf"}).status_code == 404


def test_points_and_templates_download(client):
    one_of_each()
    points = client.get(reverse("stressmeasurement-list"), {"export": "csv", "points": "yes"})
    assert [row["Depth (mm)"] for row in rows_of(points)] == ["0", "2"]
    blank = client.get(reverse("dataimport-template"), {"kind": "profile", "export": "csv"})
    assert b"Depth (mm),Residual stress (MPa)" in b"".join(blank)
