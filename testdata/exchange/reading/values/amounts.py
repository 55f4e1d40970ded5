"""Parses the numbers of a column with their units, and finds their decimal mark."""

import math
import re
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, Dressed, PerCent, text_of, unguarded
from testdata.exchange.reading.base.choices import Choices, Question, UndecidedError, one_of
from testdata.exchange.reading.base.numbers import Numeral, numeral, plain
from testdata.exchange.reading.base.words import squashed
from testdata.exchange.reading.columns.mapped import Mapped
from testdata.exchange.reading.kinds.residual import UNCERTAINTY_OF
from testdata.exchange.reading.kinds.units import COUNT, PLAIN, Dimension, Unit
from testdata.exchange.reading.kinds.vocabulary import OUTCOMES

_AMOUNT = re.compile(
    r"(?P<bound>>=?|≥)? ?(?P<value>.+?)(?: ?(?:±|\+/?-) ?(?P<spread>[\d.,].*?))?"
    r" ?(?P<unit>(?:[^\W\d]|[%‰°])\D*(?:(?<=[mм^])2)?)?"
)
_MARKED = re.compile(r"(?P<life>.*?[\d⁰¹²³⁴-⁹]) ?(?P<mark>\(\d\)|[^\d⁰¹²³⁴-⁹]+)")
_FOOTNOTE = re.compile(
    r"(?P<mark>\*+|\(\d\))[-–—=: ]*(?:(?:denotes|specimen|test|образец|Probe) )*(?P<words>[^,;(]*)",
    re.IGNORECASE,
)
_MAX_LENGTH = 80


class Amount(NamedTuple):
    """The parts of a cell such as `> 3,5 млн` or `-310 ± 15 MPa`."""

    value: Numeral
    spread: Numeral | None = None
    is_lower_bound: bool = False
    unit: Unit | None = None
    unknown_unit: str = ""
    """What a cell's format shows after the number, if that is no unit of the column."""


Amounts = dict[Cell, Amount]


def amounts_of(mapped: Mapped, dimension: Dimension, remarks: Collection[str]) -> Amounts:
    """The column's distinct cells that hold a number. `remarks` may explain their marks."""
    key = mapped.match.field.key

    def typed(cell: Cell) -> Amount | None:
        if key in UNCERTAINTY_OF.values() and isinstance(cell, str) and cell.startswith("±"):
            cell = cell[1:]
        amount = _amount(cell, dimension)
        if amount is None and key == "cycles":
            return _marked_run_out(text_of(cell), dimension, remarks)
        return amount

    found = {}
    for cell in mapped.distinct:
        amount = _formatted(cell, dimension, typed) if isinstance(cell, Dressed) else typed(cell)
        if amount:
            found[cell] = amount
    return found


def proven_marks(amounts: Amounts) -> set[str]:
    """The decimal marks that the spelling of some number leaves beyond doubt."""
    return {number.mark for _cell, number in _numerals(amounts) if number.mark}


def decimal_mark(
    mapped: Mapped, amounts: Amounts, in_file: set[str], choices: Choices, warnings: list[str]
) -> str:
    """The mark for numbers like 85.000 comes from the user, else the column, else the file."""
    examples = {}  # One doubtful number for each sign that such numbers hold.
    for cell, number in _numerals(amounts):
        if number.ambiguous:
            sign = "," if "," in plain(str(cell)) else "."
            examples[sign] = (cell, number)
    if not examples:
        return "."
    key = mapped.match.field.key
    mark = choices.decimal_marks.get(key) or choices.decimal_mark
    in_column = proven_marks(amounts)
    proven = in_column or in_file
    if not mark and len(proven) == 1:
        [shown] = proven
        doubtful = (number for _cell, number in examples.values())
        if all(_is_plausible(mapped, number, shown, bool(in_column)) for number in doubtful):
            mark = shown
    cell, number = next(iter(examples.values()))
    place = {"column": mapped.column, "text": cell}
    if not mark:
        text = _(
            "In column %(column)s, “%(text)s” can be read in two ways. Choose the decimal mark."
        )
        answers = {each: f"{number.value(each):g}" for each in ".,"}
        raise UndecidedError(Question("decimal_marks", text % place, answers, key))
    value = number.value(one_of(mark, [".", ","]))
    if mark == "," or "," in examples:
        warnings.append(
            _("In column %(column)s the decimal mark is “%(mark)s”: “%(text)s” is %(value)g.")
            % (place | {"mark": mark, "value": value})
        )
    return mark


def _numerals(amounts: Amounts) -> Iterator[tuple[Cell, Numeral]]:
    for cell, amount in amounts.items():
        yield cell, amount.value
        if amount.spread:
            yield cell, amount.spread


def _is_plausible(mapped: Mapped, number: Numeral, mark: str, shown_by_column: bool) -> bool:
    """A depth with a thousands separator is implausible, as are cycles with three decimals."""
    dimension = mapped.match.field.dimension
    if abs(number.value(mark)) >= 1000:
        return dimension is not None and dimension.grouped
    return shown_by_column or dimension is not COUNT or mapped.column.unit != COUNT.base.code


def _amount(cell: Cell, dimension: Dimension) -> Amount | None:
    if isinstance(cell, float):
        return Amount(Numeral(cell, cell)) if math.isfinite(cell) else None
    if isinstance(cell, PerCent):
        return _per_cent(float(cell[:-1]), dimension)
    if len(cell) > _MAX_LENGTH:
        return None
    if value := numeral(cell):
        return Amount(value)
    parts = _AMOUNT.fullmatch(plain(text_of(unguarded(cell))))
    if not parts:
        return None
    value = numeral(parts["value"])
    if not value:
        return None
    spread = numeral(parts["spread"]) if parts["spread"] else None
    unit = _unit(parts["unit"], dimension) if parts["unit"] else None
    if (parts["spread"] and not spread) or (parts["unit"] and not unit):
        return None
    return Amount(value, spread, bool(parts["bound"]), unit)


def _formatted(
    cell: Dressed, dimension: Dimension, typed: Callable[[Cell], Amount | None]
) -> Amount | None:
    """Reads the text that a format puts around a number as if it had been typed around a 1."""
    if cell.before.startswith(("<", "≤")) or not math.isfinite(cell.number):
        return None
    is_bound = cell.before.startswith((">", "≥")) or OUTCOMES.get(cell.before) == "runout"
    one = Numeral(1, 1)
    if unit := _unit(cell.after.strip(" x"), dimension):
        around = Amount(one, unit=unit)
    else:
        around = typed(f"1{cell.after}") or Amount(one, unknown_unit=cell.after.strip())
    value = float(f"{cell.number * around.value.value('.'):.15g}")
    return around._replace(
        value=Numeral(value, value), is_lower_bound=is_bound or around.is_lower_bound
    )


def _marked_run_out(text: str, dimension: Dimension, remarks: Collection[str]) -> Amount | None:
    """A life such as `1e7+` or `1e7 (DL)`. `*` or `(1)` counts if its footnote says run-out."""
    if len(text) > _MAX_LENGTH:
        return None
    parts = _MARKED.fullmatch(text)
    if not parts:
        return None
    mark = parts["mark"]
    footnotes = filter(None, map(_FOOTNOTE.match, remarks))
    words = [mark, *(each["words"] for each in footnotes if each["mark"] == mark)]
    if mark in ("+", "→", "↗", "->") or "runout" in map(OUTCOMES.get, words):
        return _amount(f">{parts['life']}", dimension)
    return None


def _per_cent(value: float, dimension: Dimension) -> Amount | None:
    if unit := dimension.by_code.get("%"):
        return Amount(Numeral(value, value), unit=unit)
    return _amount(value / 100, dimension) if dimension.base is PLAIN else None


def _unit(text: str, dimension: Dimension) -> Unit | None:
    return dimension.base if text == "°" else dimension.by_name.get(squashed(text))
