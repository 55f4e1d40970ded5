"""The ways to state a test's load: four quantities, each by any measure of its cycle."""

from dataclasses import dataclass
from itertools import product

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.kinds import units
from testdata.exchange.reading.kinds.fields import Field
from testdata.exchange.reading.kinds.synonyms import DOUBLE
from testdata.exchange.reading.kinds.vocabulary import SHEAR_WORDS
from testdata.models import words
from testdata.models.specs import StrOrPromise


@dataclass(frozen=True)
class Load:
    """The keys under which a row holds one quantity."""

    amplitude: str
    range: str
    maximum: str
    minimum: str
    mean: str

    @property
    def keys(self) -> tuple[str, ...]:
        return self.amplitude, self.range, self.maximum, self.minimum, self.mean


STRESS = Load(
    *("stress_amplitude_mpa", "stress_range_mpa"),
    *("max_stress_mpa", "min_stress_mpa", "mean_stress_mpa"),
)
STRAIN = Load("strain_amplitude", "strain_range", "max_strain", "min_strain", "mean_strain")
FORCE = Load("force_amplitude_n", "force_range_n", "max_force_n", "min_force_n", "mean_force_n")
MOMENT = Load(
    *("moment_amplitude_nm", "moment_range_nm"),
    *("max_moment_nm", "min_moment_nm", "mean_moment_nm"),
)
LOAD_OF = {key: load for load in (STRESS, STRAIN, FORCE, MOMENT) for key in load.keys}

# Each measure's words, and what it adds to a symbol.
_MAX = (
    "max|maximum|maximal|peak|upper|макс|максимальное|максимальная|максимальный|максимальные"
    "|максимальне|максимальна|наибольшее|maximale|maximales",
    "max|макс|o",
)
_MIN = (
    "min|minimum|minimal|valley|мин|минимальное|минимальная|минимальный|минимальные|мінімальне"
    "|мінімальна|наименьшее|minimale|minimales",
    "min|мин|u",
)
_MEAN = ("mean|средняя|средний|середня|mittlere", "m|mean|ср")
_AMPLITUDE = (f"{words.AMPLITUDE}|alternating", "a")

MEASURES = {
    "amplitude": _AMPLITUDE[0],
    "range": f"{words.RANGE}|{DOUBLE}|Δσ|ΔS|Δτ|Δε|ΔF|ΔP|ΔM|2σa|2Sa|delta|Spannungsschwingbreite",
    "maximum": f"{_MAX[0]}|σmax|Smax|τmax|Fmax|Pmax|Mmax|εmax|σмакс|Oberspannung|Oberlast",
    "minimum": f"{_MIN[0]}|σmin|Smin|Fmin|Pmin|Unterspannung|Unterlast",
    "mean": f"{_MEAN[0]}|среднее|σm|Mittelspannung|Mittellast",
}
"""The words by which any header, however else it is worded, tells its measure."""
MEASURE_LABELS = {"amplitude": _("amplitude"), "range": _("range"), "maximum": _("maximum")}

_ANY_LOAD = "load|loads|load level|нагрузка|нагрузки|навантаження|Last"
_STRESS = f"{words.STRESS}|net|section|напряжений|напружень|{SHEAR_WORDS}"
_STRAIN = "strain|total|деформация|деформації|деформація|Dehnung"
_FORCE = "force|axial|сила|силы|усилие|усилия|зусилля|Kraft"
_MOMENT = (
    "moment|bending|torque|момент|момента|изгибающий|изгибающего|крутящий|крутящего|згинальний"
    "|Biegemoment|Drehmoment|Torsionsmoment"
)


def _field(
    key: str,
    label: StrOrPromise,
    dimension: units.Dimension,
    measure: tuple[str, str],
    symbols: str,
    compounds: str = "",
    **hints: str,
) -> Field:
    """A bare “load” may be a force or a stress, so only its unit tells."""
    subscripted = map("".join, product(symbols.split("|"), measure[1].split("|")))
    names = "|".join([measure[0], *subscripted, compounds])
    return Field(key, label, dimension, names, {"filler needs_unit": _ANY_LOAD, **hints})


def _amplitude(
    load: Load, label: StrOrPromise, dimension: units.Dimension, symbols: str, names: str, own: str
) -> Field:
    ranges = (f"{prefix}{symbol}" for prefix in ("Δ", "delta ") for symbol in symbols.split("|"))
    hints = {
        "vague": names,
        "vague needs_unit": f"{symbols}|{_ANY_LOAD}",
        "range": "|".join([words.RANGE, DOUBLE, *ranges]),
    }
    return _field(load.amplitude, label, dimension, _AMPLITUDE, symbols, own, **hints)


_S, _F, _M = "σ|S|sigma|τ|tau", "F|P", "M|Mb|Mt|Mи|Mк"
_MPA, _NEWTONS, _NM = units.SIGNED_STRESS, units.SIGNED_FORCE, units.SIGNED_MOMENT
_STRAINS = units.SIGNED_STRAIN

STORED = (
    _field(STRESS.maximum, _("Maximum stress"), _MPA, _MAX, _S, "Oberspannung", filler=_STRESS),
    Field(
        STRESS.range,
        _("Stress range"),
        units.STRESS,
        f"{words.RANGE}|{DOUBLE}|Δσ|ΔS|Δτ|2σa|delta sigma|delta S|Spannungsschwingbreite",
        {"filler": f"{_STRESS}|{words.AMPLITUDE}", "filler needs_unit": _ANY_LOAD},
    ),
    _amplitude(
        FORCE, _("Force amplitude"), units.FORCE, _F, _FORCE, "Kraftamplitude|Lastamplitude"
    ),
    _amplitude(
        MOMENT,
        _("Moment amplitude"),
        units.MOMENT,
        _M,
        _MOMENT,
        "Momentamplitude|Momentenamplitude|Biegemomentamplitude",
    ),
)
"""The columns for fields of a test. The others below only serve to work these out."""
ENDS = (
    _field(STRESS.minimum, _("Minimum stress"), _MPA, _MIN, _S, "Unterspannung", filler=_STRESS),
    _field(STRAIN.maximum, _("Maximum strain"), _STRAINS, _MAX, "ε|eps", filler=_STRAIN),
    _field(STRAIN.minimum, _("Minimum strain"), _STRAINS, _MIN, "ε|eps", filler=_STRAIN),
    _field(FORCE.maximum, _("Maximum force"), _NEWTONS, _MAX, _F, "Oberlast", filler=_FORCE),
    _field(FORCE.minimum, _("Minimum force"), _NEWTONS, _MIN, _F, "Unterlast", filler=_FORCE),
    _field(FORCE.mean, _("Mean force"), _NEWTONS, _MEAN, _F, "Mittellast", filler=_FORCE),
    _field(MOMENT.maximum, _("Maximum moment"), _NM, _MAX, _M, filler=_MOMENT),
    _field(MOMENT.minimum, _("Minimum moment"), _NM, _MIN, _M, filler=_MOMENT),
)
