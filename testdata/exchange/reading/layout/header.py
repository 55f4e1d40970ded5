"""Where a table's header is, and what it says about each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, Grid, is_number, text_of
from testdata.exchange.reading.base.limits import HEAD_ROWS, MAX_COLUMNS, UnreadableError
from testdata.exchange.reading.base.words import squashed
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.phrases.headers import Match, best_match

_MAX_HEADER_ROWS = 3
_QUALIFIER = re.compile("max|min|mean|peak|plast|elast|макс|мин|мін|пласт|упруг", re.IGNORECASE)
"""A heading that changes the meaning of the names below it."""


@dataclass(frozen=True)
class Layout:
    """A table's header: where it is, and its text and likeliest meaning for each column."""

    header_row: int
    """Counted from 1; 0 when there is no header."""
    body_start: int
    """How many rows come before the data."""
    headers: list[str] = field(default_factory=list)
    matches: list[Match | None] = field(default_factory=list)
    complete: bool = False
    """Whether the header names all that the kind requires."""
    first_joined: int = MAX_COLUMNS
    """The index of the first column that comes from another sheet."""


def named_fields(row: Sequence[Cell], kind: Kind) -> set[str]:
    texts = (text_of(cell) for cell in row[:MAX_COLUMNS] if cell and not is_number(cell))
    matches = (best_match(text, kind) for text in texts)
    return {match.field.key for match in matches if match}


def find_layout(grid: Grid, kind: Kind, header_row: int | None = None) -> Layout:
    if header_row is None:
        header_row = _named_header(grid, kind)
        if not header_row:
            return _without_known_names(grid, kind)
    if not 0 <= header_row <= len(grid):
        raise UnreadableError(
            _("The table has no row %(row)d. Choose another header row.") % {"row": header_row}
        )
    return _layout_at(grid, kind, header_row) if header_row else Layout(0, 0)


class _Score(NamedTuple):
    """How much a row looks like the header. Scores compare by these, in this order."""

    is_complete: bool = False
    fields: int = 0
    share_understood: float = 0


def _named_header(grid: Grid, kind: Kind) -> int:
    """The row that names the most fields, or 0. The search ends where a complete table starts."""
    best = 0
    best_score = _Score()
    for number, row in enumerate(grid[:HEAD_ROWS], 1):
        numbers = _count_numbers(row)
        if numbers >= 2 and best_score.is_complete and best_score.fields >= 2:
            break
        keys = named_fields(row, kind)
        if numbers < len(keys):
            filled = sum(cell != "" for cell in row)
            score = _Score(_complete(keys, kind), len(keys), len(keys) / filled)
            if score > best_score:
                best = number
                best_score = score
    is_below_numbers = any(_count_numbers(row) >= 2 for row in grid[: max(best - 1, 0)])
    if is_below_numbers and best_score.fields < 2:
        return 0  # One familiar word down there is a value, not a header.
    return best


def _count_numbers(row: Sequence[Cell]) -> int:
    return sum(map(is_number, row[:MAX_COLUMNS]))


def _without_known_names(grid: Grid, kind: Kind) -> Layout:
    """The data starts at the first number; the last row of several cells above it is the header."""
    head = [row[:MAX_COLUMNS] for row in grid[:HEAD_ROWS]]
    start = next((i for i, row in enumerate(head) if any(map(is_number, row))), 1)
    wide = [n for n, row in enumerate(head[:start], 1) if sum(cell != "" for cell in row) > 1]
    return _layout_at(grid, kind, wide[-1]) if wide else Layout(0, start)


def _layout_at(grid: Grid, kind: Kind, header_row: int) -> Layout:
    """The header in this row, with the group names above it and the units or names below."""
    headers = _texts(grid[header_row - 1])
    end = header_row
    while end < min(len(grid), header_row + _MAX_HEADER_ROWS - 1):
        below = _texts(grid[end])
        if numbered := _numbered_below(headers, below, kind):
            headers = numbered
        elif _subdivides(_texts(grid[end - 1]), below) or _continues_header(headers, below, kind):
            headers = _join_rows(headers, below, kind)
        else:
            break
        end += 1
    above = _texts(grid[header_row - 2]) if header_row > 1 else []
    if sum(map(bool, above)) > 1:
        groups = _fill_right(above, headers)
        pairs = zip_longest(groups, headers, fillvalue="")
        headers = [_with_group(group, name, kind) for group, name in pairs]
    matches = [best_match(header, kind) for header in headers]
    keys = {found.field.key for found in matches if found}
    return Layout(header_row, end, headers, matches, _complete(keys, kind))


def _subdivides(upper: list[str], lower: list[str]) -> bool:
    """Whether the lower row only names the parts of headings that span several columns.

    The other headings are then merged over both rows. A workbook shows them in each row, and a
    text file leaves the lower cell empty.
    """
    if any(map(is_number, lower)):
        return False
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if any(top and top == cell for top, cell in pairs):
        return upper != lower
    named = {index for index, (_top, cell) in enumerate(pairs) if cell}
    spanned = {index for index in named if not pairs[index][0]}
    first_parts = {index - 1 for index in spanned}
    return bool(spanned) and named == spanned | first_parts


def _continues_header(headers: list[str], below: list[str], kind: Kind) -> bool:
    """Whether the row below holds units or the rest of the names rather than data."""
    units = {"1"} | {name for f in kind.fields if f.dimension for name in f.dimension.by_name}
    if any(is_number(cell) and squashed(cell) not in units for cell in below):
        return False
    words = [re.sub(r"^\d+$", "", cell) for cell in below]  # A 1 stands for “no unit”.
    stacked = zip_longest(headers, _join_rows(headers, words, kind), fillvalue="")
    found = (best_match(new, kind) for old, new in stacked if new != old)
    return any(each and each.field.dimension and not each.remark for each in found)


def _join_rows(upper: list[str], lower: list[str], kind: Kind) -> list[str]:
    """Joins two header rows into one."""
    stacked = []
    for own, top, cell in zip_longest(upper, _fill_right(upper, lower), lower, fillvalue=""):
        if not squashed(cell) or cell in (own, "1"):
            stacked.append(own)
        elif own and not _is_lone_name(own, cell, kind):
            stacked.append(f"{own}, {cell}")
        else:
            stacked.append(_with_group(top, cell, kind))
    return stacked


def _is_lone_name(group: str, name: str, kind: Kind) -> bool:
    """Whether a known name stands under a heading that means nothing, such as “Test data”."""
    return best_match(group, kind) is None and _understood(name, kind) and len(name) > 6


def _with_group(group: str, name: str, kind: Kind) -> str:
    """Prefixes the group's heading to the name, if that changes or completes its meaning."""
    both = f"{group}, {name}".strip(", ")
    if group == name:
        return name
    if _understood(both, kind) or _QUALIFIER.match(group):
        return both
    return name


def _fill_right(groups: list[str], names: list[str]) -> list[str]:
    """Each heading repeated over the named columns to its right, as a merged cell shows it."""
    spread: list[str] = []
    for group, name in zip_longest(groups, names, fillvalue=""):
        if name and not group and spread:
            group = spread[-1]
        spread.append(group)
    return spread


def _understood(header: str, kind: Kind) -> bool:
    found = best_match(header, kind)
    return found is not None and not found.remark


def _texts(row: Sequence[Cell]) -> list[str]:
    return [text_of(cell) for cell in row[:MAX_COLUMNS]]


def _complete(keys: set[str], kind: Kind) -> bool:
    return all(keys.intersection(group) for group in kind.required)


def _numbered_below(upper: list[str], lower: list[str], kind: Kind) -> list[str] | None:
    """Joins two header rows, if the lower one numbers the columns under a heading for lives."""
    numbers = {}
    for index, text in enumerate(lower):
        if number := re.search(r"\d+$", text):
            numbers[index] = number[0]
    if len(numbers) < 2 or min(numbers) >= len(upper):
        return None
    first = min(numbers)
    if numbers != {first + n: str(n + 1) for n in range(len(numbers))}:
        return None
    heading = best_match(upper[first], kind)
    if not heading or heading.field.key != "cycles":
        return None
    joined = []
    for index, (top, cell) in enumerate(zip_longest(upper, lower, fillvalue="")):
        if index in numbers:
            if top not in ("", upper[first]):
                return None
            joined.append(f"{upper[first]} #{numbers[index]}")
        elif cell == top:
            joined.append(top)
        else:
            joined.append(f"{top}, {cell}".strip(", "))
    return joined
