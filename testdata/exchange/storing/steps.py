"""The steps that a new treatment's name speaks of, so that filters and models can use it."""

import re

from testdata.models.process import Process

_WORDS = {
    Process.LASER_PEENING: r"laser (?:shock |shot )?peen\w*|\bLSP\b|лазерн\w+ (?:удар|накл)\w*",
    Process.ULTRASONIC_TREATMENT: r"ultrason\w+(?: (?:shot|impact|nano|peen|surface|roll)\w*)+"
    r"|\bUNSM\b|ультразвук\w*",
    Process.HYDRO_SHOT_PEENING: r"(?:hydro|wet)[ -]?(?:shot[ -]?)?peen\w*|гидродроб\w*|\bГДО\b",
    Process.MICROSHOT_PEENING: r"micro[ -]?(?:shot[ -]?)?peen\w*|микрошар\w*",
    Process.AIR_SHOT_PEENING: r"(?<![a-z])peen\w*|дробестр\w*|\bПДО\b|kugel(?:ge)?strahl\w*",
    Process.THREAD_ROLLING: r"thread[ -]roll\w*|rolled thread|накат\w+ резьб\w*",
    Process.DIAMOND_BURNISHING: r"diamond burnish\w*|алмазн\w+ выглаж\w*",
    Process.DEEP_ROLLING: r"deep[ -]roll\w*|fest(?:ge)?walz\w*",
    Process.ROLLER_BURNISHING: r"burnish\w*|обкат\w*",
    Process.NITRIDING: r"nitrid\w*|азотир\w*|nitrier\w*",
    Process.CARBURISING: r"carburi[sz]\w*|цементац\w*|einsatz(?:ge)?härt\w*",
    Process.INDUCTION_HARDENING: r"induction[ -]harden\w*|\bТВЧ\b",
    Process.ANNEALING: r"anneal\w*|отжиг\w*",
    Process.GRINDING: r"\bgrind\w*|\bground\b|шлиф\w*|geschliffen",
    Process.POLISHING: r"polish\w*|полир\w*|poliert",
}
_ANY = re.compile("|".join(f"(?P<{p.name}>{words})" for p, words in _WORDS.items()), re.IGNORECASE)
_DENIAL = re.compile(r"\b(?:no|not|non|without|без|не|ohne|nicht)\b", re.IGNORECASE)
_MACHINING = re.compile(
    r"machin\w*|EDM|cut|spark erosion|turn\w*|mill\w*|electro|and|then|as|[\W\d_]", re.IGNORECASE
)


def processes_in(name: str) -> list[Process]:
    """None where that might mislead: a name with unknown words may hide a step that hardens."""
    found = [Process[each.lastgroup or ""] for each in _ANY.finditer(name)]
    only_finishes = set(found) <= {Process.GRINDING, Process.POLISHING, Process.ANNEALING}
    if _DENIAL.search(name) or (only_finishes and _MACHINING.sub("", _ANY.sub("", name))):
        return []
    return found
