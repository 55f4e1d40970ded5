"""Series that the table's layout tells apart: blocks side by side, or rows under headings.

Each heading becomes a column, which users can ignore like any other.
"""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from testdata.exchange.reading.base.cells import Cell, Grid, is_placeholder, listed, text_of
from testdata.exchange.reading.base.results import ParsedTable, RepeatedRowNumber
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.layout.body import Body, padded, with_column
from testdata.exchange.reading.layout.header import Layout, find_layout
from testdata.exchange.reading.phrases.descriptions import mode_in
from testdata.exchange.reading.phrases.headers import Match, mentions
from testdata.exchange.reading.phrases.titles import CYCLE, component_in, conditions_in
from testdata.models import words


def with_sections(
    grid: Grid, body: Body, layout: Layout, kind: Kind, parsed: ParsedTable
) -> tuple[Body, Layout]:
    """The table with a column of series, if blocks or headings divide it."""
    if not layout.header_row:
        return body, layout
    if blocks := _blocks(grid, layout):
        first = find_layout([row[: blocks[1].start] for row in grid], kind, layout.header_row)
        titles = _titles(grid, layout, blocks)
        if first.complete and _are_series(layout, blocks, titles, kind):
            body, names = _stacked(body, blocks, titles or range(1, len(blocks) + 1))
            message = _(
                "The blocks that start in columns %s were read one below the other, under the "
                "letters of the first."
            )
            parsed.warn(message % listed(get_column_letter(each.start + 1) for each in blocks))
            return _with_headings(body, first, names, kind, parsed)
    if names := _headings_of_rows(grid, body, layout, kind):
        return _with_headings(body, layout, names, kind, parsed)
    return body, layout


def _blocks(grid: Grid, layout: Layout) -> list[range]:
    """The columns of each block, if the header says the same thing several times side by side."""
    rows = grid[layout.header_row - 1 : layout.body_start]
    names = [tuple(_text(row, i) for row in rows) for i in range(len(layout.headers))]
    repeated = next((name for name in names if any(name) and names.count(name) > 1), None)
    starts = [index for index, name in enumerate(names) if name == repeated]
    blocks = [range(*ends) for ends in pairwise([*starts, len(names)])]
    headers = {
        tuple((place, names[i]) for place, i in enumerate(block) if any(names[i]))
        for block in blocks
    }
    return blocks if len(headers) == 1 else []


def _titles(grid: Grid, layout: Layout, blocks: list[range]) -> list[str]:
    """The nearest row above the header that gives each block a title of its own."""
    for above in reversed(grid[: layout.header_row - 1]):
        titles = [" ".join(filter(None, (_text(above, i) for i in block))) for block in blocks]
        if len(set(titles) - {""}) == len(titles):
            return titles
    return []


def _are_series(layout: Layout, blocks: list[range], titles: list[str], kind: Kind) -> bool:
    """Profiles may share a column of depths. Other blocks that share a column may be replicates,
    the two ends of a cycle, or the components of one profile."""
    if not any(layout.headers[: blocks[0].start]):
        return True
    return "depth_mm" in kind.by_key and bool(titles) and not any(map(component_in, titles))


def _stacked(body: Body, blocks: list[range], titles: Iterable[object]) -> tuple[Body, list[str]]:
    """The blocks as one table, and for each of its rows the title of its block."""
    shared = blocks[0].start  # The columns before the first block belong to all of them.
    width = len(blocks[0])
    by_row = list(zip_longest(*body.columns, fillvalue=""))
    rows: list[Sequence[Cell]] = []
    numbers: list[int] = []
    names: list[str] = []
    for title, block in zip(titles, blocks, strict=True):
        for number, row in zip(body.row_numbers, by_row, strict=True):
            cells = row[block.start : block.stop]
            if all(map(is_placeholder, cells)):
                continue
            if block is not blocks[0]:
                number = RepeatedRowNumber(number)
            rows.append([*row[:shared], *padded(cells, width, "")])
            numbers.append(number)
            names.append(str(title))
    columns: list[list[Cell]] = [list(each) for each in zip_longest(*rows, fillvalue="")]
    return replace(body, row_numbers=numbers, columns=columns), names


def _headings_of_rows(grid: Grid, body: Body, layout: Layout, kind: Kind) -> list[str]:
    """Each row's heading, if lines of text divide the rows into series.

    Such a line may also be a remark. It is a heading if the first rows have one too, if the header
    is repeated below it, or if it names a series or a condition.
    """
    numbers = body.row_numbers
    lines = {n: text for n, text in body.remarks.items() if n < numbers[-1]}
    headings: dict[int, str] = {}
    for number, text in lines.items():  # Several lines in a row are one heading.
        index = bisect(numbers, number)
        headings[index] = f"{headings.get(index, '')} {text.lstrip('#/ ')}".strip()
    if 0 not in headings:
        header = grid[layout.header_row - 1]
        headings = {
            index: text
            for index, text in headings.items()
            if header in grid[numbers[index - 1] : numbers[index]]
            or conditions_in(text)
            or ("stress_component" in kind.by_key and component_in(text))
            or mentions(text, f"series|{words.SERIES}")
        }
        # A heading such as “R = 0.1” right below the header passes for its second row.
        below = list(filter(None, map(text_of, grid[layout.body_start - 1])))
        if len(below) == 1:
            headings[0] = below[0]
        else:
            headings[0] = body.preamble.rpartition("\n")[2] or "1"
    starts = sorted(headings)
    if len(set(headings.values())) == 1:
        return []
    return [headings[starts[bisect(starts, index) - 1]] for index in range(len(numbers))]


def _with_headings(
    body: Body, layout: Layout, names: list[str], kind: Kind, parsed: ParsedTable
) -> tuple[Body, Layout]:
    """Adds a column for the series, and one for each condition that the headings state."""
    said = _said_by(list(dict.fromkeys(names)), body.preamble, parsed)
    present = {match.field.key for match in layout.matches if match}
    for key in dict.fromkeys(key for values in said.values() for key in values):
        if key in kind.by_key and key not in present:
            field = kind.by_key[key]
            cells: list[Cell] = [said[name].get(key, "") for name in names]
            unit = field.dimension.base if field.dimension else None
            match = Match(field, unit=unit)
            body, layout = with_column(body, layout, field.header, match, cells)
            message = _("Column %(letter)s “%(field)s” was made from the headings %(headings)s.")
            parsed.warn(
                message
                % {
                    "letter": get_column_letter(len(body.columns)),
                    "field": field.header,
                    "headings": listed(f"“{name}”" for name in said),
                }
            )
    return body, layout


def _said_by(headings: list[str], preamble: str, parsed: ParsedTable) -> dict[str, dict[str, Cell]]:
    """What each heading states. The title's conditions hold where it is silent."""
    lines = (line for line in preamble.split("\n") if not any(h in line for h in headings if h[1:]))
    title = conditions_in("\n".join(lines))
    own = {heading: conditions_in(heading) for heading in headings}
    defaults = {key: title[key] for each in own.values() for key in each if key in title}
    ratios = [each.get("stress_ratio") for each in own.values()]
    if "stress_ratio" in title and {None, title["stress_ratio"]}.isdisjoint(ratios):
        message = _("The title says R = %g, so the R in the headings was not taken for the ratio.")
        parsed.warn(message % title["stress_ratio"])
        for each in own.values():
            del each["stress_ratio"]
    modes = {heading: mode_in(heading) for heading in headings}
    loadings_differ = len(set(modes.values()) - {""}) > 1
    said: dict[str, dict[str, Cell]] = {}
    for heading, values in own.items():
        overruled = CYCLE if CYCLE & values.keys() else set()
        kept = {key: value for key, value in defaults.items() if key not in overruled}
        said[heading] = {"series": heading[:80], **kept, **values, **dict(component_in(heading))}
        if loadings_differ:
            said[heading]["loading"] = modes[heading]
    return said


def _text(row: Sequence[Cell], index: int) -> str:
    return text_of(row[index]) if index < len(row) else ""
