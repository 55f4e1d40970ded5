"""Ditto marks, which stand for the cell above them."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell
from testdata.exchange.reading.base.results import EXPORT_MARK, ParsedTable
from testdata.exchange.reading.layout.body import Body
from testdata.exchange.reading.layout.header import Layout

_DITTO = re.compile(
    r"""[-–— ]*(?:["“”„«»″〃]|''|//|\|\|)[-–— ]*|ditto|dito|dto\.|то же|те саме""", re.IGNORECASE
)


def without_ditto_marks(body: Body, layout: Layout, parsed: ParsedTable) -> Body:
    """An export is left alone, since its text is only ever text."""
    if any(match and match.field.key == EXPORT_MARK for match in layout.matches):
        return body
    columns = [_repeated(cells) for cells in body.columns]
    if columns != body.columns:
        parsed.warn(_("Each ditto mark was read as the cell above it."))
    return replace(body, columns=columns)


def _repeated(cells: list[Cell]) -> list[Cell]:
    marks = {cell for cell in set(cells) if isinstance(cell, str) and _DITTO.fullmatch(cell)}
    if not marks:
        return cells
    filled = cells[:1]
    for cell in cells[1:]:
        if cell in marks:
            cell = filled[-1]
        filled.append(cell)
    return filled
