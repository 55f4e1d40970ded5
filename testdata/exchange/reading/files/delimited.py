"""Text to a grid of cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from statistics import mode
from typing import NamedTuple

from django.utils.translation import gettext as _

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import is_number
from testdata.exchange.reading.base.choices import one_of

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}

_WITHIN_NUMBERS = ("comma", "space")
_DECLARATION = re.compile(r'\A"?sep=(.)"?[ \t;,]*$', re.IGNORECASE | re.MULTILINE)
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
# A quoted text, or a word with whatever belongs to it: "Depth (mm)", "σ, MPa", "-310 ± 15".
_WORD = re.compile(
    r'"([^"]*)"|((?:[>≥] )?[^ \t]+(?:(?: ?± ?|(?<=[^\W\d],) )[^ \t]+| \([^()]*\)| \[[^][]*\])*)'
)
_SAMPLE_CHARACTERS = 2**16


def split(text: str, separator: str | None = None) -> tuple[list[list[str]], str]:
    """The rows, and the name of the separator that was used."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\n")
    limits.check_size(rows=text.count("\n") - limits.HEAD_ROWS)
    if declared := _DECLARATION.match(text):
        text = text[declared.end() :]
        separator = separator or {v: name for name, v in SEPARATORS.items()}.get(declared[1])
    separator = one_of(separator, SEPARATORS) if separator else _guess(text)
    limits.check_size(cells=text.count(SEPARATORS[separator]))
    return _rows(text, SEPARATORS[separator]), separator


def cells_of(line: str, mark: str) -> list[str]:
    """The cells of one line, for a reader that streams a file too long for `split`."""
    return [cell.strip() for cell in next(_records(line, mark), [])]


class _Shape(NamedTuple):
    """How much the start of a text looks like a table when it is split at one separator."""

    rows: int = 0
    """How many rows have several cells and a number; all of them if the text is rectangular."""
    width: int = 1
    is_rectangular: bool = False
    has_header: bool = False
    numbers: float = 0
    """The share of numbers among the cells of those rows."""
    splits_first_line: bool = False


def _guess(text: str) -> str:
    """Finds the separator by the table's shape, so that unknown headers cannot mislead it."""
    sample = text[:_SAMPLE_CHARACTERS]
    if len(text) > len(sample):
        sample = sample.rpartition("\n")[0] or sample
    shapes = {name: _shape(sample, mark) for name, mark in SEPARATORS.items()}
    most = max(shape.rows for shape in shapes.values())
    comma = shapes["comma"]

    def fitness(name: str) -> tuple[bool, bool, bool, float, int]:
        shape = shapes[name]
        is_table = shape.has_header or shape.rows > most / 2
        # Decimal commas would give at most one piece more than there are columns.
        if name == "space" and comma.is_rectangular and comma.width > shape.width + 1:
            is_table = False
        # A tab, semicolon or bar is never part of a number, but may stand in a column of notes.
        in_notes = comma.is_rectangular and comma.width > 2 and not shape.splits_first_line
        is_distinct = is_table and name not in _WITHIN_NUMBERS and not in_notes
        return is_table, is_distinct, shape.has_header, shape.numbers, shape.rows

    return max(SEPARATORS, key=fitness)


def _shape(sample: str, mark: str) -> _Shape:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(_records(sample, mark), 2 * limits.HEAD_ROWS))
    rows = [row[: limits.MAX_COLUMNS] for row in rows if any(row)]
    split = [row for row in rows if len(row) > 1]
    numbers = [sum(is_number(cell) and cell[-1] != "," for cell in row) for row in split]
    data = [row for row, count in zip(split, numbers, strict=True) if count] or split[1:] or split
    if not data:
        return _Shape()
    width = mode(map(len, data))
    is_rectangular = all(len(row) == width for row in rows)
    last = max(i for i, row in enumerate(split) if len(row) == width)
    if is_rectangular:
        table_rows = len(rows)
    elif any(numbers):
        table_rows = len(data)
    else:
        table_rows = 0
    return _Shape(
        rows=table_rows,
        width=width,
        is_rectangular=is_rectangular,
        has_header=any(len(split[i]) == width and not numbers[i] for i in range(last)),
        numbers=sum(numbers) / max(sum(cell != "" for row in data for cell in row), 1),
        splits_first_line=len(rows[0]) > 1,
    )


def _records(text: str, mark: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text)
    if mark == " ":
        return map(_text_columns, lines)
    return csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=strict)


def _text_columns(line: str) -> list[str]:
    line = re.sub(r"(?<![ \t])[ \t]+±[ \t]+(?=[\d.])", " ± ", line.strip())
    cells = _WIDE_GAP.split(line)
    if len(cells) > 1:
        return [cell.strip('"') for cell in cells]
    return [quoted or word for quoted, word in _WORD.findall(line)]


def _rows(text: str, mark: str) -> list[list[str]]:
    """Stray quotes are tolerated, unless they would swallow the rows that follow them."""
    rows: list[list[str]] = []
    try:
        rows.extend(_records(text, mark, strict=True))
        well_formed = True
    except csv.Error:
        rows, well_formed = [], False
        try:
            rows.extend(_records(text, mark))
        except csv.Error:
            raise _open_quote(len(rows) + 1) from None
    if len(rows) <= text.count("\n"):
        for number, row in enumerate(rows, 1):
            spanning = (cell for cell in row if "\n" in cell)
            if any(not well_formed or _holds_rows(cell, mark, len(row)) for cell in spanning):
                raise _open_quote(number)
    return rows


def _holds_rows(cell: str, mark: str, width: int) -> bool:
    """Whether a cell of several lines is really rows that two stray quotes have swallowed."""
    pieces = cell.replace("\n", mark).split(mark)
    return cell.count(mark) >= width - 1 and sum(map(is_number, pieces)) >= 2


def _open_quote(row: int) -> limits.UnreadableError:
    return limits.UnreadableError(
        _("Row %(row)d has a quotation mark that is not closed, or an endless cell. Correct it.")
        % {"row": row}
    )
