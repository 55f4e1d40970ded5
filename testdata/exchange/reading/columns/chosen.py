"""What a column holds when the user has chosen its field. The header still has its say."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.choices import Choices, Question, UndecidedError
from testdata.exchange.reading.base.results import Column, ParsedTable
from testdata.exchange.reading.columns.lookalikes import basis_in, element_of
from testdata.exchange.reading.kinds import loads, units
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.phrases import headers
from testdata.exchange.reading.phrases.headers import Match
from testdata.exchange.reading.phrases.titles import component_in

_DIMENSIONS = {loads.STRESS: units.STRESS, loads.FORCE: units.FORCE, loads.MOMENT: units.MOMENT}
_NEWTONS = re.compile(r"[(\[,]\s*[NН]\s*[)\]]?$")


def chosen_match(
    column: Column, key: str, kind: Kind, choices: Choices, parsed: ParsedTable
) -> Match:
    header, field = column.header, kind.by_key[key]
    if key == "composition":
        hints = frozenset({"element"} if element_of(header) else ())
        return Match(field, hints, implies=basis_in(header))
    is_range = False
    if (load := loads.LOAD_OF.get(key)) and key == load.amplitude:
        measure = choices.measures.get(key) or _measure_in(column, key)
        if key not in choices.units:
            load = _load_in(header, load)
        field, is_range = (
            kind.by_key[load.maximum if measure == "maximum" else load.amplitude],
            measure == "range",
        )
        if field.key != key:
            text = _("Column %(column)s was read as “%(field)s”, as its header says.")
            parsed.warn(text % {"column": column, "field": field.label})
    found = headers.match(header, field)
    if found is None or found.remark:
        stated = headers.units_in(header, field.dimension) if field.dimension else set()
        if field.dimension and not stated and _NEWTONS.search(header):
            stated = {field.dimension.by_code.get("N")} - {None}  # type: ignore[assignment]
        found = Match(field, unit=stated.pop()) if len(stated) == 1 else found or Match(field)
    implies = component_in(header) if key == "stress_mpa" else ()
    return replace(found, hints=found.hints | ({"range"} if is_range else set()), implies=implies)


def _measure_in(column: Column, key: str) -> str:
    named = [
        name for name, words in loads.MEASURES.items() if headers.mentions(column.header, words)
    ]
    if "range" in named or not named:
        return "range" if named else ""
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
