"""Recognises columns that state compression as positive, as “−σz” does."""

import re
from collections.abc import Iterable
from functools import lru_cache

from django.utils.translation import gettext_lazy as _

SIGNS = {"keep": _("compression is negative"), "reverse": _("compression is positive")}

_MINUS = "[-−–—‒]"
_NEGATED = re.compile(
    rf"^{_MINUS}\(?[^\W\d]"  # −σz, -Stress
    rf"|(?:(?:^|[,(\[\n]) ?{_MINUS} ?|\s{_MINUS})(?:[στ]|sigma|[MGМГ][PП][aа])"  # Stress, −σz
    rf"|[×x·*] ?\(?{_MINUS}1\b",  # σz·(−1)
    re.IGNORECASE,
)
_COMPRESSION = r"(?:compressi(?:ve|on)|сжима\w+|сжати[ея]|стиск\w*|Druck(?:-|(?=eigen|spann)|\b))"
_TENSION = r"(?:tensi(?:le|on)|растя\w+|розтяг\w*|Zug\b)"
_IS = r"(?: stress(?:es)?| напряжения|(?:eigen)?spannung(?:en)?)?(?: is| are| as| taken as)?[ :=]*"
_POSITIVE = r"(?:positive?|положительн\w*|додатн\w*|\+(?:ve)?)"
_NEGATIVE = r"(?:negative?|отрицательн\w*|від.ємн\w*)"
_REVERSED = re.compile(
    rf"{_COMPRESSION}{_IS}{_POSITIVE}|{_TENSION}{_IS}{_NEGATIVE}"
    rf"|{_POSITIVE}(?: in| for)?[ :=]*{_COMPRESSION}",
    re.IGNORECASE,
)
_USUAL = re.compile(rf"{_COMPRESSION}{_IS}{_NEGATIVE}|{_TENSION}{_IS}{_POSITIVE}", re.IGNORECASE)
_COMPRESSIVE = re.compile(_COMPRESSION, re.IGNORECASE)


@lru_cache(maxsize=16)
def without_sign_words(header: str) -> str:
    """The header without what it says about signs, so that the rest can name the field."""
    for words in (_REVERSED, _USUAL, _COMPRESSIVE):
        header = words.sub(" ", header)
    return re.sub(rf"[×x·*] ?\(?{_MINUS}1\b\)?", " ", header)


def stated_sign(header: str, title: str, values: Iterable[float]) -> str | None:
    """One of `SIGNS`, or None if the file speaks of signs but leaves this column's open."""
    if _NEGATED.search(header):
        return "reverse"
    for text in (header, title):
        is_reversed = _REVERSED.search(text)
        is_usual = _USUAL.search(text)
        if is_reversed and is_usual:
            return None
        if is_reversed or is_usual:
            return "reverse" if is_reversed else "keep"
    if _COMPRESSIVE.search(header):
        if re.search(_TENSION, header, re.IGNORECASE):
            return None
        # Labs write a “compressive stress” both with and without its minus.
        return "reverse" if max(values, key=abs, default=0) > 0 else "keep"
    return "keep"
