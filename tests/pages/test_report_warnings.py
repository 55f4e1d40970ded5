"""Whatever a page warns of, its report does too. The warnings are read from the page itself."""

from html.parser import HTMLParser

import pytest
from django.urls import reverse

from testdata.analyses.hardening.prediction import predict
from testdata.analyses.outcome import attempt, worded_for
from testdata.analyses.results import BatchResults
from testdata.models import Batch, SavedReport
from testdata.pages.reports.calculated import prediction_subject
from testdata.reports.subjects import BatchSubject
from tests.pages.pdf import TYPED, pages_of
from tests.pages.support import words

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("examples")]
FAILS = "The working amplitude exceeds the allowable one."
BOXES = {"alert-warning", "alert-danger", "folded-doubts"}
STEEL = TYPED | {"ultimate_mpa": 800, "yield_mpa": 600, "material_class": "steel"}


class Alerts(HTMLParser):
    """The text of each yellow, red or folded box, or of each item in one, without its buttons."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.depth, self.in_button = [], 0, False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        classes = dict(attrs).get("class", "").split()
        if tag == "div" and self.depth:
            self.depth += 1
        elif BOXES & set(classes) and "hidden" not in dict(attrs):
            self.depth = 1
        if self.depth and tag in ("div", "li"):
            self.texts.append("")
        # A link is the name of a record, or the way to mend it.
        self.in_button = tag == "a" and "#reported" not in dict(attrs).values()
        self.in_button |= "advice" in classes

    def handle_endtag(self, tag):
        self.in_button = False
        if tag == "div" and self.depth:
            self.depth -= 1

    def handle_data(self, data):
        if self.depth and not self.in_button:
            self.texts[-1] += data


def alerts_on(response):
    assert response.status_code == 200
    texts = (" ".join(text.split()).removeprefix(": ") for text in Alerts(response.text).texts)
    return [text for text in texts if text]


def unsaid(alerts, subject, also=()):
    said = [sentence for _tag, sentence in subject.cautions()] + subject.warnings() + list(also)
    text = " ".join(" ".join(said).split())
    return [alert for alert in alerts if alert not in text]


def test_a_failing_part_is_marked_on_its_page_in_its_pdf_and_when_saved(signed_in):
    client, query = signed_in("technician"), STEEL | {"stress_amplitude_mpa": 400}
    assert FAILS in alerts_on(client.get(reverse("predict"), query))
    pages = pages_of(client.get(reverse("prediction-report"), query).getvalue())
    assert FAILS in pages[0]
    assert all("The part fails" in page for page in pages)
    client.post(reverse("prediction-report-save", query=query), {"title": "Shaft"})
    assert FAILS in alerts_on(client.get(SavedReport.objects.get().get_absolute_url()))


@pytest.mark.parametrize(
    "changes",
    [
        {"stress_amplitude_mpa": 400},
        {"profile": "0 200\n2 200", "yield_mpa": ""},
        {"profile": "", "temperature_c": 300},
    ],
)
def test_a_prediction_and_its_report_warn_alike(signed_in, changes):
    response = signed_in("reader").get(reverse("predict"), STEEL | changes)
    alerts = alerts_on(response)
    assert alerts
    assert unsaid(alerts, prediction_subject(response.wsgi_request.GET)) == []


def test_a_report_says_why_its_page_has_no_allowable_stress(signed_in):
    response = signed_in("reader").get(reverse("predict"), TYPED | {"reference_limit_mpa": ""})
    [refusal] = [
        each
        for each in prediction_subject(response.wsgi_request.GET).warnings()
        if each.startswith("No allowable stress:")
    ]
    assert refusal in words(response)


@pytest.mark.parametrize("code", ["D hole", "EX rolled 1 kN R0.5", "EX peened R0.5", "A13"])
def test_a_batch_and_its_report_warn_alike(signed_in, code):
    client, batch = signed_in("reader"), Batch.objects.get(code=code)
    alerts = []
    for tab in ("batch-detail", "batch-fatigue", "batch-stress"):
        alerts += alerts_on(client.get(reverse(tab, args=[batch.pk])))
    # The tabs also show a prediction, whose warnings are in the prediction's own report.
    results = BatchResults.of(batch)
    prediction = attempt(lambda: predict(results))
    of_prediction = worded_for(batch, prediction.warnings) if prediction else []
    assert unsaid(alerts, BatchSubject(results), of_prediction) == []
