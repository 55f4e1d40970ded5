"""One column that two things could claim: a cyclic or a monotonic constant, an extra field."""

import re

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.choices import Question
from testdata.exchange.reading.base.results import EXPORT_MARK, Column, ParsedTable
from testdata.exchange.reading.columns.mapped import Guesses
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.phrases.headers import Match, all_matches

_PRIMED = {"k_prime_mpa": None, "n_prime": None, "sigma_f_mpa": "b", "epsilon_f": "c"}
"""The cyclic constants that only a prime tells from monotonic ones, each with its exponent."""
_SYMBOL = re.compile(r"(?:K|n|(?:σ|sigma|ε|epsilon)[ _]?f)\b", re.IGNORECASE)
_CYCLIC = re.compile(r"[′'’‘`´ʹ*]|prime|cyc|fatigue|цикл|устал|втом|zykl|ermüd", re.IGNORECASE)


def settle_primes(guesses: Guesses, columns: dict[int, Column], parsed: ParsedTable) -> Guesses:
    """K and n describe a tensile test, and K′ and n′ the cyclic curve. Some tables lose the primes.

    `columns` are those for which the user has chosen nothing.
    """
    keys = {guess.field.key for guess in guesses.values() if guess}
    constants = {
        index: guess.field
        for index, guess in guesses.items()
        if guess and guess.field.key in _PRIMED and index in columns
    }
    bare = [index for index, field in constants.items() if _is_bare(columns[index].header, field)]
    table_has_primes = len(bare) < len(constants)
    settled = dict(guesses)
    for index in bare:
        field = constants[index]
        if table_has_primes:
            settled[index] = None
        elif _PRIMED[field.key] not in keys and columns[index].samples:
            settled[index] = None
            text = _(
                "The header of column %s has no prime, so it may hold a constant of the tensile "
                "test and not the cyclic one. What does it hold?"
            )
            _ask(text, columns[index], [field], parsed)
    return settled


def _is_bare(header: str, field: Field) -> bool:
    return header != field.key and bool(_SYMBOL.match(header)) and not _CYCLIC.search(header)


def settle_extra_fields(
    guesses: Guesses, columns: dict[int, Column], chosen: set[str], kind: Kind, parsed: ParsedTable
) -> Guesses:
    """An extra field whose name is also a usual header, such as N, gets it only if it is spare.

    `columns` are those for which the user has chosen nothing, and `chosen` the others' fields.
    """
    extras: dict[int, Match] = {}
    for index, column in columns.items():
        for match in all_matches(column.header, kind):
            if match.field.is_extra and not match.remark:
                extras.setdefault(index, match)
    filled = set(chosen)
    for index, guess in guesses.items():
        if guess and index in columns and index not in extras:
            filled.add(guess.field.key)
    settled = dict(guesses)
    for index, extra in extras.items():
        built_in = guesses.get(index)
        if built_in is None or built_in.field.is_extra or _is_spare(built_in, filled, kind):
            settled[index] = extra
        elif any(built_in.field.key in group for group in kind.required):
            text = _(
                "Column %(column)s was read as “%(field)s”, and not as the extra field of its name."
            )
            parsed.warn(text % {"column": columns[index], "field": built_in.field.label})
        elif columns[index].samples:
            settled[index] = None
            text = _("Column %s fits both a built-in and an extra field. What does it hold?")
            _ask(text, columns[index], [built_in.field, extra.field], parsed)
    return settled


def _is_spare(built_in: Match, filled: set[str], kind: Kind) -> bool:
    """Whether the table has this field, or another statement of the load, in another column."""
    if "element" in built_in.hints:
        return EXPORT_MARK in filled
    key = built_in.field.key
    for group in kind.required:
        if key in group and "cycles" not in group:
            return not filled.isdisjoint(group)
    return key in filled


def _ask(text: str, column: Column, fields: list[Field], parsed: ParsedTable) -> None:
    answers = {field.key: str(field.label) for field in fields}
    answers[""] = _("something else: ignore it")
    parsed.questions.append(Question("columns", text % column, answers, column=column.letter))
