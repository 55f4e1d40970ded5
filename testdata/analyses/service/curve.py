"""The S-N curve that a service load is set against, with all that is known of its part."""

from dataclasses import dataclass

from testdata.analyses.choosing import Pick
from testdata.analyses.design.steps import Basis
from testdata.analyses.results import BatchResults
from testdata.engineering.cycle import Cycle
from testdata.engineering.geometry import Loading
from testdata.engineering.sn.woehler import WoehlerCurve
from testdata.models import Batch, Record


@dataclass(frozen=True)
class PartCurve:
    """Stresses are nominal amplitudes. What is not known is None."""

    woehler: WoehlerCurve
    cycle: Cycle
    """The stress ratio, or the mean stress, at which the curve holds."""
    loading: Loading
    sensitivity: float | None = None
    """M: the slope of the Haigh line."""
    sensitivity_basis: Basis = Basis.GIVEN
    yield_mpa: float | None = None
    ultimate_mpa: float | None = None
    highest_tested_mpa: float | None = None
    has_limit: bool = True
    """False if the tests show no endurance limit. S_D is then only a point on the line."""
    origin: str = ""
    """Where the curve came from, in a sentence or two."""
    measured_on: BatchResults | None = None
    """The batch whose tests gave the slope."""
    records: tuple[Record, ...] = ()
    """The other records that it rests on."""
    picks: tuple[Pick[Batch], ...] = ()
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
