"""Converts each mapped column, and gathers the values by row."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.engineering import composition
from testdata.engineering.checks import InputError
from testdata.engineering.properties.stated import SIGNS
from testdata.exchange.reading.base.cells import (
    Cell,
    fault_of,
    is_placeholder,
    text_of,
    unguarded,
)
from testdata.exchange.reading.base.choices import Choices, UndecidedError
from testdata.exchange.reading.base.numbers import numeral
from testdata.exchange.reading.base.replicates import pieces_of
from testdata.exchange.reading.base.results import ParsedTable, Problem, Row, went_to_notes
from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.columns.lookalikes import element_of
from testdata.exchange.reading.columns.mapped import Mapped
from testdata.exchange.reading.columns.mapping import notes_field
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.units import Dimension
from testdata.exchange.reading.kinds.vocabulary import ROOM_TEMPERATURE
from testdata.exchange.reading.layout.body import Body
from testdata.exchange.reading.phrases import descriptions
from testdata.exchange.reading.values.amounts import Amounts, amounts_of, proven_marks
from testdata.exchange.reading.values.dates import date_reader
from testdata.exchange.reading.values.measures import Context, Measures
from testdata.exchange.reading.values.outcomes import outcome_reader
from testdata.exchange.reading.values.results import number_by_number, results_in, takes_results

Converter = Callable[[Cell], Row]
"""Gives the fields that a cell fills, or raises ValueError with the cause."""
DECISIVE = ("stress_ratio", "temperature_c")
"""Without these a test would be pooled with unlike ones, so a faulty cell stops the import."""
ROOM_TEMPERATURE_C = 20.0


@dataclass
class Values:
    """What the columns give for each data row."""

    rows: list[Row]
    replicates: list[list[Row]]
    """The values that belong to the first specimen of each row, to the second, and so on."""


def convert_columns(
    body: Body,
    mapped_columns: list[Mapped],
    kind: Kind,
    choices: Choices,
    parsed: ParsedTable,
    progress: Callable[[float], None],
) -> Values:
    """A column that needs an answer adds its question, and the others are still converted."""
    filled = [mapped for mapped in mapped_columns if mapped.distinct]
    amounts = {
        mapped.column.letter: _amounts(mapped, mapped.match.field.dimension, body)
        for mapped in filled
        if mapped.match.field.dimension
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
    return Values(rows, list(replicates.values()))


def _amounts(mapped: Mapped, dimension: Dimension, body: Body) -> Amounts:
    if takes_results(mapped):
        mapped = number_by_number(mapped)
    return amounts_of(mapped, dimension, body.remarks.values())


def _any_comma(amounts: dict[str, Amounts]) -> bool:
    return any("," in str(cell) for column in amounts.values() for cell in column)


def _converter(mapped: Mapped, amounts: Amounts, context: Context) -> Converter:
    key = mapped.match.field.key
    warnings = context.parsed.warnings
    if mapped.column.is_note:
        return lambda cell: {key: _as_note(mapped, cell)}
    if "element" in mapped.match.hints:
        return lambda cell: {key: _share(mapped.column.header, cell)}
    match mapped.match.field.holds:
        case Dimension() as dimension if key == "temperature_c":
            return _temperature_reader(Measures(mapped, dimension, amounts, context))
        case Dimension() as dimension if takes_results(mapped):
            measures = Measures(mapped, dimension, amounts, context)
            return lambda cell: results_in(cell, measures)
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
    return _text_reader(key, from_workbook=context.parsed.sheet is not None)


def _temperature_reader(measures: Measures) -> Converter:
    def convert(cell: Cell) -> Row:
        if ROOM_TEMPERATURE.get(cell):
            return {measures.key: ROOM_TEMPERATURE_C}
        return measures(cell)

    return convert


def _text_reader(key: str, from_workbook: bool) -> Converter:
    def convert(cell: Cell) -> Row:
        # Only exports to text are guarded against formulas; a workbook stores text as text.
        if not from_workbook:
            cell = unguarded(cell)
        text = text_of(cell)
        return {key: text} if text else {}

    return convert


def _as_note(mapped: Mapped, cell: Cell) -> str:
    return f"{mapped.column.header or mapped.column.letter}: {text_of(cell)}"


def _share(header: str, cell: Cell) -> str:
    """One element of a composition. No share is large enough to have grouped thousands."""
    symbol, unit = element_of(header) or ("", "")
    text = text_of(cell).removesuffix("%").replace(",", ".")
    pieces = pieces_of(text)
    sign = ""
    if len(pieces) == 1 and pieces[0].bound and not pieces[0].spread:
        sign, text = SIGNS[pieces[0].bound], pieces[0].value
    if number := numeral(text):
        per_cent = number.value(".")
        if unit.casefold() == "ppm":
            per_cent /= 1e4
        text = f"{per_cent:.10f}".rstrip("0").rstrip(".")
    try:
        return composition.written(composition.read(f"{symbol} {sign}{text}"))
    except InputError as error:
        raise ValueError(error.message) from None


def _converted(
    mapped: Mapped, convert: Converter, notes: Field | None, parsed: ParsedTable
) -> dict[Cell, Row | str]:
    """Each distinct cell's fields, or what is wrong with it."""
    results: dict[Cell, Row | str] = {"": {}}
    is_free_text = mapped.match.field.holds == "text"
    implied: Row = dict(mapped.match.implies)
    causes = []
    for cell in mapped.distinct:
        try:
            results[cell] = fault_of(cell, is_free_text=is_free_text) or convert(cell) | implied
        except ValueError as error:
            if is_placeholder(cell):
                results[cell] = {}
                parsed.warnings.append(
                    _("In column %(column)s, “%(text)s” was read as an empty cell.")
                    % {"column": mapped.column, "text": cell}
                )
            elif notes and _may_go_to_notes(mapped):
                results[cell] = {notes.key: _as_note(mapped, cell)}
                causes.append(error)
            else:
                results[cell] = str(error)
    if causes:
        parsed.warn(went_to_notes(mapped.column, causes[0]))
    return results


def _may_go_to_notes(mapped: Mapped) -> bool:
    """Whether a faulty cell of this column is too unimportant to stop the import."""
    field = mapped.match.field
    if "element" in mapped.match.hints:
        return True
    return field.borrowed and (mapped.column.is_joined or field.key not in DECISIVE)


def _fill(
    rows: list[Row],
    numbers: list[int],
    mapped: Mapped,
    results: dict[Cell, Row | str],
    parsed: ParsedTable,
) -> None:
    contradiction = _("“%(text)s” contradicts another cell of this row. Correct one of them.")
    for number, row, cell in zip(numbers, rows, mapped.cells, strict=True):
        result = results[cell]
        if isinstance(result, str):
            parsed.problems.append(Problem(result, number, mapped.column))
            continue
        for key, value in result.items():
            if key not in row:
                row[key] = value
            elif key == "composition":
                row[key] = f"{row[key]}, {value}"
            elif key.endswith("notes"):
                row[key] = f"{row[key]}\n{value}"
            elif row[key] != value:
                message = contradiction % {"text": text_of(cell)[:80]}
                parsed.problems.append(Problem(message, number, mapped.column))
