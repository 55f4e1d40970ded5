"""Recognises columns that count specimens: all in a row, its fractures or its run-outs."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.base.cells import Cell, is_placeholder, text_of
from testdata.exchange.reading.base.words import spellings, squashed
from testdata.exchange.reading.columns.mapped import Guesses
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


def with_counts(kind: Kind) -> Kind:
    """The kind with the fields that its models have now, as the reader uses it.

    A table of tests may also count its specimens, and may give outcomes in place of lives.
    """
    return _with_counts(kind, kind.fields)


@lru_cache(maxsize=32)
def _with_counts(kind: Kind, fields: tuple[Field, ...]) -> Kind:
    if ("cycles",) not in kind.required:
        return Kind(fields, kind.required, kind.bare)
    loads = [group for group in kind.required if group != ("cycles",)]
    result = ("cycles", "outcome", *OUTCOME_COUNTS)
    return Kind((*fields, TOTAL, FRACTURES, RUNOUTS), (*loads, result), kind.bare)


def find_counts(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """Decides by values and neighbours whether “Failed” holds counts or flags, and “n” lives."""
    if TOTAL.key not in kind.by_key:
        return guesses
    largest = {index: _largest(cells) for index, cells in enumerate(columns[: len(headers)])}
    largest = {index: count for index, count in largest.items() if count >= 0}
    fractures = named_as(FRACTURES, headers, largest)
    runouts = named_as(RUNOUTS, headers, largest)
    outcomes = fractures | runouts
    totals = named_as(TOTAL, headers, largest.keys() - outcomes.keys())

    others = dict(guesses)
    lives = []
    for index, guess in guesses.items():
        if guess is None:
            continue
        if guess.field in (TOTAL, FRACTURES, RUNOUTS):
            others[index] = None
        elif guess.field.key == "cycles":
            lives.append(index)
        # A column with one mistyped count is still read, so that the mistake is reported.
        is_total = guess.field is TOTAL and _names(guess)
        if is_total and any(_largest([cell]) >= 0 for cell in columns[index]):
            totals[index] = guess

    beyond_flags = any(largest[index] > 1 for index in outcomes)
    count_symbols = ("n", "N") if beyond_flags else ("n",)
    has_lives = any(index not in largest or headers[index] not in count_symbols for index in lives)
    if not totals:
        for index in largest:
            is_n = headers[index] == "n" and any(other != index for other in lives)
            may_be_total = squashed(headers[index]) in _TOTAL_BESIDE_OUTCOMES
            if is_n or (may_be_total and outcomes and not has_lives):
                totals[index] = Match(TOTAL)

    counts_by_outcome = bool(totals and outcomes) and (beyond_flags or not has_lives)
    if (fractures and runouts) or counts_by_outcome:
        return others | totals | outcomes
    for index, total in totals.items():
        if "name" in total.hints or headers[index] == "n":
            others[index] = total
    return others


def named_as(field: Field, headers: Sequence[str], indexes: Iterable[int]) -> dict[int, Match]:
    """Those of these columns whose header is clearly a name of the field."""
    matches = {index: match(headers[index], field) for index in indexes}
    return {index: found for index, found in matches.items() if found and _names(found)}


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
