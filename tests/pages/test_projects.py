"""A project's page and the list of projects."""

from datetime import date

import pytest
from django.urls import reverse

from testdata.models import Specimen, StartedTest
from tests import factories as make
from tests.pages.support import words

pytestmark = pytest.mark.django_db


def test_a_projects_page_shows_how_far_each_batch_has_come(signed_in):
    project = make.make_source(customer="Acme", due_on=date(2020, 1, 1), state="running")
    names = ("idle", "half", "running", "done", "signed")
    batches = {name: make.make_batch(source=project, code=name, geometry=None) for name in names}
    for name in ("idle", "half"):
        Specimen.add_numbered(batches[name], 2)
    for name in ("half", "done", "signed"):
        make.make_test(batches[name])
    specimen = Specimen.objects.create(batch=batches["running"], label="1")
    StartedTest.objects.create(specimen=specimen, stress_amplitude_mpa=200)
    batches["signed"].sign_off()

    text = words(signed_in("reader").get(project.get_absolute_url()))
    for expected in (
        "overdue",
        "Customer Acme",
        "idle not begun 0 of 2 tested",
        "half in progress 1 of 3 tested",
        "running in progress 0 of 1 tested, running: 1",
        "done awaits sign-off 1 of 1 tested",
        "signed signed off",
    ):
        assert expected in text


def test_pages_call_the_labs_own_source_a_project(signed_in):
    client = signed_in("reader")
    own = make.make_batch(source=make.make_source(code="Axles"), geometry=None)
    paper = make.make_batch(source=make.make_source(code="Ivanov", kind="published"), geometry=None)
    assert "Project Axles" in words(client.get(own.get_absolute_url()))
    assert "Source Ivanov" in words(client.get(paper.get_absolute_url()))


def test_the_list_leads_with_what_is_due_and_filters_by_member(signed_in, users):
    make.make_source(code="paper", kind="published")
    make.make_source(code="a", state="finished", due_on=date(2020, 1, 1))
    make.make_source(code="b", members=[users["reader"].pk])
    make.make_source(code="c", due_on=date(2021, 1, 1))
    client = signed_in("reader")

    def listed(**query):
        rows = client.get(reverse("project-list"), query).context["table"].page
        return [row.record.code for row in rows]

    assert listed() == ["c", "b", "a"]
    assert listed(member=users["reader"].pk) == ["b"]
