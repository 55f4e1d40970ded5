"""Headers that could name several things, told apart by their neighbours, case and values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from testdata.engineering.composition import ELEMENTS
from testdata.exchange.reading.base.cells import Cell, is_placeholder, number_in
from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.columns.mapped import Guesses
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.kinds.loads import STRESS
from testdata.exchange.reading.kinds.vocabulary import NOTCHES
from testdata.exchange.reading.phrases import headers as naming
from testdata.exchange.reading.phrases.descriptions import is_loading
from testdata.exchange.reading.phrases.headers import Match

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
        found = next((meaning for meaning in meanings if _suits(meaning, header, values)), None)
        if found and found.field.key == "composition":
            found = replace(found, implies=basis_in(header))
        settled[index] = found
    return _range_as_amplitude(settled, kind)


def element_of(header: str) -> tuple[str, str] | None:
    """The symbol and unit in a header such as “Mn”, “C, %” or “B (ppm)”."""
    found = _ELEMENT.fullmatch(header.strip())
    if not found:
        return None
    unit_before, name, unit_after = found.groups()
    unit = unit_before or unit_after or ""
    if name.casefold() in _NAMES:  # The element's full name is as clear as a unit.
        return _NAMES[name.casefold()], unit or "%"
    symbol = name.capitalize().translate(_LATIN)
    return (symbol, unit) if symbol in ELEMENTS else None


def find_elements(
    guesses: Guesses, headers: Sequence[str], columns: Sequence[list[Cell]], kind: Kind
) -> Guesses:
    """“C” or “S” is an element beside a “%”, beside “Mn” and the like, or in a row of three."""
    if "composition" not in kind.by_key:
        return guesses
    elements = _possible_elements(headers, columns)
    has_unit = any(unit for _symbol, unit in elements.values())
    clear = [index for index, (symbol, unit) in elements.items() if unit or len(symbol) > 1]
    unclaimed = [index for index in elements if not guesses.get(index)]
    needed = 2 if clear else 3
    if not has_unit and len(unclaimed) < needed:
        return guesses
    sure = clear + unclaimed
    field = kind.by_key["composition"]
    found = dict(guesses)
    for index in elements:
        # A symbol that has another meaning counts only among the elements, or next to them.
        is_among = min(sure) - 1 <= index <= max(sure) + 1
        if index in sure or (is_among and _is_small(columns[index])):
            found[index] = Match(field, frozenset({"element"}), implies=basis_in(headers[index]))
    return found


def _possible_elements(
    headers: Sequence[str], columns: Sequence[list[Cell]]
) -> dict[int, tuple[str, str]]:
    """The symbol and unit of each column whose header and values would suit an element."""
    elements = {}
    for index, (header, cells) in enumerate(zip(headers, columns, strict=False)):
        element = element_of(header)
        if element is None or all(cell == "" for cell in cells):
            continue
        _symbol, unit = element
        if unit or all(0 <= each <= 100 for each in _numbers(cells[:200])):
            elements[index] = element
    # Some systems write every header in one case. Elsewhere “RE” or “b” is no element.
    miscased = {i: symbol for i, (symbol, _unit) in elements.items() if _is_miscased(headers[i])}
    if len(_COMMON.intersection(miscased.values())) >= 2:
        return elements
    return {index: element for index, element in elements.items() if index not in miscased}


def _is_miscased(header: str) -> bool:
    found = _ELEMENT.fullmatch(header.strip())
    return bool(found and len(found[2]) <= 2 and found[2] != found[2].capitalize())


def basis_in(header: str) -> tuple[tuple[str, str], ...]:
    """What the header of a composition implies: that its shares are atomic, or by mass."""
    if _ATOMIC.search(header):
        return (("composition_basis", "atomic"),)
    if _BY_MASS.search(header):
        return (("composition_basis", "mass"),)
    return ()


def _suits(found: Match, header: str, values: list[Cell]) -> bool:
    """Whether a column with these values may have this meaning."""
    field = found.field
    loose = found.hints == {"loose"}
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
    if loose:
        return bool(fitting) and all(fitting)
    return sum(fitting) >= len(fitting) / 2


def _fits(field: Field, cell: Cell) -> bool:
    if isinstance(field.holds, Words):
        return field.holds.get(cell) is not None
    if field.holds == "loading":
        return is_loading(cell)
    if field.holds == "notch":
        return NOTCHES.get(cell) is not None
    if field.dimension is None:
        return True
    low, high = field.bounds or field.dimension.usual
    return any(low <= each <= high for each in _numbers([cell]))


def _numbers(cells: Sequence[Cell]) -> list[float]:
    """These are shares and constants, too small to have grouped thousands."""
    numbers = []
    for cell in cells:
        if type(cell) is str:
            cell = cell.replace(",", ".")
        number = number_in(cell)
        if number is not None:
            numbers.append(number)
    return numbers


def _is_small(cells: list[Cell]) -> bool:
    return all(each < 3 for each in _numbers(cells[:200]))


def _range_as_amplitude(guesses: Guesses, kind: Kind) -> Guesses:
    """A range stands in for a missing amplitude, so the choices for that field apply to it."""
    keys = [guess.field.key for guess in guesses.values() if guess and not guess.is_vague]
    if STRESS.amplitude in keys:
        return guesses
    found = dict(guesses)
    for index, guess in guesses.items():
        if guess and guess.field.key == STRESS.range:
            amplitude = kind.by_key[STRESS.amplitude]
            found[index] = replace(guess, field=amplitude, hints=frozenset({"range"}))
    return found
