"""What a cell, a header or a title says of a measured surface: its state and its specimen."""

import re

from testdata.exchange.reading.base.numbers import parse_number
from testdata.exchange.reading.base.results import Row
from testdata.models.surface import State

STATE = "surface_state"
CYCLES = "cycles_before"
DETAILS = {
    State.AFTER_CYCLING.value: (CYCLES, "cycling_stress_mpa"),
    State.AFTER_HEATING.value: ("heating_temperature_c", "heating_time_h"),
}
"""The later states, each with the keys of the columns that describe it."""
STATE_KEYS = (STATE, *(key for keys in DETAILS.values() for key in keys))


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_AFTER = r"\b(?:after|nach|после|після)"
_DECIMAL = r"\d+(?:[.,]\d+)?"
_GROUPED = r"\d{1,3}(?:[ \xa0\u202f,.]\d{3})+(?![\d.,])"
_POWER = rf"(?:{_DECIMAL} ?[x×·*] ?)?10(?:\^\d+|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
_COUNT = rf"(?<![\w.,^])(?P<count>{_POWER}|{_GROUPED}|{_DECIMAL}(?:e\+?\d+)?)"
_TIMES = r"(?: ?(?P<millions>million|mln|mio|млн)\.?)?"
_CYCLE_WORD = r"(?:cycles?|cyc|цикл\w*|zyklen|lastwechsel\w*|LW)\b"

_AS_TREATED = _pattern(
    r"\bas[ _-]?(?:treated|(?:shot[ -])?peened|(?:deep[ -])?rolled|burnished|nitrided|hardened"
    r"|carburi[sz]ed)\b|\b(?:initial(?: state)?|virgin|uncycled|unloaded|untested|Ausgangszustand"
    r"|исходн\w+(?: состояние)?|вихідний)\b|\bпосле (?:упрочнения|обработки)"
    r"|\b(?:before|до) (?:cycling|test\w*|fatigue|heating|испытан\w+|циклирования|нагрева)"
)
_BEFORE = _pattern(r"\b(?:before|vor|до)\b")
_CYCLED = _pattern(
    rf"{_AFTER}[ _-](?:cycling|fatigue(?: test\w*)?|test\w*|run-?out|циклирования|испытан\w+)"
    r"|\b(?:cycled|fatigued|run-?out)\b"
)
_CYCLE_COUNTS = (
    _pattern(rf"(?:{_AFTER} )?(?:N ?= ?)?{_COUNT}{_TIMES} ?{_CYCLE_WORD}"),
    _pattern(rf"(?:{_AFTER} )?\bN ?= ?{_COUNT}{_TIMES}"),
)
_HEATED = _pattern(
    rf"{_AFTER}[ _-](?:heating|annealing|ag[e]?ing|exposure|нагрева|отжига|выдержки|Glühen"
    r"|Auslagerung)|\b(?:heated|annealed|aged|exposed)\b"
)
_STRESS = _pattern(rf"(?:\b(?:at|bei|при) |@ ?)?±?({_DECIMAL}) ?(?:MPa|МПа)\b")
_TEMPERATURE = _pattern(rf"(?:{_AFTER} |\b(?:at|bei|при) )?({_DECIMAL}) ?° ?[CС]\b")
_TIME = _pattern(
    rf"(?:{_AFTER} |\bfor )?({_DECIMAL}) ?"
    r"(?:(?P<minutes>min\w*|мин\w*)|h|hrs?|hours?|ч|час\w*|Std)\b"
)
_SPECIMEN = _pattern(
    r"\b(?:specimen|sample|образец|зразок|Probe)\b ?(?:id|no\.?|nr\.?|№|#)? ?[:=]? ?"
    r"(?P<label>[\w-]*\d[\w-]*|[A-ZА-Я]\b)"
)


def split_state(text: str) -> tuple[Row, str]:
    """The state that a text names, under the keys of its columns, and the rest of the text.

    A text that names no state, or several, gives nothing.
    """
    found = [each for each in (_as_treated(text), _cycled(text), _heated(text)) if each[0]]
    if len(found) != 1:
        return {}, text
    return found[0]


def state_in_title(title: str) -> Row:
    """A title or a name may also tell how the part was treated, so it must be more explicit."""
    values, _rest = split_state(title)
    if values.get(STATE) in DETAILS and _BEFORE.search(title):
        return {}
    says_after = re.search(_AFTER, title, re.IGNORECASE)
    if values.get(STATE) == State.AFTER_CYCLING and not (says_after or CYCLES in values):
        return {}
    if values.get(STATE) == State.AFTER_HEATING and not _says_after_heating(title):
        return {}
    return values


def split_specimen(text: str) -> tuple[str, str]:
    """The label in words such as “Specimen 3”, or "", and the rest of the text."""
    labels = {found["label"] for found in _SPECIMEN.finditer(text)}
    if len(labels) != 1:
        return "", text
    return labels.pop(), _SPECIMEN.sub(" ", text)


def _says_after_heating(title: str) -> bool:
    """“After nitriding at 520 °C” is no later state, but “after 2 h at 400 °C” is."""
    phrases = [*_HEATED.finditer(title), *_TIME.finditer(title), *_TEMPERATURE.finditer(title)]
    return any(re.match(_AFTER, phrase[0], re.IGNORECASE) for phrase in phrases)


def _as_treated(text: str) -> tuple[Row, str]:
    rest, mentions = _AS_TREATED.subn(" ", text)
    if not mentions:
        return {}, text
    return {STATE: State.AS_TREATED.value}, rest


def _cycled(text: str) -> tuple[Row, str]:
    rest, mentions = _CYCLED.subn(" ", text)
    values: Row = {STATE: State.AFTER_CYCLING.value}
    for pattern in _CYCLE_COUNTS:
        if counted := pattern.search(rest):
            values[CYCLES] = _count(counted)
            rest = rest.replace(counted[0], " ", 1)
            break
    if CYCLES not in values and not mentions:
        return {}, text
    if values.get(CYCLES) == 0:
        return {STATE: State.AS_TREATED.value}, rest
    if stress := _STRESS.search(rest):
        values["cycling_stress_mpa"] = _decimal(stress[1])
        rest = rest.replace(stress[0], " ", 1)
    return values, rest


def _heated(text: str) -> tuple[Row, str]:
    if _AS_TREATED.search(text) or _cycled(text)[0]:
        # A temperature here is that of the treatment or the test, unless heating is spoken of.
        return ({STATE: State.AFTER_HEATING.value} if _HEATED.search(text) else {}), text
    rest, mentions = _HEATED.subn(" ", text)
    temperature = _TEMPERATURE.search(rest)
    if not temperature and not mentions:
        return {}, text
    values: Row = {STATE: State.AFTER_HEATING.value}
    if temperature:
        values["heating_temperature_c"] = _decimal(temperature[1])
        rest = rest.replace(temperature[0], " ", 1)
    if time := _TIME.search(rest):
        hours = _decimal(time[1])
        values["heating_time_h"] = hours / 60 if time["minutes"] else hours
        rest = rest.replace(time[0], " ", 1)
    return values, rest


def _count(found: re.Match[str]) -> float:
    text = found["count"]
    if re.fullmatch(_GROUPED, text) and not found["millions"]:
        text = re.sub(r"\D", "", text)  # Cycles are whole, so any mark here groups thousands.
    try:
        count = parse_number(text.replace(",", "."))
    except ValueError:
        return float("inf")  # The record's own range then refuses it.
    return count * 1e6 if found["millions"] else count


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))
