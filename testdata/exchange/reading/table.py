"""Reads a file or pasted text into a `ParsedTable`."""

from collections.abc import Callable
from itertools import chain

from django.utils.translation import gettext as _

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import Grid
from testdata.exchange.reading.base.choices import Choices, UndecidedError, one_of
from testdata.exchange.reading.base.results import ParsedTable, Problem
from testdata.exchange.reading.columns.counts import with_counts
from testdata.exchange.reading.columns.mapping import map_columns
from testdata.exchange.reading.files import delimited
from testdata.exchange.reading.files.decoding import CODE_PAGES, decode
from testdata.exchange.reading.files.workbooks import book
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.layout.body import find_body
from testdata.exchange.reading.layout.ditto import without_ditto_marks
from testdata.exchange.reading.layout.header import find_layout
from testdata.exchange.reading.layout.joining import joined
from testdata.exchange.reading.layout.recordings import refuse_recordings
from testdata.exchange.reading.layout.sections import with_sections
from testdata.exchange.reading.layout.sheets import choose_sheet, ignored_sheets
from testdata.exchange.reading.rows.assembly import assemble_rows
from testdata.exchange.reading.rows.cycles import question_unlikely
from testdata.exchange.reading.values.conversion import convert_columns

Table = bytes | str | book.Workbook
"""A file, pasted text, or a workbook that was opened once to read several of its sheets."""
Progress = Callable[[float], None]
"""Receives the finished share of the work, from 0 to 1."""


def read_table(
    data: Table, kind: str | Kind, choices: Choices | None = None, progress: Progress | None = None
) -> ParsedTable:
    """Reads one table. Whatever is wrong comes back as problems or questions."""
    parsed = ParsedTable()
    report = progress or (lambda share: None)
    try:
        _read(data, with_counts(_kind(kind)), choices or Choices(), parsed, report)
    except UndecidedError as undecided:
        parsed.questions += undecided.questions
    except limits.UnreadableError as error:
        parsed.problems.append(Problem(str(error)))
    parsed.problems.sort(key=lambda problem: problem.row or 0)
    report(1)
    return parsed


def _kind(kind: str | Kind) -> Kind:
    return kind if isinstance(kind, Kind) else KINDS[one_of(kind, KINDS)]


def _read(
    data: Table, kind: Kind, choices: Choices, parsed: ParsedTable, progress: Progress
) -> None:
    limits.check_bytes(len(data))
    by_field = choices.units, choices.measures, choices.signs, choices.decimal_marks, choices.blanks
    for key in chain(*by_field):
        one_of(key, kind.by_key)
    if isinstance(data, bytes) and book.is_workbook(data):
        data = book.open_workbook(data)
    grid = _grid(data, kind, choices, parsed)
    progress(0.2)
    if "depth_mm" not in kind.by_key:  # A profile is a curve itself.
        refuse_recordings(grid)
    layout = find_layout(grid, kind, choices.header_row)
    parsed.header_row = layout.header_row
    body = find_body(grid, layout, kind, set(choices.skip_rows), parsed)
    body = without_ditto_marks(body, layout, parsed)
    if "series" in kind.by_key:
        body, layout = with_sections(grid, body, layout, kind, parsed)
    if isinstance(data, dict):
        if "series" in kind.by_key:
            body, layout = joined(body, layout, data, kind, choices.conditions_sheet, parsed)
        used = (data[name] for name in (parsed.sheet, parsed.conditions_sheet) if name)
        parsed.warnings += ignored_sheets(data, *used)
    del grid, data  # This frees memory for the rows of a long table.
    progress(0.4)
    columns = map_columns(body, layout, kind, choices, parsed)
    values = convert_columns(
        body, columns.mapped, kind, choices, parsed, lambda share: progress(0.6 + 0.4 * share)
    )
    if parsed.questions:
        return
    assemble_rows(values, body, columns, kind, choices, parsed)
    if not parsed.is_export and one_of(choices.unlikely or "ask", ["ask", "keep"]) == "ask":
        question_unlikely(parsed)


def _grid(data: Table, kind: Kind, choices: Choices, parsed: ParsedTable) -> Grid:
    if isinstance(data, dict):
        parsed.sheets = list(data)
        sheet = choose_sheet(data, kind, choices.sheet)
        parsed.sheet = sheet.name
        parsed.warnings += sheet.warnings()
        return sheet.grid
    if isinstance(data, bytes):
        data, parsed.encoding = decode(data, choices.encoding)
        if parsed.encoding in CODE_PAGES and not choices.encoding:
            parsed.warnings.append(
                _("The file was read as Windows-%(page)s.") % {"page": parsed.encoding[2:]}
            )
    grid, parsed.separator = delimited.split(data, choices.separator)
    return grid
