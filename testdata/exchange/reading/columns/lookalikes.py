"""Headers that could name several things, told apart by their neighbours, case and values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from testdata.engineering.composition import ELEMENTS
from testdata.exchange.reading.base.cells import Cell, is_placeholder, text_of
from testdata.exchange.reading.base.numbers import numeral
from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.columns.counts import Guesses
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.loads import STRESS
from testdata.exchange.reading.kinds.vocabulary import NOTCHES
from testdata.exchange.reading.phrases import headers as naming
from testdata.exchange.reading.phrases.descriptions import is_loading
from testdata.exchange.reading.phrases.headers import Match
from testdata.exchange.reading.phrases.titles import component_in

_SHARE = r"(?:(?:wt|mass|at|мас+|ат|Gew|Masse)\W{0,3})?%(?:\W{0,2}(?:wt|mass|at|мас+|ат)\.?)?|ppm"
_ELEMENT = re.compile(rf"(?:(%)\s*)?([^\W\d_]+)[\s,(\[]*({_SHARE})?[)\]]?", re.IGNORECASE)
_LATIN = str.maketrans("СРВН", "CPBH")
_NAMES = {"carbon": "C", "silicon": "Si", "manganese": "Mn", "chromium": "Cr", "nickel": "Ni"}
_NAMES |= {"углерод": "C", "кремний": "Si", "марганец": "Mn", "хром": "Cr", "никель": "Ni"}
_COMMON = {"Si", "Mn", "Cr", "Ni", "Mo", "Cu", "Mg", "Al", "Zn", "Fe"}
_ATOMIC = re.compile(r"\b(?:at|ат)\W{0,3}%|%\W{0,2}(?:at|ат)\b|atomic", re.IGNORECASE)
_BY_MASS = re.compile(r"wt|mass|мас|Gew", re.IGNORECASE)
_SHORT = 3
"""A header of so few letters is a symbol, and counts only if the values suit its field."""


def settle_meanings(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """Gives each column the first of its header's meanings that its values bear out."""
    settled = dict(guesses)
    for index, (header, cells) in enumerate(zip(headers, columns, strict=False)):
        values = list(islice((c for c in dict.fromkeys(cells) if c != ""), 200))
        meanings = naming.all_matches(header, kind)
        settled[index] = next((m for m in meanings if _suits(m, header, values)), None)
        if (found := settled[index]) and found.field.key == "composition":
            settled[index] = replace(found, implies=basis_in(header))
    return _range_as_amplitude(settled, kind)


def element_of(header: str) -> tuple[str, str] | None:
    """The symbol and unit in a header such as “Mn”, “C, %” or “B (ppm)”."""
    if found := _ELEMENT.fullmatch(header.strip()):
        symbol = _NAMES.get(found[2].casefold(), found[2].capitalize().translate(_LATIN))
        if symbol in ELEMENTS:
            return symbol, found[1] or found[3] or "%" * (found[2].casefold() in _NAMES)
    return None


def find_elements(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """“C” or “S” is an element beside a “%”, beside “Mn” and the like, or in a row of three."""
    if "composition" not in kind.by_key:
        return guesses
    elements = {
        index: found
        for index, (header, cells) in enumerate(zip(headers, columns, strict=False))
        if (found := element_of(header))
        and (found[1] or all(0 <= each <= 100 for each in _numbers(cells[:200])))
        and any(cell != "" for cell in cells)
    }
    # Some systems write every header in one case. Elsewhere “RE” or “b” is no element.
    miscased = {i: symbol for i, (symbol, _unit) in elements.items() if _is_miscased(headers[i])}
    if len(_COMMON.intersection(miscased.values())) < 2:
        elements = {index: found for index, found in elements.items() if index not in miscased}
    clear = [index for index, (symbol, unit) in elements.items() if unit or symbol[1:]]
    unclaimed = [index for index in elements if not guesses.get(index)]
    if not (any(elements[i][1] for i in clear) or (clear and unclaimed[1:]) or unclaimed[2:]):
        return guesses
    # A symbol that has another meaning counts only among the elements, or next to them.
    span = range(min(clear + unclaimed) - 1, max(clear + unclaimed) + 2)
    among = (i for i in elements if i in span and (i in clear + unclaimed or _is_small(columns[i])))
    field = kind.by_key["composition"]
    return guesses | {
        i: Match(field, frozenset({"element"}), implies=basis_in(headers[i])) for i in among
    }


def _is_miscased(header: str) -> bool:
    found = _ELEMENT.fullmatch(header.strip())
    return bool(found and len(found[2]) <= 2 and found[2] != found[2].capitalize())


def find_components(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """Axial and hoop stress side by side are two measurements, each with the errors after it."""
    if "stress_component" not in kind.by_key:
        return guesses
    keyed = {index: guess for index, guess in guesses.items() if guess and index < len(headers)}
    stresses = {
        i: component_in(headers[i]) for i, g in keyed.items() if g.field.key == "stress_mpa"
    }
    found = guesses | {i: replace(keyed[i], implies=implies) for i, implies in stresses.items()}
    if len(stresses) == len(set(stresses.values()) - {()}) == 2:
        numbers = {implies: number for number, implies in enumerate(stresses.values(), 1)}
        for index, guess in keyed.items():
            before = [implies for i, implies in stresses.items() if i <= index]
            own = component_in(headers[index]) or (before and before[-1])
            if own and guess.field.key in ("stress_mpa", "uncertainty_mpa"):
                found[index] = replace(guess, implies=own, replicate=numbers[own])
    return found


def basis_in(header: str) -> tuple[tuple[str, str], ...]:
    basis = "atomic" if _ATOMIC.search(header) else "mass" if _BY_MASS.search(header) else ""
    return (("composition_basis", basis),) if basis else ()


def _suits(found: Match, header: str, values: list[Cell]) -> bool:
    field, loose = found.field, found.hints == {"loose"}
    if field.key == "area_reduction_pct" and re.match(r"Ra\b(?!.*%)", header):
        return False  # Roughness is written so, and the reduction of area as RA.
    if field.key.startswith("roughness") and header.startswith("RA"):
        return False
    if field.borrowed and found.remark and field.dimension:
        return False  # Its unit is not known, and that is not worth a question.
    is_symbol = len(header) <= _SHORT and (field.borrowed or field.key in ("b", "c"))
    if not (loose or is_symbol):
        return True
    fitting = [_fits(field, cell) for cell in values if not is_placeholder(cell)]
    return bool(fitting) and all(fitting) if loose else 2 * sum(fitting) >= len(fitting)


def _fits(field: Field, cell: Cell) -> bool:
    if isinstance(field.holds, Words):
        return field.holds.get(cell) is not None
    if field.holds in ("notch", "loading"):
        return is_loading(cell) if field.holds == "loading" else NOTCHES.get(cell) is not None
    if field.dimension is None:
        return True
    low, high = field.bounds or field.dimension.usual
    return any(low <= each <= high for each in _numbers([cell]))


def _numbers(cells: Sequence[Cell]) -> list[float]:
    found = (numeral(text_of(cell).replace(",", ".")) for cell in cells)
    return [each.value(".") for each in found if each]


def _is_small(cells: list[Cell]) -> bool:
    return all(each < 3 for each in _numbers(cells[:200]))


def _range_as_amplitude(guesses: Guesses, kind: Kind) -> Guesses:
    """A range stands in for a missing amplitude, so the choices for that field apply to it."""
    keys = [guess.field.key for guess in guesses.values() if guess and not guess.is_vague]
    if STRESS.amplitude in keys:
        return guesses
    return {
        index: replace(guess, field=kind.by_key[STRESS.amplitude], hints=frozenset({"range"}))
        if guess and guess.field.key == STRESS.range
        else guess
        for index, guess in guesses.items()
    }
