"""Signing batches off, what a sign-off keeps, and the verdict on pages, in reports and the API."""

import re

import pytest
from django.urls import reverse

from testdata.analyses.summary import rebuild
from testdata.models import Batch, BatchSummary
from tests import factories as make
from tests.analyses.support import like_a1, pair
from tests.pages.pdf import text_of

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("published")]


def fresh(batch):
    return Batch.objects.get(pk=batch.pk)


def pdf(client, url):
    return " ".join(text_of(client.get(url).getvalue()).split())


def test_a_changed_reference_shows_on_the_batch_its_row_its_pdf_and_the_api(signed_in):
    client, twin = signed_in("reader"), pair()
    twin.sign_off()
    assert "not as signed" not in client.get(reverse("batch-list")).text
    twin.reference.reported_limit_mpa = 74
    twin.reference.save()
    said = ["signed as 36.0, today 72.0", f"{twin.reference} went from 110.0 to 74.0 MPa"]
    report = pdf(client, reverse("batch-report", args=[twin.pk]))
    api = client.get(f"/api/v1/batches/{twin.pk}/results/").text
    for text in (client.get(twin.get_absolute_url()).text, report, api):
        assert [each for each in said if each not in text] == []
    assert "but with other results than these" in report
    assert "not as signed: its reference batch changed" in client.get(reverse("batch-list")).text
    twin.reopen("The reference was corrected."), twin.sign_off()
    assert fresh(twin).summary.changed_since_sign_off == ""


def test_a_changed_lot_is_named_as_the_cause():
    twin = pair()
    twin.sign_off()
    twin.lot.poisson_ratio = 0.1
    twin.lot.save()
    assert fresh(twin).summary.changed_since_sign_off == "lot"


def test_a_batch_signed_by_the_first_release_keeps_the_results_that_it_had():
    twin = pair()
    twin.sign_off()
    Batch._base_manager.filter(pk=twin.pk).update(signed_results=None)
    BatchSummary.objects.filter(pk=twin.pk).update(program_version="0.1", gain_mpa=40)
    rebuild()
    assert fresh(twin).signed_results["gain_mpa"] == 40
    assert fresh(twin).summary.changed_since_sign_off == "program"


def boxes(page):
    return re.findall(r'name="seen" value="([^"]+)"[^>]*?( checked)?>', page.text)


def test_many_batches_are_signed_off_at_once_and_the_discordant_one_is_named(signed_in):
    client, good, slip = signed_in("curator"), pair(), like_a1(-120, -15)
    url = reverse("batch-sign-off-many")
    listed = boxes(client.get(url))
    assert [bool(ticked) for _seen, ticked in listed] == [True, True, False]
    assert len(boxes(client.get(url, {"ticked": "", "batch": good.pk}))) == 1
    page = client.post(url, {"seen": [seen for seen, _ticked in listed]}, follow=True)
    assert not Batch.objects.filter(signed_off_at=None).exists()
    assert f"{slip}: Its ψ̄ of −0.125 is discordant" in page.text
    assert "is discordant" in client.get(reverse("scatter")).text
    assert signed_in("technician").get(url).status_code == 403


def test_nothing_is_signed_off_if_a_ticked_batch_changed_meanwhile(signed_in):
    client, twin = signed_in("curator"), pair()
    url = reverse("batch-sign-off-many")
    listed = boxes(client.get(url))
    make.make_test(twin)
    page = client.post(url, {"seen": [seen for seen, _ticked in listed]})
    assert "has changed since you saw it" in page.text
    assert Batch.objects.filter(signed_off_at=None).count() == 2


def test_only_a_curator_leaves_a_batch_out_and_must_say_why(signed_in):
    batch, client = Batch.objects.get(code="A1"), signed_in("curator")
    url, data = reverse("batch-leave-out", args=[batch.pk]), {"version": batch.version}
    assert signed_in("technician").post(url, data | {"reason": "x"}).status_code == 403
    client.post(url, data | {"reason": " "})
    assert fresh(batch).summary.standing == "counts"
    client.post(url, data | {"reason": "A bent <b>spindle"})
    page = client.get(reverse("scatter")).text
    assert "left out by a curator: A bent &lt;b&gt;spindle" in page
    assert "Batches that count in the calibration: 23 of 24" in page
    client.post(f"/api/v1/batches/{batch.pk}/count-again/", {}, content_type="application/json")
    assert fresh(batch).summary.standing == "counts"


def test_a_large_group_lists_its_batches_only_when_asked(signed_in, monkeypatch):
    monkeypatch.setattr("testdata.pages.hardening.scatter.MOST_LISTED_UNASKED", 5)
    client = signed_in("curator")
    folded = client.get(reverse("scatter")).text
    assert 'id="standings"' not in folded
    assert 'hx-get="?page=1"' in folded
    opened = client.get(reverse("scatter"), {"page": 1})
    assert 'id="standings"' in opened.text
    assert opened.context["table"].paginator.count == 24


def test_the_api_names_a_discordant_batch_at_its_sign_off(signed_in):
    url = f"/api/v1/batches/{like_a1(-120, -15).pk}/sign-off/"
    answer = signed_in("curator").post(url, {}, content_type="application/json").json()
    assert "discordant" in answer["warnings"][0]


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("", "Within the evidence"),
        ("&outer_diameter_mm=200", "Extrapolated"),
        ("&material_class=aluminium", "Without evidence"),
        ("&temperature_c=300", "Without evidence"),
    ],
)
def test_the_verdict_heads_a_typed_prediction_and_its_report(signed_in, typed, verdict):
    client = signed_in("reader")
    query = (
        "?notch=semicircular&outer_diameter_mm=25&bore_mm=0&notch_radius_mm=0.3&loading=bending"
        f"&stress_ratio=-1&place=root&average_stress_mpa=-150{typed}"
    )
    page = client.get(reverse("predict") + query).text
    assert page.index(verdict) < page.index("Predicted gain Δσ")
    assert ("for the median part" in page) is (verdict != "Without evidence")
    report = pdf(client, reverse("prediction-report") + query)
    assert report.index(verdict) < report.index("Predicted gain")


def test_the_api_gives_the_verdict(signed_in):
    hot = pair({"temperature_c": 300}, temperature_c=300)
    answer = signed_in("reader").get(f"/api/v1/batches/{hot.pk}/prediction/").json()["prediction"]
    assert (answer["verdict"]["support"], answer["gain_mpa"]["lower_bound"]) == ("without", None)
