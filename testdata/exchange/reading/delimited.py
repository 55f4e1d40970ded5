"""Text to a grid of cells."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from django.utils.translation import gettext as _

from testdata.exchange.reading import limits
from testdata.exchange.reading.cells import is_number
from testdata.exchange.reading.choices import one_of
from testdata.exchange.reading.fields import EXPORT_MARK, Kind
from testdata.exchange.reading.layout import named_fields

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}

_WITHIN_NUMBERS = ("comma", "space")
_DECLARATION = re.compile(r'\A"?sep=(.)"?[ \t;,]*$', re.IGNORECASE | re.MULTILINE)
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
# A quoted text, or a word with whatever belongs to it: "Depth (mm)", "σ, MPa", "-310 ± 15".
_WORD = re.compile(
    r'"([^"]*)"|((?:[>≥] )?[^ \t]+(?:(?: ?± ?|(?<=[^\W\d],) )[^ \t]+| \([^()]*\)| \[[^][]*\])*)'
)
_SAMPLE_CHARACTERS = 2**16


def split(text: str, kind: Kind, separator: str | None = None) -> tuple[list[list[str]], str]:
    """The rows, and the name of the separator that was used."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\n")
    limits.check_size(rows=text.count("\n") - limits.HEAD_ROWS)
    if declared := _DECLARATION.match(text):
        text = text[declared.end() :]
        separator = separator or {v: name for name, v in SEPARATORS.items()}.get(declared[1])
    separator = one_of(separator, SEPARATORS) if separator else _guess(text, kind)
    limits.check_size(cells=text.count(SEPARATORS[separator]))
    return _rows(text, SEPARATORS[separator]), separator


def _guess(text: str, kind: Kind) -> str:
    sample = text[:_SAMPLE_CHARACTERS]
    return max(SEPARATORS, key=lambda name: _fitness(sample, name, kind))


def _fitness(sample: str, separator: str, kind: Kind) -> tuple[int, bool, float]:
    """Whether the separator gives a header, whether it is unmistakable, and how many numbers."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(_records(sample, SEPARATORS[separator]), limits.HEAD_ROWS))
    rows = [row[: limits.MAX_COLUMNS] for row in rows if any(row)]
    if not (cut := [row for row in rows if len(row) > 1]):
        return 0, False, 0
    cells = [cell for row in rows for cell in row if cell]
    named = [named_fields(row, kind) for row in cut]
    return (
        min(max(map(len, named)), 2) + (EXPORT_MARK in named[0]),
        separator not in _WITHIN_NUMBERS and len(cut) >= len(rows) / 2,
        sum(is_number(cell) and cell[-1] != "," for cell in cells) / len(cells),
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
