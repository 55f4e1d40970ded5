"""Which sheet of a workbook holds the table."""

from django.utils.translation import gettext as _

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.choices import ALL_SHEETS, Question, UndecidedError, one_of
from testdata.exchange.reading.files.workbooks.book import Workbook
from testdata.exchange.reading.files.workbooks.sheet import Sheet
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.layout.header import find_layout


def choose_sheet(book: Workbook, kind: Kind, chosen: str | None) -> Sheet:
    """The chosen sheet, or the only visible one that holds this kind of table."""
    if chosen is not None:
        return book[one_of(chosen, book)]
    filled = [sheet for sheet in book.values() if sheet.grid]
    if not filled:
        raise limits.UnreadableError(_("The workbook is empty. Choose another file."))
    text = _("Only hidden sheets have any content. Choose one if you mean to import it.")
    answers = {}
    if visible := [sheet for sheet in filled if not sheet.hidden]:
        complete = sheets_with_table(book, kind)
        filled = complete or visible
        if len(filled) == 1:
            return filled[0]
        text = _("Several sheets could hold the table. Choose one.")
        if complete and holds_profiles(kind):
            text = _("Several sheets hold profiles. Choose all of them, or one.")
            answers[ALL_SHEETS] = _("all these sheets")
    answers |= {sheet.name: sheet.name for sheet in filled}
    raise UndecidedError(Question("sheet", text, answers))


def sheets_with_table(book: Workbook, kind: Kind) -> list[Sheet]:
    """The visible sheets whose header names all that this kind of table needs."""
    visible = [sheet for sheet in book.values() if sheet.grid and not sheet.hidden]
    return [sheet for sheet in visible if find_layout(sheet.grid, kind).complete]


def holds_profiles(kind: Kind) -> bool:
    return "surface_state" in kind.by_key


def ignored_sheets(book: Workbook, *used: Sheet) -> list[str]:
    """The warnings that name the filled sheets that were not read."""
    names = {sheet.name for sheet in used}
    unused = [sheet for sheet in book.values() if sheet.grid and sheet.name not in names]
    visible = [f"“{sheet.name}”" for sheet in unused if not sheet.hidden]
    hidden = [f"“{sheet.name}”" for sheet in unused if sheet.hidden]
    warnings = []
    if visible:
        warnings.append(_("Sheets ignored: %(names)s.") % {"names": listed(visible)})
    if hidden:
        warnings.append(_("Hidden sheets ignored: %(names)s.") % {"names": listed(hidden)})
    return warnings


def in_sheet(name: str, text: str) -> str:
    """A message about one of several sheets."""
    return _("Sheet “%(sheet)s”: %(text)s") % {"sheet": name, "text": text}
