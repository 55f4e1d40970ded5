"""Converts mapped columns to typed rows, and reports problems by row and column."""

from collections import defaultdict
from collections.abc import Callable

from django.utils.translation import gettext as _

from testdata.engineering import composition
from testdata.engineering.checks import InputError
from testdata.exchange.reading.base.cells import (
    Cell,
    fault_of,
    is_placeholder,
    listed,
    text_of,
    unguarded,
)
from testdata.exchange.reading.base.choices import Choices, UndecidedError
from testdata.exchange.reading.base.numbers import numeral
from testdata.exchange.reading.base.results import ParsedTable, Problem, Row, went_to_notes
from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.columns.lookalikes import element_of
from testdata.exchange.reading.columns.mapping import Mapped, notes_field, usual_of
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.units import Dimension
from testdata.exchange.reading.kinds.vocabulary import ROOM_TEMPERATURE
from testdata.exchange.reading.layout.body import Body
from testdata.exchange.reading.phrases import descriptions
from testdata.exchange.reading.rows.blanks import carry_down
from testdata.exchange.reading.rows.cycles import settle_cycles
from testdata.exchange.reading.rows.specimens import one_row_each
from testdata.exchange.reading.rows.titles import conditions_from_title, hoop_from_title
from testdata.exchange.reading.values.amounts import Amounts, amounts_of, proven_marks
from testdata.exchange.reading.values.dates import date_reader
from testdata.exchange.reading.values.measures import Context, Measures
from testdata.exchange.reading.values.outcomes import (
    fill_outcomes,
    outcome_reader,
    warn_of_notes_that_void,
)

Converter = Callable[[Cell], Row]
"""Gives the fields that a cell fills, or raises ValueError with the cause."""
DECISIVE = ("stress_ratio", "temperature_c")
"""Without these a test would be pooled with unlike ones, so a faulty cell stops the import."""


def read_rows(
    body: Body,
    mapped_columns: list[Mapped],
    kind: Kind,
    choices: Choices,
    parsed: ParsedTable,
    progress: Callable[[float], None],
) -> None:
    filled = [mapped for mapped in mapped_columns if mapped.distinct]
    amounts = {
        s.column.letter: amounts_of(s, q, body.remarks.values())
        for s in filled
        if (q := s.match.field.dimension)
    }
    marks = set().union(*map(proven_marks, amounts.values()))
    if not marks and parsed.separator == "comma" and not _any_comma(amounts):
        marks = {"."}
    context = Context(kind, choices, parsed, body.preamble, marks)
    rows: list[Row] = [{} for _number in body.row_numbers]
    replicates: dict[int, list[Row]] = defaultdict(lambda: [{} for _number in body.row_numbers])
    for done, mapped in enumerate(filled):
        progress(done / len(filled))
        try:
            convert = _converter(mapped, amounts.pop(mapped.column.letter, {}), context)
        except UndecidedError as undecided:
            asked = {(each.choice, each.key) for each in parsed.questions}
            parsed.questions += [q for q in undecided.questions if (q.choice, q.key) not in asked]
        else:
            target = replicates[mapped.match.replicate] if mapped.match.replicate else rows
            results = _converted(mapped, convert, notes_field(kind, mapped.column), parsed)
            _fill(target, body.row_numbers, mapped, results, parsed)
    if parsed.questions:
        return
    if "series" in kind.by_key:
        carry_down(rows, parsed)
    if "stress_component" in kind.by_key:
        hoop_from_title(rows, body.preamble, parsed)
    rows, numbers = one_row_each(rows, body.row_numbers, replicates.values(), parsed)
    for group in kind.required:  # before outcomes are filled in, which would hide a missing life
        if "cycles" not in group or parsed.column_of("cycles"):
            _require(group, rows, numbers, kind, parsed)
    _warn_of_missing_lives(rows, numbers, parsed)
    if "cycles" in kind.by_key:
        conditions_from_title(rows, body.preamble, parsed)
        settle_cycles(rows, numbers, parsed)
    outcomes_faulty = any(map(_concerns_outcome, parsed.problems))
    if "outcome" in kind.by_key and not outcomes_faulty:
        fill_outcomes(rows, choices.base_cycles, parsed, any(m.holds_remarks for m in filled))
        warn_of_notes_that_void(rows, numbers, parsed)
    if any("crack" in mapped.match.hints for mapped in mapped_columns):
        for row in rows:
            if row.get("outcome") == "fracture":
                row.setdefault("failure_criterion", "crack")
    # A series or an outcome that some rows have cannot be guessed for the others.
    keys = ("series",) if outcomes_faulty else ("series", "outcome")
    for key in keys:
        if any(key in row for row in rows):
            _require((key,), rows, numbers, kind, parsed)
    parsed.rows, parsed.row_numbers = rows, numbers


def _warn_of_missing_lives(rows: list[Row], numbers: list[int], parsed: ParsedTable) -> None:
    faulty = {problem.row for problem in parsed.problems}
    lifeless = {
        int(number): None
        for number, row in zip(numbers, rows, strict=True)
        if "cycles" not in row and row.get("outcome") in ("fracture", "runout")
    }
    if shown := listed(number for number in lifeless if number not in faulty):
        parsed.warnings.append(_("These rows give an outcome but no life: %s.") % shown)


def _any_comma(amounts: dict[str, Amounts]) -> bool:
    return any("," in str(cell) for column in amounts.values() for cell in column)


def _concerns_outcome(problem: Problem) -> bool:
    return problem.column is not None and problem.column.field == "outcome"


def _converter(mapped: Mapped, amounts: Amounts, context: Context) -> Converter:
    key, warnings = mapped.match.field.key, context.parsed.warnings
    if mapped.column.is_note:
        return lambda cell: {key: _as_note(mapped, cell)}
    if "element" in mapped.match.hints:
        return lambda cell: {key: _share(mapped.column.header, cell)}
    match mapped.match.field.holds:
        case Dimension() as dimension if key == "temperature_c":
            measures = Measures(mapped, dimension, amounts, context)
            return lambda cell: {key: 20.0} if ROOM_TEMPERATURE.get(cell) else measures(cell)
        case Dimension() as dimension:
            return Measures(mapped, dimension, amounts, context)
        case Words() as words:
            return lambda cell: {key: descriptions.word(cell, words)}
        case "date":
            return date_reader(mapped, context.choices.date_order, warnings)
        case "outcome":
            return outcome_reader(mapped, context.choices, warnings)
        case "notch":
            return lambda cell: descriptions.notch(cell, warnings)
        case "loading":
            return lambda cell: descriptions.loading(cell, warnings)
    # Only exports to text are guarded against formulas; a workbook stores text as text.
    clean = unguarded if context.parsed.sheet is None else text_of
    return lambda cell: {key: text} if (text := text_of(clean(cell))) else {}


def _as_note(mapped: Mapped, cell: Cell) -> str:
    return f"{mapped.column.header or mapped.column.letter}: {text_of(cell)}"


def _share(header: str, cell: Cell) -> str:
    """One element of a composition. No share is large enough to have grouped thousands."""
    symbol, unit = element_of(header) or ("", "")
    text = text_of(cell).removesuffix("%").replace(",", ".")
    if number := numeral(text):
        text = f"{number.value('.') / (1e4 if unit.casefold() == 'ppm' else 1):.10f}".rstrip(
            "0"
        ).rstrip(".")
    try:
        return composition.written(composition.read(f"{symbol} {text}"))
    except InputError as error:
        raise ValueError(error.message) from None


def _converted(
    mapped: Mapped, convert: Converter, notes: Field | None, parsed: ParsedTable
) -> dict[Cell, Row | str]:
    """Each distinct cell's fields, or what is wrong with it."""
    results: dict[Cell, Row | str] = {"": {}}
    is_free_text = mapped.match.field.holds == "text"
    causes = []
    implied: Row = dict(mapped.match.implies)
    field = mapped.match.field
    is_lenient = field.borrowed and (mapped.column.is_joined or field.key not in DECISIVE)
    is_lenient |= "element" in mapped.match.hints
    for cell in mapped.distinct:
        try:
            results[cell] = fault_of(cell, is_free_text=is_free_text) or convert(cell) | implied
        except ValueError as error:
            if notes and is_lenient and not is_placeholder(cell):
                results[cell] = {notes.key: _as_note(mapped, cell)}
                causes.append(error)
                continue
            results[cell] = {} if is_placeholder(cell) else str(error)
            if not results[cell]:
                parsed.warnings.append(
                    _("In column %(column)s, “%(text)s” was read as an empty cell.")
                    % {"column": mapped.column, "text": cell}
                )
    if causes:
        parsed.warn(went_to_notes(mapped.column, causes[0]))
    return results


def _fill(
    rows: list[Row],
    numbers: list[int],
    mapped: Mapped,
    results: dict[Cell, Row | str],
    parsed: ParsedTable,
) -> None:
    contradiction = _("“%(text)s” contradicts another cell of this row. Correct one of them.")
    for number, row, cell in zip(numbers, rows, mapped.cells, strict=True):
        if isinstance(result := results[cell], str):
            parsed.problems.append(Problem(result, number, mapped.column))
            continue
        for key, value in result.items():
            if key in row and (key.endswith("notes") or key == "composition"):
                row[key] = (", " if key == "composition" else "\n").join(
                    [str(row[key]), str(value)]
                )
            elif row.setdefault(key, value) != value:
                message = contradiction % {"text": text_of(cell)[:80]}
                parsed.problems.append(Problem(message, number, mapped.column))


def _require(
    group: tuple[str, ...], rows: list[Row], numbers: list[int], kind: Kind, parsed: ParsedTable
) -> None:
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
