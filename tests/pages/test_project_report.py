"""A project's requirements on its page, its one report, and the head of every report."""

from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from testdata.models import Letterhead, Machine, Requirement, SavedReport
from testdata.models.access import acting_as
from testdata.reports import project as project_reports
from tests.analyses.test_requirements import staircase
from tests.factories import make_batch, make_measurement, make_source, make_test, make_twin
from tests.pages.pdf import pages_of, poppler, text_of
from tests.pages.support import words

pytestmark = pytest.mark.django_db


@pytest.fixture
def peened():
    """With limits of 300 and 400 MPa. One requirement is met, and one is missed."""
    project = make_source(code="P7", kind="lab", customer="Acme Gears", order_number="PO-17")
    plain = make_batch(code="plain", source=project, base_cycles=10_000_000, machine="MUI")
    batch = make_twin(plain, code="peened", base_cycles=10_000_000)
    staircase(plain, 300)
    staircase(batch, 400)
    make_measurement(batch, operator="Orlova")
    Requirement.objects.create(source=project, batch=batch, kind="gain", at_least=50)
    Requirement.objects.create(source=project, batch=batch, kind="limit", at_least=450)
    return batch


@pytest.fixture
def client(signed_in):
    return signed_in("technician")


def post(client, project, **fields):
    url = reverse("source-report-save", args=[project.pk])
    return client.post(url, client.get(url).context["form"].initial | fields)


def saved(client, project, **fields):
    assert post(client, project, **fields).status_code == 302
    return SavedReport.objects.latest("pk")


def in_order(text, *phrases):
    """The first phrase that does not follow the one before it, or None."""
    for phrase in phrases:
        _before, found, text = text.partition(phrase)
        if not found:
            return phrase
    return None


def test_the_page_and_the_api_give_the_verdicts_and_the_rule(client, peened):
    text = words(client.get(peened.source.get_absolute_url()))
    assert in_order(text, "≥ 50", "100 met", "≥ 450", "400 missed", "95 % confidence") is None
    listed = client.get(f"/api/v1/requirements/?source={peened.source_id}").json()["results"]
    answers = [client.get(f"/api/v1/requirements/{each['id']}/verdict/") for each in listed]
    assert [answer.json()["verdict"] for answer in answers] == ["met", "missed"]


def test_one_pdf_runs_from_the_verdicts_to_the_signatures(client, users, peened):
    Letterhead(name="Northern Fatigue Lab", address="1 Mill Lane").save()
    machine = Machine.objects.get(name="MUI")
    machine.calibration_due_on = "2020-01-31"
    machine.save()
    with acting_as(users["curator"]):
        peened.reference.sign_off()
    report = saved(client, peened.source, notes="Peening pays.", approver="Dr Head")
    pages = pages_of(report.file.read())
    missing = in_order(
        " ".join(pages),
        *("Northern Fatigue Lab", "1 Mill Lane", "No. P7/1, revision 1", "Acme Gears", "PO-17"),
        *("Requirements met: 1. Missed: 1.", "Conclusion Peening pays.", "The batches compared"),
        *(
            "S-N curves",
            "Material",
            "Treatment",
            "Residual stress",
            "Fatigue tests",
            "Single tests",
        ),
        *("Machines", "MUI", "valid only until 2020-01-31", "Tested by Orlova"),
        *("Checked by curator", "Approved by Dr Head"),
    )
    assert missing is None
    assert all("A requirement is missed" in page and "P7/1" in page for page in pages)
    assert not any(word in " ".join(pages) for word in ("Predicted", "∫", "ψ"))


def test_predictions_come_if_asked_and_warnings_stay_whatever_is_chosen(client, peened):
    make_test(peened, 405, 3_000_000, fracture_origin="outside-gauge")
    asked = post(client, peened.source, parts=["predictions", "formulas"], preview="")
    assert in_order(text_of(asked.getvalue()), "Predicted gain Δσ", "Derived values") is None
    assert not SavedReport.objects.exists()

    report = saved(client, peened.source, parts=["requirements"], batches=[])
    text = text_of(report.file.read())
    assert "peened: Fractures outside the gauge length are counted" in text
    assert "Batch peened is not signed off" in text
    assert "The batches compared" not in text


def test_it_is_tracked_and_revised(client, peened):
    project = peened.source
    first = saved(client, project)
    assert "give the same answer" in words(client.get(first.get_absolute_url()))

    requirement = project.requirements.get(kind="limit")
    requirement.at_least = 350
    requirement.save()
    text = words(client.get(first.get_absolute_url()))
    assert in_order(text, "give another answer", "Verdicts that differ", "missed met") is None
    make_batch(code="later", source=project, reported_limit_mpa=222)
    assert "later: Endurance limit" in words(client.get(first.get_absolute_url()))

    second = saved(client, project)
    assert [(each.number, each.revision) for each in (first, second)] == [("P7/1", 1), ("P7/1", 2)]
    assert "revision 2" in words(client.get(first.get_absolute_url()))
    second.delete()
    assert saved(client, project).revision == 3

    url = reverse("batch-report-save", args=[peened.pk])
    assert client.get(url).context["form"].initial["number"] == "P7/2"
    assert "number of another report" in client.post(url, {"title": "t", "number": "P7/1"}).text


def test_results_that_changed_under_the_open_form_are_not_saved_unseen(client, peened):
    url = reverse("source-report-save", args=[peened.source_id])
    typed = client.get(url).context["form"].initial | {"notes": "All is well."}
    make_test(peened, 395, 1_000_000)
    response = client.post(url, typed)
    assert "results have changed" in response.text
    assert "All is well." in response.text
    assert client.post(url, typed | {"seen": response.context["form"].data["seen"]}).url


def test_a_project_that_is_empty_or_too_large(client, peened, monkeypatch):
    empty = make_source(kind="lab")
    assert "no batches" in text_of(client.get(reverse("source-report", args=[empty.pk])).getvalue())
    monkeypatch.setattr(project_reports, "MOST_BATCHES", 1)
    response = client.get(reverse("source-report", args=[peened.source_id]), follow=True)
    assert "at most 1 batches" in response.text
    assert saved(client, peened.source, batches=[peened.pk]).inputs["query"]["batches"]


def test_a_batchs_report_has_the_head_and_leads_with_its_curve(signed_in, client, peened):
    logo = BytesIO()
    Image.new("RGBA", (2000, 500), "navy").save(logo, "PNG")
    url, admin = reverse("letterhead"), signed_in("admin")
    head = {"name": "Northern Fatigue Lab", "address": "1 Mill Lane"}
    assert signed_in("curator").post(url, head).status_code == 403
    broken = SimpleUploadedFile("logo.svg", b"<svg/>")
    assert "cannot be the logo" in admin.post(url, head | {"logo": broken}).text
    admin.post(url, head | {"logo": SimpleUploadedFile("logo.png", logo.getvalue())})
    admin.post(url, head)  # Saving without a new file keeps the logo.

    pdf = client.get(reverse("batch-report", args=[peened.pk])).getvalue()
    first_page = pages_of(pdf)[0]
    order = "Northern Fatigue Lab", "Draft, not saved", "Acme Gears", "Life N, cycles", "Results"
    assert in_order(first_page, *order) is None
    assert "∫" not in first_page
    assert poppler("pdfimages", pdf, "-list").splitlines()[2].split()[3:5] == ["800", "200"]


def test_a_confidential_report_says_so_on_every_page_in_russian_too(client, users, peened):
    project = peened.source
    project.confidential, project.members = True, [users["technician"].pk]
    project.save()
    Requirement.objects.create(source=project, batch=peened, kind="surface-stress", at_most=-50)
    url = reverse("source-report", args=[project.pk])
    pages = pages_of(client.get(url, headers={"accept-language": "ru"}).getvalue())
    assert all("Конфиденциально" in page for page in pages)
    assert "Границы: −108 и −92" in pages[0]
