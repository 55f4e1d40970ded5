"""Excel 97-2003 workbooks."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from testdata.exchange.reading.base.cells import Cell, ErrorValue
from testdata.exchange.reading.files.workbooks.formats import Format, number_format
from testdata.exchange.reading.files.workbooks.runs import Run, is_struck_out, text_of_runs
from testdata.exchange.reading.files.workbooks.sheet import Budget, Sheet

_SUPERSCRIPT = 1
"""The value of a font's `escapement`."""


def read_xls(data: bytes) -> Iterator[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
        logfile=io.StringIO(),
    )
    formats = _formats(book)
    budget = Budget()
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = Sheet(source.name, bool(source.visibility), budget)
        for row in range(source.nrows):
            columns = [column for column, value in enumerate(source.row_values(row)) if value != ""]
            if any(is_struck_out(_runs(source, row, column)) for column in columns):
                sheet.struck_rows.append(range(row, row + 1))
            sheet.add_row(row, {column: _cell(source, row, column, formats) for column in columns})
        for top, bottom, left, right in source.merged_cells:
            sheet.merge(range(top, bottom), range(left, right))
        sheet.hidden_rows = _hidden(source.rowinfo_map)
        sheet.hidden_columns = _hidden(source.colinfo_map)
        book.unload_sheet(index)
        yield sheet


def _formats(book: Any) -> dict[int, Format | None]:
    codes = {number: each.format_str for number, each in book.format_map.items()}
    return {
        index: number_format(xf.format_key, codes.get(xf.format_key), from_1904=bool(book.datemode))
        for index, xf in enumerate(book.xf_list)
    }


def _hidden(lines: dict[int, Any]) -> list[range]:
    return [range(index, index + 1) for index, line in lines.items() if line.hidden]


def _cell(source: Any, row: int, column: int, formats: dict[int, Format | None]) -> Cell:
    value = source.cell_value(row, column)
    match source.cell_type(row, column):
        case xlrd.XL_CELL_TEXT:
            return text_of_runs(_runs(source, row, column))
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(value))
        case xlrd.XL_CELL_ERROR:
            return ErrorValue(xlrd.error_text_from_code.get(value, "#N/A"))
    shown = formats.get(source.cell_xf_index(row, column))
    return shown(value) if shown else float(value)


def _runs(source: Any, row: int, column: int) -> list[Run]:
    """The file gives the offset at which each font starts. Until the first, the cell's holds."""
    text = str(source.cell_value(row, column))
    own_font = source.book.xf_list[source.cell_xf_index(row, column)].font_index
    changes = [(0, own_font), *source.rich_text_runlist_map.get((row, column), ())]
    ends = [start for start, _font in changes[1:]] + [len(text)]
    runs = []
    for (start, index), end in zip(changes, ends, strict=True):
        font = source.book.font_list[index]
        is_raised = font.escapement == _SUPERSCRIPT and len(changes) > 1
        runs.append(Run(text[start:end], is_raised, bool(font.struck_out)))
    return runs
