"""Reads a file or pasted text into a `ParsedTable`."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import chain

from django.utils.translation import gettext as _

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import Grid, listed
from testdata.exchange.reading.base.choices import ALL_SHEETS, Choices, UndecidedError, one_of
from testdata.exchange.reading.base.results import ParsedTable, Problem, RepeatedRowNumber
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
from testdata.exchange.reading.layout.sheets import (
    choose_sheet,
    holds_profiles,
    ignored_sheets,
    in_sheet,
    sheets_with_table,
)
from testdata.exchange.reading.rows import surfaces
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
    if choices.sheet == ALL_SHEETS and isinstance(data, dict) and holds_profiles(kind):
        _read_all_sheets(data, kind, choices, parsed)
        return
    grid = _grid(data, kind, choices, parsed)
    progress(0.2)
    # A profile or a load history is a curve itself.
    if "material" in kind.by_key and "depth_mm" not in kind.by_key:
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
    if holds_profiles(kind) and not parsed.is_export:
        surfaces.carry_descriptions_down(values.rows, parsed)
    assemble_rows(values, body, columns, kind, choices, parsed)
    if holds_profiles(kind):
        surfaces.settle_states(parsed, f"{parsed.sheet or ''}\n{body.preamble}")
    if not parsed.is_export and one_of(choices.unlikely or "ask", ["ask", "keep"]) == "ask":
        question_unlikely(parsed)


def _read_all_sheets(
    workbook: book.Workbook, kind: Kind, choices: Choices, parsed: ParsedTable
) -> None:
    """Joins the rows of every sheet that holds profiles, each row with its sheet's name.

    The sheets' columns differ, so an answer about one sheet could misread another. A sheet that
    needs an answer is therefore refused, and can be imported alone.
    """
    parsed.sheets = list(workbook)
    parsed.sheet = ALL_SHEETS
    sheets = sheets_with_table(workbook, kind)
    if not sheets:
        raise limits.UnreadableError(_("No sheet has the headers of a profile. Choose one sheet."))
    for_every_sheet = Choices(
        decimal_mark=choices.decimal_mark,
        date_order=choices.date_order,
        keep_unknown=choices.keep_unknown,
        base_cycles=choices.base_cycles,
    )
    if replace(for_every_sheet, sheet=ALL_SHEETS) != choices:
        message = _("Choices of rows, columns and units hold for one sheet. Choose that sheet.")
        raise limits.UnreadableError(message)

    sheets_by_warning = defaultdict(list)
    for sheet in sheets:
        own = read_table({sheet.name: sheet}, kind, for_every_sheet)
        faults = [str(problem) for problem in own.problems]
        advice = _("To answer this, import the sheet alone.")
        faults += [f"{question.text} {advice}" for question in own.questions]
        parsed.problems += [Problem(in_sheet(sheet.name, text)) for text in faults]
        for text in dict.fromkeys(own.warnings):
            sheets_by_warning[text].append(sheet.name)
        parsed.rows += [row | {"sheet": sheet.name} for row in own.rows]
        parsed.row_numbers += [RepeatedRowNumber(number) for number in own.row_numbers]
        limits.check_size(rows=len(parsed.rows))
    for text, names in sheets_by_warning.items():
        if len(names) == 1:
            parsed.warn(in_sheet(names[0], text))
        else:
            words = {"sheets": listed(f"“{name}”" for name in names), "text": text}
            parsed.warn(_("Sheets %(sheets)s: %(text)s") % words)
    parsed.warnings += ignored_sheets(workbook, *sheets)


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
