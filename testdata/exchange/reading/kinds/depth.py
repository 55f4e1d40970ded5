"""The columns of depth profiles other than stress: hardness, peak width and austenite."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.kinds import units
from testdata.exchange.reading.kinds.fields import Field
from testdata.exchange.reading.kinds.units import Dimension, Unit
from testdata.exchange.reading.kinds.vocabulary import AXIAL_WORDS, HOOP_WORDS
from testdata.models import DepthProfile
from testdata.models.specs import StrOrPromise

ERROR_WORDS = (
    "±|error|err|SD|std|std dev|standard deviation|deviation|uncertainty|погрешность"
    "|неопределённость|СКО|похибка|невизначеність|Unsicherheit|Messunsicherheit|Fehler"
    "|Standardabweichung"
)
_TEST_LOADS = ("0.01", "0.025", "0.05", "0.1", "0.2", "0.3", "0.5", "1", "2", "3", "5", "10", "30")
_HV_NAMES = "|".join(f"HV{load}|HV{load.replace('.', ',')}" for load in _TEST_LOADS)
_VICKERS = Dimension(
    (
        Unit("HV", "HV", f"{_HV_NAMES}|VHN|HVN|kgf/mm2|кгс/мм2"),
        # The same number as a pressure: 1 HV is 1 kgf/mm².
        Unit("MPa", _("MPa"), "МПа", 1 / 9.80665),
        Unit("GPa", _("GPa"), "ГПа", 1e3 / 9.80665),
    ),
    usual=(75, 4000),
)
"""Other scales are not converted, because that depends on the alloy. Rockwell values are below 75,
so a column of them that names no scale is asked about."""


@dataclass(frozen=True)
class DepthColumns:
    """The column of one quantity's values, and that of their uncertainty."""

    value: Field
    uncertainty: Field

    @property
    def keys(self) -> dict[str, str]:
        """For each list of a depth profile, the key of its column."""
        return {
            "depth_mm": "depth_mm",
            "value": self.value.key,
            "uncertainty": self.uncertainty.key,
        }


def _columns(value: Field, key: str, label: StrOrPromise) -> DepthColumns:
    """A header may add the direction of measuring to either."""
    assert value.dimension
    filler = f"{value.hints.get('filler', '')}|{AXIAL_WORDS}|{HOOP_WORDS}"
    spread = replace(value.dimension, usual=(0, 10_000))
    hints = {"name": ERROR_WORDS, "filler": f"{value.names}|{filler}"}
    return DepthColumns(
        replace(value, hints={"filler": filler}), Field(key, label, spread, hints=hints)
    )


DEPTH_COLUMNS: dict[str, DepthColumns] = {
    DepthProfile.Kind.HARDNESS: _columns(
        Field(
            "hardness_hv",
            _("Hardness"),
            _VICKERS,
            f"hardness|microhardness|micro hardness|Vickers|Vickers hardness|HV|{_HV_NAMES}"
            "|VHN|твёрдость|микротвёрдость|твердість|мікротвердість|Härte|Mikrohärte|Vickershärte",
        ),
        "hardness_uncertainty_hv",
        _("Uncertainty of the hardness"),
    ),
    DepthProfile.Kind.PEAK_WIDTH: _columns(
        Field(
            "peak_width_deg",
            _("Peak width"),
            replace(units.ANGLE, usual=(0.01, 30)),
            "peak width|FWHM|HWB|half width|line width|peak breadth|full width at half maximum"
            "|ширина линии|ширина пика|полуширина|ширина лінії|Halbwertsbreite|Linienbreite",
            {"filler": "2θ|2theta|mean|average|avg"},
        ),
        "peak_width_uncertainty_deg",
        _("Uncertainty of the peak width"),
    ),
    DepthProfile.Kind.AUSTENITE: _columns(
        Field(
            "austenite_pct",
            _("Retained austenite"),
            units.PERCENTAGE,
            "retained austenite|austenite|RA|γR|остаточный аустенит|аустенит|Аост"
            "|залишковий аустеніт|Restaustenit|Restaustenitgehalt",
            {"filler": "vol|volume|content|доля|содержание|об"},
        ),
        "austenite_uncertainty_pct",
        _("Uncertainty of the austenite"),
    ),
}
"""By the kind of depth profile."""
