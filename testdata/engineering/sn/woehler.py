"""An S-N curve in the designer's terms: the slope k, and the knee at N_D cycles and S_D."""

from dataclasses import dataclass, replace
from typing import Self

from scipy.special import ndtri

from testdata.engineering.checks import InputError, require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.line import SnLine

TEN_TO_NINETY = 2 * float(ndtri(0.9))
"""2.563: the standard deviations between a probability of 10 and of 90 %."""
SLOPE_RANGE = (1, 100)


@dataclass(frozen=True)
class WoehlerCurve:
    """The median life N = N_D (S / S_D)^−k at a stress amplitude S above the limit S_D.

    The symbols are those of DIN 50100.
    """

    limit_mpa: float
    """S_D."""
    knee_cycles: float
    """N_D."""
    slope_k: float
    """Positive: it is minus the slope of lg N on lg S."""
    scatter: float | None = None
    """s: the standard deviation of lg S at a given life. None if it is not known."""

    def __post_init__(self) -> None:
        require_positive(limit_mpa=self.limit_mpa, knee_cycles=self.knee_cycles)
        low, high = SLOPE_RANGE
        if not low <= self.slope_k <= high:
            message = _(
                "The slope k lies between %(low)g and %(high)g, and is usually 3 to 15. "
                "For Basquin's exponent b it is −1 / b."
            )
            raise InputError("slope_k", message % {"low": low, "high": high})

    @classmethod
    def of_line(cls, line: SnLine, limit_mpa: float) -> Self:
        """The fitted line, with its knee where it meets this endurance limit."""
        slope_k = -line.slope
        scatter = None
        if line.uncertainty is not None:
            scatter = line.uncertainty.deviation / slope_k
        return cls(limit_mpa, float(line.life(limit_mpa)), slope_k, scatter)

    @property
    def stress_scatter_ratio(self) -> float | None:
        """T_S: the stress that breaks 90 % of the specimens over the one that breaks 10 %."""
        if self.scatter is None:
            return None
        return 10 ** (TEN_TO_NINETY * self.scatter)

    @property
    def life_scatter_ratio(self) -> float | None:
        """T_N = T_S^k: the life by which 90 % have broken over the one by which 10 % have."""
        if self.stress_scatter_ratio is None:
            return None
        return self.stress_scatter_ratio**self.slope_k

    def scaled(self, factor: float) -> Self:
        """The curve with every stress multiplied by `factor`. Its slope and N_D stay."""
        return replace(self, limit_mpa=self.limit_mpa * factor)
