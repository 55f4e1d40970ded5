"""A machine's file as blocks of numbers under their headers.

The table reader keeps every cell as text, which a million rows have no room for. Here the lines
are streamed and only the numbers of telling columns are kept. The encoding, the separator and the
spelling of numbers are still found by the table reader's rules.

MTS 793 declares its separators in the first line, and writes its header anew above each block.
Blocks with the same header are one.
"""

import csv
import gzip
import io
import math
import re
import zlib
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import zip_longest
from typing import IO
from zipfile import BadZipFile, ZipFile

import numpy as np
from django.utils.translation import gettext as _

from testdata.engineering.checks import Floats
from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import text_of
from testdata.exchange.reading.base.choices import UndecidedError
from testdata.exchange.reading.base.numbers import numeral
from testdata.exchange.reading.base.words import squashed
from testdata.exchange.reading.files import delimited
from testdata.exchange.reading.files.decoding import decode
from testdata.exchange.reading.files.workbooks import book
from testdata.exchange.reading.kinds import units
from testdata.exchange.reading.phrases.channels import Channel, channel_of, cycle_in

_HEAD_BYTES = 2**16
_LONGEST_LINE = 2**16
_MOST_NUMBERS = 40_000_000
_MOST_REMARKS = 200
_MOST_BLOCKS = 50
_MTS_DECLARATION = re.compile(r"MTS793\|[^|]*\|[^|]*\|\d+\|\d+\|(?P<mark>[.,])\|")
_STORED_AT = re.compile(r"(?:stored at|gespeichert bei)\W+(\d+)\W+(\w+)", re.IGNORECASE)
"""How MTS 793 says, above a block, at which cycle or segment it was recorded."""
_UNITS = {
    name
    for dimension in (units.FORCE, units.STRESS, units.LENGTH, units.STRAIN)
    for name in dimension.by_name
}
STORED_AT = "Cycle at which the block was stored"


@dataclass
class Block:
    """The rows that stand under one header, wherever in the file."""

    headers: list[str]
    """Each column's name, followed by its unit in brackets if that has a row of its own."""
    first_row: list[str]
    kept: list[int]
    """The indexes of the columns whose numbers are kept."""
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    stored_at: list[tuple[int, float]] = field(default_factory=list)
    """For each part whose heading names its cycle, its first row and that cycle."""

    def __len__(self) -> int:
        return len(self.numbers) // len(self.kept)

    def columns(self) -> dict[str, Floats]:
        """The numbers by header. A cell that holds no number gives NaN."""
        table = np.frombuffer(self.numbers).reshape(-1, len(self.kept))
        columns: dict[str, Floats] = {}
        for place, index in enumerate(self.kept):
            columns.setdefault(self.headers[index], table[:, place])
        if self.stored_at:
            starts, cycles = zip(*self.stored_at, strict=True)
            lengths = np.diff([0, *starts, len(self)])
            columns[STORED_AT] = np.repeat([math.nan, *cycles], lengths)
        return columns


@dataclass
class RigFile:
    blocks: list[Block] = field(default_factory=list)
    remarks: list[list[str]] = field(default_factory=list)
    """The cells of the first lines that are neither header nor data, such as “Diameter, 8, mm”."""


def read_blocks(data: bytes) -> RigFile:
    """Reads text, a workbook, or one text file packed with gzip or ZIP. Raises UnreadableError."""
    limits.check_bytes(len(data))
    try:
        stream = _unpacked(data)
        if stream is None:
            return _Parser("\t", ".").parse(_lines_of_workbook(data))
        with stream:
            return _read_text(stream)
    except (OSError, EOFError, BadZipFile, zlib.error, RuntimeError, csv.Error):
        raise limits.UnreadableError(_("The file is damaged, or has a password.")) from None


def _unpacked(data: bytes) -> IO[bytes] | None:
    """The file's text as a stream, or None if it is a workbook."""
    if data.startswith(b"\x1f\x8b"):
        return gzip.open(io.BytesIO(data))  # type: ignore[return-value]
    if data.startswith(b"PK\x03\x04"):
        archive = ZipFile(io.BytesIO(data))
        if len(archive.namelist()) == 1:
            return archive.open(archive.namelist()[0])
    if book.is_workbook(data):
        return None
    return io.BytesIO(data)


def _lines_of_workbook(data: bytes) -> Iterator[str]:
    for sheet in book.open_workbook(data).values():
        if not sheet.hidden:
            for row in sheet.grid:
                yield "\t".join(" ".join(text_of(cell).split()) for cell in row)


def _read_text(stream: IO[bytes]) -> RigFile:
    head = stream.read(_HEAD_BYTES)
    if len(head) == _HEAD_BYTES:  # Cut it between two characters, in UTF-16 as in UTF-8.
        end = head.rfind(b"\n")
        head = head[: end - end % 2] if b"\0" in head else head[:end]
    try:
        text, encoding = decode(head)
    except UndecidedError:
        text, encoding = decode(head, "latin-1")  # The numbers read alike in every code page.
    if declared := _MTS_DECLARATION.match(text):
        separator = "\t" if "\t" in text else delimited.SEPARATORS[delimited.split(text)[1]]
        mark = declared["mark"]
    else:
        rows, name = delimited.split(text)
        separator = delimited.SEPARATORS[name]
        mark = _decimal_mark(rows)
    stream.seek(0)
    return _Parser(separator, mark).parse(_lines(io.TextIOWrapper(stream, encoding, "replace")))


def _lines(text: IO[str]) -> Iterator[str]:
    size = 0
    while line := text.readline(_LONGEST_LINE):
        size += len(line)
        if size > limits.MAX_UNPACKED_BYTES:
            limits.check_bytes(size)
        yield line


def _decimal_mark(rows: list[list[str]]) -> str:
    """The mark that most numbers prove. A machine groups no thousands, so 1,234 counts as well."""
    cells = [cell for row in rows for cell in row if numeral(cell)]
    commas = sum(cell.rfind(",") > cell.rfind(".") for cell in cells)
    points = sum(cell.rfind(".") > cell.rfind(",") for cell in cells)
    return "," if commas > points else "."


class _Parser:
    """Sorts lines into headers, remarks and rows of numbers."""

    def __init__(self, separator: str, mark: str) -> None:
        self.separator = separator
        self.mark = mark
        self.file = RigFile()
        self.block: Block | None = None
        self.pending: list[list[str]] = []
        """The lines since the last row of numbers."""
        self.width = 0
        """How many cells a row of the present block has."""

    def parse(self, lines: Iterable[str]) -> RigFile:
        for count, line in enumerate(lines):
            if self.pending or not self._add_plain_row(line):
                self._add_other_line(line)
            if count % 100_000 == 0:
                self._check_size()
        return self.file

    def _check_size(self) -> None:
        too_long = sum(len(block.numbers) for block in self.file.blocks) > _MOST_NUMBERS
        if too_long or len(self.file.blocks) > _MOST_BLOCKS:
            message = _("The file holds too much. Export fewer cycles or fewer columns.")
            raise limits.UnreadableError(message)

    def _add_plain_row(self, line: str) -> bool:
        """Nearly every line is like the one before, and takes this short way."""
        if self.block is None:
            return False
        if self.mark == ",":
            line = line.replace(",", ".")
        line = line.replace('"', "")
        cells = line.split() if self.separator == " " else line.split(self.separator)
        if len(cells) != self.width:
            return False
        try:
            self.block.numbers.extend([float(cells[index]) for index in self.block.kept])
        except ValueError:
            return False
        return True

    def _add_other_line(self, line: str) -> None:
        cells = delimited.cells_of(line.strip("\ufeff\r\n"), self.separator)
        if not any(cells):
            return
        if not self._is_data(cells):
            self.pending = [*self.pending[-_MOST_REMARKS:], cells]
            return
        if self.pending:
            self._start_block(cells)
        if self.block is not None:
            self.width = len(cells)
            for index in self.block.kept:
                cell = cells[index] if index < len(cells) else ""
                self.block.numbers.append(_number(cell, self.mark, self.block.headers[index]))

    def _is_data(self, cells: list[str]) -> bool:
        is_number = [_is_number(cell) for cell in cells]
        if sum(is_number) < 2 or cells[0].endswith(":"):
            return False
        if is_number[0]:
            return True
        # A row may start with a time or a label. A header may name its gauges by their numbers.
        width = len(self.pending[-1]) if self.pending else self.width
        has_digit = any(character.isdigit() for character in cells[0])
        is_label = has_digit or not (channel_of(cells[0]) or "Dat" in cells[0])
        return len(cells) == width and is_label and sum(is_number) >= len(cells) / 3

    def _start_block(self, row: list[str]) -> None:
        """The lines since the last numbers end with a new header, or are only remarks."""
        lines = self.pending
        self.pending = []
        headers, taken = _headers(lines, row)
        remarks = lines[: len(lines) - taken]
        self.file.remarks += remarks[: _MOST_REMARKS - len(self.file.remarks)]
        if headers:
            self.block = self._block_for(headers, row)
        for cells in remarks:
            stored = _STORED_AT.search(" ".join(cells))
            if stored and self.block is not None:
                per_cycle = 2 if stored[2].lower().startswith("seg") else 1
                self.block.stored_at.append((len(self.block), int(stored[1]) / per_cycle))

    def _block_for(self, headers: list[str], row: list[str]) -> Block | None:
        for block in self.file.blocks:
            if block.headers == headers:
                return block
        kept = [index for index, header in enumerate(headers) if _is_telling(header)]
        if not kept:
            return None
        self.file.blocks.append(Block(headers, row, kept))
        self._check_size()
        return self.file.blocks[-1]


def _headers(lines: list[list[str]], row: list[str]) -> tuple[list[str], int]:
    """The headers above a row of numbers, and how many lines they take."""
    last = lines[-1]
    filled = [cell for cell in last if cell]
    if len(filled) < 2 and len(lines) < 2:
        return [], 0
    known_units = sum(squashed(cell) in _UNITS for cell in filled)
    if len(lines) > 1 and known_units and all(len(cell) <= 12 for cell in filled):
        pairs = zip_longest(lines[-2], last, fillvalue="")
        return [_with_unit(name, unit) for name, unit in pairs], 2
    if len(filled) < max(2, sum(map(bool, row)) / 2) or last[0].endswith(":"):
        return [], 0
    return last, 1


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]")
    return f"{name} ({unit})" if unit else name


def _is_telling(header: str) -> bool:
    """Times are left out, since no evaluation needs them."""
    return channel_of(header) not in (None, Channel.TIME) or header.upper() == "N"


@lru_cache(maxsize=1024)
def _is_number(cell: str) -> bool:
    return numeral(cell) is not None


@lru_cache(maxsize=1024)
def _number(cell: str, mark: str, header: str) -> float:
    if found := numeral(cell):
        return found.value(mark)
    cycle = cycle_in(cell) if channel_of(header) is Channel.CYCLE else None
    return math.nan if cycle is None else cycle
