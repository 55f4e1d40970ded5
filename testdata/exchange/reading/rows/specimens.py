"""Turns a row that stands for several specimens into one row for each."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from testdata.exchange.reading.base import limits
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import ParsedTable, Problem, RepeatedRowNumber, Row
from testdata.exchange.reading.columns.counts import (
    FRACTURES,
    MAX_COUNT,
    OUTCOME_COUNTS,
    RUNOUTS,
    TOTAL,
)

_COUNTS = (TOTAL.key, *OUTCOME_COUNTS)


def one_row_each(
    rows: list[Row], numbers: list[int], replicates: Iterable[list[Row]], parsed: ParsedTable
) -> tuple[list[Row], list[int]]:
    """The rows and their numbers. Each replicate gives its own fields for every row."""
    replicates = list(replicates)
    counted = {column.field for column in parsed.columns}.intersection(_COUNTS)
    if not replicates and not counted:
        return rows, numbers
    _drop_shared_lives(rows, counted, parsed)
    faulty = {problem.row for problem in parsed.problems}
    holds_profiles = parsed.column_of("depth_mm") is not None  # Its replicates are no tests.
    tests: list[Row] = []
    places: list[int] = []
    for number, row, *own in zip(numbers, rows, *replicates, strict=True):
        try:
            outcomes = [{}] if number in faulty else _counted(row, counted)
        except ValueError as error:
            parsed.problems.append(Problem(str(error), number))
            outcomes = [{}]
        shared = {key: value for key, value in row.items() if key not in _COUNTS}
        filled = [values for values in own if values] or [{}]
        group = [shared | values | outcome for values in filled for outcome in outcomes]
        for place, test in enumerate(group, 1):
            if len(group) > 1 and "specimen" in shared and not holds_profiles:
                test["specimen"] = f"{shared['specimen']}-{place}"
            if place == 1:
                places.append(number)
            else:
                places.append(RepeatedRowNumber(number))
        tests += group
        limits.check_size(rows=len(tests))
    if not tests:
        raise limits.UnreadableError(_("Every count is zero, so the table holds no tests."))
    if holds_profiles:
        return tests, places
    columns = [
        column
        for column in parsed.columns
        if column.field in _COUNTS or (replicates and column.field in ("cycles", "outcome"))
    ]
    parsed.warnings.append(
        _(
            "By the columns %(columns)s, the rows give one test for each specimen, %(count)d in "
            "all. Their order may not be the order of testing."
        )
        % {"columns": listed(columns), "count": len(tests)}
    )
    return tests, places


def _counted(row: Row, counted: set[str | None]) -> list[Row]:
    """What the counts say about each of the row's specimens."""
    counts = {key: float(row[key]) for key in _COUNTS if key in row}
    if not all(count.is_integer() and 0 <= count <= MAX_COUNT for count in counts.values()):
        raise ValueError(_("A count of specimens must be a whole number from 0 to %d.") % MAX_COUNT)
    if not counts or counted == {TOTAL.key}:
        return [{}] * int(counts.get(TOTAL.key, 1))
    known = sum(counts.get(key, 0) for key in OUTCOME_COUNTS)
    rest = counts.get(TOTAL.key, known) - known
    for key in OUTCOME_COUNTS.keys() - counted:
        if TOTAL.key not in counts:
            raise ValueError(_("Count both the fractures and the run-outs, or give their total."))
        counts[key] = rest  # The outcome that has no column takes the rest of the total.
        rest = min(rest, 0)
    if rest:
        raise ValueError(_("The fractures and run-outs do not add up to the number of specimens."))
    return [
        {"outcome": outcome}
        for key, outcome in OUTCOME_COUNTS.items()
        for _specimen in range(int(counts.get(key, 0)))
    ]


def _drop_shared_lives(rows: list[Row], counted: set[str | None], parsed: ParsedTable) -> None:
    """One life for a whole level is its base or a mean, which is no specimen's own life."""
    column = parsed.column_of("cycles")
    if column and counted - {TOTAL.key} and any(map(_has_both_outcomes, rows)):
        for row in rows:
            row.pop("cycles", None)
        text = _("Column %s was ignored, because fractures and run-outs cannot share one life.")
        parsed.warnings.append(text % column)


def _has_both_outcomes(row: Row) -> bool:
    counts = [float(row.get(field.key, 0)) for field in (FRACTURES, RUNOUTS)]
    return 0 < max(counts) < max(sum(counts), float(row.get(TOTAL.key, 0)))
