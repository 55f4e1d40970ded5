"""XLSX workbooks, written row by row in constant memory."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter import Workbook

from testdata.exchange.reading.base.limits import MAX_ROWS
from testdata.exchange.writing.sheet import Sheet

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FIRST_DATE = date(1900, 3, 1)  # Spreadsheets disagree on earlier dates, so those stay text.
_OPTIONS = {"constant_memory": True, "use_zip64": True, "default_date_format": "yyyy-mm-dd"}


class _ExactFloat(float):
    """XlsxWriter formats a number to 16 digits, but some need 17 to be read back unchanged."""

    def __format__(self, specification: str) -> str:
        return repr(self)


def xlsx_file(*sheets: Sheet) -> Iterator[bytes]:
    """One workbook of all the sheets. Rows that do not fit one worksheet go on in the next."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "export.xlsx")
        with Workbook(path, _OPTIONS | {"tmpdir": folder}) as book:
            for sheet in sheets:
                for number, rows in enumerate(_pages(sheet.rows), 1):
                    name = sheet.name or "Notchbook"
                    if number > 1 or not sheet.name:
                        name += f" {len(book.worksheets()) + 1}"
                    _add_page(book, name, sheet.headers, rows)
        with path.open("rb") as file:
            yield from iter(lambda: file.read(65_536), b"")


def _pages(rows: Iterable[Any]) -> Iterator[Iterable[Any]]:
    """The rows in runs that each fit a worksheet. No rows at all still make one page."""
    remaining = iter(rows)
    yield islice(remaining, MAX_ROWS)
    for first in remaining:
        yield chain([first], islice(remaining, MAX_ROWS - 1))


def _add_page(book: Workbook, name: str, headers: Sequence[str], rows: Iterable[Any]) -> None:
    """Text goes through `write_string`, because `write` would take some for a formula or link."""
    page = book.add_worksheet(name)
    bold = book.add_format({"bold": True})
    flags = {True: _("yes"), False: _("no")}
    page.freeze_panes(1, 0)
    for column, header in enumerate(headers):
        page.set_column(column, column, max(len(header), 10) + 2)
        page.write_string(0, column, header, bold)
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values):
            if value is None or value == "":
                continue
            if isinstance(value, bool):
                page.write_string(row, column, flags[value])
            elif isinstance(value, int | float):
                page.write_number(row, column, _ExactFloat(value))
            elif isinstance(value, date) and value >= _FIRST_DATE:
                page.write_datetime(row, column, value)
            else:
                page.write_string(row, column, str(value))
