"""A workbook is read as a spreadsheet program shows it."""

import io
import tracemalloc
import zipfile

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from testdata.exchange.reading.files.workbooks.book import open_workbook
from tests.exchange.reading.support import (
    DATA,
    ROWS,
    TABLE,
    ods_of,
    problems,
    question,
    read,
    rows,
    values,
    with_column,
    xlsx,
    zipped,
)

MEANING = DATA / "inputs" / "meaning"
RAISED = InlineFont(vertAlign="superscript")


def rewritten(data, *replacements):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in replacements:
        assert any(old in text for text in parts.values())
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    return zipped(parts)


def strict(data):
    old, new = "http://schemas.openxmlformats.org/", "http://purl.oclc.org/ooxml/"
    return rewritten(
        data,
        (f"{old}spreadsheetml/2006/main", f"{new}spreadsheetml/main"),
        (f"{old}officeDocument/2006/relationships", f"{new}officeDocument/relationships"),
    )


def cell(text, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def ods_table(*lines, name="Tests", style=""):
    header = cell("Strain amplitude, %") + cell("Cycles") + cell("Outcome")
    body = "".join(
        f"<table:table-row {a}>{cells}</table:table-row>" for a, cells in [("", header), *lines]
    )
    return f'<table:table table:name="{name}" table:style-name="{style}">{body}</table:table>'


def formatted_xlsx():
    def edit(sheet):
        sheet["A3"].number_format = sheet["A4"].number_format = "0.0%"
        sheet.merge_cells("C3:C4")
        sheet.row_dimensions[4].hidden = sheet.column_dimensions["D"].hidden = True
        sheet.parent["Old"].sheet_state = "hidden"

    table = [
        ["Strain amplitude, %", "Cycles", "Outcome", "Crack depth (mm)"],
        [0.8, 1500, "fracture"],
        [0.003, CellRichText("2·10", TextBlock(RAISED, "6")), "runout"],
        [0.002, CellRichText("10", TextBlock(RAISED, "7"))],
        [0.5, 900, "fracture", "#DIV/0!"],
    ]
    return xlsx(edit, Tests=table, Old=TABLE)


def formatted_ods():
    per_cent = 'office:value-type="percentage" office:value="{}"'.format
    raised = '<text:span text:style-name="T1">{}</text:span>'.format
    merged = cell("runout", 'table:number-rows-spanned="2"')
    covered = cell("fracture").replace("table:table-cell", "table:covered-table-cell")
    error = cell("#DIV/0!", 'table:formula="of:=1/0" office:value-type="float" office:value="0"')
    table = ods_table(
        ("", cell("0.8") + cell("1500") + cell("fracture")),
        ("", cell("0.3%", per_cent(0.003)) + cell(f"2·10{raised(6)}") + merged),
        (
            'table:visibility="collapse"',
            cell("", per_cent(0.002)) + cell(f"10{raised(7)}") + covered,
        ),
        ("", cell("0.5") + cell("900") + cell("fracture") + error),
    ).replace(cell("Outcome"), cell("Outcome") + cell("Crack depth (mm)"))
    columns = (
        '<table:table-column table:number-columns-repeated="3"/>'
        '<table:table-column table:visibility="collapse"/>'
    )
    styles = (
        '<style:style style:name="T1"><style:text-properties style:text-position="33% 58%"/>'
        '</style:style><style:style style:name="ta2">'
        '<style:table-properties table:display="false"/></style:style>'
    )
    table = table.replace("<table:table-row", f"{columns}<table:table-row", 1)
    return ods_of(ods_table(name="Old", style="ta2") + table, styles)


@pytest.mark.parametrize(
    "make",
    [
        formatted_xlsx,
        lambda: strict(formatted_xlsx()),
        formatted_ods,
        (DATA / "formatted-97.xls").read_bytes,
    ],
    ids=["xlsx", "strict", "ods", "xls"],
)
def test_every_format_reads_as_it_is_shown(make):
    parsed = read(make())
    assert [(row["strain_amplitude"], row["cycles"], row["outcome"]) for row in parsed.rows] == [
        (0.008, 1500, "fracture"),
        (0.003, 2e6, "runout"),
        (0.002, 1e7, "runout"),
        (0.005, 900, "fracture"),
    ]
    [problem] = parsed.problems
    assert (problem.row, problem.column.letter, "#DIV/0!" in problem.message) == (5, "D", True)
    assert parsed.warnings[:3] == [
        "These rows are hidden in the sheet, but were read: 4.",
        "These columns are hidden in the sheet, but were read: D.",
        "Hidden sheets ignored: “Old”.",
    ]


@pytest.mark.parametrize(
    ("header", "code", "stored", "strain"),
    [
        ("Strain amplitude", "0.000%", 0.01125, 0.01125),
        ("Strain amplitude (mm/mm)", "0%", 0.01, 0.01),
        ("Strain amplitude, %", '0.0"%"', 0.6, 0.006),
        ("Strain amplitude, %", "0.00%", 0.0003, 0.0003),
    ],
)
def test_per_cent_formats(header, code, stored, strain):
    table = [[header, "N", "Result"], [stored, 900, "Failed"]]
    data = xlsx(lambda sheet: setattr(sheet["A2"], "number_format", code), Tests=table)
    assert values(data, "strain_amplitude") == [strain]


def test_a_format_that_shows_a_lower_bound_marks_a_runout():
    table = [row[:2] for row in TABLE]
    assert rows(xlsx(lambda s: setattr(s["B3"], "number_format", '">"0'), Tests=table)) == ROWS


@pytest.mark.parametrize("text", ["2·10⁶", "2×10⁶", "2 x 10 ⁶", "0,2·10⁷"])
def test_unicode_superscripts(text):
    assert values(f"Sa;N;Result\n300;{text};Failed", "cycles") == [2e6]


def test_a_formula_without_a_saved_value_is_a_problem_but_an_empty_result_is_not():
    data = (MEANING / "unsaved-formula.xlsx").read_bytes()
    zero = rewritten(data, ("<v />", "<v>0</v>"))
    ods = ods_of(ods_table(("", cell(1) + cell(900) + '<table:table-cell table:formula="of:=1"/>')))
    for each in (data, zero, ods):
        [problem] = read(each).problems
        assert "no saved value" in problem.message
    saved = rewritten(data, ('r="C5"', 'r="C5" t="str"'), ('fullCalcOnLoad="1"', ""))
    assert values(saved, "outcome")[-1] == "fracture"


@pytest.mark.parametrize("text", ["#DIV/0!", "#ЗНАЧ!", "#NV", "Err:502"])
def test_an_error_saved_as_text_is_a_problem_except_in_free_text(text):
    assert "shows the error" in problems(f"Sa;N;Result\n300;1000;{text}")
    assert "Row 3" in problems(f"Sa;N;Result\n300;1000;Failed\n{text};{text};")
    assert values(with_column("Notes", text), "notes") == [text]


def test_a_test_merged_over_two_rows_counts_once():
    def edit(sheet):
        for letter in "ABC":
            sheet.merge_cells(f"{letter}2:{letter}3")

    assert rows(xlsx(edit, Tests=[*TABLE[:2], [], TABLE[2]])) == ROWS


def test_a_hidden_sheet_is_read_only_when_chosen():
    data = xlsx(lambda sheet: setattr(sheet, "sheet_state", "veryHidden"), Old=TABLE, New=[])
    assert question(data).choice == "sheet"
    assert rows(data, sheet="Old") == ROWS


def test_line_breaks_are_kept():
    data = xlsx(Tests=[[*TABLE[0], "Notes"], [*TABLE[1], "one\ntwo & three"]])
    assert values(data, "notes") == ["one\ntwo & three"]


def test_an_open_workbook_serves_each_of_its_sheets():
    book = open_workbook(xlsx(Tests=TABLE, Lots=[["Material", "Rm"], ["C45", 690]]))
    assert rows(book) == ROWS
    assert values(book, "ultimate_mpa", "lots") == [690]


@pytest.mark.parametrize(("row", "column"), [(10**6, 16000), (40000, 500), (2, 500)])
def test_a_stray_cell_is_ignored_with_a_warning(row, column):
    parsed = read(xlsx(lambda sheet: sheet.cell(row, column, 1), Tests=TABLE))
    assert (parsed.ready, parsed.rows) == (True, ROWS)
    assert any("ignored" in warning for warning in parsed.warnings)


@pytest.mark.parametrize("name", ["stray-cells.xlsx", "merged.ods"])
def test_memory_follows_the_filled_cells(name):
    tracemalloc.start()
    try:
        assert rows((MEANING / name).read_bytes())
        assert tracemalloc.get_traced_memory()[1] < 10 * 2**20
    finally:
        tracemalloc.stop()


def test_filled_rows_repeat_up_to_the_limit():
    def repeated(count):
        line = cell("0.8") + cell("900") + cell("Failed")
        return ods_of(ods_table((f'table:number-rows-repeated="{count}"', line)))

    assert len(rows(repeated(3))) == 3
    assert "more than" in problems(repeated(10**9))
