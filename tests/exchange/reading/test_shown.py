"""A cell is read as its user sees it, or asked about."""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.exchange.reading.support import (
    DATA,
    ods_of,
    problems,
    question,
    read,
    rows,
    values,
    xlsx,
    zipped,
)


def formatted(header, code, *stored):
    def edit(sheet):
        for cell in sheet["A"][1:]:
            cell.number_format = code

    others = ["Notes", "x"] if "Notes" not in header else ["Cycles", 1000]
    if header.startswith(("Sa", "Mean", "Specimen")):
        others = ["Cycles", 1000]
    load = ["Strain amplitude (%)", 0.5]
    table = [[header, others[0], load[0]], *([each, others[1], load[1]] for each in stored)]
    return xlsx(edit, Tests=table)


@pytest.mark.parametrize(
    "code",
    [
        '[>=10000000]">"#,##0;#,##0',
        '[<10000000]0;"≥ "0',
        "[Red][>=1E7]\\>0.0E+00;General",
        '[>9999999]0" →";0',
        '[>=10000000]0" (run-out)";0',
        '[>=10000000]"Durchläufer";0',
    ],
)
def test_a_format_marks_only_the_lives_that_meet_its_condition(code):
    found = rows(formatted("Cycles", code, 85000, 1e7, 2e7))
    assert [(row["cycles"], row["outcome"]) for row in found] == [
        (85000, "fracture"),
        (1e7, "runout"),
        (2e7, "runout"),
    ]


@pytest.mark.parametrize(
    ("header", "code", "stored", "key", "value"),
    [
        ("Cycles, thousands", "#,##0,", 85_432, "cycles", 85_432),
        ("N, млн", "0.00,,", 1_450_000, "cycles", 1_450_000),
        ("Cycles", '0,"k"', 85_432, "cycles", 85_432),
        ("Cycles", '0.0,," Mio."', 1_450_000, "cycles", 1_450_000),
        ("Cycles", '0"·10³"', 85, "cycles", 85_000),
        ("N, 10^3", '0" x10^3"', 85, "cycles", 85_000),
        ("Cycles", '0.000"E6"', 1.234, "cycles", 1_234_000),
        ("Cycles", '#,##0" cycles";[Red]-#,##0', 85_000, "cycles", 85_000),
        ("Cycles", '_(* #,##0_);_(* \\(#,##0\\);_(* "-"_);_(@_)', 85_000, "cycles", 85_000),
        ("Sa", '0.0" ksi"', 58, "stress_amplitude_mpa", 399.896),
        ("Sa", '"±"0\\ "кгс/мм²"', 40, "stress_amplitude_mpa", 392.266),
        ("Sa (MPa)", "0,,", 3e8, "stress_amplitude_mpa", 300),
        ("Mean stress", '0" MPa";(0" MPa")', -50, "mean_stress_mpa", -50),
        ("Mean stress", '0;-0;"–"', 0, "mean_stress_mpa", 0),
        ("Specimen", '"S-"000', 7, "specimen", "S-007"),
        ("Notes", "[h]:mm", 5.25, "notes", "126:00"),
        ("Notes", "h:mm:ss", 0.5 + 1 / 86400, "notes", "12:00:01"),
    ],
)
def test_scales_units_and_text_in_a_format(header, code, stored, key, value):
    found = values(formatted(header, code, stored), key, base_cycles=1e7)
    assert found == [value if isinstance(value, str) else pytest.approx(value, 1e-5)]


@pytest.mark.parametrize("code", ["#,##0,", '0," Tsd. LSP"'])
def test_a_scale_that_nothing_explains_is_asked_about(code):
    data = formatted("Cycles", code, 85_000)
    assert "shows its values like “85" in question(data).text
    assert values(data, "cycles", units={"cycles": "thousands"}, base_cycles=1e7) == [85_000]


def test_a_format_that_contradicts_the_header_or_is_no_life_is_a_problem():
    assert "not in MPa" in problems(formatted("Sa (MPa)", '0" ksi"', 58), base_cycles=1e7)
    assert "“126:00” is not" in problems(formatted("Cycles", "[h]:mm", 5.25), base_cycles=1e7)


@pytest.mark.parametrize("is_cell_struck", [False, True])
def test_a_struck_out_value_gives_way_to_its_correction(is_cell_struck):
    def edit(sheet):
        sheet["B2"].font = Font(strike=is_cell_struck)

    if is_cell_struck:  # Excel then gives the first run no font of its own.
        life = CellRichText("125", TextBlock(InlineFont(), " 152"))
    else:
        life = CellRichText("152 ", TextBlock(InlineFont(strike=True), "125"))
    parsed = read(xlsx(edit, Tests=[["Sa (MPa)", "N", "Result"], [300, life, "failed"]]))
    assert parsed.rows[0]["cycles"] == 152
    assert parsed.warnings == ["The struck-out text in these cells was left out: B2."]


def number(value, shown):
    attributes = f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def text(shown):
    return f"<table:table-cell><text:p>{shown}</text:p></table:table-cell>"


def ods_content():
    lines = [
        text("Stress amplitude") + text("Cycles") + text("Notes"),
        number(58, "58,0 ksi") + number(85000, "85 k") + text("30:00"),
        number(55, "55,0 ksi") + text('<text:span text:style-name="T1">125000</text:span> 152000'),
        number(42, "42,0 ksi") + number(1e7, "&gt;10.000.000"),
    ]
    body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    style = (
        '<style:style style:name="T1">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
    )
    return f'<table:table table:name="Tests">{body}</table:table>', style


def ods_with_swapped_prefixes():
    table, style = ods_content()
    content = f"{style}<office:spreadsheet>{table}</office:spreadsheet>"
    prefixes = {"table": "TEXT", "text": "TABLE", "office": "O", "style": "S"}
    declared = ""
    for usual, own in prefixes.items():
        content = content.replace(f"{usual}:", f"{own}:")
        declared += f' xmlns:{own.lower()}="urn:oasis:names:tc:opendocument:xmlns:{usual}:1.0"'
    for own in prefixes.values():
        content = content.replace(f"{own}:", f"{own.lower()}:")
    return zipped({"content.xml": f"<o:document-content{declared}>{content}</o:document-content>"})


@pytest.mark.parametrize(
    "make",
    [lambda: ods_of(*ods_content()), ods_with_swapped_prefixes, (DATA / "shown-97.xls").read_bytes],
    ids=["ods", "prefixes", "xls"],
)
def test_the_other_formats(make):
    found = rows(make())
    assert [(round(row["stress_amplitude_mpa"]), row["cycles"]) for row in found] == [
        (400, 85000),
        (379, 152000),
        (290, 1e7),
    ]
    assert (found[0]["notes"], found[2]["outcome"]) == ("30:00", "runout")
