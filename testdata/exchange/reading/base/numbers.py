"""Numbers as people type them."""

import math
import re
import unicodedata
from typing import NamedTuple, cast

from django.utils.translation import gettext as _

_SIGNS = str.maketrans(
    dict.fromkeys("−–—‒‐‑", "-") | dict.fromkeys("’ʼ", "'") | dict.fromkeys("\u200b\ufeff\0", "")
)
_SUPERSCRIPT = re.compile("(?<=10) ?([⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_SIMPLE = re.compile(r"-?[0-9]{1,20}(?:([.,])(?![0-9]{3}$)[0-9]+)?")
"""Most cells take this fast path: they have no exponent and no thousands separator."""
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?: (?:(?P<factor>[0-9.,]+)\ ?[*x×х·⋅∙•]\ ?)? 10\ ?(?:\^|\*\*)\ ?(?P<power>[-+]?[0-9]{1,3})
      | (?P<mantissa>[0-9.,]+)\ ?[eе](?P<exponent>[-+]?[0-9]{1,3})
      | (?P<digits>[0-9.,][0-9.,'\ ]*)
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_DIGITS = {
    mark: re.compile(
        rf"(?=.*\d)(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{group}' ])\d{{3}}(?:(?P=gap)\d{{3}})*)"
        rf"(?:[{mark}](?P<fraction>\d*))?"
    )
    for mark, group in (".,", ",.")
}


class Numeral(NamedTuple):
    """The value of a text with each decimal mark, or None if it is invalid with that mark."""

    dot: float | None
    comma: float | None

    @property
    def ambiguous(self) -> bool:
        return self.dot is not None and self.comma is not None and self.dot != self.comma

    @property
    def mark(self) -> str | None:
        """The decimal mark that this spelling proves, if it proves one."""
        if self.dot is None:
            return ","
        if self.comma is None:
            return "."
        return None

    def value(self, mark: str) -> float:
        """The only possible value or, of two, the one with this decimal mark."""
        if self.dot is not None and (mark == "." or self.comma is None):
            return self.dot
        return cast(float, self.comma)


def plain(text: str) -> str:
    """`text` with ordinary digits, signs and spaces, and with 10⁶ written as 10^6."""
    if not text.isascii():
        # Any other raised or lowered digit must not turn into an ordinary one: 5² is not 52.
        text = re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹₀-₉])", "^", _SUPERSCRIPT.sub(_power, text))
        text = unicodedata.normalize("NFKC", text)
    return " ".join(text.translate(_SIGNS).split())


def numeral(text: str) -> Numeral | None:
    """The possible values of `text`, or None if it is not a finite number."""
    if simple := _SIMPLE.fullmatch(text):
        value = float(text.replace(",", ".")) + 0.0
        if simple[1] == ".":
            return Numeral(dot=value, comma=None)
        if simple[1] == ",":
            return Numeral(dot=None, comma=value)
        return Numeral(value, value)
    match = _NUMBER.fullmatch(plain(text))
    if not match:
        return None
    digits = match["digits"] or match["mantissa"] or match["factor"] or "1"
    power = match["power"] or match["exponent"]
    found = Numeral(*(_value(match["sign"], digits, power, mark) for mark in ".,"))
    return None if found == (None, None) else found


def parse_number(text: str) -> float:
    """One typed value, in which a lone dot is always decimal. Raises ValueError with the cause."""
    found = numeral(text)
    if found is None:
        raise ValueError(not_a_number(text))
    if found.ambiguous and "," in plain(text):
        raise ValueError(
            _("“%(text)s” can mean %(large)s or %(small)s. Type the one that you mean.")
            % {"text": text.strip(), "large": f"{found.dot:g}", "small": f"{found.comma:g}"}
        )
    return found.value(".")


def not_a_number(text: str) -> str:
    return _("“%(text)s” is not a finite number. Write one in digits, like 1.5 or 3e6.") % {
        "text": text.strip()[:80]
    }


def _power(match: re.Match[str]) -> str:
    return "^" + unicodedata.normalize("NFKC", match[1])


def _value(sign: str, digits: str, power: str | None, mark: str) -> float | None:
    match = _DIGITS[mark].fullmatch(digits)
    if not match or (power and match["gap"]):
        return None
    whole = match["whole"].replace(match["gap"] or " ", "")
    value = float(f"{sign}0{whole}.{match['fraction'] or 0}e{power or 0}")
    return value + 0.0 if math.isfinite(value) else None  # adding zero turns -0 into 0
