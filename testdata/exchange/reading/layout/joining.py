"""Adds to a table the columns of another sheet, which describes each of its series in one row."""

from dataclasses import replace

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from testdata.exchange.reading.base.cells import Cell, listed, text_of
from testdata.exchange.reading.base.choices import NO_SHEET, Question, UndecidedError, one_of
from testdata.exchange.reading.base.limits import UnreadableError
from testdata.exchange.reading.base.results import ParsedTable
from testdata.exchange.reading.files.workbooks.book import Workbook
from testdata.exchange.reading.files.workbooks.sheet import Sheet
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.layout.body import Body, find_body, with_column
from testdata.exchange.reading.layout.header import Layout, find_layout
from testdata.models.names import name_key


class _Conditions:
    """A sheet that has the table's column of series. `rows` is empty unless it names each once."""

    def __init__(self, sheet: Sheet, kind: Kind, header: str) -> None:
        self.sheet = sheet
        self.rows: dict[str, int] = {}
        self.layout = find_layout(sheet.grid, kind)
        self.key = _series_column(self.layout, header)
        if self.key is None or self.layout.complete:
            return
        try:
            # Its rows need not hold a number, as those of a table of tests do.
            self.body = find_body(
                sheet.grid, self.layout, replace(kind, required=()), set(), ParsedTable()
            )
        except UnreadableError:
            return
        names = [_name(cell) for cell in self.body.columns[self.key]]
        rows = {name: index for index, name in enumerate(names) if name}
        self.rows = rows if len(rows) == sum(map(bool, names)) else {}


def joined(
    body: Body, layout: Layout, book: Workbook, kind: Kind, chosen: str | None, parsed: ParsedTable
) -> tuple[Body, Layout]:
    """The table with the columns of the chosen sheet, or of the only one that fits."""
    key = _series_column(layout)
    if chosen == NO_SHEET or key is None:
        return body, layout
    names = [_name(cell) for cell in body.columns[key]]
    others = [s for s in book.values() if s.grid and not s.hidden and s.name != parsed.sheet]
    sheets = [book[one_of(chosen, book)]] if chosen else others
    found = [_Conditions(sheet, kind, layout.headers[key]) for sheet in sheets]
    found = [each for each in found if not each.rows.keys().isdisjoint(names)]
    if chosen and not found:
        message = _(
            "The sheet “%s” does not describe these series, each in one row. Choose another."
        )
        raise UnreadableError(message % chosen)
    if len(found) > 1:
        answers = {each.sheet.name: each.sheet.name for each in found} | {NO_SHEET: _("none")}
        text = _("Several sheets could describe the series. Choose one.")
        raise UndecidedError(Question("conditions_sheet", text, answers))
    return _join(body, layout, names, found[0], parsed) if found else (body, layout)


def _join(
    body: Body, layout: Layout, names: list[str], conditions: _Conditions, parsed: ParsedTable
) -> tuple[Body, Layout]:
    width = max(len(body.columns), len(layout.headers))
    for index, header in enumerate(conditions.layout.headers):
        if index != conditions.key and header:
            column = conditions.body.columns[index]
            of_series = {name: column[row] for name, row in conditions.rows.items()}
            cells = [of_series.get(name, "") for name in names]
            match = conditions.layout.matches[index]
            body, layout = with_column(body, layout, header, match, cells)
    parsed.conditions_sheet = conditions.sheet.name
    text = _(
        "The columns from %(letter)s on come from the sheet “%(sheet)s”, joined by the series."
    )
    parsed.warn(text % {"letter": get_column_letter(width + 1), "sheet": conditions.sheet.name})
    parsed.warnings += conditions.sheet.warnings()
    if unknown := [name for name in dict.fromkeys(names) if name and name not in conditions.rows]:
        parsed.warn(_("That sheet does not describe these series: %s.") % listed(unknown))
    return body, replace(layout, first_joined=width)


def _series_column(layout: Layout, header: str = "") -> int | None:
    for index, (text, found) in enumerate(zip(layout.headers, layout.matches, strict=True)):
        if (header and text == header) or (found and found.field.key == "series"):
            return index
    return None


def _name(cell: Cell) -> str:
    return name_key(text_of(cell))
