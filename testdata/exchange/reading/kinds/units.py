"""The dimensions of the numbers that columns hold, and the units that they may come in."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from testdata.exchange.reading.base.words import spellings
from testdata.models.specs import StrOrPromise


@dataclass(frozen=True, eq=False)
class Unit:
    """`code` is what a choice names, and `names` are further spellings, separated by `|`."""

    code: str
    label: StrOrPromise
    names: str = ""
    to_base: float | Callable[[float], float] = 1

    def in_base(self, value: float) -> float:
        """The value in the base unit. It is infinite if it is too large for a float."""
        if not callable(self.to_base):
            return value * self.to_base
        try:
            return self.to_base(value)
        except OverflowError:
            return math.inf


@dataclass(frozen=True, eq=False)
class Dimension:
    """What a column of numbers measures, such as a stress or a length, with its units."""

    units: tuple[Unit, ...]
    """The first is the base unit, to which values are converted."""
    signed: bool = False
    usual: tuple[float, float] = (0, math.inf)
    """If a column's largest value is outside this range, the reader asks for the unit."""
    grouped: bool = False
    """Whether values are large enough to be written with grouped thousands."""
    has_default: bool = True
    """Whether a column that names no unit may be read in the base unit."""

    @property
    def base(self) -> Unit:
        return self.units[0]

    @cached_property
    def by_code(self) -> dict[str, Unit]:
        return {unit.code: unit for unit in self.units}

    @cached_property
    def by_name(self) -> dict[str, Unit]:
        return {name: u for u in self.units for name in spellings(f"{u.code}|{u.names}")}


CYCLE_WORDS = "cycles|cycle|cyc|циклов|циклы|цикл|цикла|циклів|цикли|zyklen|lastwechsel|lw|ssp"
REVERSAL_WORDS = "reversals|2N|2Nf|полуциклов|полуциклы|півциклів|напівциклів|lastumkehrungen"

PLAIN = Unit("ratio", _("plain ratio"), "mm/mm|m/m|in/in|in|мм/мм|м/м|abs|fraction|отн ед|доли")
PER_CENT = Unit("%", "%", "pct|percent|per cent|процентов|проц|відсотків|prozent")

STRESS = Dimension(
    (
        Unit("MPa", _("MPa"), "N/mm2|N mm-2|MN/m2|МПа|Н/мм2|МН/м2"),
        Unit("GPa", _("GPa"), "kN/mm2|ГПа|кН/мм2", 1e3),
        Unit("ksi", "ksi", "kpsi", 6.894757293168),
        Unit("psi", "psi", "", 6.894757293168e-3),
        Unit("kgf/mm2", _("kgf/mm²"), "kg/mm2|kp/mm2|кгс/мм2|кг/мм2", 9.80665),
        Unit("kgf/cm2", _("kgf/cm²"), "kg/cm2|kp/cm2|кгс/см2|кг/см2", 0.0980665),
        Unit("kPa", _("kPa"), "кПа", 1e-3),
        Unit("Pa", _("Pa"), "N/m2|Па|Н/м2", 1e-6),
    ),
    usual=(3, 10_000),
    grouped=True,
)
SIGNED_STRESS = replace(STRESS, signed=True)
MODULUS = replace(STRESS, usual=(1000, 1e6))
LENGTH = Dimension(
    (
        Unit("mm", _("mm"), "мм|millimetres|millimeters|millimeter"),
        Unit("um", _("µm"), "µm|мкм|micron|microns|micrometres|micrometers|mikrometer", 1e-3),
        Unit("inch", _("inch"), "in|inches|дюйм|дюймы|дюймов|дюймів|zoll", 25.4),
        Unit("mil", _("mil (0.001 inch)"), "mils|thou|0.001 in|0.001 inch|10^-3 in|мил", 0.0254),
        Unit("cm", _("cm"), "см", 10),
        Unit("m", _("m"), "", 1e3),
    )
)
FINE_LENGTH = Dimension((replace(LENGTH.units[1], to_base=1), replace(LENGTH.base, to_base=1e3)))
DEPTH = replace(LENGTH, usual=(0.005, 30))
MOVEMENT = replace(DEPTH, signed=True, usual=(0, 10))
COUNT = Dimension(
    (
        Unit("cycles", _("cycles"), CYCLE_WORDS),
        # Labs write both N·10³ and N·10⁻³ for thousands, so the sign is ignored.
        Unit(
            "thousands",
            _("thousands of cycles"),
            "thousand|k|kcycles|kilocycles|1000|1000s|10^3|1e3|тыс|тысяч|тысячи|тис|тисяч|тисячі"
            "|tsd|tausend",
            1e3,
        ),
        Unit("1e4", _("10⁴ cycles"), "10^4", 1e4),
        Unit("1e5", _("10⁵ cycles"), "10^5", 1e5),
        Unit(
            "millions",
            _("millions of cycles"),
            "million|mcycles|megacycles|mln|10^6|1e6|млн|миллионов|мільйонів|mio|millionen",
            1e6,
        ),
        Unit("reversals", _("reversals"), REVERSAL_WORDS, 0.5),
        Unit("lg", "lg N", "log|log10|lgN|logN|lgNf|logNf", lambda power: 10**power),
    ),
    usual=(12, math.inf),
    grouped=True,
)
STRAIN = Dimension(
    (
        PLAIN,
        replace(PER_CENT, to_base=1e-2),
        Unit("permille", "‰", "‰|promille|mm/m|мм/м|10^3", 1e-3),
        Unit("microstrain", _("µm/m"), "µm/m|um/m|µε|мкм/м|10^6", 1e-6),
    ),
    usual=(4e-4, 0.05),
)
SIGNED_STRAIN = replace(STRAIN, signed=True)
FORCE = Dimension(
    (
        Unit("N", pgettext_lazy("newton", "N"), "Н|newton|newtons"),
        Unit("kN", _("kN"), "кН", 1e3),
        Unit("MN", "MN", "МН", 1e6),
        Unit("daN", "daN", "даН", 10),
        Unit("kgf", _("kgf"), "kg|kp|кгс|кг", 9.80665),
        Unit("tf", _("tf"), "тс", 9806.65),
        Unit("lbf", "lbf", "lb|lbs", 4.4482216152605),
        Unit("kip", "kip", "kips|klbf", 4448.2216152605),
    ),
    grouped=True,
    has_default=False,
)
SIGNED_FORCE = replace(FORCE, signed=True)
MOMENT = Dimension(
    (
        Unit("Nm", _("N·m"), "Н·м"),
        Unit("Nmm", _("N·mm"), "Н·мм", 1e-3),
        Unit("Ncm", _("N·cm"), "Н·см", 1e-2),
        Unit("kNm", _("kN·m"), "кН·м", 1e3),
        Unit("kgfm", _("kgf·m"), "kg·m|kp·m|кгс·м|кг·м", 9.80665),
        Unit("kgfcm", _("kgf·cm"), "kg·cm|kp·cm|кгс·см|кг·см", 0.0980665),
        Unit("lbfin", "lbf·in", "lb·in|in·lb|in·lbf", 0.11298482902762),
        Unit("lbfft", "lbf·ft", "lb·ft|ft·lb|ft·lbf", 1.3558179483314),
    ),
    grouped=True,
    has_default=False,
)
SIGNED_MOMENT = replace(MOMENT, signed=True)
PERCENTAGE = Dimension((PER_CENT, replace(PLAIN, to_base=100)), usual=(1, math.inf))
ANGLE = Dimension((Unit("deg", "°", "degrees|град|градусов|градусів|grad"),))
FREQUENCY = Dimension((Unit("Hz", _("Hz"), "Гц"), Unit("kHz", _("kHz"), "кГц", 1e3)))
TEMPERATURE = Dimension(
    (
        Unit("C", "°C", "deg C|degC|celsius|град С"),
        Unit("K", "K", "kelvin", lambda kelvin: kelvin - 273.15),
        Unit("F", "°F", "deg F|degF", lambda fahrenheit: (fahrenheit - 32) / 1.8),
    ),
    signed=True,
)
NUMBER = Dimension((PLAIN,), signed=True)
