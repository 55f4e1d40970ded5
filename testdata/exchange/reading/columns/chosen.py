"""What a column holds when the user has chosen its field. The header still has its say."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.choices import Choices, Question, UndecidedError
from testdata.exchange.reading.base.results import Column, ParsedTable
from testdata.exchange.reading.columns.lookalikes import basis_in, element_of
from testdata.exchange.reading.kinds import loads, units
from testdata.exchange.reading.kinds.fields import Field, Kind
from testdata.exchange.reading.phrases import headers
from testdata.exchange.reading.phrases.headers import Match
from testdata.exchange.reading.phrases.titles import component_in

_DIMENSIONS = {loads.STRESS: units.STRESS, loads.FORCE: units.FORCE, loads.MOMENT: units.MOMENT}
_NEWTONS = re.compile(r"[(\[,]\s*[NН]\s*[)\]]?$")


def chosen_match(
    column: Column, key: str, kind: Kind, choices: Choices, parsed: ParsedTable
) -> Match:
    """The chosen field with what the header adds: a unit, or that it holds ranges or maxima."""
    header = column.header
    field = kind.by_key[key]
    if key == "composition":
        hints = {"element"} if element_of(header) else set()
        return Match(field, frozenset(hints), implies=basis_in(header))
    measure = ""
    load = loads.LOAD_OF.get(key)
    if load and key == load.amplitude:
        measure = choices.measures.get(key) or _measure_in(column, key)
        if key not in choices.units:
            load = _load_in(header, load)
        if measure == "maximum":
            field = kind.by_key[load.maximum]
        else:
            field = kind.by_key[load.amplitude]
        if field.key != key:
            text = _("Column %(column)s was read as “%(field)s”, as its header says.")
            parsed.warn(text % {"column": column, "field": field.label})
    found = _match_with_unit(header, field)
    if measure == "range":
        found = replace(found, hints=found.hints | {"range"})
    if key == "stress_mpa":
        found = replace(found, implies=component_in(header))
    return found


def _match_with_unit(header: str, field: Field) -> Match:
    """A header that is not understood as a whole may still name its unit."""
    found = headers.match(header, field)
    if found and not found.remark:
        return found
    if field.dimension:
        stated = headers.units_in(header, field.dimension)
        if len(stated) == 1:
            return Match(field, unit=stated.pop())
        if not stated and _NEWTONS.search(header) and "N" in field.dimension.by_code:
            return Match(field, unit=field.dimension.by_code["N"])
    return found or Match(field)


def _measure_in(column: Column, key: str) -> str:
    named = [
        name for name, words in loads.MEASURES.items() if headers.mentions(column.header, words)
    ]
    if not named:
        return ""
    if "range" in named:
        return "range"
    if named in (["maximum"], ["amplitude"]):
        return named[0]
    text = _("The header of column %s does not speak of an amplitude alone. What does it hold?")
    answers = {name: str(label) for name, label in loads.MEASURE_LABELS.items()}
    raise UndecidedError(Question("measures", text % column, answers, key))


def _load_in(header: str, chosen: loads.Load) -> loads.Load:
    """The kind of load whose unit the header names."""
    for load, dimension in _DIMENSIONS.items():
        if headers.units_in(header, dimension, *_DIMENSIONS.values()):
            return load
    return loads.FORCE if _NEWTONS.search(header) else chosen
