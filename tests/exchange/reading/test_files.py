"""Encodings, separators, layouts, workbooks and limits."""

from datetime import date

import pytest

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.table import read_table
from tests.exchange.reading.support import (
    DATA,
    ROWS,
    TABLE,
    ods,
    problems,
    question,
    read,
    rows,
    values,
    with_column,
    xlsx,
)

CSV = "".join(",".join(map(str, row)) + "\n" for row in TABLE)
HEADER, FIRST, SECOND = CSV.splitlines()


@pytest.mark.parametrize(
    ("encoding", "note"),
    [
        *((e, "σ Größе") for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *(("cp1251", note) for note in ("да", "30ХГСА", "тріщина", "№ 5")),
        *(("cp1252", note) for note in ("Größe", "Öl-Bad", "N/mm²", "MÜLLER", "20 °C", "3×10")),
    ],
)
def test_encodings_in_very_short_files(encoding, note):
    assert values(with_column("Notes", note).encode(encoding), "notes") == [note]


@pytest.mark.parametrize(("encoding", "note"), [("cp1251", "40Х"), ("koi8-r", "Трещина")])
def test_an_encoding_that_the_file_does_not_show_is_asked(encoding, note):
    data = with_column("Notes", note).encode(encoding)
    assert note in question(data).answers[encoding]
    assert values(data, "notes", encoding=encoding) == [note]


def test_a_stray_byte_in_utf8_is_located():
    assert "Line 3" in problems(with_column("Notes", "трещина").encode() + b"1;1;DL;\xe9")


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", "|", " ", "    "])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_separators_and_line_ends(separator, line_end):
    assert rows(CSV.replace(",", separator).replace("\n", line_end)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        f"Stress and cycles, lot 5\nOperator,Ivanov\n\n{CSV}",
        f"# exported\n{HEADER}\n{FIRST}\n,,\n# pause, then on\nnew grips\n{SECOND}\nTotal,3185000,",
        f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}",
        "sep=;\n" + CSV.replace(",", ";"),
        f"Stress amplitude,Life,Result\n[MPa],[-],\n{FIRST}\n{SECOND}",
        "RESULT;rig;N;;Sa\nBroken;7;185 000;x;212,5\nRun-out;7;3e6;;172,5",
        "Stress amplitude (MPa), Cycles, Status, ,\n"
        "212.5, 185000, Failed, ,\n172.5, 3000000, Run-out, , 1",
        "Амплитуда, МПа   N, циклов   Результат\n212,5   185 000   излом\n172,5   >3e6   снят",
        "|Sa|N|Outcome|\n|--|--|--|\n|212.5|185000|fracture|\n|172.5|3e6|runout|",
        "Stress, MPa;;Life;Result\nplastic;amplitude;cycles;\n9;212,5;185000;Bruch\n9;172,5;3e6;DL",
    ],
    ids=lambda text: repr(text[:24]),
)
def test_layouts(text):
    assert rows(text) == ROWS


def test_what_is_ignored_is_said_and_rows_keep_their_numbers():
    parsed = read(
        "Lot 5\nSa;N;Outcome;Rig\n\n300;1000;fracture;R2\nSeries B\n1;1;DL", skip_rows=[6]
    )
    assert parsed.row_numbers == [4]
    assert all(text in " ".join(parsed.warnings) for text in ("Lot 5", "Series B", "Rig", "DL"))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("212,5,85000,fracture", "4 cells"),
        ("212.5;85000;fracture", "not a finite number"),
        ('212.5,85000,"fracture', "quotation mark"),
        ("-,-,invalid", "no value"),
        ("212.5,85000", "no value"),
    ],
)
def test_a_broken_row_is_never_dropped_or_shifted(row, cause):
    found = problems(f"{HEADER}\n{row}\n{FIRST}\n{SECOND}")
    assert found.startswith("Row 2")
    assert cause in found


def test_ditto_marks_do_not_swallow_a_row():
    assert "quotation mark" in problems(with_column("Notes", "rough", '"', '"'))


def test_text_stays_text():
    table = with_column("Notes", "007", '"two\nlines; here"', "'=A1", "''-x", "'tis", "-")
    assert values(table, "notes") == ["007", "two\nlines; here", "=A1", "'-x", "'tis", "-"]


@pytest.mark.parametrize(
    "data",
    [xlsx(Notes=[["Read me"]], Tests=TABLE), ods(TABLE), (DATA / "excel-97.xls").read_bytes()],
    ids=["xlsx", "ods", "xls"],
)
def test_workbook_formats(data):
    assert rows(data) == ROWS


def test_the_sheet_is_asked_when_several_fit():
    data = xlsx(One=TABLE, Notes=[["x"]], Two=TABLE[:2])
    assert list(question(data).answers) == ["One", "Two"]
    assert rows(data, sheet="Two") == ROWS[:1]


def test_workbook_cells():
    table = [
        ["Series", "Specimen", "Sa", "N", "Runout", "Date"],
        ["A", 1, 1.234, "85 000", False, date(2024, 3, 4)],
        [None, 2, "172,5", 3e6, True],
    ]
    first, second = rows(xlsx(lambda sheet: sheet.merge_cells("A2:A3"), Tests=table))
    assert list(first.values()) == ["A", "1", 1.234, 85000, "fracture", "2024-03-04"]
    assert list(second.values()) == ["A", "2", 172.5, 3e6, "runout"]


def test_error_cells_and_dates_are_not_numbers():
    table = [[*TABLE[0], "Mean stress"], [date(2024, 5, 1), 1000, "fracture", "#DIV/0!"]]
    assert len(read(xlsx(Tests=table)).problems) == 2


def test_fractions_under_a_header_in_per_cent_are_asked():
    assert question(xlsx(Tests=[["Strain, %", "N"], [0.005, 900]])).choice == "units"


@pytest.mark.parametrize(
    ("limit", "data", "cause"),
    [
        ("MAX_BYTES", CSV, "larger than"),
        ("MAX_ROWS", CSV, "rows"),
        ("MAX_CELLS", CSV, "cells"),
        ("MAX_CELLS", xlsx(Tests=TABLE), "cells"),
        ("MAX_UNPACKED_BYTES", xlsx(Tests=TABLE), "unpacks"),
    ],
    ids=["bytes", "rows", "cells", "workbook cells", "unpacked"],
)
def test_limits(monkeypatch, limit, data, cause):
    monkeypatch.setattr(limits, limit, 1)
    assert cause in problems(data)


def test_progress_rises_to_one():
    shares = []
    read_table(CSV, "tests", progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] < shares[-1] == 1


def test_a_decimal_comma_does_not_spill_into_an_empty_last_column():
    assert problems("Sa,N,Notes\n212,5,85000\n190,64000", base_cycles=1e7).startswith("Row 2")
