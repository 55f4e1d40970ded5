"""Which rows belong together: the names of series, and the rows that are alike within one."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import ParsedTable, Row, Value
from testdata.models.names import name_key

PART = "part of its series"
"""While a table is read, a row holds under this key what sets it apart within its series."""


def settle_names(rows: list[Row], parsed: ParsedTable) -> None:
    """Gives each series one spelling, and its name to the rows below if it is written only once."""
    names = dict.fromkeys(str(row["series"]) for row in rows if "series" in row)
    first_spelling: dict[str, str] = {}
    respelt = {}
    for name in names:
        first = first_spelling.setdefault(name_key(name), name)
        if first != name:
            respelt[name] = first
    if respelt:
        for row in rows:
            if row.get("series") in respelt:
                row["series"] = respelt[str(row["series"])]
        pairs = listed(f"“{name}” = “{first}”" for name, first in respelt.items())
        parsed.warn(_("Names that differ only in case or spacing are one series: %s.") % pairs)
    if is_written_once([row.get("series") for row in rows]):
        fill_down(rows, "series")
        parsed.warn(_("Rows that name no series were put in the one named above them."))


def name_parts(rows: list[Row]) -> None:
    """Makes each part of a series a series of its own."""
    for row in rows:
        if PART in row:
            part = row.pop(PART)
            row["series"] = f"{row['series']}, {part}" if "series" in row else part


def is_written_once(values: Sequence[Value | None]) -> bool:
    """Whether each value heads the rows that it holds for, and their own cells are left empty."""
    stated = [value for value in values if value is not None]
    if values[0] is None or len(stated) == len(values):
        return False
    return len(set(stated)) == len(stated)


def fill_down(rows: list[Row], key: str) -> None:
    for above, row in pairwise(rows):
        if key in above:
            row.setdefault(key, above[key])


def comparable(value: Value | None) -> Hashable:
    return name_key(value) if isinstance(value, str) else value


def alike(rows: list[Row], keys: Iterable[str]) -> list[list[int]]:
    """The indexes of the rows, grouped by their series and by these conditions.

    A number that differs in most rows was measured, and sets no row apart.
    """
    telling = []
    for key in ("source", "series", PART, *keys):
        values = {row[key] for row in rows if key in row}
        is_measured = len(values) > len(rows) / 2 and all(isinstance(v, float) for v in values)
        if values and not is_measured:
            telling.append((key, {value: comparable(value) for value in (*values, None)}))
    groups = defaultdict(list)
    for index, row in enumerate(rows):
        groups[tuple(forms[row.get(key)] for key, forms in telling)].append(index)
    return list(groups.values())
