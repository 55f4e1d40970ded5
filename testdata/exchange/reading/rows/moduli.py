"""Whether a column of moduli describes the lot, or was measured on each specimen."""

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.base.results import ParsedTable, Row
from testdata.exchange.reading.columns.mapped import ColumnMap
from testdata.exchange.reading.kinds.fatigue import CONDITIONS
from testdata.exchange.reading.rows.series import alike

OF_THE_LOT = "modulus_mpa"
OF_THE_TEST = "measured_modulus_mpa"


def settle_moduli(
    rows: list[Row], columns: ColumnMap, choices: Choices, parsed: ParsedTable
) -> None:
    """A lot has one modulus, so one that differs between like tests is each test's own."""
    column = parsed.column_of(OF_THE_LOT)
    if column is None or parsed.column_of(OF_THE_TEST) or OF_THE_LOT in choices.columns.values():
        return
    for indexes in alike(rows, CONDITIONS):
        if len({rows[index].get(OF_THE_LOT) for index in indexes} - {None}) > 1:
            break
    else:
        return
    for row in rows:
        if OF_THE_LOT in row:
            row[OF_THE_TEST] = row.pop(OF_THE_LOT)
    columns.mapped = [mapped for mapped in columns.mapped if mapped.column is not column]
    parsed.warn(_("Column %s differs from test to test, so each test keeps its own.") % column)
