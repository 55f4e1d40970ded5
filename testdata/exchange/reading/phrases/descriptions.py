"""Cells that describe several fields at once: `thread M16x2` and `axial R=0, with nut`."""

import re
from typing import Any

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, listed, text_of
from testdata.exchange.reading.base.numbers import parse_number, plain
from testdata.exchange.reading.base.results import Row, Value
from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.kinds.vocabulary import LOADINGS, NOTCHES, NUTS
from testdata.models.batch import TEST_LOADINGS

COARSE_PITCH_MM = {
    **{3: 0.5, 4: 0.7, 5: 0.8, 6: 1.0, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2.0, 16: 2.0, 18: 2.5},
    **{20: 2.5, 22: 2.5, 24: 3.0, 27: 3.0, 30: 3.5, 33: 3.5, 36: 4.0, 42: 4.5, 48: 5.0},
}
"""ISO 261: the pitch that a designation such as M6 stands for, by nominal diameter."""

_THREAD = re.compile(r"\b[MМ] ?(\d+(?:[.,]\d+)?)(?: ?[x×х*] ?(\d+(?:[.,]\d+)?))?$", re.IGNORECASE)
RATIO = re.compile(r"\bR[σε]? ?= ?([-+−–]? ?\d+(?:[.,]\d+)?)(?![\d.,]* ?(?:mm|мм))", re.IGNORECASE)
_MODES = {
    "bending": r"bend|flexur|изгиб|згин|bieg",
    "torsion": r"torsion|кручен",
    "axial": r"axial|tensi|compress|растяж|сжат|розтяг|\bzug|druck",
}
_KINDS_OF_BENDING = {
    "rotating-bending": r"rota|вращ|оберт|umlauf",
    "plane-bending": r"plane|point|flex|плоск|точечн|punkt|flach",
}
_ONLY_COMPRESSION = re.compile(
    r"(?!.*(?:tensi|растяж|zug)).*(?:compress|сжат|druck)", re.IGNORECASE
)


def word(cell: Cell, words: Words[Any]) -> Value:
    """The value that the cell stands for, from a closed set."""
    value: Value | None = words.get(cell)
    if value is None:
        raise ValueError(
            _("“%(text)s” is not known here. Write one of: %(values)s.")
            % {"text": text_of(cell)[:80], "values": listed(words.values)}
        )
    return value


def notch(cell: Cell, warnings: list[str]) -> Row:
    """The kind of notch and, from a thread's designation, its diameter and pitch."""
    text = plain(text_of(cell))
    thread = _THREAD.search(text)
    if not thread or NOTCHES.get(text[: thread.start()] or "thread") != "thread":
        return {"notch": word(cell, NOTCHES)}
    diameter = parse_number(thread[1])
    row: Row = {"notch": "thread", "outer_diameter_mm": diameter}
    if thread[2]:
        row["pitch_mm"] = parse_number(thread[2])
    elif diameter in COARSE_PITCH_MM:
        pitch = COARSE_PITCH_MM[int(diameter)]
        row["pitch_mm"] = pitch
        warnings.append(
            _("“%(text)s” was read as a coarse thread, with a pitch of %(pitch)g mm.")
            % {"text": text, "pitch": pitch}
        )
    return row


def loading(cell: Cell, warnings: list[str]) -> Row:
    """The mode of loading, and R and the nut if the cell speaks of them."""
    text = plain(text_of(cell))
    row: Row = {}
    if ratio := RATIO.search(text):
        row["stress_ratio"] = parse_number(ratio[1])
    mode, *details = re.split(r"[,;()]", RATIO.sub(",", text, count=1))
    row["loading"] = LOADINGS.get(mode) or _described_mode(mode, warnings)
    for detail in filter(None, map(str.strip, details)):
        nut = NUTS.get(detail)
        if nut is not None:
            row["with_nut"] = nut
        elif LOADINGS.get(detail) not in (None, row["loading"]) or re.search(r"\d", detail):
            raise ValueError(
                _("“%(text)s” is not one loading. Write it like “axial R=0, with nut”.")
                % {"text": text[:80]}
            )
        elif not LOADINGS.get(detail):
            warnings.append(
                _("In the loading “%(text)s”, “%(detail)s” was ignored.")
                % {"text": text[:80], "detail": detail[:80]}
            )
    if _ONLY_COMPRESSION.match(text):
        message = _(
            "“%s” speaks of compression. A cycle that stays in compression has R above 1, so "
            "check the R of these batches: some papers print its inverse."
        )
        warnings.append(message % text[:80])
    return row


def mode_in(text: str) -> str:
    """The one mode that a phrase such as “4-point bending fatigue” speaks of, or else ""."""

    def named(patterns: dict[str, str]) -> list[str]:
        return [key for key, pattern in patterns.items() if re.search(pattern, text, re.IGNORECASE)]

    modes = named(_MODES)
    if len(modes) != 1 or re.search("(?i)(?:bi|multi|tri)-?axial", text):
        return ""
    if modes == ["bending"]:
        modes = named(_KINDS_OF_BENDING) or modes
    return modes[0]


def _described_mode(text: str, warnings: list[str]) -> Value:
    mode = mode_in(text)
    if not mode:
        return word(text, LOADINGS)
    message = _("The loading “%(text)s” was read as %(loading)s.")
    warnings.append(message % {"text": text.strip()[:80], "loading": TEST_LOADINGS[mode]})
    return mode


def is_loading(cell: Cell) -> bool:
    try:
        return bool(loading(cell, []))
    except ValueError:
        return False
