"""The PDFs, read back with pdftotext."""

import re
from xml.etree import ElementTree

import pytest
from django.urls import reverse

from testdata.models import Batch, Specimen, TreatmentStep
from testdata.models.access import acting_as
from testdata.pages.hardening.predict_forms import TypedForm
from testdata.reports import inputs
from tests.factories import (
    make_batch,
    make_lot,
    make_material,
    make_measurement,
    make_source,
    make_test,
    make_twin,
)
from tests.pages.pdf import TYPED, pages_of, poppler, text_of
from tests.pages.support import spoilt

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]

MARKUP = '#panic("x") *b* $x$ <l> @r \\ ]) // & {page}'


@pytest.fixture
def pdf_of(client, settings):
    """Of a batch, or of a prediction's query, as a visitor gets it."""
    settings.OPEN_READING = True

    def download(subject):
        if isinstance(subject, dict):
            response = client.get(reverse("prediction-report"), subject)
        else:
            response = client.get(reverse("batch-report", args=[subject.pk]))
        assert response["Content-Type"] == "application/pdf"
        return response.getvalue()

    return download


def named(code):
    return Batch.objects.get(code=code)


def absent(text, *phrases):
    return [phrase for phrase in phrases if phrase not in text]


def test_a_published_batch_states_the_papers_numbers(pdf_of):
    text = text_of(pdf_of(named("A1")))
    assert not absent(
        text,
        *("Endurance limit σ₋₁, MPa 137.5", "Measured gain Δσ, MPa 30.0", "σ̄, MPa −87.0"),
        *("ψ̄ 0.345", "steel 20", "сталь 20", "Notch radius, mm 0.3", "air shot peening"),
        *(
            "Run-out limit, cycles 3 000 000",
            "Dinamika i vibroakustika",
            "Notchbook 1.",
            "Checked by",
        ),
    )
    assert "ynthetic" not in text
    assert "not signed off" not in text.lower()


def test_a_batch_with_tests_has_its_curve_its_tests_and_their_warnings(pdf_of):
    text = text_of(pdf_of(named("D hole")))
    assert not absent(
        text,
        *("Least squares: lg N = a + b lg S", "S-N curve", "Life N, cycles", "5 106 140 500"),
        "The tests speak against the reported limit",
    )


def test_it_is_a4_with_vector_charts_and_only_typsts_fonts(pdf_of):
    pdf = pdf_of(named("EX rolled 3 kN R0.5"))
    fonts = poppler("pdffonts", pdf).splitlines()[2:]
    assert "(A4)" in poppler("pdfinfo", pdf)
    assert poppler("pdfimages", pdf, "-list").splitlines()[2:] == []
    assert fonts
    assert all(re.match(r"\w{6}\+(Libertinus|NewCM|DejaVuSansMono)", font) for font in fonts)
    assert not absent(text_of(pdf), "Staircase (Dixon-Mood)", "Order of testing", "Depth, mm")


def test_batches_of_many_kinds_give_a_pdf(pdf_of):
    kinds = {
        (b.source_id, b.control, b.geometry_id, b.treatment_id): b for b in Batch.objects.all()
    }
    for batch in [*list(kinds.values())[::3], named("EX strain")]:
        assert f"Batch {batch}" in text_of(pdf_of(batch))


def test_a_typed_prediction_follows_the_closed_form(pdf_of):
    text = text_of(pdf_of(TYPED | {"psi": 0.3}))
    assert not absent(
        text,
        *("Predicted gain Δσ, MPa 60.0", "Hardened limit σ₋₁, MPa 160.0", "Stress, MPa −200 −200"),
        *("Without evidence", "The part was typed in", "Working"),
    )


def test_a_calibrated_prediction_names_its_batches_and_their_sources(pdf_of):
    text = text_of(pdf_of({"batch": named("A1").pk}))
    assert not absent(text, "Lower bound", "It is no design stress", "E6 2.", "E (published)")


@pytest.mark.parametrize("query", [{}, {"batch": "x"}, {"notch": "u"}])
def test_no_prediction_leads_to_the_page_that_says_why(signed_in, query):
    for route in ("prediction-report", "prediction-report-save"):
        assert signed_in("technician").get(reverse(route), query).url.startswith("/predict/?")


def test_odd_input_gives_a_pdf_or_leads_back(signed_in):
    client, url = signed_in("reader"), reverse("prediction-report")
    answers = {client.get(url, query).status_code for query in spoilt(TYPED, TypedForm(), 40)}
    assert answers == {200, 302}


def test_doubtful_records_are_marked_on_every_page(pdf_of):
    batch = make_twin(make_batch(source=make_source(kind="synthetic")))
    make_measurement(batch)
    for subject in (batch, {"batch": batch.pk}):
        pages = pages_of(pdf_of(subject))
        assert len(pages) > 1
        for number, page in enumerate(pages, 1):
            assert "Synthetic data · Unapproved lot · Not signed off" in page
            assert f"Page {number} of {len(pages)}" in page


def test_it_names_who_signed_off(pdf_of, users):
    batch = make_batch()
    with acting_as(users["curator"]):
        batch.lot.approve()
        batch.sign_off()
    text = text_of(pdf_of(batch))
    assert "Batch signed off curator, 20" in text
    assert not re.search("not signed off|unapproved", text, re.IGNORECASE)


def test_a_nearly_empty_batch_says_what_is_missing(pdf_of):
    batch = Batch.objects.create(code="bare", source=make_source())
    assert not absent(
        text_of(pdf_of(batch)), "neither tests nor a reported limit", "Geometry Not recorded"
    )


def test_users_text_stays_text(pdf_of):
    lot = make_lot(material=make_material(grade="30ХГСА σ₋₁ ψ̄ σ̄"))
    batch = make_twin(make_batch(lot=lot), code=MARKUP, notes="one\x07two\u202ethree")
    TreatmentStep.objects.create(treatment=batch.treatment, process="other", medium=MARKUP)
    text = text_of(pdf_of(batch))
    assert not absent(
        text, f"Batch {MARKUP}", f"Medium: {MARKUP}", "Grade 30ХГСА σ₋₁ ψ̄ σ̄", "one two three"
    )


def test_long_names_and_many_tests_stay_on_the_pages(pdf_of, monkeypatch):
    monkeypatch.setattr(inputs, "MAX_TESTS", 110)
    batch = make_batch(code="Щ" * 100, notes="W" * 3000, control="strain")
    long = {"operator": "Ж" * 100, "exclusion_reason": "because " * 60}
    make_test(batch, specimen=Specimen.objects.create(batch=batch, label="W" * 100), **long)
    for number in range(1, 112):
        make_test(batch, cycles=7000 + number, exclusion_reason="x")
    pdf = pdf_of(batch)
    listing = [page for page in pages_of(pdf) if "fracture" in page and " 7" in page]
    words = ElementTree.fromstring(poppler("pdftotext", pdf, "-bbox")).findall(".//{*}word")
    assert len(listing) > 2
    assert all("Specimen" in page for page in listing)
    assert not absent(text_of(pdf), *map(str, range(7001, 7110)), "first 110 of 112")
    assert max(float(word.get("xMax")) for word in words) < (210 - 14) / 25.4 * 72


def test_numbers_follow_the_language(pdf_of, client):
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = "ru"
    assert "137,5" in text_of(pdf_of(named("A1")))
