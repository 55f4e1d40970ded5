"""Small tables for the reader's tests."""

import io
import zipfile
from pathlib import Path

from openpyxl import Workbook

from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.table import read_table

DATA = Path(__file__).parents[2] / "data"
TABLE = [
    ["stress_amplitude_mpa", "cycles", "outcome"],
    [212.5, 185000, "fracture"],
    [172.5, 3000000, "runout"],
]
ROWS = [dict(zip(TABLE[0], row, strict=True)) for row in TABLE[1:]]


def read(data, kind="tests", **choices):
    return read_table(data, kind, Choices(**choices))


def rows(data, kind="tests", **choices):
    parsed = read(data, kind, **choices)
    assert parsed.ready, (parsed.problems, parsed.questions)
    return parsed.rows


def values(data, key, kind="tests", **choices):
    return [row.get(key) for row in rows(data, kind, **choices)]


def question(data, kind="tests", **choices):
    parsed = read(data, kind, **choices)
    assert not parsed.rows
    [asked] = parsed.questions
    return asked


def problems(data, kind="tests", **choices):
    return "\n".join(map(str, read(data, kind, **choices).problems))


def with_column(header, *cells):
    """A table of valid tests with one more column."""
    return f"Stress amplitude (MPa);Cycles;Outcome;{header}\n" + "".join(
        f"300;1000;fracture;{cell}\n" for cell in cells
    )


def xlsx(edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    if edit:
        edit(book.worksheets[0])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods(table):
    def cell(value):
        if isinstance(value, str):
            kind, content = '"string"', f"<text:p>{value}</text:p>"
        else:
            kind, content = f'"float" office:value="{value}"', ""
        return f"<table:table-cell office:value-type={kind}>{content}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in table)
    return ods_of(f'<table:table table:name="Tests">{body}</table:table>')


def ods_of(tables, styles=""):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{styles}<office:spreadsheet>{tables}"
            "</office:spreadsheet></office:document-content>",
        }
    )
