"""A column of a lot's property, whose cells may hold replicates, a bound or a scatter.

A plain number stays a number. Anything more becomes the text of `replicates.as_text`, in the
field's own unit, from which storing makes the lot's results.
"""

from dataclasses import replace

from testdata.engineering.properties.stated import Stated
from testdata.exchange.reading.base.cells import Cell, text_of, unguarded
from testdata.exchange.reading.base.replicates import Piece, as_text, pieces_of
from testdata.exchange.reading.base.results import Row
from testdata.exchange.reading.columns.mapped import Mapped
from testdata.exchange.reading.values.measures import Measures
from testdata.models.material import lot_properties


def takes_results(mapped: Mapped) -> bool:
    """Only a table of lots has such columns. Other tables merely borrow a lot's values."""
    field = mapped.match.field
    return field.key in lot_properties() and not field.borrowed


def number_by_number(mapped: Mapped) -> Mapped:
    """The column with each number in a cell of its own, to settle its unit and decimal mark."""
    cells: list[Cell] = []
    for cell in mapped.distinct:
        pieces = _pieces(cell)
        if not pieces:
            cells.append(cell)
        for piece in pieces:
            cells += filter(None, [piece.value, piece.spread])
    return replace(mapped, cells=cells)


def results_in(cell: Cell, measures: Measures) -> Row:
    """Raises `ValueError` if one of the cell's numbers cannot be read."""
    pieces = _pieces(cell)
    if not pieces:
        return measures(cell)
    results = []
    for piece in pieces:
        value = float(measures(piece.value)[measures.key])
        spread = float(measures(piece.spread)[measures.key]) if piece.spread else None
        results.append(Stated(value, piece.bound, spread))
    return {measures.key: as_text(results)}


def _pieces(cell: Cell) -> list[Piece]:
    """None for a cell with one plain number."""
    if not isinstance(cell, str):
        return []
    pieces = pieces_of(text_of(unguarded(cell)))
    if len(pieces) == 1 and not (pieces[0].bound or pieces[0].spread):
        return []
    return pieces
