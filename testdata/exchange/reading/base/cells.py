"""One cell of a table, before its column is known."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import islice

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.numbers import numeral

Cell = str | float
"""A cell is a float only if a workbook stores it as a number."""
Grid = Sequence[Sequence[Cell]]

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\0-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff\ud800-\udfff]")
_FORMULA_GUARD = re.compile(r"^'(?='*[-=+@\t\r])")
_NO_VALUE = re.compile(r"[-–—−]*|n/?a|n\.a\.|nan|null|н/д|k\. ?a\.|n\. ?[bd]\.", re.IGNORECASE)
_ERROR = re.compile(r"#[A-ZА-Я/0]+[!?]|#(?:N/A|Н/Д|NV)|#{3,}|(?:Err|Ошибка|Fehler): ?\d{3}")


class PerCent(str):
    """A workbook's number that is formatted as a percentage, such as “0.6%”."""

    @classmethod
    def of(cls, per_cent: float) -> "PerCent":
        return cls(f"{per_cent:.14g}%")


class Dressed(str):
    """A workbook's number whose format shows it scaled, or with text around it: “58 ksi”.

    The string is what the user sees, which is right for a label or a note. A column of numbers
    uses the parts, so that no digit is lost to rounding.
    """

    number: float
    """The stored value, divided as the format divides it."""
    before: str
    after: str
    is_scaled: bool

    @classmethod
    def of(
        cls, text: str, number: float, before: str, after: str, *, is_scaled: bool = False
    ) -> "Dressed":
        cell = cls(text.strip())
        cell.number = number
        cell.before = before.strip()
        cell.after = after.rstrip()
        cell.is_scaled = is_scaled
        return cell

    def __eq__(self, other: object) -> bool:
        """Two cells that look alike, such as two that show “run-out”, may hold other numbers."""
        if isinstance(other, Dressed) and other.number != self.number:
            return False
        return super().__eq__(other)

    __hash__ = str.__hash__


class Corrected(str):
    """What is left of a workbook's text when its struck-out part is taken away."""


class ErrorValue(str):
    """A workbook's cell whose formula failed, such as “#DIV/0!”."""


class UnsavedFormula(str):
    """A workbook's formula whose result is not in the file."""


def is_error(cell: Cell) -> bool:
    """Whether the cell reads like a spreadsheet's error, as it also does once saved as text."""
    return isinstance(cell, str) and _ERROR.fullmatch(cell) is not None


def fault_of(cell: Cell, *, is_free_text: bool = False) -> str | None:
    """Says why the cell has no value that could be read, if a formula is the cause."""
    if isinstance(cell, UnsavedFormula):
        return _(
            "The cell holds a formula with no saved value. "
            "Open the workbook in a spreadsheet program, recalculate it and save it."
        )
    if isinstance(cell, ErrorValue) or (not is_free_text and is_error(cell)):
        return _("The cell shows the error “%s”. Correct its formula, or empty it.") % cell
    return None


def text_of(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).strip()


def unguarded(cell: Cell) -> Cell:
    """Removes the apostrophe that keeps a spreadsheet from running text as a formula."""
    if isinstance(cell, str) and cell.startswith("'"):
        return _FORMULA_GUARD.sub("", cell)
    return cell


def is_placeholder(cell: Cell) -> bool:
    """Whether the cell only says that there is no value."""
    return isinstance(cell, str) and _NO_VALUE.fullmatch(cell) is not None


def is_number(cell: Cell) -> bool:
    """Whether the cell is a number, perhaps as a bound, with an uncertainty or with replicates."""
    if isinstance(cell, float | PerCent | Dressed):
        return True
    return all(numeral(each.strip(" <>=≥≤'").partition("±")[0]) for each in cell.split(";"))


def number_in(cell: Cell, mark: str = ".") -> float | None:
    """A first look at a cell's number, for judging a column before its unit is settled."""
    if isinstance(cell, float):
        return cell
    if isinstance(cell, Dressed):
        return cell.number
    found = numeral(cell.strip(" >≥'%"))
    if found is None:
        return None
    return found.value(mark)


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, for a message."""
    first = [str(item)[:80] for item in islice(items, most + 1)]
    if len(first) > most:
        first[most] = "…"
    return ", ".join(first)
