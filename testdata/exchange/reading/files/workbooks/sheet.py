"""A sheet of any workbook format, built from its filled cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import Cell, Corrected, listed


@dataclass
class Budget:
    """Counts the cells of all sheets together, including the gaps within each row."""

    cells: int = 0

    def spend(self, cells: int) -> None:
        self.cells += cells
        if self.cells > limits.MAX_CELLS:
            limits.check_size(cells=self.cells)


@dataclass
class Sheet:
    """Rows and columns are counted from 0. A row ends at its last filled cell."""

    name: str
    hidden: bool
    budget: Budget
    grid: list[Sequence[Cell]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    struck_rows: list[range] = field(default_factory=list)
    """Those with a cell that is struck through, which labs do to a test that does not count."""
    far_cells: list[str] = field(default_factory=list)
    """The addresses of stray cells to the right of the widest table that can be read."""

    def add_row(self, index: int, cells: dict[int, Cell], repeat: int = 1) -> None:
        """Adds the filled cells of a row, given by column. Rows must come from top to bottom."""
        if max(cells, default=0) >= limits.MAX_COLUMNS:
            limits.check_size(columns=len(cells))
            for column in [column for column in cells if column >= limits.MAX_COLUMNS]:
                self.far_cells.append(f"{get_column_letter(column + 1)}{index + 1}")
                del cells[column]
        if not cells:
            return
        if index < len(self.grid):
            raise ValueError("The rows are out of order.")
        if index + repeat > limits.LAST_SHEET_ROW:
            limits.check_size(rows=index + repeat)
        row: list[Cell] = [""] * (max(cells) + 1)
        for column, cell in cells.items():
            row[column] = cell
        self.budget.spend(index - len(self.grid) + len(row) * repeat)
        empty_rows = index - len(self.grid)
        self.grid += [()] * empty_rows
        self.grid += [row] * repeat

    def merge(self, rows: range, columns: range) -> None:
        """Shows a merged cell's value in each row that has other values, and hides what it covers.

        A row with nothing else in it stays empty, or a test on a double-height line would count
        twice.
        """
        rows = range(rows.start, min(rows.stop, len(self.grid)))
        left = columns.start
        if not rows or left >= limits.MAX_COLUMNS:
            return
        value = next(iter(self.grid[rows.start][left : left + 1]), "")
        for index in rows:
            row = self.grid[index]
            self.budget.spend(1)
            if index == rows.start or row:
                row = [*row, *[""] * (left + 1 - len(row))]
                covered = len(row[left : columns.stop])
                row[left : columns.stop] = [value, *[""] * (covered - 1)]
                self.grid[index] = row

    def warnings(self) -> list[str]:
        """Says where the table that is read differs from the one on the screen."""
        height = len(self.grid)
        width = max(map(len, self.grid), default=0)
        corrected = [
            f"{get_column_letter(column)}{number}"
            for number, row in enumerate(self.grid, 1)
            for column, cell in enumerate(row, 1)
            if isinstance(cell, Corrected)
        ]
        rows = [i + 1 for i in _within(self.hidden_rows, height) if self.grid[i]]
        struck = [i + 1 for i in _within(self.struck_rows, height) if self.grid[i]]
        columns = [get_column_letter(i + 1) for i in _within(self.hidden_columns, width)]
        texts = {
            _("These rows are hidden in the sheet, but were read: %s."): rows,
            _("These columns are hidden in the sheet, but were read: %s."): columns,
            _(
                "These rows are struck through in the sheet, but were read: %s. "
                "Skip them if they do not count."
            ): struck,
            _("The struck-out text in these cells was left out: %s."): corrected,
            _("These cells lie far outside the table and were ignored: %s."): self.far_cells,
        }
        return [text % listed(places, 20) for text, places in texts.items() if places]


def _within(spans: list[range], end: int) -> list[int]:
    return sorted({i for span in spans for i in range(max(span.start, 0), min(span.stop, end))})
