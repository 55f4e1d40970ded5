"""Numbers as an engineer reads them, in the reader's language."""

import math
from collections.abc import Callable, Iterable, Sequence

from django.utils.formats import get_format

MISSING = "—"
LONGEST_LIFE = 1e9
"""A computed life beyond this has no meaning."""


def number(value: float | None, decimals: int | None = None) -> str:
    """To a fixed count of decimals, or else to four significant digits without trailing zeros."""
    if value is None:
        return MISSING
    if decimals is None:
        return _significant(value, 4)
    return _typeset(f"{round(value, decimals) + 0.0:,.{decimals}f}")


def exact(value: float | None, digits: int = 12) -> str:
    """Every digit of a stored value, or as many as a table has room for."""
    return MISSING if value is None else _significant(value, digits)


def mpa(value: float | None) -> str:
    """A computed stress, to 0.1 MPa."""
    return MISSING if value is None else exact(round(value, 1))


def life_text(cycles: float) -> str:
    """A computed life, to the three digits that it deserves."""
    if not 1 <= cycles <= LONGEST_LIFE:
        return "< 1" if cycles < 1 else "> 10⁹"
    return exact(round(float(f"{cycles:.3g}")))


def span(values: Iterable[float], text: Callable[[float], str]) -> list[str]:
    """The lowest and the highest as `text` writes them: one if they read alike, none of none."""
    ordered = sorted(values)
    return list(dict.fromkeys(map(text, ordered[:1] + ordered[-1:])))


def listed(records: Sequence[object], most: int = 5) -> str:
    """The names of a few records. An ellipsis stands for any beyond the `most`."""
    names = [str(each) for each in records[:most]]
    if len(records) > most:
        names.append("…")
    return "; ".join(names)  # A name may hold a comma.


def _significant(value: float, digits: int) -> str:
    decimals = 0
    if value:
        whole_digits = math.floor(math.log10(abs(value))) + 1
        decimals = max(digits - whole_digits, 0)
    text = f"{value + 0.0:,.{decimals}f}"  # Adding zero turns −0.0 into 0.0.
    if decimals:
        text = text.rstrip("0").rstrip(".")
    return _typeset(text)


def _typeset(text: str) -> str:
    """A true minus, the language's decimal mark, and groups of three from five digits on."""
    whole_digits = text.partition(".")[0].lstrip("-").replace(",", "")
    gap = "\N{NO-BREAK SPACE}" if len(whole_digits) > 4 else ""
    return text.translate(str.maketrans({"-": "−", ",": gap, ".": get_format("DECIMAL_SEPARATOR")}))
