"""The data rows of a table, without its blank, comment and summary rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

from django.utils.translation import gettext as _

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import Cell, Grid, fault_of, is_number, listed, text_of
from testdata.exchange.reading.base.results import EXPORT_MARK, ParsedTable, Problem
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.vocabulary import SUMMARIES
from testdata.exchange.reading.layout.header import Layout
from testdata.exchange.reading.phrases.headers import Match

T = TypeVar("T")

_COMMENT = re.compile(r"#(?!\d)|//|```|\*+ ?(?:[^\W\d]|$)")
_DIGIT = re.compile(r"\d")
_RULED_LINE = re.compile(r"[-=:+|_\s]*")


@dataclass(frozen=True)
class Body:
    """The data rows of a table, by column, and the text around them."""

    row_numbers: list[int]
    columns: list[list[Cell]]
    """A column with neither a header nor a value has no cells."""
    preamble: str
    """The lines above the header."""
    remarks: dict[int, str]
    """The lines of text below the header, by row. Totals and rows that the user skips are none."""


def find_body(grid: Grid, layout: Layout, kind: Kind, skip: set[int], parsed: ParsedTable) -> Body:
    """Sorts the rows below the header into data and other lines, and names those it ignores."""
    if layout.header_row:
        above = grid[: layout.header_row - 1]
    else:
        above = grid[: layout.body_start]
    header_rows = grid[len(above) : layout.body_start]
    ignored = {number: _joined(row) for number, row in enumerate(above, 1) if row}
    preamble = "\n".join(ignored.values())
    fields = {index: match.field for index, match in enumerate(layout.matches) if match}
    numeric = [index for index, field in fields.items() if field.dimension]
    marks = [index for index, field in fields.items() if field.key == EXPORT_MARK]
    width = max((i + 1 for i, text in enumerate(layout.headers) if text), default=None)
    numbers = []
    rows = []
    remarks = {}
    for number, row in enumerate(grid[layout.body_start :], layout.body_start + 1):
        if not row:
            continue
        if number in skip or row in header_rows:
            ignored[number] = _joined(row)
        elif _is_exported(row, marks) or _is_data(row, width, numeric, kind):
            numbers.append(number)
            rows.append(row)
        else:
            text = _joined(row)
            ignored[number] = text
            if any(row[:width]) and not _RULED_LINE.fullmatch(text) and not _is_total(row):
                remarks[number] = text
    shown = [f"{n} “{text[:60]}”" for n, text in ignored.items() if not _RULED_LINE.fullmatch(text)]
    if shown:
        parsed.warnings.append(_("Rows ignored: %(rows)s.") % {"rows": listed(shown, 20)})
    if not rows:
        raise limits.UnreadableError(
            _("The table has no data rows. Add some, or choose another file.")
        )
    model_row = header_rows[0] if header_rows else rows[0]
    for index, message in _misaligned(rows, len(model_row), numeric, parsed.separator):
        parsed.problems.append(Problem(message, numbers[index]))
    return Body(numbers, _columns(rows, layout.headers), preamble, remarks)


def with_column(
    body: Body, layout: Layout, header: str, match: Match | None, cells: list[Cell]
) -> tuple[Body, Layout]:
    """The table with one more column, to the right of all that it has."""
    width = max(len(body.columns), len(layout.headers))
    limits.check_size(len(cells), width + 1)
    columns = [*padded(body.columns, width, []), cells]
    headers = [*padded(layout.headers, width, ""), header]
    matches = [*padded(layout.matches, width, None), match]
    return replace(body, columns=columns), replace(layout, headers=headers, matches=matches)


def padded(items: Sequence[T], length: int, filler: T) -> list[T]:
    missing = length - len(items)
    return list(items) + [filler] * missing


def _is_exported(row: Sequence[Cell], marks: list[int]) -> bool:
    """An exported row is always data, even if its first cell reads like a comment or a total."""
    return any(index < len(row) and row[index] for index in marks[:1])


def _is_data(row: Sequence[Cell], width: int | None, numeric: list[int], kind: Kind) -> bool:
    """When in doubt a row is data, so that it is either read or reported."""
    if _is_total(row):
        return False
    if any(is_number(row[i]) for i in numeric if i < len(row)):
        return True
    if any(map(fault_of, row[:width])):
        return True
    filled = list(filter(None, map(text_of, row)))
    if all(map(_RULED_LINE.fullmatch, filled)):
        return False
    is_stray = len(filled) == 1 and all(cell == "" for cell in row[:width])
    if is_stray or _COMMENT.match(filled[0]):
        return False
    needs_numbers = any(kind.by_key[group[0]].dimension for group in kind.required)
    is_remark = len(filled) == 1 and not is_number(filled[0]) and not _is_unsplit_row(filled[0])
    return not (needs_numbers and is_remark)


def _is_total(row: Sequence[Cell]) -> bool:
    first = next((cell for cell in row if cell != ""), "")
    return isinstance(first, str) and not _DIGIT.search(first) and _is_summary(first)


@lru_cache
def _is_summary(label: str) -> bool:
    return SUMMARIES.get(label) is not None


def _is_unsplit_row(text: str) -> bool:
    """Whether a lone cell may be a row that was typed with another separator."""
    return "=" not in text and sum(map(is_number, re.split(r"[\s;,|]+", text))) >= 2


def _misaligned(
    rows: Grid, width: int, numeric: list[int], separator: str | None
) -> Iterator[tuple[int, str]]:
    """Finds rows whose cells may have shifted, as when 212,5 is split at its comma."""
    if separator == "space":
        message = _(
            "The row has %(found)d cells, not %(width)d. "
            "Put two spaces or more between columns, and a dash in each empty cell."
        )
        for index, row in enumerate(rows):
            if len(row) != width:
                yield index, message % {"found": len(row), "width": width}
    elif separator == "comma":
        message = _(
            "The row has %(found)d cells, more than the header or other rows. "
            "Put a value that contains a comma in quotes, and name every column."
        )
        shortest = min(map(len, rows))
        for index, row in enumerate(rows):
            if len(row) > width:
                yield index, message % {"found": len(row)}
            elif len(row) > shortest and len(row) - 1 not in numeric and is_number(row[-1]):
                # The extra piece has slipped into a last column that other rows leave out.
                yield index, message % {"found": len(row)}


def _columns(rows: Grid, headers: list[str]) -> list[list[Cell]]:
    named = [*headers, ""].index("")
    used = {index for index, header in enumerate(headers) if header}
    used |= {i for row in rows for i in range(named, len(row)) if row[i] != ""}
    width = max(used, default=-1) + 1
    limits.check_size(columns=width)
    limits.check_size(len(rows), len(used))
    columns: list[list[Cell]] = [[] for _index in range(width)]
    for index in used:
        columns[index] = [_cell_at(row, index) for row in rows]
    return columns


def _cell_at(row: Sequence[Cell], index: int) -> Cell:
    if index >= len(row):
        return ""
    cell = row[index]
    return cell.strip() if type(cell) is str else cell  # Stripping would lose a subclass.


def _joined(row: Sequence[Cell]) -> str:
    return " ".join(text_of(cell) for cell in row if cell != "")
