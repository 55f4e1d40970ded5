"""Converts a numeric column to the base unit of its quantity."""

import math
import re
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, PerCent, text_of
from testdata.exchange.reading.base.choices import Choices, Question, UndecidedError, one_of
from testdata.exchange.reading.base.numbers import Numeral, not_a_number
from testdata.exchange.reading.base.results import EXPORT_MARK, ParsedTable, Row
from testdata.exchange.reading.columns.mapping import Mapped
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.loads import MEASURE_LABELS, STRESS
from testdata.exchange.reading.kinds.units import COUNT, PLAIN, Dimension, Unit
from testdata.exchange.reading.phrases.headers import units_in
from testdata.exchange.reading.phrases.signs import SIGNS, stated_sign
from testdata.exchange.reading.values.amounts import Amount, Amounts, decimal_mark


@dataclass(frozen=True)
class Context:
    """What converting a column needs to know about the rest of the file."""

    kind: Kind
    choices: Choices
    parsed: ParsedTable
    preamble: str
    marks: set[str]


class Measures:
    """Settles a column's unit and decimal mark, or raises UndecidedError; then converts cells."""

    def __init__(
        self, mapped: Mapped, dimension: Dimension, amounts: Amounts, context: Context
    ) -> None:
        self.mapped, self.dimension, self.amounts, self.context = (
            mapped,
            dimension,
            amounts,
            context,
        )
        self.key = mapped.match.field.key
        self.keeps_spread = self.key == "stress_mpa" and "uncertainty_mpa" in context.kind.by_key
        stated = self._stated_unit()
        self.unit = stated or self._assumed_unit()
        mapped.column.unit = self.unit.code
        self.factor = 0.5 if self._is_range() else 1
        self.mark = decimal_mark(
            mapped, amounts, context.marks, context.choices, context.parsed.warnings
        )
        if dimension.signed and self._is_reversed():
            self.factor *= -1
        self._check_unit(stated=stated is not None)
        if not self.keeps_spread and any(amount.spread for amount in amounts.values()):
            self._warn(_("In column %(column)s the uncertainties after ± were ignored."))

    def __call__(self, cell: Cell) -> Row:
        if (amount := self.amounts.get(cell)) is None:
            raise ValueError(not_a_number(text_of(cell)))
        value = self._converted(amount.value, amount.unit)
        if fault := self._fault(cell, amount, value):
            raise ValueError(fault % {"text": text_of(cell), "unit": self.unit.label})
        row: Row = {self.key: value}
        if self.key == STRESS.amplitude and self.factor == 0.5:
            row[STRESS.range] = 2 * value
        if amount.is_lower_bound:
            row["outcome"] = "runout"
        if amount.spread and self.keeps_spread:
            row["uncertainty_mpa"] = abs(self._converted(amount.spread))
        return row

    def _fault(self, cell: Cell, amount: Amount, value: float) -> str | None:
        if not math.isfinite(value):
            return _("“%(text)s” is too large in %(unit)s. Check the value and the unit.")
        if value < 0 and not self.dimension.signed:
            return _("“%(text)s” is negative. Enter zero or more.")
        if amount.unit not in (None, self.unit) and not isinstance(cell, PerCent):
            return _("“%(text)s” is not in %(unit)s. Use one unit in a column.")
        if amount.is_lower_bound and self.key != "cycles":
            return _("“%(text)s” is only a bound. Enter the value itself.")
        return None

    def _converted(self, number: Numeral, unit: Unit | None = None) -> float:
        value, to_base = number.value(self.mark), (unit or self.unit).to_base
        if to_base == 1:
            return value * self.factor + 0.0  # adding zero turns -0 into 0
        try:
            value = to_base(value) if callable(to_base) else value * to_base
        except OverflowError:
            return math.inf
        return float(f"{value * self.factor + 0.0:.14g}")  # 100 µm is exactly 0.1 mm

    def _stated_unit(self) -> Unit | None:
        match = self.mapped.match
        if code := self.context.choices.units.get(self.key):
            return self.dimension.by_code[one_of(code, self.dimension.by_code)]
        if match.remark:
            raise self._ask(
                _(
                    "In column %(column)s, “%(remark)s” is not a known unit of “%(field)s”. "
                    "Choose the unit, or ignore the column if it holds something else."
                )
            )
        in_cells = {amount.unit for amount in self.amounts.values()}
        if match.unit in (None, COUNT.base) and len(in_cells) == 1:
            return in_cells.pop() or match.unit
        return match.unit

    def _assumed_unit(self) -> Unit:
        """The base unit, unless the title or a related column speaks of another."""
        related = [c for c in self.context.parsed.columns if c.field == "stress_mpa" and c.unit]
        if self.key == "uncertainty_mpa" and related:
            return self.dimension.by_code[str(related[0].unit)]
        title = "" if self.mapped.match.field.borrowed else self.context.preamble
        around = f"{title} {self.mapped.column.header}"
        if (
            units_in(around, self.dimension) - {self.dimension.base}
            or not self.dimension.has_default
        ):
            raise self._ask(_("The unit of column %(column)s is not clear. Choose it."))
        return self.dimension.base

    def _check_unit(self, *, stated: bool) -> None:
        # A workbook that has lost its formats holds 0.005 for 0.5%, whatever its header says.
        parsed = self.context.parsed
        formatted = any(isinstance(cell, PerCent) for cell in self.amounts)
        suspect = self.unit.code == "%" and parsed.sheet and not formatted
        if (
            not stated or (suspect and not parsed.column_of(EXPORT_MARK))
        ) and self.key not in self.context.choices.units:
            values = (abs(self._converted(a.value, a.unit)) for a in self.amounts.values())
            low, high = self.dimension.usual
            if (largest := max(values, default=0)) and not low <= largest <= high:
                raise self._ask(
                    _(
                        "The values in column %(column)s are unusual for “%(field)s”. "
                        "Put the unit in the header, or choose it."
                    )
                )
        header = self.mapped.column.header
        named = str(self.unit.label) in re.findall(r"\w+", header)  # as in “Hardness (HRC)”
        if self.unit is not self.dimension.base:
            self._warn(_("Column %(column)s was converted from %(unit)s to %(base)s."))
        elif not stated and header and not named and self.unit not in (PLAIN, COUNT.base):
            self._warn(_("Column %(column)s names no unit and was read in %(unit)s."))

    def _is_range(self) -> bool:
        match = self.mapped.match
        if "range" not in match.field.hints:
            return False
        chosen = self.context.choices.measures.get(self.key)
        measure = chosen or ("range" if "range" in match.hints else "amplitude")
        self.mapped.column.measure = one_of(measure, MEASURE_LABELS)
        if measure == "range":
            self._warn(_("Column %(column)s holds ranges, which were halved to give amplitudes."))
        elif not chosen and match.hints == {"vague"}:
            self._warn(_("Column %(column)s was read as amplitudes, not ranges or maxima."))
        return measure == "range"

    def _is_reversed(self) -> bool:
        column = self.mapped.column
        if self.mapped.match.field.borrowed:
            return False
        title = self.context.preamble if self.key.endswith("_mpa") else ""
        values = (amount.value.value(self.mark) for amount in self.amounts.values())
        sign = self.context.choices.signs.get(self.key) or stated_sign(column.header, title, values)
        if sign is None:
            text = _("The sign of compression in column %s is not clear. Choose it.") % column
            answers = {each: str(label) for each, label in SIGNS.items()}
            raise UndecidedError(Question("signs", text, answers, self.key))
        column.sign = one_of(sign, SIGNS)
        if sign == "reverse":
            self._warn(_("The signs in column %(column)s were reversed. Compression is negative."))
        return sign == "reverse"

    def _ask(self, text: str) -> UndecidedError:
        match = self.mapped.match
        text %= {"column": self.mapped.column, "remark": match.remark, "field": match.field.label}
        answers = {unit.code: str(unit.label) for unit in self.dimension.units}
        return UndecidedError(Question("units", text, answers, self.key))

    def _warn(self, text: str) -> None:
        units = {"unit": self.unit.label, "base": self.dimension.base.label}
        self.context.parsed.warnings.append(text % {"column": self.mapped.column, **units})
