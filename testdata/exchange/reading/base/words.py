"""Comparing words whatever their case, accents, punctuation and look-alike letters."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Generic, TypeVar

from testdata.exchange.reading.base.cells import Cell, text_of
from testdata.exchange.reading.base.numbers import numeral

T = TypeVar("T")

_LOOKALIKES = str.maketrans("аеорсхмктуіϵ", "aeopcxmktyiε")
_NOISE = re.compile(
    r"[\u0300-\u036f]"  # accents
    r"|(?<![^\W_])in[\s_]+(?=[^\W_]|%)"  # "in" as in "depth in mm", where it does not mean inches
    r"|(?<=[aou])e"  # ae, oe and ue for umlauts
)
_CASE_CHANGE = re.compile(r"(?<=[a-zа-я])(?=[A-ZА-Я])")
_INCH_MARK = re.compile(r"""(?<=[(\[,]) ?(?:"|″|'')(?=[)\]]|$)""")


def tokens(text: str) -> list[str]:
    """The words, numbers and telling signs of a text, each in its comparable form."""
    text = _CASE_CHANGE.sub(" ", unicodedata.normalize("NFKD", _INCH_MARK.sub("inch", text)))
    text = _NOISE.sub("", text.casefold()).translate(_LOOKALIKES)
    return re.findall(r"[^\W\d_]+|\d+|[%‰#±]", text)


def squashed(text: str) -> str:
    """The tokens run together, so that “Run-out” and “runout” are equal."""
    return "".join(tokens(text))


def spellings(names: str) -> set[str]:
    """The comparable forms of names that are separated by `|`."""
    return {squashed(name) for name in names.split("|")} - {""}


class Words(Generic[T]):
    """A closed set of values, each with the ways to write it."""

    def __init__(self, names: Mapping[T, str]) -> None:
        self.values = list(names)
        self._meanings = {
            self.key(name): value
            for value, others in names.items()
            for name in [str(value), *others.split("|")]
            if name
        }

    def get(self, cell: Cell) -> T | None:
        return self._meanings.get(self.key(cell))

    @staticmethod
    def key(cell: Cell) -> str:
        """The form that all spellings of one word share."""
        text = text_of(cell)
        if number := numeral(text):
            return repr(number.value("."))
        return squashed(text) or text  # A sign such as “+” has no letters to compare.
