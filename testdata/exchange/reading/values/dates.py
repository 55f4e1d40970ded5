"""Dates in their usual spellings."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, text_of
from testdata.exchange.reading.base.choices import Question, UndecidedError, one_of
from testdata.exchange.reading.base.numbers import plain
from testdata.exchange.reading.base.results import Row
from testdata.exchange.reading.columns.mapped import Mapped

ORDERS = ["dmy", "mdy"]

_MONTHS = (
    "jan|jän|янв|січ",
    "feb|фев|лют",
    "mar|mär|mrz|maer|мар|бер",
    "apr|апр|кві",
    "may|mai|ма[йя]|тра",
    "jun|июн|чер",
    "jul|июл|лип",
    "aug|авг|сер",
    "sep|сен|вер",
    "o[ck]t|окт|жов",
    "nov|ноя|лис",
    "de[cz]|дек|гру",
)
_TIME = re.compile(
    r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+][\d:]+)?$"
)
_NOISE = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|(?<=\d) ?(?:г|р|года|року)\.?$|^[a-z]+day,? |\bof ")
_SERIAL = re.compile(r"([2-6]\d{4})(?:[.,]\d+)?")
_SERIAL_EPOCH = date(1899, 12, 30)


def date_reader(mapped: Mapped, order: str | None, warnings: list[str]) -> Callable[[Cell], Row]:
    """Converts the column's cells to ISO dates, in the chosen or detected day-month order."""
    possible = {cell: _possible_dates(text_of(cell)) for cell in mapped.distinct}
    column = mapped.column
    if ambiguous := [cell for cell, dates in possible.items() if len(set(dates.values())) > 1]:
        cell = ambiguous[0]
        proven = {next(iter(dates)) for dates in possible.values() if len(dates) == 1}
        if order is None and len(proven) != 1:
            text = _("In column %(column)s, day and month could be swapped in “%(text)s”. Choose.")
            answers = {each: day.isoformat() for each, day in possible[cell].items()}
            raise UndecidedError(
                Question("date_order", text % {"column": column, "text": cell}, answers)
            )
        order = one_of(order or proven.pop(), ORDERS)
    serials = [cell for cell in possible if _SERIAL.fullmatch(text_of(cell))]
    if ambiguous or serials:
        cell = (ambiguous or serials)[0]
        warnings.append(
            _("In column %(column)s, “%(text)s” was read as %(date)s, and the rest alike.")
            % {"column": column, "text": text_of(cell), "date": possible[cell][order or "dmy"]}
        )

    def convert(cell: Cell) -> Row:
        dates = possible[cell]
        if not dates:
            raise ValueError(
                _("“%(text)s” is not a date. Write it like 2024-03-31.")
                % {"text": text_of(cell)[:80]}
            )
        return {mapped.match.field.key: dates.get(order or "", min(dates.values())).isoformat()}

    return convert


def _possible_dates(text: str) -> dict[str, date]:
    """The date under each order of day and month that makes sense of the text."""
    text = _NOISE.sub("", _TIME.sub("", plain(text[:80]).lower()))
    if serial := _SERIAL.fullmatch(text):
        return dict.fromkeys(ORDERS, _SERIAL_EPOCH + timedelta(int(serial[1])))
    parts = re.findall(r"[0-9]+|[^\W\d]+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text))
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        spellings = dict.fromkeys(ORDERS, (first, second, third))
    elif not second.isdigit():
        spellings = dict.fromkeys(ORDERS, (third, second, first))
    elif not first.isdigit():
        spellings = dict.fromkeys(ORDERS, (third, first, second))
    else:
        spellings = {"dmy": (third, second, first), "mdy": (third, first, second)}
    dates = {}
    for order, (year, month, day) in spellings.items():
        with suppress(ValueError, OverflowError):
            dates[order] = date(_year(year), _month(month), int(day))
    return dates


def _year(text: str) -> int:
    """The year, or 0 if the number cannot be one. Two digits stand for 1960 to 2059."""
    year = int(text)
    if len(text) == 2:
        century = 2000 if year < 60 else 1900
        return century + year
    return year if 1850 <= year < 2200 else 0


def _month(text: str) -> int:
    named = (number for number, names in enumerate(_MONTHS, 1) if re.match(names, text))
    return next(named, None) or int(text)
