"""A table's column for the machine says where each test ran, on the way in and out."""

import pytest

from testdata.exchange.writing import kinds
from testdata.models import Batch, FatigueTest, Machine, Specimen, StartedTest
from tests.exchange.support import imported
from tests.factories import make_batch, make_test

pytestmark = pytest.mark.django_db
HEAD = "Specimen;Stress amplitude, MPa;Cycles;Outcome"


def machines():
    return [test.ran_on for test in FatigueTest.objects.all()]


@pytest.mark.parametrize(("of_batch", "expected"), [("A", ["A", "B"]), ("", ["", "B"])])
def test_an_export_names_the_machine_of_each_test(of_batch, expected):
    batch = make_batch(machine=of_batch)
    make_test(batch), make_test(batch, machine="B")
    sheet = kinds.tests_sheet(FatigueTest.objects.all())
    column = [str(header) for header in sheet.headers].index("Machine")
    assert [row[column] or "" for row in sheet.rows] == expected


def test_a_new_batch_takes_the_usual_machine_and_the_other_tests_keep_theirs():
    rows = [f"{label};200;1e5;fracture;{name}" for label, name in enumerate(["B", "A", "a"])]
    imported("tests", "\n".join([f"{HEAD};Machine", *rows]))
    assert (Batch.objects.get().machine, machines()) == ("A", ["B", "A", "A"])
    assert [str(each) for each in Machine.objects.all()] == ["A", "B"]


def test_rows_that_join_a_batch_keep_their_machine_or_that_of_their_start():
    batch = make_batch(machine="A")
    specimen = Specimen.objects.create(batch=batch, label="2")
    StartedTest.objects.create(specimen=specimen, stress_amplitude_mpa=200, machine="C")
    imported("tests", f"{HEAD};Machine\n1;200;1e5;fracture;B", batch=batch.pk)
    imported("tests", f"{HEAD}\n2;200;1e5;fracture", batch=batch.pk)
    assert machines() == ["B", "C"]
