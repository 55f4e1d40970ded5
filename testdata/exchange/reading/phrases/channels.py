"""Which channel of a testing machine a header names.

A rig's software builds its headers from parts, as in “Load(8800:Load):Maximum (kN)”. So a channel
is known by one telling word, unlike a field, for which every word of the header must be known.
"""

import re
from enum import StrEnum

from testdata.exchange.reading.base.cells import Cell, number_in, text_of


class Channel(StrEnum):
    TIME = "time"
    CYCLE = "cycle"
    STRAIN = "strain"
    EXTENSION = "extension"
    TRAVEL = "travel"
    """The movement of the crosshead or actuator, which includes the give of the machine."""
    STRESS = "stress"
    FORCE = "force"


_WORDS = {
    Channel.TIME: r"(?<!life)time|время|\bчас\b|zeit|^(?-i:t)\b",
    Channel.CYCLE: r"(?<!kilo)(?<!mega)cycle|цикл|zykl|lastwechsel|schwingspiel|lastspiel"
    r"|segment",
    Channel.STRAIN: r"strain|деформац|dehnung|ε|\beps",
    Channel.TRAVEL: r"^(?!.*extensom).*(?:position|displacement|cross.?head|stroke|travel"
    r"|actuator|перемещ|переміщ|траверс|\bход\b|travers|weg\b)",
    Channel.EXTENSION: r"extens|elongation|удлинен|подовжен|verlängerung|Δ ?l\b",
    Channel.STRESS: r"stress|напряж|напруж|spannung|[στ]|sigma|^S_?(?:max|min|a|m)?\b",
    Channel.FORCE: r"force|load|\bсил[аы]|усили|нагрузк|навантаж|kraft|last\b"
    r"|^[FP]_?(?:max|min|[aou])?\b",
}
"""The first that a header holds decides, so “Cycle time” is a time."""


def channel_of(header: str) -> Channel | None:
    for channel, words in _WORDS.items():
        if re.search(words, header, re.IGNORECASE):
            return channel
    return None


def cycle_in(cell: Cell) -> float | None:
    """The number in a cell of a counter, which may be a label such as “50% Nf: Cycle 5200”."""
    number = number_in(cell)
    if number is not None:
        return number
    in_label = re.search(r"(\d{1,15})\D*$", text_of(cell)[:80])
    return float(in_label[1]) if in_label else None
