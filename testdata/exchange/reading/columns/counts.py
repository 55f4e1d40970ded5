"""Recognises columns that count specimens: all in a row, its fractures or its run-outs."""

from collections.abc import Sequence
from functools import lru_cache

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.base.cells import Cell, is_placeholder, text_of
from testdata.exchange.reading.base.words import spellings, squashed
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.units import NUMBER
from testdata.exchange.reading.kinds.vocabulary import FRACTURE_WORDS, RUNOUT_WORDS
from testdata.exchange.reading.phrases.headers import Match, match

MAX_COUNT = 1000
"""A larger number is more likely a life than a count of specimens."""

_NUMBER_OF = (
    "count|number|no|nr|n|qty|quantity|pcs|specimens|samples|tests|количество|кол-во|число|шт"
    "|образцов|кількість|зразків|Anzahl|Zahl|der|Stück|Proben"
)
TOTAL = Field(
    "specimen_count",
    _("Number of specimens"),
    NUMBER,
    "count|qty|quantity|replicates|repeats|no of specimens|specimens tested|number tested"
    "|no tested|number of tests|no of tests|number of samples|количество|кол-во|число образцов"
    "|испытано|кількість|Anzahl|Probenzahl|Probenanzahl|Stückzahl",
    {"vague": f"{_NUMBER_OF}|total|tested|всего|gesamt"},
)
FRACTURES = Field(
    "fracture_count",
    _("Number of fractures"),
    NUMBER,
    "failures|fractures|breaks|разрушений|разрушенных|разрушившихся|разрушилось|сломалось"
    f"|зруйнованих|Brüche|Ausfälle|{FRACTURE_WORDS}",
    {"vague": _NUMBER_OF},
)
RUNOUTS = Field(
    "runout_count",
    _("Number of run-outs"),
    NUMBER,
    "survivors|survivals|non-failures|suspensions|неразрушенных|неразрушившихся|не разрушилось"
    f"|выдержало|выдержали|незруйнованих|Nichtbrüche|{RUNOUT_WORDS.replace('|база|', '|')}",
    {"vague": _NUMBER_OF},
)
OUTCOME_COUNTS = {FRACTURES.key: "fracture", RUNOUTS.key: "runout"}

_TOTAL_BESIDE_OUTCOMES = spellings("n|specimens|samples|tests|tested|total|всего|Proben|gesamt")
Guesses = dict[int, Match | None]


def with_counts(kind: Kind) -> Kind:
    """The kind with the fields that its models have now, as the reader uses it.

    A table of tests may also count its specimens, and may give outcomes in place of lives.
    """
    return _with_counts(kind, kind.fields)


@lru_cache(maxsize=32)
def _with_counts(kind: Kind, fields: tuple[Field, ...]) -> Kind:
    if ("cycles",) not in kind.required:
        return Kind(fields, kind.required, kind.bare)
    result = ("cycles", "outcome", *OUTCOME_COUNTS)
    required = tuple(result if "cycles" in group else group for group in kind.required)
    return Kind((*fields, TOTAL, FRACTURES, RUNOUTS), required, kind.bare)


def find_counts(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """Decides by values and neighbours whether “Failed” holds counts or flags, and “n” lives."""
    if TOTAL.key not in kind.by_key:
        return guesses
    counts = (TOTAL, FRACTURES, RUNOUTS)
    found = {i: None if g and g.field in counts else g for i, g in guesses.items()}
    largest = {
        i: n for i, cells in enumerate(columns[: len(headers)]) if (n := _largest(cells)) >= 0
    }
    totals, fractures, runouts = (
        {i: m for i in largest if (m := match(headers[i], field)) and _names(m)} for field in counts
    )
    outcomes = fractures | runouts
    totals = {i: m for i, m in totals.items() if i not in outcomes}
    for i, guess in guesses.items():  # a mistyped count is reported, rather than its column ignored
        if guess and guess.field is TOTAL and _names(guess):
            totals |= {i: guess} if any(_largest([cell]) >= 0 for cell in columns[i]) else {}
    lives = [i for i, g in found.items() if g and g.field.key == "cycles"]
    beyond_flags = any(largest[i] > 1 for i in outcomes)
    count_symbols = ("n", "N") if beyond_flags else ("n",)
    has_lives = any(i not in largest or headers[i] not in count_symbols for i in lives)
    for i in largest if not totals else ():
        is_n = headers[i] == "n" and any(other != i for other in lives)
        if is_n or (outcomes and not has_lives and squashed(headers[i]) in _TOTAL_BESIDE_OUTCOMES):
            totals[i] = Match(TOTAL)
    if (fractures and runouts) or (totals and outcomes and (beyond_flags or not has_lives)):
        return found | totals | outcomes
    return found | {i: m for i, m in totals.items() if "name" in m.hints or headers[i] == "n"}


def _names(found: Match) -> bool:
    return "name" in found.hints and not found.remark


def _largest(cells: list[Cell]) -> int:
    """The largest count in a column, or -1 if the column holds anything but counts."""
    largest = -1
    for cell in set(cells):
        if cell != "" and not is_placeholder(cell):
            text = text_of(cell).removesuffix(".0").removesuffix(",0")
            if not (text.isdecimal() and len(text) < 5 and int(text) <= MAX_COUNT):
                return -1
            largest = max(largest, int(text))
    return largest
