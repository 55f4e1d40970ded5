"""Where a table's header is, and what it says about each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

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
    return {found.field.key for text in texts if (found := best_match(text, kind))}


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


def _named_header(grid: Grid, kind: Kind) -> int:
    """The row that names the most fields. The search ends where a complete table starts."""
    best, best_score = 0, (False, 0, 0.0)
    for number, row in enumerate(grid[:HEAD_ROWS], 1):
        numbers = sum(map(is_number, row[:MAX_COLUMNS]))
        if numbers >= 2 and best_score[0] and best_score[1] >= 2:
            break
        if (keys := named_fields(row, kind)) and numbers < len(keys):
            score = _complete(keys, kind), len(keys), len(keys) / sum(c != "" for c in row)
            if score > best_score:
                best, best_score = number, score
    # One familiar word below the first numbers is a value, not a header.
    late = any(sum(map(is_number, row[:MAX_COLUMNS])) >= 2 for row in grid[: max(best - 1, 0)])
    return 0 if late and best_score[1] < 2 else best


def _without_known_names(grid: Grid, kind: Kind) -> Layout:
    """The data starts at the first number; the last row of several cells above it is the header."""
    head = [row[:MAX_COLUMNS] for row in grid[:HEAD_ROWS]]
    start = next((i for i, row in enumerate(head) if any(map(is_number, row))), 1)
    wide = [n for n, row in enumerate(head[:start], 1) if sum(cell != "" for cell in row) > 1]
    return _layout_at(grid, kind, wide[-1]) if wide else Layout(0, start)


def _layout_at(grid: Grid, kind: Kind, header_row: int) -> Layout:
    headers, end = _texts(grid[header_row - 1]), header_row
    while end < min(len(grid), header_row + _MAX_HEADER_ROWS - 1):
        below = _texts(grid[end])
        numbered = _numbered_below(headers, below, kind)
        if not numbered and not _continues_header(headers, below, kind):
            break
        headers, end = numbered or _join_rows(headers, below, kind), end + 1
    if header_row > 1 and sum(map(bool, above := _texts(grid[header_row - 2]))) > 1:
        groups = _fill_right(above, headers)
        headers = [_with_group(*pair, kind) for pair in zip(groups, headers, strict=False)]
    matches = [best_match(header, kind) for header in headers]
    keys = {found.field.key for found in matches if found}
    return Layout(header_row, end, headers, matches, _complete(keys, kind))


def _continues_header(headers: list[str], below: list[str], kind: Kind) -> bool:
    """Whether the row below holds units or the rest of the names rather than data."""
    units = {"1"} | {name for f in kind.fields if f.dimension for name in f.dimension.by_name}
    if any(is_number(cell) and squashed(cell) not in units for cell in below):
        return False
    words = ["" if cell.isdigit() else cell for cell in below]
    stacked = zip_longest(headers, _join_rows(headers, words, kind), fillvalue="")
    found = (best_match(new, kind) for old, new in stacked if new != old)
    return any(each and each.field.dimension and not each.remark for each in found)


def _join_rows(upper: list[str], lower: list[str], kind: Kind) -> list[str]:
    """Joins two header rows into one."""
    stacked = []
    for own, top, cell in zip_longest(upper, _fill_right(upper, lower), lower, fillvalue=""):
        if not squashed(cell) or cell in (own, "1"):
            stacked.append(own)
        else:
            stacked.append(f"{own}, {cell}" if own else _with_group(top, cell, kind))
    return stacked


def _with_group(group: str, name: str, kind: Kind) -> str:
    """Prefixes the group's heading to the name, if that changes or completes its meaning."""
    both = f"{group}, {name}".strip(", ")
    matters = _understood(both, kind) or _QUALIFIER.match(group)
    return both if matters and group != name else name


def _fill_right(groups: list[str], names: list[str]) -> list[str]:
    """Each heading repeated over the named columns to its right, as a merged cell shows it."""
    spread: list[str] = []
    for group, name in zip_longest(groups, names, fillvalue=""):
        spread.append(group or (spread[-1] if spread and name else ""))
    return spread


def _understood(header: str, kind: Kind) -> bool:
    return (found := best_match(header, kind)) is not None and not found.remark


def _texts(row: Sequence[Cell]) -> list[str]:
    return [text_of(cell) for cell in row[:MAX_COLUMNS]]


def _complete(keys: set[str], kind: Kind) -> bool:
    return all(keys.intersection(group) for group in kind.required)


def _numbered_below(upper: list[str], lower: list[str], kind: Kind) -> list[str] | None:
    """Joins two header rows, if the lower one numbers the columns under a heading for lives."""
    indices = {i: found[0] for i, text in enumerate(lower) if (found := re.search(r"\d+$", text))}
    first = min(indices, default=len(upper))
    heading = best_match(upper[first], kind) if first < len(upper) else None
    wanted = {first + n: str(n + 1) for n in range(max(len(indices), 2))}
    if indices != wanted or not heading or heading.field.key != "cycles":
        return None
    upper = upper + [""] * (len(lower) - len(upper))
    if any(upper[i] not in ("", upper[first]) for i in indices):
        return None
    units = {i: text for i, text in enumerate(lower) if text and text != upper[i]}
    return [
        f"{upper[first]} #{indices[i]}"
        if i in indices
        else f"{text}, {units.get(i, '')}".strip(", ")
        for i, text in enumerate(upper)
    ]
