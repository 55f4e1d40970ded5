"""The S-N curve that a service load is set against, with all that is known of its part."""

from dataclasses import dataclass

from testdata.engineering.cycle import Cycle
from testdata.engineering.geometry import Loading
from testdata.engineering.sn.woehler import WoehlerCurve


@dataclass(frozen=True)
class PartCurve:
    """Stresses are nominal amplitudes. What is not known is None."""

    woehler: WoehlerCurve
    cycle: Cycle
    """The stress ratio, or the mean stress, at which the curve holds."""
    loading: Loading
    sensitivity: float | None = None
    """M: the slope of the Haigh line."""
    yield_mpa: float | None = None
    ultimate_mpa: float | None = None
    highest_tested_mpa: float | None = None
    has_limit: bool = True
    """False if the tests show no endurance limit. S_D is then only a point on the line."""
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
