"""A table of fatigue tests, one row a test."""

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading import units, vocabulary
from testdata.exchange.reading.fields import Field, Kind
from testdata.exchange.reading.kinds import common

_AMPLITUDE = "amplitude|amp|ampl|амплитуда|амплітуда"
_RANGE = "range|размах|розмах|Schwingbreite"

TESTS = Kind(
    (
        common.SERIES,
        Field(
            "specimen",
            _("Specimen"),
            names="sample|spec|образец|образца|обр|зразок|зразка|Probe|Proben|Probennummer|Prüfling",
            hints={"vague": f"{common.SERIAL_NUMBER}|test|Versuch"},
        ),
        Field("run", _("Run"), vocabulary.RUNS, "run no|попытка|спроба|Lauf"),
        Field(
            "stress_amplitude_mpa",
            _("Stress amplitude"),
            units.STRESS,
            f"{_AMPLITUDE}|σa|Sa|τa|sigma a|Δσ/2|ΔS/2|alternating stress|Spannungsamplitude"
            "|Nennspannungsamplitude|Ausschlagspannung|Spannungsausschlag",
            {
                "vague": f"{common.STRESS_WORDS}|stress level|напряжений|напружень",
                "range": f"{_RANGE}|Δσ|ΔS|Δτ|2σa|delta sigma|delta S|Spannungsschwingbreite",
            },
        ),
        Field(
            "strain_amplitude",
            _("Strain amplitude"),
            units.STRAIN,
            f"{_AMPLITUDE}|εa|εat|ea|eps a|epsilon a|Δε/2|Δεt/2|Dehnungsamplitude"
            "|Gesamtdehnungsamplitude",
            {
                "vague": "strain|total strain|ε|деформация|деформации|деформаций|деформація"
                "|деформації|деформацій|Dehnung",
                "range": f"{_RANGE}|Δε|Δεt|2εa|delta epsilon|Dehnungsschwingbreite",
            },
        ),
        common.MEAN_STRESS,
        Field(
            "cycles",
            _("Cycles"),
            units.COUNT,
            f"{units.CYCLE_WORDS}|{units.REVERSAL_WORDS}|Nf|Np|life|lifetime|fatigue life|kcycles"
            "|kilocycles|Mcycles|megacycles|lgN|logN|lgNf|logNf|number of cycles|no of cycles"
            "|cycle count|cycles to failure|cycles to fracture|reversals to failure|долговечность"
            "|число циклов|количество циклов|кол-во циклов|наработка|довговічність"
            "|кількість циклів|число циклів|Schwingspiele|Schwingspielzahl|Bruchschwingspielzahl"
            "|Lastspiele|Lastspielzahl|Bruchlastspielzahl|Lastwechselzahl|Zyklenzahl|Lebensdauer",
            {
                "vague": "N|до разрушения|до руйнування|bis Bruch|bis zum Bruch",
                "crack": "cycles to crack|cycles to crack initiation|до трещины|до тріщини"
                "|Anrissschwingspielzahl|Anrisslastspielzahl",
            },
        ),
        Field(
            "outcome",
            _("Outcome"),
            "outcome",
            "result|test result|status|censor|cens|censoring|event|результат|результат испытания"
            "|исход|статус|результат випробування|Ergebnis|Versuchsergebnis|Befund",
            {
                "vague": "state|flag|indicator|состояние|стан|Zustand",
                "runout": vocabulary.RUNOUT_WORDS.replace("|база|", "|"),
                "fracture": vocabulary.FRACTURE_WORDS,
            },
        ),
        Field(
            "failure_criterion",
            _("Failure criterion"),
            vocabulary.CRITERIA,
            "criterion|критерий разрушения|критерий|критерій руйнування|Versagenskriterium",
        ),
        common.CRACK_DEPTH,
        Field(
            "operator",
            _("Operator"),
            names="tested by|technician|оператор|испытатель|исполнитель|виконавець|Prüfer|Bediener",
        ),
        Field(
            "tested_on",
            _("Test date"),
            "date",
            "date|tested|date of test|дата|дата испытания|дата випробування|Datum|Prüfdatum",
        ),
        Field(
            "exclusion_reason",
            _("Exclusion reason"),
            names="reason for exclusion|причина исключения|причина виключення|Ausschlussgrund",
        ),
        common.NOTES,
        Field("order_of_testing", _("Order of testing"), units.NUMBER),
        common.SOURCE,
        common.SOURCE_KIND,
        common.SYNTHETIC,
    ),
    required=(("stress_amplitude_mpa", "strain_amplitude"), ("cycles",)),
)
