"""The conditions that a title or a heading states in words."""

import re

from testdata.exchange.reading.base.numbers import parse_number
from testdata.exchange.reading.kinds.vocabulary import AXIAL_WORDS, HOOP_WORDS
from testdata.exchange.reading.phrases.descriptions import RATIO
from testdata.exchange.reading.phrases.headers import mentions

_NUMBER = r"([-+−–]? ?\d+(?:[.,]\d+)?)"
_NAMED_RATIO = re.compile(
    r"(?:\b(?:R|stress|strain|load)[- ]ratio|Spannungsverhältnis"
    rf"|коэффициент асимметрии(?: цикла)?)(?:,? R)? ?[:=]? ?{_NUMBER}",
    re.IGNORECASE,
)
_FULLY_REVERSED = re.compile(
    r"(?<!not )\b(?:fully|completely)[- ]reversed|\bсимметричн\w+ цикл|\bцикл симметричн",
    re.IGNORECASE,
)
_NOTCH = r"groove|notch|fillet|radius|(?:надрез|выточк|канавк|галтел|радиус)\w?|Kerbe|Kerbradius"
_RADIUS = re.compile(rf"(?:(?i:\b(?:{_NOTCH})) \(?R|\br) ?= ?(?=\d)")
_MEAN = re.compile(
    r"(?:mean stress|среднее напряжение|Mittelspannung|\b[σS]m)(?: [σS]m)?"
    rf" ?[:=]? ?{_NUMBER} ?(?:MPa|МПа|N/mm[2²])",
    re.IGNORECASE,
)
# A title may also give the temperature of a heat treatment, so only these forms count.
_TEMPERATURE = re.compile(
    r"(?:(?:^|[,;] )(?=[-+−–\d. ]+° ?[CС](?:$|[,;]))"  # alone between commas
    r"|\b[TТ](?= ?=)|(?:^|[,;] ?)(?:temperature?|температура)|\btested at"
    r"|\btest(?:ing)? temperature|Prüftemperatur|температура испытани[йя])"
    rf" ?[:=]? ?{_NUMBER} ?° ?[CС]\b",
    re.IGNORECASE | re.MULTILINE,
)
_PATTERNS = {
    "stress_ratio": (RATIO, _NAMED_RATIO),
    "batch_mean_stress_mpa": (_MEAN,),
    "temperature_c": (_TEMPERATURE,),
}
CYCLE = {"stress_ratio", "batch_mean_stress_mpa"}
"""Either of these states the cycle, so one that is nearer to the row overrules the other too."""


def conditions_in(text: str) -> dict[str, float]:
    """Each condition for which the text gives exactly one value, by its field's key."""
    text = _FULLY_REVERSED.sub("R = -1 ", _RADIUS.sub("radius ", text))
    found = {
        key: {parse_number(each) for pattern in patterns for each in pattern.findall(text)}
        for key, patterns in _PATTERNS.items()
    }
    return {key: values.pop() for key, values in found.items() if len(values) == 1}


def component_in(header: str) -> tuple[tuple[str, str], ...]:
    named = [
        key
        for key, words in (("axial", AXIAL_WORDS), ("hoop", HOOP_WORDS))
        if mentions(header, words)
    ]
    return (("stress_component", named[0]),) if len(named) == 1 else ()
