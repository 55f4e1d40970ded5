"""Residual stress against depth, and the raw readings that it is computed from."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.kinds import common, units
from testdata.exchange.reading.kinds.fields import Columns, Field, Kind
from testdata.exchange.reading.kinds.vocabulary import AXIAL_WORDS, HOOP_WORDS
from testdata.models import Lot, Material, StressMeasurement, words

_DEPTH = Field(
    "depth_mm",
    _("Depth"),
    units.DEPTH,
    "depth below surface|distance from surface|removed depth|layer removed|removed layer|глубина"
    "|глубина слоя|расстояние от поверхности|толщина снятого слоя|глибина|відстань від поверхні"
    "|Tiefe|Randabstand|Oberflächenabstand|Abtrag|Abtragtiefe",
    {"vague": "a|y|z|h"},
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
    "±|error|err|SD|std|std dev|standard deviation|deviation|stress error|stress uncertainty"
    "|погрешность|неопределённость|СКО|похибка|невизначеність|Unsicherheit|Messunsicherheit|Fehler"
    "|Standardabweichung",
    {"filler": f"{AXIAL_WORDS}|{HOOP_WORDS}"},
)

PROFILE = Kind(
    (
        replace(common.SERIES, hints={"vague": "specimen|sample|образец|зразок|Probe"}),
        _DEPTH,
        replace(
            _STRESS,
            hints={"vague": f"{_STRESS.hints['vague']}|{_CORRECTED}", "filler": _UNCORRECTED},
        ),
        _UNCERTAINTY,
        Field("measurement_number", _("Measurement number")),
        Columns(StressMeasurement, Field("measurement_notes", _("Measurement notes"))),
        Field("measurement_source", _("Measurement source")),
        *common.borrowed(common.MATERIAL, common.TREATMENT),
        Columns(Material, common.MATERIAL_NOTES, only=("grade",), borrowed=True),
        Columns(Lot, common.LOT_NOTES, {"code": common.LOT}, only=("code",), borrowed=True),
        common.SOURCE,
        common.SOURCE_KIND,
        common.SYNTHETIC,
    ),
    required=(("depth_mm",), ("stress_mpa",)),
    bare=("depth_mm", "stress_mpa", "uncertainty_mpa"),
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
