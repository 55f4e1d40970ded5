"""A column of the table together with the field that it was matched to."""

from dataclasses import dataclass

from django.utils.functional import cached_property

from testdata.exchange.reading.base.cells import Cell
from testdata.exchange.reading.base.results import Column
from testdata.exchange.reading.kinds.vocabulary import OUTCOMES
from testdata.exchange.reading.phrases.headers import Match

Guesses = dict[int, Match | None]
"""What each column seems to hold, by its index."""

BY_CONTENT = frozenset({"content"})
"""The hints of a column that was matched by the words in it, and not by its header."""


@dataclass
class Filled:
    """A column with its cells, one for each data row."""

    column: Column
    cells: list[Cell]

    @cached_property
    def distinct(self) -> list[Cell]:
        return [cell for cell in dict.fromkeys(self.cells) if cell != ""]


@dataclass
class Mapped(Filled):
    """A column that is read as a field."""

    match: Match

    @property
    def holds_remarks(self) -> bool:
        """Whether it gives outcomes only in passing, and never calls a test a fracture."""
        if self.match.hints != BY_CONTENT:
            return False
        return "fracture" not in map(OUTCOMES.get, self.distinct)


@dataclass
class ColumnMap:
    mapped: list[Mapped]
    """The columns to read, in the order of the kind's fields."""
    unknown: list[Filled]
    """The columns that fit no field, and about which the user has said nothing."""
