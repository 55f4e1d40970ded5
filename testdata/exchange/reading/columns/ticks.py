"""Recognises outcomes that are ticked, in one column for fractures and another for run-outs."""

from collections.abc import Sequence

from testdata.exchange.reading.base.cells import Cell, is_placeholder, text_of
from testdata.exchange.reading.columns.counts import FRACTURES, RUNOUTS, TOTAL, named_as
from testdata.exchange.reading.columns.mapped import Guesses
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.vocabulary import FLAGS, INVALID_WORDS, OUTCOMES
from testdata.exchange.reading.phrases.headers import Match, match

TICK = "tick"
"""The hint of such a column. Its other hint is the outcome that a tick stands for."""

_HEADINGS = {
    "fracture": FRACTURES,
    "runout": RUNOUTS,
    "invalid": Field("invalid", "invalid", names=INVALID_WORDS),
}


def find_ticks(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    if "outcome" not in kind.by_key:
        return guesses
    if any(guess and guess.field is TOTAL for guess in guesses.values()):
        return guesses  # Beside a number of specimens, a 1 is a count.
    field = kind.by_key["outcome"]
    indexes = range(min(len(headers), len(columns)))
    ticks: Guesses = {}
    outcomes = []
    for outcome, heading in _HEADINGS.items():
        named = named_as(heading, headers, indexes)
        for index in indexes:
            found = match(headers[index], field)  # As in “Result, run-out”.
            is_named = index in named or (found and not found.remark and outcome in found.hints)
            if is_named and all(_is_mark(cell, outcome) for cell in set(columns[index])):
                ticks[index] = Match(field, frozenset({TICK, outcome}))
                outcomes.append(outcome)
    if outcomes.count("fracture") != 1 or outcomes.count("runout") != 1:
        return guesses
    are_counts = any(guess and guess.field is RUNOUTS for guess in guesses.values())
    rows = zip(*(columns[index] for index in ticks), strict=True)
    if are_counts and any(sum(map(is_ticked, row)) != 1 for row in rows):
        return guesses  # These count the specimens of each level.
    return guesses | ticks


def is_ticked(cell: Cell) -> bool:
    return not is_placeholder(cell) and FLAGS.get(cell) is not False and cell not in ("☐", "□")


def _is_mark(cell: Cell, outcome: str) -> bool:
    """Whether the cell is a yes, a no, any single sign, or the column's own outcome in words."""
    text = text_of(cell).removesuffix("\ufe0f")
    is_sign = len(text) <= 1 and not text.isdigit()
    return is_sign or FLAGS.get(cell) is not None or OUTCOMES.get(cell) == outcome
