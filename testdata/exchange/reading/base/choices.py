"""What the user can decide about a file, and how the reader asks for a decision."""

from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.limits import UnreadableError

NO_SHEET = "/"
ALL_SHEETS = "*"
"""No sheet can have either name. The second reads every sheet that holds profiles."""


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open, and that the reader will not decide by itself."""

    choice: str
    """The attribute of `Choices`, or else of `Destination`, that takes the answer."""
    text: str
    answers: dict[str, str]
    """Each possible answer with its label; empty when the answer is a typed number."""
    key: str = ""
    """The field, word or column that is asked about, if the choice is made for each one."""
    column: str = ""
    """The letter of a column whose field is asked for. The answers are then fields, or ""."""


@dataclass(frozen=True)
class Choices:
    """The reader detects or asks for each choice that is left empty. All are stored as JSON."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    """A name from `delimited.SEPARATORS`."""
    header_row: int | None = None
    """Counted from 1; 0 when the table has no header."""
    skip_rows: list[int] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    """Column letter or header → field, or "" to ignore the column."""
    units: dict[str, str] = field(default_factory=dict)
    """Field → the code of the unit that its column is in."""
    measures: dict[str, str] = field(default_factory=dict)
    """Field of an amplitude → what its column holds: "amplitude", "range" or "maximum"."""
    signs: dict[str, str] = field(default_factory=dict)
    """Field → "keep", or "reverse" if its column states compression as positive."""
    decimal_mark: str | None = None
    """Either "." or ",", for numbers that can be read both ways."""
    decimal_marks: dict[str, str] = field(default_factory=dict)
    """Field → the decimal mark of its column."""
    date_order: str | None = None
    """Either "dmy" or "mdy"."""
    flag_means: str | None = None
    """Either "runout" or "fracture": what 1 stands for in a 0/1 outcome column."""
    outcome_words: dict[str, str] = field(default_factory=dict)
    """A word in the outcome column → "fracture", "runout" or "invalid"."""
    base_cycles: float | None = None
    conditions_sheet: str | None = None
    """The sheet that describes each series, or NO_SHEET to join none."""
    keep_unknown: bool = False
    """Whether the columns that no field takes go into the notes."""
    groups: dict[str, str] = field(default_factory=dict)
    """Column letter or header → "split" if its values tell series apart, or else "pool"."""
    blanks: dict[str, str] = field(default_factory=dict)
    """Field of a condition → "fill" its empty cells from other rows, or keep those rows "apart"."""
    unlikely: str | None = None
    """The word "keep" confirms stresses that no metal is known to bear."""


def one_of(answer: str, possible: dict[str, Any] | list[str]) -> str:
    """The user's answer, if it is possible."""
    if answer not in possible:
        raise UnreadableError(
            _("“%(answer)s” is not a possible choice. Choose one of: %(possible)s.")
            % {"answer": answer, "possible": ", ".join(f"“{each}”" for each in possible)}
        )
    return answer


class UndecidedError(Exception):
    """A step cannot go on without an answer."""

    def __init__(self, *questions: Question) -> None:
        super().__init__(questions[0].text)
        self.questions = questions
