"""A saved report stays as it was, and its page says how today's records differ."""

from html import unescape
from urllib.parse import urlencode

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.urls import reverse

from testdata import __version__
from testdata.models import SavedReport, writing
from testdata.pages.reports import saving
from tests.factories import make_batch, make_lot, make_measurement, make_source, make_twin
from tests.pages.pdf import TYPED, text_of

pytestmark = pytest.mark.django_db

SAME, OTHER, NONE = "give the same answer", "give another answer", "give no answer"


@pytest.fixture
def client(signed_in):
    return signed_in("technician")


def hardened(limit=135, **fields):
    """With σ̄ = −100 MPa, and an unhardened limit of 100 MPa."""
    batch = make_twin(make_batch(reported_limit_mpa=100, **fields), reported_limit_mpa=limit)
    make_measurement(batch)
    return batch


def save(client, subject, title="R-1", **headers):
    if isinstance(subject, dict):
        url = f"{reverse('prediction-report-save')}?{urlencode(subject)}"
    else:
        url = reverse("batch-report-save", args=[subject.pk])
    assert client.get(url, headers=headers, follow=True).status_code == 200
    assert client.post(url, {"title": title, "notes": "For Ivanov"}, headers=headers).url
    return SavedReport.objects.latest("pk")


def change(record, **fields):
    vars(record).update(fields)
    record.save()


def opened(client, report, **headers):
    response = client.get(report.get_absolute_url(), headers=headers)
    assert response.status_code == 200
    return response.text, response.context["drift"]


def differences(drift):
    return {each.label: (each.saved, each.today) for each in drift.differences}


def download(client, report):
    return client.get(reverse("savedreport-download", args=[report.pk])).getvalue()


def test_it_is_frozen_and_says_which_numbers_differ(client):
    batch = hardened()
    report = save(client, batch)
    pdf = download(client, report)
    assert (report.batch, report.program_version) == (batch, __version__)
    assert report.inputs["records"][0]["fields"]["reported_limit_mpa"] == 135
    assert SAME in opened(client, report)[0]

    change(batch.reference, reported_limit_mpa=110)
    page, drift = opened(client, report)
    assert OTHER in page
    assert "35.0" in page
    assert differences(drift) == {
        "Unhardened limit σ₋₁, MPa": (100, 110),
        "Measured gain Δσ, MPa": (35, 25),
        "Measured coefficient ψ̄": pytest.approx((0.35, 0.25)),
    }
    assert [(each.name, each.what) for each in drift.changes] == [(batch.reference.code, "changed")]
    assert download(client, report) == pdf
    assert all(words in text_of(pdf) for words in ("R-1", "For Ivanov", "saved technician, 20"))
    with pytest.raises(ValidationError, match="frozen"):
        change(report, title="R-2")


@pytest.mark.parametrize(("share", "verdict"), [(0.9e-4, SAME), (1.1e-4, OTHER)])
def test_the_tolerance_is_the_stated_one(client, share, verdict):
    batch = make_batch(reported_limit_mpa=100)
    report = save(client, batch)
    change(batch, reported_limit_mpa=100 * (1 + share))
    page, _drift = opened(client, report)
    assert verdict in page
    assert "within 0.01 %" in page


def test_other_batches_change_the_calibration(client):
    def signed(batch):
        batch.sign_off(), batch.reference.sign_off()
        return batch

    for limit in (130, 135, 140):
        signed(hardened(limit))
    report = save(client, {"batch": hardened().pk})
    newcomer = signed(hardened(155))
    page, drift = opened(client, report)
    assert differences(drift)["Predicted gain Δσ, MPa"] == pytest.approx((35, 40))
    assert "Predicted gain Δσ, MPa: lower bound" in differences(drift)
    assert "calibrated on have changed" in page
    assert (drift.changes, [each.id for each in drift.calibration_changes]) == ([], [newcomer.pk])


def test_a_lost_input_gives_no_answer_or_no_number(client):
    batch = hardened()
    prediction, measured = save(client, {"batch": batch.pk}), save(client, batch)
    batch.measurements.get().delete()
    page, _drift = opened(client, prediction)
    assert differences(_drift)["Predicted gain Δσ, MPa"][1] is None
    assert "−100.0" in page
    _page, drift = opened(client, measured)
    assert differences(drift)["Average stress σ̄, MPa"] == (pytest.approx(-100), None)


def test_a_typed_part_outlives_its_lot(client):
    lot = make_lot()
    report = save(client, TYPED | {"lot": lot.pk})
    assert SAME in opened(client, report)[0]
    lot.delete()
    assert NONE in opened(client, report)[0]


def test_the_same_numbers_may_earn_a_new_warning(client):
    batch = hardened()
    report = save(client, {"batch": batch.pk})
    change(batch.lot, yield_mpa=100, ultimate_mpa=120)
    page, drift = opened(client, report, accept_language="ru")
    assert [each.today for each in drift.differences] == [100]  # The allowable stress yields.
    assert "exceeds the ultimate strength" in page


@pytest.mark.parametrize(("saved_in", "read_in"), [("ru", "en"), ("en", "ru")])
def test_the_language_makes_no_difference(client, saved_in, read_in):
    mark = "," if saved_in == "ru" else "."
    profile = "Depth (µm); Stress (MPa)\n0; -200\n1125; -100"
    typed = {"outer_diameter_mm": f"25{mark}125", "profile": profile}
    report = save(client, TYPED | typed, accept_language=saved_in)
    _page, drift = opened(client, report, accept_language=read_in)
    assert report.inputs["typed_profile"]["depth_mm"] == [0, 1.125]
    assert drift.today.batch.geometry.outer_diameter_mm == 25.125
    assert (drift.differences, drift.changes, drift.new_warnings) == ([], [], [])


def test_the_records_are_read_under_the_write_lock(client, monkeypatch):
    batch, locked, read = hardened(), [], saving.BatchResults.of

    def spy(batch):
        locked.append(writing._touched.get() is not None)
        return read(batch)

    monkeypatch.setattr(saving.BatchResults, "of", spy)
    client.post(reverse("batch-report-save", args=[batch.pk]), {"title": "t"})
    assert locked == [True]


def test_a_prediction_that_has_gone_is_refused_with_its_cause(client):
    url = f"{reverse('prediction-report-save')}?batch={make_batch(lot=None).pk}"
    page = client.post(url, {"title": "my title"}).text
    assert "No axial residual stress" in page
    assert "my title" in page
    assert not SavedReport.objects.exists()


def stored(batch, results):
    file = ContentFile(b"%PDF-", "r")
    return SavedReport.objects.create(
        kind="batch", title="r", batch=batch, inputs={}, results=results, file=file
    )


def test_json_of_other_versions_is_read(client):
    """The keys here are those of format 1, so this test must pass unchanged for ever."""
    figures = [
        {"key": "limit_mpa", "value": 100.0, "symbol": "σ₋₁", "added_later": 1},
        {"key": "dropped", "value": 7.5, "saved_label": "A dropped quantity"},
    ]
    batch = make_batch(reported_limit_mpa=100)
    report = stored(batch, {"quantities": ["limit_mpa", "dropped"], "figures": figures})
    page, _drift = opened(client, report)
    assert all(words in page for words in (SAME, "A dropped quantity", "7.5", "100.0"))
    assert "cannot compare" in opened(client, stored(batch, {}))[0]


def test_the_list_marks_synthetic_reports_and_exports(client):
    batch = hardened(source=make_source(kind="synthetic"))
    save(client, batch, "<b>Отчёт</b>"), save(client, TYPED, "typed")
    page = client.get(reverse("savedreport-list"), {"batch": batch.pk}).text
    assert '&lt;b&gt;Отчёт&lt;/b&gt;</a> <span class="tag tag-synthetic">' in page
    assert "typed</a>" not in page
    assert b"typed" in client.get(reverse("savedreport-list"), {"export": "csv"}).getvalue()


def test_a_curator_deletes_and_restores_it(client, signed_in):
    report, curator = save(client, hardened()), signed_in("curator")
    pdf, history = download(client, report), reverse("savedreport-history", args=[report.pk])
    curator.post(reverse("savedreport-delete", args=[report.pk]), {"version": 1}, follow=True)
    assert not SavedReport.objects.exists()
    shown = unescape(curator.get(history).text)
    assert report.title in shown
    assert '"figures"' not in shown  # The frozen JSON is for programs.
    curator.post(history, {"entry": SavedReport.history.earliest("history_id").history_id})
    assert download(client, report) == pdf
    assert SAME in opened(client, report)[0]
