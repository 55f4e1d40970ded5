"""The result of reading a table."""

from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.choices import Question

EXPORT_MARK = "synthetic"
"""The field that every row of an export fills, and by which an export is known."""

Value = str | float | int | bool
Row = dict[str, Value]


class RepeatedRowNumber(int):
    """The row number of a further specimen from the same row of the file.

    It prints and sorts as that number, but equals only itself, so that rows can be kept in a
    dictionary by their numbers.
    """

    __slots__ = ()
    __hash__ = object.__hash__

    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other


@dataclass(frozen=True, slots=True)
class Problem:
    message: str
    row: int | None = None
    """Counted from 1. It is None if the problem concerns the whole file."""
    column: "Column | None" = None

    def __post_init__(self) -> None:
        if isinstance(self.row, RepeatedRowNumber):
            object.__setattr__(self, "row", int(self.row))

    def __str__(self) -> str:
        if self.row is None:
            return self.message
        if self.column:
            text = _("Row %(row)d, column %(column)s: %(message)s")
        else:
            text = _("Row %(row)d: %(message)s")
        return text % {"row": self.row, "column": self.column, "message": self.message}


@dataclass
class Column:
    letter: str
    header: str
    samples: list[str]
    field: str | None = None
    """None when the column is ignored."""
    unit: str | None = None
    measure: str | None = None
    """What a column that was taken for an amplitude holds: "amplitude" or "range"."""
    is_joined: bool = False
    """Whether it comes from the sheet that describes the series."""
    is_note: bool = False
    """Whether it goes into the notes under its header."""
    sign: str | None = None
    """Either "keep" or "reverse", where values can be negative."""

    def __str__(self) -> str:
        return f"{self.letter} “{self.header}”" if self.header else self.letter


@dataclass
class ParsedTable:
    """Filled as far as the reader got. Store the rows only when it is `ready`."""

    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    conditions_sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    title_loading: str = ""
    """The mode of loading that the lines above the header speak of. It is too unsure to store."""
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    """Empty while a question is open. A cell that is empty or has a problem is left out."""
    row_numbers: list[int] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    @property
    def ready(self) -> bool:
        return not (self.questions or self.problems)

    @property
    def is_export(self) -> bool:
        """An export says exactly what was stored, so nothing in it is guessed at."""
        return self.column_of(EXPORT_MARK) is not None

    def column_of(self, key: str) -> Column | None:
        return next((column for column in self.columns if column.field == key), None)


def add_note(values: dict[str, Any], key: str, text: str) -> None:
    """Add a line to the notes that a row, or a record's values, hold under `key`."""
    values[key] = "\n".join(filter(None, [values.get(key), text]))


def went_to_notes(column: object, cause: object) -> str:
    message = _("Cells of column %(column)s went into the notes. %(cause)s")
    return message % {"column": column, "cause": cause}
