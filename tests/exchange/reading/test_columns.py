"""Headers, units, outcomes, dates and the choices about them."""

import json
from dataclasses import asdict, replace

import pytest
from django.utils import translation

from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.phrases.headers import LANGUAGES, best_match
from testdata.exchange.reading.table import read_table
from tests.exchange.reading.support import ROWS, problems, question, read, rows, values, with_column


@pytest.mark.parametrize(
    ("header", "fracture", "runout"),
    [
        ("StressAmplitude;Cycles to failure;STATUS", "Failed.", "run out"),
        ("Амплитуда напряжений σа, MПа;Число циклов N;Результат", "разрушен", "не разрушился"),
        ("Амплітуда напружень;Кількість циклів;Результат", "зруйнувався", "не зруйнувався"),
        ("Spannungsamplitude in N/mm²;Schwingspielzahl;Ergebnis", "Bruch", "Durchlaeufer"),
        ("Sa;N;Comment", "Failure", "RunOut"),
        ("Sa;N;runout", "0", "1.0"),
        ("Sa;N;Разрушение", "+", "-"),
        ("Sa;N;Broken?", "yes", "no"),
        ("Sa;N;Durchläufer", "", "x"),
        ("Sa;N;censor (0 = run-out)", "1", "0"),
    ],
)
def test_headers_and_outcomes(header, fracture, runout):
    assert rows(f"{header}\n212,5;185000;{fracture}\n172,5;3e6;{runout}") == ROWS


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("kind", KINDS)
def test_keys_and_export_headers_read_back_as_themselves(kind, language):
    for field in KINDS[kind].fields:
        with translation.override(language):
            header = field.header
        for text in (header, field.key):
            match = best_match(text, KINDS[kind])
            assert (match.field, match.remark) == (field, "")
            assert match.unit is None or match.unit is field.dimension.base


@pytest.mark.parametrize(
    "header",
    ["Max stress;N", "σmax;N", "Stress (max);N", "Load, kN;N", "Maximum;Life\nStress;cycles"],
)
def test_another_stress_is_not_taken_for_the_amplitude(header):
    parsed = read_table(f"{header}\n300;1000", "tests", Choices(base_cycles=1e7))
    assert parsed.column_of("stress_amplitude_mpa") is None
    assert parsed.columns[0].field in ("max_stress_mpa", "force_amplitude_n")


def test_a_precise_header_beats_a_vague_one_and_equals_are_asked():
    assert values("N;Stress;Sa;Cycles\n1;600;300;99", "cycles", base_cycles=1e7) == [99]
    assert list(question("Sa;Cycles;Life\n300;99;98").answers) == ["B", "C"]


@pytest.mark.parametrize(
    ("header", "cell", "key", "value"),
    [
        ("Sa, GPa;N", "0,3;99", "stress_amplitude_mpa", 300),
        ("Sa [ksi];N", "10;99", "stress_amplitude_mpa", 68.947573),
        ("Sa;N\nkgf/mm²;", "10;99", "stress_amplitude_mpa", 98.0665),
        ("Sa;N", "10 ksi;99", "stress_amplitude_mpa", 68.947573),
        ("Stress range;N", "600;99", "stress_amplitude_mpa", 300),
        ("Δσ, МПа;N", "600;99", "stress_amplitude_mpa", 300),
        ("Amplitude, %;N", "0,5;99", "strain_amplitude", 0.005),
        ("Δε (mm/mm);N", "0,01;99", "strain_amplitude", 0.005),
        ("Sa;Thousands of cycles", "300;48,5", "cycles", 48500),
        ("Sa;N·10⁻³", "300;48,5", "cycles", 48500),
        ("Sa;N, млн циклов", "300;1,5", "cycles", 1.5e6),
        ("Sa;2Nf", "300;1000", "cycles", 500),
        ("Sa;lg N", "300;5", "cycles", 1e5),
        ("Sa;N;Crack depth, µm", "300;99;100", "crack_depth_mm", 0.1),
        ("Sa;N;Crack depth (in)", "300;99;0.1", "crack_depth_mm", 2.54),
    ],
)
def test_units_are_converted_and_said(header, cell, key, value):
    parsed = read(f"{header}\n{cell}", base_cycles=1e7)
    assert parsed.rows[0][key] == pytest.approx(value)
    assert any("converted" in text or "halved" in text for text in parsed.warnings)


@pytest.mark.parametrize(
    "text",
    ["Sa, kN;N\n30;99", "Strain;N\n0.5;99", "Sa;N\n300;5.2", "Stresses in ksi\nSa;N\n50;99"],
)
def test_a_doubtful_unit_is_asked(text):
    assert question(text).choice == "units"


def test_a_column_has_one_unit():
    assert "one unit" in problems(with_column("Mean stress (MPa)", "10 MPa", "10 ksi"))


@pytest.mark.parametrize("header", ["censor", "Status", "Runout (0 = yes)"])
def test_a_flag_of_unclear_meaning_is_asked(header):
    text = f"Sa;N;{header}\n212,5;185000;1\n172,5;3e6;0"
    assert question(text).choice == "flag_means"
    assert rows(text, flag_means="fracture") == ROWS


def test_without_outcomes_the_base_decides():
    text = "Sa;N\n212,5;185000\n172,5;3e6"
    assert question(text).choice == "base_cycles"
    assert rows(text, base_cycles=3e6) == rows(text.replace("3e6", "> 3e6")) == ROWS


def test_outcomes_are_not_guessed_against_the_table():
    assert "contradicts" in problems("Sa;N;Outcome\n300;>1e7;fracture")
    assert "Row 3" in problems("Sa;N;Runout\n300;99;0\n200;99;-\n100;99;1", base_cycles=1e7)


def test_date_spellings():
    cells = "2024-03-25|2024-03-25T10:00:00Z|25.03.24|3/25/2024 1:30 PM|25-Mar-2024|20240325|45376"
    cells += "|March 25th, 2024|25 марта 2024 г.|25 березня 2024|25. März 2024"
    assert set(values(with_column("Date", *cells.split("|")), "tested_on")) == {"2024-03-25"}
    assert "not a date" in problems(with_column("Date", "31.02.2024"))


def test_day_and_month_are_proven_or_asked():
    assert values(with_column("Date", "03/04/2024", "03/25/2024"), "tested_on")[0] == "2024-03-04"
    text = with_column("Date", "03/04/2024")
    assert question(text).answers == {"dmy": "2024-04-03", "mdy": "2024-03-04"}
    assert values(text, "tested_on", date_order="dmy") == ["2024-04-03"]


def test_a_series_is_needed_in_every_row_or_none():
    assert "Row 3" in problems(with_column("Series", "A", "", "A"))


def test_answers_lead_to_rows_and_survive_json():
    text, choices = "p;q\n425;185.000\n345;3e6", Choices(measures={"stress_amplitude_mpa": "range"})
    for choice, answer in (
        ("columns", {"A": "stress_amplitude_mpa"}),
        ("columns", {"A": "stress_amplitude_mpa", "B": "cycles"}),
        ("decimal_marks", {"cycles": ","}),
        ("base_cycles", 3e6),
    ):
        assert read_table(text, "tests", choices).questions[0].choice == choice
        choices = replace(choices, **{choice: answer})
    ranges = [row | {"stress_range_mpa": 2 * row["stress_amplitude_mpa"]} for row in ROWS]
    assert rows(text, **json.loads(json.dumps(asdict(choices)))) == ranges


@pytest.mark.parametrize(
    "choices",
    [
        {"encoding": "rot13"},
        {"separator": "?"},
        {"header_row": 9},
        {"columns": {"Z": "cycles"}},
        {"columns": {"A": "force"}},
        {"units": {"cycles": "mm"}},
        {"units": {"life": "lg"}},
        {"base_cycles": 0},
    ],
    ids=str,
)
def test_an_impossible_choice_is_a_problem(choices):
    assert problems(b"Sa;N\n300;99", **choices)


def test_the_base_does_not_overrule_an_outcome_in_the_notes():
    text = "Sa;N;Notes\n300;5e6;run-out, stopped early\n320;1e5;"
    assert question(text, base_cycles=1e7).key == "run-out, stopped early"


def test_a_series_named_only_at_its_top_runs_on():
    table = "Series,Spec. No,Amplitude (MPa),Cycles,Outcome\n" + "".join(
        f"{series},00{number},200,100000,fracture\n"
        for number, series in enumerate(["A", "", "B", ""])
    )
    parsed = read_table(table, "tests")
    found = [(row["series"], row["specimen"]) for row in parsed.rows]
    assert found == [("A", "000"), ("A", "001"), ("B", "002"), ("B", "003")]
    assert any("named above" in warning for warning in parsed.warnings)
    assert read_table(table.replace("B,", "A,"), "tests").problems
