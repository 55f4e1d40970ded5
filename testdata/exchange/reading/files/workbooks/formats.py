"""How an Excel number format changes what a cell shows (ECMA-376, 18.8.31).

Rounding is not applied, since the stored digits are the better ones. All else is: the choice of a
section by its condition, per cent, scaling commas, the text around the number, dates and times.
"""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time
from functools import partial

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from testdata.exchange.reading.base.cells import Cell, Dressed, PerCent

Format = Callable[[float], Cell]

_TOKEN = re.compile(r'"[^"]*"|\[[^]]*\]|[\\_*].|General|E[-+]0+|AM/PM|.', re.IGNORECASE | re.DOTALL)
_DIGIT_PLACE = re.compile(r"[0#?@]|General|E[-+]0+", re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *([-+]?\d*\.?\d+(?:e[-+]?\d+)?)\]", re.IGNORECASE)
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_REGIONAL_DATES = {*range(27, 37), *range(50, 59)}
"""The ids of built-in date formats whose codes depend on the region (ECMA-376, 18.8.30)."""
_MINUS_SIGNS = ("-", "−", "–")


@dataclass(frozen=True)
class _Section:
    """One of the parts of a format code between semicolons."""

    applies_to: Callable[[float], bool]
    show: Format


def number_format(number: int, code: str | None, *, from_1904: bool) -> Format | None:
    """Converts numbers in this format. It is None if the format only rounds them."""
    epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
    code = code or BUILTIN_FORMATS.get(number, "")
    if not code and number in _REGIONAL_DATES:
        return partial(_date, epoch=epoch)
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    parts = parts[:3]  # A fourth section is for text.
    sections = [
        _Section(_condition(tokens, place, len(parts)), _display(tokens, epoch))
        for place, tokens in enumerate(parts)
    ]
    if all(section.show is float for section in sections):
        return None
    return partial(_shown, sections)


def dressed(value: float, before: str, after: str, scale: float = 1, digits: int = 1) -> Cell:
    """The cell for a number that is divided by `scale` and shown between two texts."""
    if value < 0 and before.strip() in (*_MINUS_SIGNS, "("):
        # This is how the format writes a negative number.
        before = ""
        after = after.replace(")", "")
    elif before.strip() in _MINUS_SIGNS:
        before = ""
        value = -value
    if scale == 1 and not before.strip():
        if not after.strip():
            return value
        if after.strip() == "%":  # A quoted sign is shown, but does not scale the number.
            return PerCent.of(value)
    value /= scale
    text = f"{before}{value:0{digits}.15g}{after}"
    return Dressed.of(text, value, before, after, is_scaled=scale != 1)


def _shown(sections: list[_Section], value: float) -> Cell:
    for section in sections:
        if section.applies_to(value):
            return section.show(value)
    return value


def _condition(tokens: list[str], place: int, count: int) -> Callable[[float], bool]:
    """Without conditions of their own, the sections are for positive, negative and zero values."""
    for token in tokens:
        if stated := _CONDITION.fullmatch(token):
            compare = _COMPARISONS[stated[1]]
            limit = float(stated[2])
            return lambda value: compare(value, limit)
    if place == count - 1:
        return lambda value: True
    if place == 1:
        return lambda value: value < 0
    if count == 2:
        return lambda value: value >= 0
    return lambda value: value > 0


def _display(tokens: list[str], epoch: datetime) -> Format:
    """How one section shows a number. It is `float` if the number stays as it is."""
    codes = {token.lower() for token in tokens}
    if any(_ELAPSED.fullmatch(code) for code in codes):
        return _duration
    if codes & {"y", "d"} or ("m" in codes and not codes & {"h", "s"}):
        return partial(_date, epoch=epoch)
    if codes & {"h", "s"}:
        return _duration
    if "%" in codes:
        return lambda value: PerCent.of(100 * value)
    places = [index for index, token in enumerate(tokens) if _DIGIT_PLACE.fullmatch(token)]
    if not places:
        return _words_only(_literal(tokens))
    before = _literal(tokens[: places[0]]).removesuffix(".")
    rest = tokens[places[-1] + 1 :]
    scale = 1
    while rest and rest[0] in (",", "."):
        if rest.pop(0) == ",":  # Each comma after the last digit divides by a thousand.
            scale *= 1000
    after = _literal(rest)
    if scale == 1 and not (before + after).strip():
        return float
    digits = "".join(tokens[places[0] : places[-1] + 1]).partition(".")[0].count("0")
    return partial(dressed, before=before, after=after, scale=scale, digits=digits)


def _words_only(text: str) -> Format:
    """A section such as "run-out", which shows words in place of the number."""
    if not text.strip():
        return float
    return lambda value: Dressed.of(text, value, text, "")


def _literal(tokens: list[str]) -> str:
    """The text that these tokens print. Colours, conditions, locales and padding print none."""
    text = ""
    for token in tokens:
        if token.startswith('"'):
            text += token.strip('"')
        elif token.startswith("\\"):
            text += token[1:]
        elif not token.startswith(("[", "_", "*")):
            text += token
    return text


def _duration(days: float) -> Cell:
    """Hours and minutes, and the seconds if there are any. The hours go on beyond 24."""
    minutes, seconds = divmod(round(days * 86_400), 60)
    hours, minutes = divmod(minutes, 60)
    if seconds:
        return f"{hours}:{minutes:02}:{seconds:02}"
    return f"{hours}:{minutes:02}"


def _date(serial: float, epoch: datetime) -> Cell:
    try:
        moment = from_excel(serial, epoch)
    except (OverflowError, ValueError):
        return serial  # No date is that late, so the format is left over from another value.
    if isinstance(moment, datetime) and moment.time() == time():
        return str(moment.date())
    return str(moment)
