"""Converts a numeric column to the base unit of its quantity."""

import math
import re
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, Dressed, PerCent, text_of
from testdata.exchange.reading.base.choices import Choices, Question, UndecidedError, one_of
from testdata.exchange.reading.base.numbers import Numeral, not_a_number
from testdata.exchange.reading.base.results import ParsedTable, Row
from testdata.exchange.reading.columns.mapped import Mapped
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.loads import MEASURE_LABELS, STRESS
from testdata.exchange.reading.kinds.residual import UNCERTAINTY_OF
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
        self.mapped = mapped
        self.dimension = dimension
        self.amounts = amounts
        self.context = context
        self.key = mapped.match.field.key
        self.keeps_spread = UNCERTAINTY_OF.get(self.key) in context.kind.by_key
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
        amount = self.amounts.get(cell)
        if amount is None:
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
            row[UNCERTAINTY_OF[self.key]] = abs(self._converted(amount.spread))
        return row

    def _fault(self, cell: Cell, amount: Amount, value: float) -> str | None:
        if not math.isfinite(value):
            return _("“%(text)s” is too large in %(unit)s. Check the value and the unit.")
        if value < 0 and not self.dimension.signed:
            return _("“%(text)s” is negative. Enter zero or more.")
        if amount.unit not in (None, self.unit) and not self._may_differ_in_unit(cell):
            return _("“%(text)s” is not in %(unit)s. Use one unit in a column.")
        if amount.is_lower_bound and self.key != "cycles":
            return _("“%(text)s” is only a bound. Enter the value itself.")
        return None

    def _may_differ_in_unit(self, cell: Cell) -> bool:
        """A format may show small and large values in different units, unless that is overruled."""
        if isinstance(cell, Dressed):
            is_chosen = self.key in self.context.choices.units
            return not is_chosen and self.mapped.match.unit in (None, COUNT.base)
        return isinstance(cell, PerCent)

    def _converted(self, number: Numeral, unit: Unit | None = None) -> float:
        unit = unit or self.unit
        value = unit.in_base(number.value(self.mark)) * self.factor + 0.0  # -0 + 0 is 0
        if unit.to_base == 1:
            return value
        return float(f"{value:.14g}")  # 100 µm is exactly 0.1 mm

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
        is_header_silent = match.unit in (None, COUNT.base)
        self._check_formats(is_header_silent)
        in_cells = {amount.unit for amount in self.amounts.values()}
        if is_header_silent and len(in_cells) == 1:
            return in_cells.pop() or match.unit
        return match.unit

    def _check_formats(self, is_header_silent: bool) -> None:
        """Asks if the cells' format shows an unknown unit, or scales them without naming one."""
        for cell, amount in self.amounts.items():
            if not isinstance(cell, Dressed):
                continue
            is_unexplained = cell.is_scaled and is_header_silent and not cell.after
            if is_unexplained or amount.unknown_unit:
                text = _(
                    "The format of column %(column)s shows its values like “%(shown)s”. "
                    "Choose the unit of what is shown."
                )
                raise self._ask(text, shown=text_of(cell)[:80])

    def _assumed_unit(self) -> Unit:
        """The base unit, unless the title or a related column speaks of another."""
        for column in self.context.parsed.columns:
            if column.unit and UNCERTAINTY_OF.get(column.field or "") == self.key:
                return self.dimension.by_code[column.unit]
        title = "" if self.mapped.match.field.borrowed else self.context.preamble
        around = f"{title} {self.mapped.column.header}"
        if (
            units_in(around, self.dimension) - {self.dimension.base}
            or not self.dimension.has_default
        ):
            raise self._ask(_("The unit of column %(column)s is not clear. Choose it."))
        return self.dimension.base

    def _check_unit(self, *, stated: bool) -> None:
        """Asks about a unit that makes the values implausible, and says which one was used."""
        if self.key not in self.context.choices.units and (not stated or self._may_lack_format()):
            values = (abs(self._converted(a.value, a.unit)) for a in self.amounts.values())
            largest = max(values, default=0)
            low, high = self.dimension.usual
            if largest and not low <= largest <= high:
                raise self._ask(
                    _(
                        "The values in column %(column)s are unusual for “%(field)s”. "
                        "Put the unit in the header, or choose it."
                    )
                )
        header = self.mapped.column.header
        # As in “Hardness (HRC)” and “FWHM (°)”.
        named = str(self.unit.label) in re.findall(r"\w+|°", header)
        if self.unit is not self.dimension.base:
            self._warn(_("Column %(column)s was converted from %(unit)s to %(base)s."))
        elif not stated and header and not named and self.unit not in (PLAIN, COUNT.base):
            self._warn(_("Column %(column)s names no unit and was read in %(unit)s."))

    def _may_lack_format(self) -> bool:
        """A workbook that has lost its formats holds 0.005 for 0.5%, whatever its header says."""
        parsed = self.context.parsed
        if self.unit.code != "%" or not parsed.sheet or parsed.is_export:
            return False
        return not any(isinstance(cell, PerCent) for cell in self.amounts)

    def _is_range(self) -> bool:
        match = self.mapped.match
        if "range" not in match.field.hints:
            return False
        chosen = self.context.choices.measures.get(self.key)
        by_header = "range" if "range" in match.hints else "amplitude"
        measure = chosen or by_header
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

    def _ask(self, text: str, **words: str) -> UndecidedError:
        match = self.mapped.match
        column = self.mapped.column
        text %= {"column": column, "remark": match.remark, "field": match.field.label, **words}
        answers = {unit.code: str(unit.label) for unit in self.dimension.units}
        return UndecidedError(Question("units", text, answers, self.key))

    def _warn(self, text: str) -> None:
        units = {"unit": self.unit.label, "base": self.dimension.base.label}
        self.context.parsed.warnings.append(text % {"column": self.mapped.column, **units})
