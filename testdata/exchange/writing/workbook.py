"""XLSX, sent as it is made.

openpyxl would round numbers to 16 digits, and sends nothing until the last row is written.
"""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain, islice
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from testdata.exchange.reading.limits import MAX_ROWS
from testdata.exchange.writing.sheet import Sheet, chunks

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
CONTENT_TYPE = f"{_TYPE}.sheet"

_HEADER, _DATE = 1, 2
_STYLES = (
    f'<styleSheet {_MAIN}><numFmts><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/></numFmts>'
    '<fonts><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    "<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
    '<cellXfs><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1"/>'
    '<xf xfId="0" numFmtId="164" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews>"
)
_NEEDS_CODE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_EPOCH, _FIRST_DATE = date(1899, 12, 30), date(1900, 3, 1)


class _Pipe(io.RawIOBase):
    """Cannot seek, so the zip file is written from front to back."""

    def __init__(self) -> None:
        self.blocks: list[bytes] = []

    def write(self, data: Any) -> int:
        self.blocks.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        data, self.blocks = b"".join(self.blocks), []
        return data


def xlsx_file(sheet: Sheet) -> Iterator[bytes]:
    """Rows that do not fit one sheet go on in the next."""
    pipe, rows, sheets = _Pipe(), iter(sheet.rows), 0
    with ZipFile(pipe, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        while (first := list(islice(rows, 1))) or not sheets:
            sheets += 1
            part = Sheet(sheet.headers, chain(first, islice(rows, MAX_ROWS - 1)))
            with archive.open(f"xl/worksheets/sheet{sheets}.xml", "w") as file:
                for text in _worksheet(part):
                    file.write(text.encode())
                    yield pipe.drain()
        for name, text in _package(range(1, sheets + 1)).items():
            archive.writestr(name, text)
    yield pipe.drain()


def _worksheet(sheet: Sheet) -> Iterator[str]:
    letters = [get_column_letter(at) for at, _header in enumerate(sheet.headers, 1)]
    flags = {True: _("yes"), False: _("no")}

    def row(number: int, values: Sequence[Any], style: int = 0) -> str:
        cells = (
            f'<c r="{letter}{number}"{_content(flags[v] if isinstance(v, bool) else v, style)}</c>'
            for letter, v in zip(letters, values, strict=True)
            if v is not None and v != ""
        )
        return f'<row r="{number}">{"".join(cells)}</row>'

    widths = "".join(
        f'<col min="{at}" max="{at}" width="{max(len(header), 10) + 2}" customWidth="1"/>'
        for at, header in enumerate(sheet.headers, 1)
    )
    yield f"<worksheet {_MAIN}>{_FROZEN_HEADER}<cols>{widths}</cols><sheetData>"
    yield row(1, sheet.headers, _HEADER)
    for chunk in chunks(enumerate(sheet.rows, 2)):
        yield "".join(row(*numbered) for numbered in chunk)
    yield "</sheetData></worksheet>"


def _content(value: Any, style: int) -> str:
    if isinstance(value, int | float):
        return f"><v>{value!r}</v>"
    if isinstance(value, date) and value >= _FIRST_DATE:
        return f' s="{_DATE}"><v>{(value - _EPOCH).days}</v>'
    text = escape(_NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value)))
    return f' s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'


def _package(numbers: range) -> dict[str, str]:
    """The parts that tie the sheets into a workbook."""
    parts = {f"worksheets/sheet{n}.xml": "worksheet" for n in numbers} | {"styles.xml": "styles"}
    types = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>'
        for name, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    sheets = "".join(f'<sheet name="Notchbook {n}" sheetId="{n}" r:id="r{n}"/>' for n in numbers)
    return {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>',
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relations(parts),
        "xl/styles.xml": _STYLES,
    }


def _relations(parts: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="r{n}" Type="{_RELATIONS}/{kind}" Target="{name}"/>'
        for n, (name, kind) in enumerate(parts.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'
