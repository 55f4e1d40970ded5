"""Several results in one cell or line, such as `912; 925; 905`, `1065 ± 9` or `>=11`."""

import re
from collections.abc import Callable
from typing import NamedTuple

from testdata.engineering.properties.stated import BOUND_PATTERN, SIGNS, Bound, Stated, bound_of
from testdata.exchange.reading.base.numbers import parse_number

_BETWEEN = re.compile(r"[;\t\r\n]|,\s|(?<=\d)\s*(?<!\+)/\s*(?=\d)")
"""A comma without a space after it may be a decimal mark."""
_ONE = re.compile(
    rf"(?P<sign>{BOUND_PATTERN})?\s*(?P<value>.*?)(?:\s*(?:±|\+/?-)\s*(?P<spread>.+))?", re.DOTALL
)


class Piece(NamedTuple):
    """One result, with its numbers still as text."""

    bound: Bound
    value: str
    spread: str | None


def pieces_of(text: str) -> list[Piece]:
    pieces = []
    for part in filter(None, map(str.strip, _BETWEEN.split(text))):
        found = _ONE.fullmatch(part)
        assert found  # Any text matches.
        pieces.append(Piece(bound_of(found["sign"]), found["value"], found["spread"]))
    return pieces


def stated_in(text: str, to_number: Callable[[str], float] = parse_number) -> list[Stated]:
    """The results in a text. Passes on what `to_number` raises for something that is no number."""
    results = []
    for piece in pieces_of(text):
        spread = None if piece.spread is None else to_number(piece.spread)
        results.append(Stated(to_number(piece.value), piece.bound, spread))
    return results


def as_text(results: list[Stated]) -> str:
    """The text that `stated_in` takes back with `float`."""
    texts = []
    for result in results:
        text = f"{SIGNS[result.bound]}{result.value:.15g}"
        if result.spread is not None:
            text += f" ± {result.spread:.15g}"
        texts.append(text)
    return "; ".join(texts)
