"""Turns the values of the columns into whole rows, and reports what a row lacks."""

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.base.results import ParsedTable, Problem, Row
from testdata.exchange.reading.columns.mapped import ColumnMap, Mapped
from testdata.exchange.reading.columns.mapping import usual_of
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.layout.body import Body
from testdata.exchange.reading.rows import series, titles
from testdata.exchange.reading.rows.blanks import settle_blanks
from testdata.exchange.reading.rows.cycles import settle_cycles
from testdata.exchange.reading.rows.groups import settle_groups
from testdata.exchange.reading.rows.moduli import settle_moduli
from testdata.exchange.reading.rows.specimens import one_row_each
from testdata.exchange.reading.values.conversion import Values
from testdata.exchange.reading.values.outcomes import fill_outcomes, warn_of_notes_that_void


def assemble_rows(
    values: Values,
    body: Body,
    columns: ColumnMap,
    kind: Kind,
    choices: Choices,
    parsed: ParsedTable,
) -> None:
    """Gives `parsed` its rows, unless it turns out that something must be asked first."""
    rows = values.rows
    if "series" in kind.by_key and not parsed.is_export:
        series.settle_names(rows, parsed)
        settle_blanks(rows, body.row_numbers, kind, choices, parsed)
        if "cycles" in kind.by_key:
            settle_moduli(rows, columns, choices, parsed)
        settle_groups(rows, columns, choices, parsed)
        if parsed.questions:
            return
    if "stress_component" in kind.by_key:
        titles.hoop_from_title(rows, body.preamble, parsed)
    rows, numbers = one_row_each(rows, body.row_numbers, values.replicates, parsed)
    series.name_parts(rows)
    for group in kind.required:  # Before outcomes are filled in, which would hide a missing life.
        if "cycles" not in group or parsed.column_of("cycles"):
            _require(group, rows, numbers, kind, parsed)
    _warn_of_missing_lives(rows, numbers, parsed)
    if "cycles" in kind.by_key:
        titles.conditions_from_title(rows, body.preamble, parsed)
        titles.conditions_from_headers(rows, parsed)
        settle_cycles(rows, numbers, parsed)
    if "result_origin" in kind.by_key:
        titles.temperature_from_title(rows, body.preamble, parsed)
    if "outcome" in kind.by_key and not any(map(_concerns_outcome, parsed.problems)):
        _settle_outcomes(rows, numbers, columns.mapped, choices, parsed)
        _require_in_all_or_none("outcome", rows, numbers, kind, parsed)
    _require_in_all_or_none("series", rows, numbers, kind, parsed)
    parsed.rows = rows
    parsed.row_numbers = numbers


def _settle_outcomes(
    rows: list[Row],
    numbers: list[int],
    mapped_columns: list[Mapped],
    choices: Choices,
    parsed: ParsedTable,
) -> None:
    from_remarks = any(mapped.holds_remarks for mapped in mapped_columns if mapped.distinct)
    fill_outcomes(rows, choices.base_cycles, parsed, from_remarks)
    warn_of_notes_that_void(rows, numbers, parsed)
    if any("crack" in mapped.match.hints for mapped in mapped_columns):
        for row in rows:  # The lives are those to a crack, as their header says.
            if row.get("outcome") == "fracture":
                row.setdefault("failure_criterion", "crack")


def _warn_of_missing_lives(rows: list[Row], numbers: list[int], parsed: ParsedTable) -> None:
    faulty = {problem.row for problem in parsed.problems}
    lifeless = {
        int(number): None
        for number, row in zip(numbers, rows, strict=True)
        if "cycles" not in row and row.get("outcome") in ("fracture", "runout")
    }
    if shown := listed(number for number in lifeless if number not in faulty):
        parsed.warnings.append(_("These rows give an outcome but no life: %s.") % shown)


def _concerns_outcome(problem: Problem) -> bool:
    return problem.column is not None and problem.column.field == "outcome"


def _require_in_all_or_none(
    key: str, rows: list[Row], numbers: list[int], kind: Kind, parsed: ParsedTable
) -> None:
    """A series or an outcome that some rows have cannot be guessed for the others."""
    if any(key in row for row in rows):
        _require((key,), rows, numbers, kind, parsed)


def _require(
    group: tuple[str, ...], rows: list[Row], numbers: list[int], kind: Kind, parsed: ParsedTable
) -> None:
    """Reports each row that has none of these fields, unless a faulty cell is the cause."""
    column = next((column for column in parsed.columns if column.field in group), None)
    reported = {p.row for p in parsed.problems if p.column is None or p.column.field in group}
    message = _("The row has no value for %(fields)s. Fill it in, or skip the row.") % {
        "fields": " / ".join(f"“{kind.by_key[key].label}”" for key in usual_of(group))
    }
    parsed.problems += [
        Problem(message, number, column)
        for number, row in zip(numbers, rows, strict=True)
        if row.keys().isdisjoint(group) and int(number) not in reported
    ]
