"""Loose ways to write a header, which count only together with a unit, values or other words.

A field's proper names stand beside it in its model. Here each key lists, with spaces between
them, the hints that its words carry. `headers.py` says what each hint means.
"""

from testdata.exchange.reading.kinds import units, vocabulary
from testdata.models import words

Hints = dict[str, str]

SYMBOL = "vague needs_unit"
OF_THE_TEST = (
    "fatigue|test|tests|testing|specimen|specimens|испытания|испытаний|образца|образцов"
    "|випробування|випробувань|зразка|der|des"
)
"""Words that any condition of a batch may come with, as in “fatigue test temperature”."""
DOUBLE = (
    "double|peak-to-peak|p-p|pk-pk|двойная|удвоенная|подвійна|Doppelamplitude|Spitze-Spitze"
    "|doppelte"
)
_KIND = "type|types|kind|mode|тип|вид|Art|Typ"
_HARDNESS = {"filler": "hardness|твёрдость|твердість|Härte|1|5|10|30"}
_NOMINAL = "net|section|gauge|gage|рабочей части|рабочий"

SYNONYMS: dict[str, Hints] = {
    "cycles": {"name": f"{units.CYCLE_WORDS}|{units.REVERSAL_WORDS}"},
    "outcome": {
        "name": "stop reason|end reason|termination reason|причина остановки|Abbruchgrund",
        "runout": vocabulary.RUNOUT_WORDS.replace("|база|", "|"),
        "fracture": vocabulary.FRACTURE_WORDS,
    },
    "stress_amplitude_mpa": {
        "name": "alt stress|sig a|tau a|Schubspannungsamplitude|Torsionsspannungsamplitude",
        "range": DOUBLE,
        SYMBOL: "load|нагрузка|Last",
        "filler": f"{_NOMINAL}|{vocabulary.SHEAR_WORDS}",
    },
    "strain_amplitude": {"range": DOUBLE},
    "stress_ratio": {
        "name": "load ratio|R ratio|R value|strain ratio|Rσ|Rε|асимметрия|коэф асимметрии"
        "|Lastverhältnis|R-Wert|strain R ratio|Dehnungsverhältnis|Dehnverhältnis",
        "filler": "деформаций|деформации|деформацій|напряжений|εmin/εmax|σmin/σmax",
    },
    "temperature_c": {"name": "temp|Prüftemperatur|Versuchstemperatur|Тисп", SYMBOL: "T"},
    "frequency_hz": {"name": "freq|Prüffrequenz", SYMBOL: "f"},
    "loading": {
        "name": "нагружения|Belastungsart|Beanspruchung|Beanspruchungsart|Lastart",
        "loose": f"{_KIND}|load",
    },
    "control": {"filler": f"load|{_KIND}"},
    "environment": {"name": "Prüfmedium|Umgebungsmedium"},
    "base_cycles": {"name": "run-out limit|run-out cycles|базовое число циклов"},
    "notch": {"loose": f"geometry|shape|форма|Probenform|{_KIND}"},
    "stated_kt": {
        "name": "stress concentration factor|SCF|коэффициент концентрации напряжений|Kerbformzahl"
    },
    "outer_diameter_mm": {
        "name": "наружный диаметр|зовнішній діаметр|Außendurchmesser|OD",
        "vague": "diameter|dia|Ø|диаметр|діаметр|Durchmesser|Probendurchmesser",
        SYMBOL: "d|d0",
        "filler": f"{_NOMINAL}|{OF_THE_TEST}",
    },
    "section_diameter_mm": {"name": "root diameter|диаметр сечения|Kerbdurchmesser"},
    "bore_mm": {"name": "inner diameter|внутренний диаметр|Innendurchmesser"},
    "width_mm": {"name": "ширина|Breite|Probenbreite", SYMBOL: "w|b", "filler": OF_THE_TEST},
    "thickness_mm": {
        "name": "толщина|товщина|Dicke|Probendicke",
        SYMBOL: "t",
        "filler": OF_THE_TEST,
    },
    "notch_radius_mm": {"name": "радиус надреза|радіус надрізу|Kerbradius", SYMBOL: "r|ρ"},
    "roughness_um": {"name": "Ra|roughness|шероховатость|Rauheit"},
    "material_class": {"loose": f"{_KIND}|family", "filler": "material|alloy|материала"},
    "heat_treatment": {"vague": "processing|temper"},
    "hardness_hb": _HARDNESS,
    "hardness_hv": _HARDNESS,
    "hardness_hrc": _HARDNESS,
    "hardness_hrb": _HARDNESS,
    "yield_mpa": {
        "name": "YS|TYS|YP|Sy|Fty|proof stress|proof strength|ReH|ReL|tensile yield strength"
        "|tensile yield|0.2% PS",
        "filler": "0.2%|0.2|offset",
    },
    "ultimate_mpa": {"name": "TS|Su|Sut|Ftu|σuts|ultimate|ultimate tensile strength"},
    "k_prime_mpa": {"name": "Kp|K prime|K cyc|K cyclic|cyclic K"},
    "n_prime": {"name": "np|n cyc|n cyclic|cyclic n"},
    "sigma_f_mpa": {"name": "σfp|sigma fp|sigma f prime"},
    "epsilon_f": {"name": "εfp|efp|epsilon fp|epsilon f prime"},
    "elongation_pct": {"name": "elong", "filler": "total|at break|at fracture|A", SYMBOL: "A|El"},
    "limit_mpa": {
        "name": "fatigue strength|endurance strength|σw|σD|σR|Wechselfestigkeit",
        "loose": "fatigue|endurance|выносливость",
    },
    "stress_component": {"loose": "direction|направление|компонента|напрям|Richtung|component"},
    "code": {"name": "плавки", "vague": f"{words.SERIAL_NUMBER}|serial|sl"},
}
