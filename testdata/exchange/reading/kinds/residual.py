"""Profiles against depth, and the raw readings that a residual stress is computed from."""

import math
from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.kinds import common, units
from testdata.exchange.reading.kinds.depth import DEPTH_COLUMNS, ERROR_WORDS
from testdata.exchange.reading.kinds.fields import Columns, Field, Kind
from testdata.exchange.reading.kinds.units import Dimension, Unit
from testdata.exchange.reading.kinds.vocabulary import AXIAL_WORDS, HOOP_WORDS
from testdata.models import DepthProfile, Lot, Material, StressMeasurement, words

_DEPTH = Field(
    "depth_mm",
    _("Depth"),
    units.DEPTH,
    "depth below surface|distance from surface|removed depth|layer removed|removed layer|глубина"
    "|глубина слоя|расстояние от поверхности|толщина снятого слоя|глибина|відстань від поверхні"
    "|Tiefe|Randabstand|Oberflächenabstand|Abtrag|Abtragtiefe",
    {"vague": "a|y|z|h|distance|расстояние|Abstand"},
)
_STRESS = Field(
    "stress_mpa",
    _("Residual stress"),
    units.SIGNED_STRESS,
    "residual stresses|RS|σост|σзал|σres|σRS|σES|ES|остаточные напряжения|остаточное напряжение"
    "|залишкові напруження|залишкове напруження|Eigenspannung|Eigenspannungen",
    {"vague": f"{words.STRESS}|{AXIAL_WORDS}|{HOOP_WORDS}"},
)
_CORRECTED = (
    "corrected|corr|korrigiert|korrigierte|korr|исправленное|исправленные|скорректированное"
    "|скорректированные|с поправкой|виправлене|скориговане"
)
_UNCORRECTED = "uncorrected|raw|meas|unkorrigiert|unkorrigierte|gemessen|без поправки|виміряне"
_UNCERTAINTY = Field(
    "uncertainty_mpa",
    _("Uncertainty"),
    replace(units.STRESS, usual=(0, 10_000)),
    f"{ERROR_WORDS}|stress error|stress uncertainty",
    {"filler": f"{AXIAL_WORDS}|{HOOP_WORDS}|{words.STRESS}|{_STRESS.names}|residual stress"},
)
_SPECIMEN = Field(
    "specimen",
    _("Specimen"),
    names="sample|образец|образца|зразок|зразка|Probe|Probennummer",
    hints={"filler": "no|nr|number|id|name|label|номер|№|#"},
)
_STATE = Field(
    "surface_state",
    _("Surface state"),
    names="state of the surface|state",
    hints={"vague": "condition|stage|status|состояние|стан|Zustand"},
)
_HOURS = Dimension(
    (
        Unit("h", _("h"), "hr|hrs|hour|hours|ч|час|часов|год|Std|Stunden"),
        Unit("min", _("min"), "minutes|мин|минут|хв|Minuten", 1 / 60),
    )
)
_OF_THE_STATE = {
    "state": _STATE,
    "cycles": Field(
        "cycles_before",
        _("Cycles before measuring"),
        replace(units.COUNT, usual=(0, math.inf)),
        f"{units.CYCLE_WORDS}|number of cycles|load cycles|число циклов|наработка|Lastspielzahl",
        {"vague": "N"},
    ),
    "cycling_stress_mpa": Field(
        "cycling_stress_mpa",
        _("Cycling stress amplitude"),
        units.STRESS,
        "stress amplitude|amplitude|σa|Sa|cycling stress|cyclic stress|амплитуда"
        "|амплитуда напряжений|Spannungsamplitude",
    ),
    "heating_temperature_c": Field(
        "heating_temperature_c",
        _("Heating temperature"),
        units.TEMPERATURE,
        "annealing temperature|exposure temperature|ageing temperature|температура отжига"
        "|температура выдержки|Glühtemperatur|Auslagerungstemperatur",
        {"vague": "temperature|temp|T|температура|Temperatur"},
    ),
    "heating_time_h": Field(
        "heating_time_h",
        _("Heating time"),
        _HOURS,
        "annealing time|exposure time|ageing time|holding time|время выдержки|Glühdauer",
        {"vague": "time|duration|время|выдержка|Zeit|Dauer"},
    ),
}
_NOTES = Field("measurement_notes", _("Measurement notes"))

POINT = ("depth_mm", "stress_mpa", "uncertainty_mpa")
"""The columns of a stress profile's points, named as its lists are."""
UNCERTAINTY_OF = {"stress_mpa": "uncertainty_mpa"} | {
    each.value.key: each.uncertainty.key for each in DEPTH_COLUMNS.values()
}
"""The key of each quantity that a profile may hold, and that of its uncertainty."""
IDENTITY = (
    *("sheet", "series", "specimen", "measurement_number", "measurement_label"),
    *("measurement_place", "stress_component"),
    *(field.key for field in _OF_THE_STATE.values()),
)
"""Rows that differ in one of these belong to different profiles."""

PROFILE = Kind(
    (
        common.SERIES,
        _DEPTH,
        replace(
            _STRESS,
            hints={"vague": f"{_STRESS.hints['vague']}|{_CORRECTED}", "filler": _UNCORRECTED},
        ),
        _UNCERTAINTY,
        Field("measurement_number", _("Measurement number")),
        _SPECIMEN,
        Columns(StressMeasurement, _NOTES, _OF_THE_STATE),
        *(field for each in DEPTH_COLUMNS.values() for field in (each.value, each.uncertainty)),
        Columns(DepthProfile, _NOTES, _OF_THE_STATE),
        Field("measurement_source", _("Measurement source")),
        *common.borrowed(common.MATERIAL, common.TREATMENT),
        Columns(Material, common.MATERIAL_NOTES, only=("grade",), borrowed=True),
        Columns(Lot, common.LOT_NOTES, {"code": common.LOT}, only=("code",), borrowed=True),
        common.SOURCE,
        common.SOURCE_KIND,
        common.SYNTHETIC,
    ),
    required=(("depth_mm",), tuple(UNCERTAINTY_OF)),
    bare=POINT,
)
READINGS = Kind(
    (
        _DEPTH,
        Field(
            "deflection_mm",
            _("Strip deflection"),
            units.MOVEMENT,
            "прогиб|прогиб полоски|прогин|прогин смужки|Durchbiegung",
            {"vague": "f"},
        ),
        Field(
            "growth_mm",
            _("Ring growth"),
            units.MOVEMENT,
            "diameter change|ΔD|изменение диаметра|зміна діаметра|Durchmesseränderung",
            {"vague": "δ"},
        ),
        replace(
            _STRESS,
            label=_("Measured stress"),
            names="measured|X-ray stress|измеренное напряжение|виміряне напруження"
            "|gemessene Spannung"
            f"|residual stress|{_STRESS.names}",
        ),
        _UNCERTAINTY,
    ),
    required=(("depth_mm",), ("deflection_mm", "growth_mm", "stress_mpa")),
)
