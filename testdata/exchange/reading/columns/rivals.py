"""Several columns that could hold one field: the reader takes the right one, or asks."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, is_number, listed, number_in
from testdata.exchange.reading.base.choices import Question
from testdata.exchange.reading.base.results import Column, ParsedTable
from testdata.exchange.reading.columns.mapped import Filled, Guesses, Mapped
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.units import Unit
from testdata.exchange.reading.phrases.headers import speaks_of
from testdata.exchange.reading.phrases.titles import component_in

_CORRECTED = re.compile(
    r"corr(?:ect|\b|_)|korr|adjust|compensat|actual|\btrue|tatsächl|\bwahre"
    r"|исправл|скоррект|корр|поправк|фактич|истинн|виправл|скориг",
    re.IGNORECASE,
)
_UNCORRECTED = re.compile(
    r"un-?[ck]orr|(?:not|non|no|without|before|ohne|vor)\W+[ck]orr"
    r"|\b(?:не|без|до) ?(?:испр|скор|корр|попр|випр)",
    re.IGNORECASE,
)
_COMPARED_ROWS = 200


def is_corrected(header: str) -> bool:
    return bool(_CORRECTED.search(header)) and not _UNCORRECTED.search(header)


def prefer_corrected(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """A profile is the stress after its correction for the removed layers, not that as measured."""
    if "stress_component" not in kind.by_key:
        return guesses
    stresses = [
        index
        for index, guess in guesses.items()
        if guess and guess.field.key == "stress_mpa" and not guess.remark and index < len(headers)
    ]
    corrected = [i for i in stresses if is_corrected(headers[i]) and any(columns[i])]
    components = {component_in(headers[index]) for index in corrected}
    settled = dict(guesses)
    for index in stresses:
        if index not in corrected and component_in(headers[index]) in components:
            settled[index] = None
    return settled


def best_of(candidates: list[Mapped], parsed: ParsedTable) -> Mapped | None:
    """The column to read for a field. It is None if there is none, or the user must choose."""

    def rank(mapped: Mapped) -> tuple[bool, ...]:
        return bool(mapped.column.samples), *mapped.match.rank

    best = max(candidates, key=rank)
    if not best.column.samples:
        return best
    field = best.match.field
    alike = [best, *(each for each in candidates if each is not best and _restates(each, best))]
    rivals = [each for each in candidates if rank(each) == rank(best) and each not in alike]
    if len(alike) == 1 and _is_logarithm(best):
        # A logarithm is made from another column. If it does not fit that one, something is amiss.
        rivals = [each for each in candidates if each is not best and each.column.samples]
    if rivals:
        if not (field.borrowed and best.match.is_vague):
            ask_which(field, [each.column for each in (*alike, *rivals)], parsed)
        return None
    finest = min(alike, key=_resolution)
    if len(alike) > 1:
        text = _("The columns %(columns)s say the same. The more exact one, %(column)s, was read.")
        columns = listed(each.column for each in alike)
        parsed.warn(text % {"columns": columns, "column": finest.column})
    return finest


def corrections_of(mapped: Mapped, others: list[Filled]) -> list[Column]:
    """The columns whose header, though not understood, speaks of corrected values of this one."""
    if is_corrected(mapped.column.header):
        return []
    return [
        other.column
        for other in others
        if is_corrected(other.column.header)
        and speaks_of(other.column.header, mapped.match.field)
        and any(map(is_number, other.column.samples))
    ]


def ask_which(field: Field, columns: list[Column], parsed: ParsedTable) -> None:
    columns = sorted(columns, key=parsed.columns.index)
    text = _("The columns %(columns)s could each hold “%(field)s”. Choose one.")
    text %= {"columns": listed(columns), "field": field.label}
    parsed.questions.append(Question("columns", text, answers_for(columns), field.key))


def answers_for(columns: list[Column]) -> dict[str, str]:
    return {column.letter: column.header or listed(column.samples) for column in columns}


def _is_logarithm(mapped: Mapped) -> bool:
    return mapped.match.unit is not None and mapped.match.unit.code == "lg"


def _restates(one: Mapped, other: Mapped) -> bool:
    """Whether two columns hold the same numbers, but for their unit and their rounding."""
    units = _unit(one), _unit(other)
    if units[0] is None or units[1] is None or units[0] is units[1]:
        return False
    if one.match.remark or other.match.remark or "crack" in one.match.hints ^ other.match.hints:
        return False
    pairs = list(zip(one.cells, other.cells, strict=True))[:_COMPARED_ROWS]
    for cell, other_cell in pairs:
        if (cell == "") != (other_cell == ""):
            return False
        ranges = _rounded_from(cell, units[0]), _rounded_from(other_cell, units[1])
        overlaps = (
            low <= other_high and other_low <= high
            for low, high in ranges[0]
            for other_low, other_high in ranges[1]
        )
        if cell != "" and not any(overlaps):
            return False
    return True


def _resolution(mapped: Mapped) -> float:
    """How coarsely the column is rounded, in the field's own unit."""
    unit = _unit(mapped)
    if unit is None:
        return 0
    cells = mapped.cells[:_COMPARED_ROWS]
    widths = [high - low for cell in cells for low, high in _rounded_from(cell, unit)]
    if _is_logarithm(mapped):
        return math.inf  # However many digits it has, it was made from the other column.
    return min(widths, default=math.inf)


def _rounded_from(cell: Cell, unit: Unit) -> list[tuple[float, float]]:
    """The range of values, in the base unit, that the cell may stand for by each decimal mark."""
    ranges = []
    for number in {number_in(cell, "."), number_in(cell, ",")}:
        if number is None or not abs(number) < 1e30:
            continue
        last_digit = int(Decimal(f"{number:.6g}").normalize().as_tuple().exponent)
        half_step = 0.501 * 10.0**last_digit
        ranges.append((unit.in_base(number - half_step), unit.in_base(number + half_step)))
    return ranges


def _unit(mapped: Mapped) -> Unit | None:
    dimension = mapped.match.field.dimension
    if dimension is None:
        return None
    return mapped.match.unit or dimension.base
