"""Which field a header names, and in what unit.

Every word of a header must be accounted for, so that "max stress" is never taken for "stress".
Besides "name", a field's words may carry these hints:

- "vague": it yields to a column with a better name.
- "loose": it is vague, and counts only if the column's values suit the field.
- "filler": it may stand in the header, but does not name the field.
- "needs_unit": it counts only beside one of the field's units.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from django.utils import translation

from testdata.exchange.reading.base.words import spellings, squashed, tokens
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.units import COUNT, PLAIN, Dimension, Unit
from testdata.exchange.reading.phrases.descriptions import RATIO
from testdata.exchange.reading.phrases.signs import without_sign_words

LANGUAGES = ("en", "ru", "uk", "de")
MAX_LENGTH = 200

_FILLERS = spellings(
    "of|the|x|value|nominal|applied|measured|в|у|цикла|циклу|значение|номинальное|измеренное"
    "|измеренные|Wert|gemessene"
)
_LONGEST_PHRASE = 8
_MODIFIERS = {"filler", "needs_unit"}
_REMARK = re.compile(r"[(\[,;\n（]")


@dataclass(frozen=True)
class Match:
    """One thing that a header may mean."""

    field: Field
    hints: frozenset[str] = frozenset()
    """What the header's words imply; "name" for a word that simply names the field."""
    unit: Unit | None = None
    remark: str = ""
    """The part of the header that was not understood, such as an unknown unit."""
    replicate: int | None = None
    """The specimen's number, if the row has a column like this for each of its specimens."""

    implies: tuple[tuple[str, str | float], ...] = ()
    """What the header says about other fields, such as the component of a stress."""

    @property
    def is_vague(self) -> bool:
        return bool(self.hints) and self.hints <= {"vague", "loose"}

    @property
    def rank(self) -> tuple[bool, bool, bool]:
        """Of several columns that match one field, the highest rank wins."""
        return not self.remark, not self.is_vague, not self.hints & {"range", "crack"}


def best_match(header: str, kind: Kind) -> Match | None:
    """The likeliest meaning of a header, before the values below it are known."""
    return next((each for each in all_matches(header, kind) if each.hints != {"loose"}), None)


@lru_cache(maxsize=4096)
def all_matches(header: str, kind: Kind) -> list[Match]:
    """All that a header may mean, the likeliest first."""

    def likelihood(found: Match) -> tuple[object, ...]:
        field = found.field
        names, _known = _vocabulary(field)
        # “Strain ratio” is the name of R, and only by chance a strain with the unit “ratio”.
        is_its_name = "name" in names.get(squashed(header), ())
        return (
            not found.remark,
            field.key == header,
            not field.is_extra,
            is_its_name or found.unit is not PLAIN,
            not field.borrowed,
            found.rank,
        )

    matches = filter(None, (match(header, field) for field in kind.fields))
    return sorted(matches, key=likelihood, reverse=True)


def match(header: str, field: Field) -> Match | None:
    """Whether the header names this field, wholly or up to a remark such as an unknown unit."""
    if len(header) > MAX_LENGTH:
        return None
    if "=" in header:
        header = RATIO.sub("", header)
    if exact := _exact(header, field):
        return exact
    if field.dimension and field.dimension.signed:
        header = without_sign_words(header)
        if exact := _exact(header, field):
            return exact
    remark = _REMARK.search(header)
    if not remark:
        return None
    lead = _exact(header[: remark.start()], field)
    if not lead:
        return None
    return replace(lead, unit=None, remark=header[remark.start() :].strip(" ,;\n"))


def speaks_of(header: str, field: Field) -> bool:
    """Whether the header holds a name or a unit of the field, among whatever other words."""
    names, known = _vocabulary(field)
    for phrase in _phrases(header, known):
        if names.get(phrase, set()) & {"name", "vague"} and phrase not in _FILLERS:
            return True
    return bool(field.dimension and units_in(header, field.dimension))


def mentions(text: str, names: str) -> bool:
    """Whether the text holds one of the names, which are separated by `|`."""
    return any(_phrases(text, frozenset(spellings(names))))


def units_in(text: str, dimension: Dimension, *others: Dimension) -> set[Unit]:
    """The units that the text mentions. One-letter units are too ambiguous to count.

    With `others`, their units are not mistaken for this quantity's: kN/mm² holds no kN.
    """
    known = frozenset(name for each in (dimension, *others) for name in each.by_name)
    phrases = (each for each in _phrases(text, known) if each[1:] or each in ("%", "‰"))
    return {dimension.by_name[each] for each in phrases if each in dimension.by_name}


def _exact(header: str, field: Field) -> Match | None:
    names, known = _vocabulary(field)
    phrases = []
    for phrase in _phrases(header, known):
        if not phrase:
            return None
        phrases.append(phrase)
    hints = frozenset(hint for phrase in phrases for hint in names.get(phrase, ()))
    by_name = field.dimension.by_name if field.dimension else {}
    units = {by_name[phrase] for phrase in phrases if phrase in by_name}
    if len(units) > 1:
        units.discard(COUNT.base)  # as in "thousands of cycles"
    if "needs_unit" in hints and not units:
        return None
    hints -= _MODIFIERS
    if not hints:
        return None
    if len(units) > 1:
        return Match(field, hints, remark=header)
    return Match(field, hints, next(iter(units), None))


def _phrases(text: str, known: frozenset[str]) -> Iterator[str]:
    """`text` cut into the longest known phrases, with "" for each word that starts none."""
    runs = _runs(text)
    start = 0
    while start < len(runs):
        for phrase, end in runs[start]:
            if phrase in known:
                yield phrase
                start = end
                break
        else:
            yield ""
            start += 1


@lru_cache(maxsize=16)
def _runs(text: str) -> list[list[tuple[str, int]]]:
    """For each word, the phrases that start with it and where they end, the longest first."""
    words = tokens(text)
    return [
        [
            ("".join(words[start:end]), end)
            for end in range(min(len(words), start + _LONGEST_PHRASE), start, -1)
        ]
        for start in range(len(words))
    ]


@lru_cache(maxsize=4096)
def _vocabulary(field: Field) -> tuple[dict[str, set[str]], frozenset[str]]:
    """The field's names with their hints, and all phrases that its header may contain."""
    names = defaultdict(set)
    for hint, others in field.hints.items():
        for name in spellings(others):
            names[name].update(hint.split())
    own = [re.sub("_(mpa|mm|pct|deg|c|n|nm|hz|um)$", "", field.key), field.names]
    for language in LANGUAGES:
        with translation.override(language):
            own.append(str(field.label))
    for name in spellings("|".join(own)):
        names[name] = (names[name] - _MODIFIERS) | {"name"}
    units = field.dimension.by_name if field.dimension else {}
    return dict(names), frozenset({*names, *units, *_FILLERS})
