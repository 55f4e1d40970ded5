import pytest

from testdata.exchange.reading.base.numbers import parse_number
from tests.exchange.reading.support import problems, question, read, rows, values, with_column


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (3e6, ["3e6", "3 000 000", "3\u00a0000\u202f000", "3.000.000", "3,000,000", "3'000'000"]),
        (3e6, ["3·10^6", "3×10⁶", "3 x 10^6", "3х10^6", "3*10**6", "3,0E+06", "3,000e6"]),
        (1234.5, ["1,234.5", "1.234,5", "1 234,5", "1234,500", "１２３４.５"]),
        (-28.5, ["−28,5", "–28.5", " - 28,5 "]),
        (0.001, ["0,001", "10⁻³", ".001"]),
        (85, ["85.000", "+85"]),
        (0, ["0", "-0,0"]),
    ],
)
def test_typed_values(value, texts):
    assert [parse_number(text) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    "text", ["", ".", "nan", "inf", "1e999", "85 00", "1,2,3", "5²", "3·106", "1_0", "1-2"]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="not a finite number"):
        parse_number(text)


def test_an_ambiguous_value_shows_both_meanings():
    with pytest.raises(ValueError, match="85000 or 85"):
        parse_number("85,000")


@pytest.mark.parametrize(
    "body",
    ["300;85.000\n200;1.000.000", "412,5;85.000", "412.5;85,000", "412.5;85.000\n300;2.000.000"],
)
def test_the_column_or_else_the_file_settles_the_decimal_mark(body):
    parsed = read(f"Sa;N\n{body}", base_cycles=1e7)
    assert parsed.rows[0]["cycles"] == 85000
    assert any("is 85000" in warning for warning in parsed.warnings)


@pytest.mark.parametrize("body", ["300;85.000", "300;85,000", "412,5;85,000", "412.5;85.000"])
def test_without_credible_evidence_the_decimal_mark_is_asked(body):
    text = f"Sa;N\n{body}"
    assert set(question(text).answers.values()) == {"85", "85000"}
    found = {values(text, "cycles", decimal_mark=mark, base_cycles=1e7)[0] for mark in ".,"}
    assert found == {85, 85000}


def test_a_depth_is_never_taken_to_have_grouped_thousands():
    assert question("Depth (mm);Stress\n0,5;-300\n1.250;0", "profile").key == "depth_mm"


def test_a_value_with_its_uncertainty():
    assert rows("Depth;Stress (GPa)\n0;−0,31 ± 0,015", "profile") == [
        {"depth_mm": 0, "stress_mpa": -310, "uncertainty_mpa": 15}
    ]
    assert "±" in read(with_column("Mean stress (MPa)", "50 +/- 2")).warnings[0]


def test_zero_is_a_value_and_a_placeholder_is_not():
    table = with_column("Mean stress", "0", "", "—", "n/a")
    assert values(table, "mean_stress_mpa") == [0, None, None, None]


def test_every_problem_has_its_row_and_column():
    parsed = read("Sa;N;Outcome\n\n-300;x;fracture\n>200;;\n")
    places = [(problem.row, problem.column.letter) for problem in parsed.problems]
    assert sorted(places) == [(3, "A"), (3, "B"), (4, "A"), (4, "B"), (4, "C")]


def test_a_value_that_overflows_is_a_problem():
    assert "too large" in problems("Sa;lg N;Outcome\n300;85000;fracture")
