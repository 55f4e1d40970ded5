"""Replicates and counts become one test for each specimen."""

import pytest

from testdata.exchange import imports
from testdata.models import FatigueTest
from tests.exchange.reading.support import problems, question, read, rows, values, xlsx

F, R = "fracture", "runout"


def found(data, **choices):
    keys = ("stress_amplitude_mpa", "cycles", "outcome")
    return [tuple(map(row.get, keys)) for row in rows(data, **choices)]


@pytest.mark.parametrize(
    "header",
    [
        "Sa;N1;N2;N3",
        "Sa;N₁;N₂;N₃",
        "Sa;Life #1 (cycles);Life #2 (cycles);Life #3 (cycles)",
        "Sa;Specimen 1;Specimen 2;Specimen 3",
        "σa, МПа;Образец №1;Образец №2;Образец №3",
        "Sa;Cycles to failure;;\nMPa;1;2;3",
        "Sa;Schwingspiele;;\n;Probe 1;Probe 2;Probe 3",
    ],
)
def test_replicates_side_by_side(header):
    text = f"{header}\n420;58000;71000;64000\n360;240000;-;>1e7"
    expected = [(420, 58e3, F), (420, 71e3, F), (420, 64e3, F), (360, 24e4, F), (360, 1e7, R)]
    assert found(text) == expected
    assert found(xlsx(Tests=[line.split(";") for line in text.splitlines()])) == expected


def test_replicates_with_their_own_labels_and_outcomes():
    text = "Sa;Specimen 1;N1;Result 1;Specimen 2;N2;Result 2\n300;a;5000;Failed;b;9000;Runout"
    assert found(text) == [(300, 5000, F), (300, 9000, R)]
    assert values(text, "specimen") == ["a", "b"]


def test_columns_chosen_as_lives_are_replicates_but_percentiles_are_not():
    text = "Sa;N10;N50\n300;5000;9000"
    assert question(text).key == "cycles"
    chosen = {"columns": {"B": "cycles", "C": "cycles"}, "base_cycles": 9000}
    assert found(text, **chosen) == [(300, 5000, F), (300, 9000, R)]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Failures;Runouts", "2;0", "1;2"),
        ("Failed;Survived", "2;", "1;2"),
        ("No. of failures;No. of run-outs", "2;-", "1;2"),
        ("Tested;Failed", "2;2", "3;1"),
        ("n;Run-outs", "2;0", "3;2"),
        ("Число образцов;Разрушилось;Не разрушилось", "2;2;0", "3;1;2"),
        ("Anzahl Brüche;Anzahl Durchläufer", "2;0", "1;2"),
        ("Test 1;Test 2;Test 3", "Bruch;Bruch;", "Bruch;DL;DL"),
    ],
)
def test_outcomes_for_each_level(header, first, second):
    expected = [(250, None, F)] * 2 + [(240, None, F)] + [(240, None, R)] * 2
    assert found(f"Sa;{header}\n250;{first}\n240;{second}") == expected


@pytest.mark.parametrize("header", ["Count", "Qty", "n", "Кол-во образцов, шт.", "Anzahl"])
def test_a_count_repeats_the_test(header):
    text = f"Specimen;Sa;Cycles;Runout;{header}\nA;400;66000;0;1\nB;360;1e7;1;2"
    assert found(text) == [(400, 66000, F), (360, 1e7, R), (360, 1e7, R)]
    assert values(text, "specimen") == ["A", "B-1", "B-2"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sa;Tested;Failures;Runouts\n250;4;2;1", "do not add up"),
        ("Sa;Tested;Failures\n250;2;3", "do not add up"),
        ("Sa;N;Result;Count\n250;9000;Failed;2,5\n240;9000;Failed;1", "whole number"),
        ("Sa;Failures;Runouts\n250;0;0", "no tests"),
        ("Sa;N;Result\n250;1e7;Runout\n260;;", "Row 3"),
    ],
)
def test_doubtful_rows_are_problems(text, cause):
    assert cause in problems(text)


def test_a_life_for_a_whole_level_is_given_to_no_specimen():
    assert found("Sa;Cycles;Failures;Runouts\n250;1e7;1;1") == [(250, None, F), (250, None, R)]


def test_outcomes_without_lives_are_read_and_said():
    parsed = read("Sa;N;Result\n250;9000;Failed\n240;;Runout")
    assert parsed.ready
    assert "These rows give an outcome but no life: 3." in parsed.warnings


def test_lives_under_an_unknown_header_are_not_lost():
    text = "Sa;Endurance;Result\n250;9000;Failed"
    assert question(text).key == "cycles"
    assert found(text, columns={"B": ""}) == [(250, None, F)]


@pytest.mark.django_db
def test_every_specimen_of_a_row_is_stored():
    imports.commit(imports.draft("tests", "t.csv", b"Sa;N;Result;Count\n360;1e7;Runout;3"))
    labels = FatigueTest.objects.values_list("specimen__label", flat=True)
    assert sorted(labels) == ["1", "2", "3"]
