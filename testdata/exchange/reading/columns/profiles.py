"""The columns of a table of depth profiles, as an instrument or a lab writes it.

Such a table may hold several profiles side by side: two directions, several specimens or states,
and the peak width or the hardness beside the stress. Each may have its own column of errors.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, is_number, listed, number_in, text_of
from testdata.exchange.reading.base.results import ParsedTable, Row
from testdata.exchange.reading.columns.mapped import Filled, Guesses, Mapped
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.residual import UNCERTAINTY_OF
from testdata.exchange.reading.phrases import states
from testdata.exchange.reading.phrases.headers import Match, best_match, match
from testdata.exchange.reading.phrases.titles import component_in

COMPONENT = "stress_component"
_STRESS = "stress_mpa"
_ERRORS = tuple(UNCERTAINTY_OF.values())

_DEGREES = r" ?(?:°(?![CС])|deg\w*|град\w*)"
_ANGLE = rf"(?:\bat )?(?:(?:φ|phi) ?=? ?{{0}}(?![\d.,])(?:{_DEGREES})?|(?<![\d.,]){{0}}{_DEGREES})"
_TENSOR = r"(?<![^\W_])(?:σ|sigma) ?_?(?:{})(?![^\W_])"
_DIRECTIONS = {
    "axial": re.compile(f"{_ANGLE.format(0)}|{_TENSOR.format('11|xx')}", re.IGNORECASE),
    "hoop": re.compile(f"{_ANGLE.format(90)}|{_TENSOR.format('22|yy|y')}", re.IGNORECASE),
}
"""Directions that an instrument names by its own axes. Its first axis is usually the specimen's."""
_ERROR_SIGN = re.compile(
    r"\+ ?/? ?[-−]|±|Δ ?(?=σ|sigma)|\b(?:dev|unc|stdev|stddev|SE)\b\.?", re.IGNORECASE
)
_LABEL = re.compile(r"(?<![^\W_])(?:[#№] ?)?([A-ZА-Я]{0,3}-?\d{1,3}[a-z]?)(?![^\W_]|[.,]\d| ?°)")
_ONLY_BESIDE_A_STATE = ("heating_temperature_c", "heating_time_h", states.CYCLES)
"""Columns whose bare name may mean something else, such as the temperature of measuring."""


def find_profiles(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """Reads the headers that name a quantity together with a direction, a state or a specimen."""
    if COMPONENT not in kind.by_key:
        return guesses
    found = dict(guesses)
    for index, (header, cells) in enumerate(zip(headers, columns, strict=False)):
        guess = guesses.get(index)
        if guess and guess.field.key == states.STATE:
            if guess.is_vague and not any(states.split_state(text_of(c))[0] for c in set(cells)):
                found[index] = None  # “Condition” may as well name a treatment.
        elif any(map(is_number, cells[:50])) and _may_hold_values(guess, header):
            found[index] = _qualified(header, cells, kind) or guess
    has_state = any(guess and guess.field.key == states.STATE for guess in found.values())
    for index, guess in found.items():
        if guess and guess.is_vague and guess.field.key in _ONLY_BESIDE_A_STATE and not has_state:
            found[index] = None
    return found


def _may_hold_values(guess: Match | None, header: str) -> bool:
    if guess is None or guess.remark or guess.field.key in (*UNCERTAINTY_OF, *_ERRORS):
        return True
    # “Specimen 1” heads that specimen's values, although it looks like a column of labels.
    return bool(states.split_specimen(header)[0])


def _qualified(header: str, cells: list[Cell], kind: Kind) -> Match | None:
    """The column's field, once its header is rid of what only tells one profile from another."""
    said: Row = dict(component_in(header))
    rest = _ERROR_SIGN.sub(" ± ", header)
    plain = _of_a_profile(rest, kind)
    for component, pattern in _DIRECTIONS.items():
        if pattern.search(rest) and not said:
            said[COMPONENT] = component
            rest = pattern.sub(" ", rest)
            plain = None
    if plain:
        return replace(plain, implies=tuple(said.items()))

    state, rest = states.split_state(rest)
    specimen, rest = states.split_specimen(rest)
    if not specimen and not _of_a_profile(rest, kind) and (labels := _LABEL.findall(rest)):
        specimen, rest = labels[-1], _LABEL.sub(" ", rest)
    said |= state
    if specimen:
        said["specimen"] = specimen
    if not said:
        return None
    # The header may name no quantity. Only a stress has a direction, or is negative.
    is_negative = any((number_in(cell) or 0) < 0 for cell in cells)
    found = _of_a_profile(rest, kind)
    if not found and (is_negative or COMPONENT in said):
        found = _of_a_profile(f"stress {rest}", kind)
    return replace(found, implies=tuple(said.items())) if found else None


def _of_a_profile(header: str, kind: Kind) -> Match | None:
    """The header's match, if all of it is understood as a profile's values or their errors."""
    found = best_match(header, kind)
    if found and not found.remark and found.field.key in (*UNCERTAINTY_OF, *_ERRORS):
        return found
    return None


def arrange_profiles(
    candidates: dict[str, list[Mapped]], table: list[Filled], kind: Kind, parsed: ParsedTable
) -> None:
    """Gives each column of errors to its values, and numbers the profiles if there are several.

    Columns that hold one quantity, and that nothing tells apart, stay rivals for the user to
    choose among.
    """
    if COMPONENT not in kind.by_key:
        return
    places = {each.column.letter: place for place, each in enumerate(table)}

    def in_order(keys: Sequence[str]) -> list[Mapped]:
        columns = [each for key in keys for each in candidates.get(key, []) if each.column.samples]
        return sorted(columns, key=lambda each: places[each.column.letter])

    values, errors = in_order(list(UNCERTAINTY_OF)), in_order(_ERRORS)
    for each in values:  # A column that the user chose has not been through `find_profiles`.
        if not each.match.implies and (own := _qualified(each.column.header, each.cells, kind)):
            each.match = replace(each.match, implies=own.implies)
    _name_after_their_stress(values)
    _say_how_directions_were_read(values, parsed)
    profiles = [(each.match.field.key, each.match.implies) for each in values]
    if not values:
        return
    if len(values) == 1 and len(errors) == 1:
        pairs = list(zip(errors, values, strict=True))
    elif len(set(profiles)) == len(profiles):
        pairs = _pairs(values, errors, table, places)
    else:
        return

    for key in (*UNCERTAINTY_OF, *_ERRORS):
        candidates.pop(key, None)
    side_by_side = _are_apart(values)
    for number, each in enumerate(values, 1):
        if side_by_side:
            each.match = replace(each.match, replicate=number)
        candidates.setdefault(each.match.field.key, []).append(each)
    for error, owner in pairs:
        field = kind.by_key[UNCERTAINTY_OF[owner.match.field.key]]
        own = error.match if error.match.field.key == field.key else None
        own = own or match(_ERROR_SIGN.sub(" ± ", error.column.header), field) or Match(field)
        error.match = replace(own, implies=owner.match.implies, replicate=owner.match.replicate)
        candidates.setdefault(field.key, []).append(error)


def _name_after_their_stress(values: list[Mapped]) -> None:
    """In “axial, FWHM, hoop, FWHM” each width belongs to the stress before it."""
    unnamed = Counter(each.match.field.key for each in values if not each.match.implies)
    latest = None
    for each in values:
        if each.match.field.key == _STRESS:
            latest = each
        elif latest and not each.match.implies and unnamed[each.match.field.key] > 1:
            each.match = replace(each.match, implies=latest.match.implies)


def _are_apart(values: list[Mapped]) -> bool:
    """Whether they need a row each, because they share a quantity or their headers disagree."""
    keys = [each.match.field.key for each in values]
    said = {pair for each in values for pair in each.match.implies}
    return len(set(keys)) < len(keys) or len(dict(said)) < len(said)


def _pairs(
    values: list[Mapped], errors: list[Mapped], table: list[Filled], places: dict[str, int]
) -> list[tuple[Mapped, Mapped]]:
    """Each column of errors with its values. The errors of a column that is not read have none."""
    pairs = []
    unnamed = []
    for error in errors:
        named = [each for each in values if _names(error, each)]
        if len(named) == 1:
            pairs.append((error, named[0]))
        elif named or not error.match.implies:
            unnamed.append(error)

    by_place = {places[each.column.letter]: each for each in values}
    filled = [place for place, each in enumerate(table) if each.column.samples]
    error_at = {places[each.column.letter]: each for each in unnamed}
    # A run of errors follows a run of as many values: “σ, ±”, or “σ₁, σ₂, ±, ±”.
    runs = [list(run) for _is_error, run in groupby(filled, key=error_at.__contains__)]
    for before, run in zip([[], *runs], runs, strict=False):
        if run[0] in error_at and len(before) >= len(run):
            for place, owner_place in zip(run, before[-len(run) :], strict=True):
                if owner_place in by_place:
                    pairs.append((error_at[place], by_place[owner_place]))
    return pairs


def _names(error: Mapped, values: Mapped) -> bool:
    """Whether the header of a column of errors points to these values."""
    key = values.match.field.key
    said = set(error.match.implies)
    if error.match.field.key != UNCERTAINTY_OF[_STRESS]:
        of_this_quantity = error.match.field.key == UNCERTAINTY_OF[key]
    elif said or error.match.unit or "stress" in error.column.header.lower():
        of_this_quantity = key == _STRESS or bool(said)
    else:
        return False  # A bare “±” could follow any quantity.
    return of_this_quantity and said <= set(values.match.implies)


def _say_how_directions_were_read(values: list[Mapped], parsed: ParsedTable) -> None:
    guessed = [
        each
        for each in values
        if each.match.field.key == _STRESS
        and COMPONENT in dict(each.match.implies)
        and not component_in(each.column.header)
    ]
    if guessed:
        text = _(
            "In the columns %s, the instrument's first direction (0°) was taken as axial and its "
            "second (90°) as hoop. If the specimen lay otherwise, write “axial” and “hoop” there."
        )
        parsed.warn(text % listed(each.column for each in guessed))
