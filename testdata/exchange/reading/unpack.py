"""A script: a workbook on standard input, its cells as JSON on standard output.

It runs in a process of its own because the native parser aborts, rather than raises, when a
damaged file or one far-off cell makes it ask for more memory than there is.
"""

import io
import json
import sys
import zipfile
from contextlib import suppress

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum

MAX_MEMORY_BYTES = 3 * 2**30

Rows = list[list[str | float]]


def unpack(data: bytes, max_cells: int) -> dict[str, Rows | tuple[int, int]]:
    """Each sheet's rows or, for a sheet of more than `max_cells`, only its height and width."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    errors = _error_cells(data)
    sheets: dict[str, Rows | tuple[int, int]] = {}
    for name in (s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(name)
        height, width = (last + 1 for last in sheet.end or (0, 0))
        too_large = height * width > max_cells
        sheets[name] = (height, width) if too_large else _rows(sheet, errors.get(name, []))
    return sheets


def _rows(sheet: CalamineSheet, errors: list[tuple[int, int, str]]) -> Rows:
    rows: Rows = [
        [float(cell) if type(cell) in (int, float) else str(cell) for cell in row]  # type: ignore[arg-type]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    for row, column, text in errors:
        rows[row][column] = text
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or []:
        for covered in rows[top + 1 : bottom + 1]:
            covered[left : left + 1] = rows[top][left : left + 1]
    return rows


def _error_cells(data: bytes) -> dict[str, list[tuple[int, int, str]]]:
    """The cells such as #DIV/0! in an XLSX file, which the fast parser reports as empty."""
    if not data.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        if not any(b' t="e"' in archive.read(part) for part in parts):
            return {}
    import openpyxl  # slow to import and rarely needed

    errors = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True):
        sheet.reset_dimensions()
        cells = (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "e")
        errors[sheet.title] = [(c.row - 1, c.column - 1, c.value) for c in cells if c.value]
    return errors


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system can limit memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    try:
        sys.stdout.write(json.dumps(unpack(sys.stdin.buffer.read(), int(sys.argv[1]))))
    except PasswordError:
        sys.stdout.write("null")
