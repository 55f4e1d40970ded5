"""A rule of a record holds on a page, in the API and in an import alike."""

from contextlib import nullcontext
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from testdata.engineering.checks import InputError
from testdata.exchange import imports
from testdata.models import Batch, FatigueTest, Lot, Specimen
from testdata.models.bulk import NewRows
from tests import factories as make
from tests.exchange.support import TESTS, census, imported, problems, staged

pytestmark = pytest.mark.django_db


@pytest.fixture
def add_rule(monkeypatch):
    def add(model, rule):
        usual = model.check_rules
        monkeypatch.setattr(model, "check_rules", lambda self: (rule(self), usual(self)))

    return add


def forbid(name, value):
    def rule(record):
        if getattr(record, name) == value:
            raise InputError(name, "Not in this lab.")

    return rule


def test_a_new_rule_stops_the_page_the_api_and_the_import(add_rule, signed_in):
    add_rule(FatigueTest, forbid("stress_amplitude_mpa", 190))
    client, specimen = signed_in("technician"), Specimen(batch=make.make_batch(), label="a")
    specimen.save()
    before, run = census(), staged("tests", TESTS)
    values = {"specimen": specimen.pk, "run": 1, "stress_amplitude_mpa": 190, "cycles": 1e5}
    values |= {"outcome": "fracture", "version": 0}
    page = client.post(f"/batches/{specimen.batch_id}/bench/", values | {"specimen": "a"})
    assert "Not in this lab." in page.text
    answer = client.post("/api/v1/tests/", values, "application/json")
    assert answer.json() == {"stress_amplitude_mpa": ["Not in this lab."]}
    with pytest.raises(imports.NotReadyError) as refusal:
        imports.commit(run)
    [problem] = refusal.value.parsed.problems
    assert (problem.row, problem.column.letter, problem.message) == (3, "B", "Not in this lab.")
    assert census() == before


@pytest.mark.parametrize(
    ("model", "name", "kind", "table"),
    [
        (Specimen, "label", "tests", TESTS),
        (Batch, "code", "tests", TESTS.replace("Specimen", "Series")),
        (Lot, "code", "lots", "Lot,Material\na,45\nb,45\n"),
    ],
)
def test_a_new_rule_of_any_record_stops_the_import(add_rule, model, name, kind, table):
    add_rule(model, forbid(name, "b"))
    assert problems(kind, table) == [(3, "A", "Not in this lab.")]


@pytest.mark.parametrize(("range_mpa", "agrees"), [(401, True), (406, False)])
def test_two_statements_of_a_stress_must_agree_as_closely_as_when_saved(range_mpa, agrees):
    table = (
        f"Stress amplitude (MPa),Stress range (MPa),Cycles,Outcome\n200,{range_mpa},1e5,fracture"
    )
    assert (problems("tests", table) == []) == agrees
    with nullcontext() if agrees else pytest.raises(ValidationError, match="is entered too"):
        make.make_test(make.make_batch(geometry=None), 200, stress_range_mpa=range_mpa)


def test_an_import_knows_a_name_by_the_same_key_as_the_models():
    treatment = make.make_treatment(name="Regime №1")
    table = "Stress amplitude (MPa),Cycles,Outcome,Treatment\n200,1e5,fracture,regime No1"
    imported("tests", table)
    assert Batch.objects.get().treatment == treatment


def mean_from_ratio(test):
    ratio = test.specimen.batch.stress_ratio
    test.mean_stress_mpa = test.stress_amplitude_mpa * (1 + ratio) / (1 - ratio)
    test.tested_on = date(2024, 3, 4)


def test_what_a_rule_derives_is_stored_or_refused(add_rule):
    add_rule(FatigueTest, mean_from_ratio)
    imported("tests", TESTS, stress_ratio=0.5)
    for rows in (FatigueTest.objects, FatigueTest.history.order_by("id")):
        assert [test.mean_stress_mpa for test in rows.all()] == [600, 570, 600]
        assert {test.tested_on for test in rows.all()} == {date(2024, 3, 4)}
    found = problems("tests", TESTS, stress_ratio=0.99, name="other", again=True)
    assert [row for row, _column, message in found if "Mean stress" in message] == [2, 3, 4]
    with pytest.raises(ValidationError, match="mean_stress_mpa"):
        make.make_test(make.make_batch(stress_ratio=0.99))


def test_a_rule_reads_the_specimen_and_the_batch_without_a_query_for_each_row(add_rule):
    batch, seen = make.make_batch(), set()
    Specimen.add_numbered(batch, 10)
    Specimen(batch=batch, label="20", bore_mm=2).save()
    add_rule(FatigueTest, lambda test: seen.add((test.specimen.bore_mm, test.specimen.batch.lot)))

    def queries(count):
        rows = "".join(f"{label},200,1e5,fracture\n" for label in range(1, count + 1))
        run = staged("tests", f"{TESTS.splitlines()[0]}\n{rows}", batch=batch.pk)
        with CaptureQueriesContext(connection) as captured:
            assert imports.preview(run).parsed.ready
        return len(captured)

    assert queries(2) >= queries(30)
    assert seen == {(None, batch.lot), (2, batch.lot)}


def test_rows_may_get_their_link_only_when_they_are_inserted(add_rule):
    add_rule(Specimen, forbid("label", "b"))
    batch, run, rows = make.make_batch(), staged("tests", TESTS), NewRows(Specimen(), ["label"])
    rows.add({"label": "a"})
    assert rows.insert(run, "batch", [batch.pk]) == [batch.specimens.get().pk]
    rows = NewRows(Specimen(), ["label"])
    rows.add({"label": "b"})
    with pytest.raises(ValidationError, match="Not in this lab"):
        rows.insert(run, "batch", [batch.pk])
