"""What an empty cell means in a column that other rows fill."""

from itertools import pairwise

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.results import ParsedTable, Row

_CONDITIONS = ("material", "loading", "stress_ratio", "temperature_c")
"""A blank in one of these cannot mean “none”, as it can for a treatment."""


def carry_down(rows: list[Row], parsed: ParsedTable) -> None:
    """If each series is named only in its first row, copies the name to the rows below.

    In a table without series, the conditions of its groups of rows are copied in the same way.
    """
    if _carried(rows, "series"):
        parsed.warn(_("Rows that name no series were put in the one named above them."))
    for key in () if parsed.column_of("series") else _CONDITIONS:
        if (column := parsed.column_of(key)) and _carried(rows, key):
            message = _("Empty cells of column %s were read as the value above them.")
            parsed.warn(message % column)


def _carried(rows: list[Row], key: str) -> bool:
    values = [row[key] for row in rows if key in row]
    if not values or key not in rows[0] or not len(set(values)) == len(values) < len(rows):
        return False
    for above, row in pairwise(rows):
        row.setdefault(key, above[key])
    return True
