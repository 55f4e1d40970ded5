"""How formatting changes what a cell shows: number formats and superscripts."""

import re
from collections.abc import Callable
from datetime import datetime, time
from functools import partial

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from testdata.exchange.reading.base.cells import Cell, PerCent

Format = Callable[[float], Cell]

_SUPERSCRIPTS = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_BRACKETS = re.compile(r"\[[^]]*\]")
_REGIONAL_DATES = {*range(27, 37), *range(50, 59)}
"""The ids of built-in date formats whose codes depend on the region (ECMA-376, 18.8.30)."""


def raised(text: str) -> str:
    return text.translate(_SUPERSCRIPTS)


def number_format(number: int, code: str | None, *, from_1904: bool) -> Format | None:
    """Converts numbers in this Excel format. It is None if the format only rounds them."""
    code = (code or BUILTIN_FORMATS.get(number, "")).split(";")[0]
    if is_date_format(code) or (not code and number in _REGIONAL_DATES):
        return partial(_date, epoch=MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    code = _BRACKETS.sub("", code)
    if "%" in _LITERAL.sub("", code):
        return lambda value: PerCent.of(100 * value)
    if "%" in re.sub("[_*].", "", code):  # a quoted sign is shown, but does not scale the number
        return PerCent.of
    return lower_bound if code.lstrip('"\\ ').startswith((">", "≥")) else None


def lower_bound(value: float) -> Cell:
    return f">{value:.15g}"


def _date(serial: float, epoch: datetime) -> Cell:
    try:
        moment = from_excel(serial, epoch)
    except (OverflowError, ValueError):
        return serial  # no date is that late, so the format is left over from another value
    is_day = isinstance(moment, datetime) and moment.time() == time()
    return str(moment.date() if is_day else moment)
