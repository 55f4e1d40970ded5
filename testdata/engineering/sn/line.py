"""The fitted S-N line, lg N = intercept + slope · lg S, and the curves around it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtri, nctdtrit, stdtrit

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.misfit import LackOfFit
from testdata.engineering.sn.results import (
    CONFIDENCE,
    PERCENTS,
    TAIL,
    CurveMethod,
    Interval,
    Trace,
    normal_quantile,
)

MAX_DECADES = 300
"""Lives and stresses are clipped at 10^±300, so that they cannot overflow."""


@dataclass(frozen=True)
class Uncertainty:
    """var(lg N on the line) = deviation² · leverage, a parabola in lg S."""

    deviation: float
    """The scatter on `dof` degrees of freedom."""
    dof: int
    centre: float
    centre_leverage: float
    slope_leverage: float

    def leverage(self, lg_stress: Floats) -> Floats:
        return self.centre_leverage + self.slope_leverage * (lg_stress - self.centre) ** 2


@dataclass(frozen=True)
class SnLine:
    """lg N = intercept + slope · lg S, with N in cycles and the amplitude S in MPa."""

    method: CurveMethod
    intercept: float
    slope: float
    scatter: float | None
    """Standard deviation of lg N."""
    stress_range_mpa: Interval
    """The lowest and highest stress of the fractures that the line was fitted to."""
    uncertainty: Uncertainty | None
    """None if the tests show no scatter. Then there is the median line and nothing around it."""
    lack_of_fit: LackOfFit | None = None
    reason: str = ""
    notes: tuple[str, ...] = ()
    misfit: str = ""
    """How the line misses the fractures systematically, if it does. `notes` says it too."""
    rough: bool = False
    """Whether a two-zone line had to be fitted to the fractures near the limit as well."""
    limit_mpa: float | None = None
    """The endurance limit at which a two-zone line ends."""

    @property
    def knee_cycles(self) -> float | None:
        """The life at which the line meets the limit."""
        return None if self.limit_mpa is None else float(self.life(self.limit_mpa))

    @property
    def basquin(self) -> tuple[float, float]:
        """C in MPa and m of S = C N^m."""
        return float(_antilog(-self.intercept / self.slope)), 1 / self.slope

    @property
    def slope_interval(self) -> Interval | None:
        known = self.uncertainty
        if known is None:
            return None
        half_width = float(
            stdtrit(known.dof, 1 - TAIL) * known.deviation * known.slope_leverage**0.5
        )
        return self.slope - half_width, self.slope + half_width

    @property
    def slope_is_lost(self) -> bool:
        """Whether the scatter would allow a life that does not fall with the stress."""
        return self.slope_interval is not None and self.slope_interval[1] >= 0

    def life(self, stress_mpa: ArrayLike, probability: float = 0.5) -> Floats:
        """The cycles by which this share of specimens has broken, on the line or its extension."""
        median = self.intercept + self.slope * positive_lg("stress_mpa", stress_mpa)
        return _antilog(median + self._shift(probability))

    def strength(self, cycles: ArrayLike, probability: float = 0.5) -> Floats:
        """The stress that breaks this share of specimens within `cycles`. It stops at the knee."""
        lg_cycles = positive_lg("cycles", cycles)
        if self.knee_cycles:
            lg_cycles = np.minimum(lg_cycles, np.log10(self.knee_cycles))
        median = lg_cycles - self._shift(probability)
        return _antilog((median - self.intercept) / self.slope)

    def band(self, stress_mpa: ArrayLike) -> tuple[Floats, Floats]:
        """Lives that enclose the whole median line with 95 % confidence (ASTM E739)."""
        known = self._known()
        x = positive_lg("stress_mpa", stress_mpa)
        half_width = known.deviation * np.sqrt(
            2 * fdtri(2, known.dof, CONFIDENCE) * known.leverage(x)
        )
        median = self.intercept + self.slope * x
        return _antilog(median - half_width), _antilog(median + half_width)

    def design_life(self, stress_mpa: ArrayLike, probability: float = 0.1) -> Floats:
        """With 95 % confidence, at most this share breaks sooner (a one-sided tolerance bound).

        It lies k deviations below the line, k = √h t′(ν, z / √h), with h the leverage, z the normal
        quantile of the share, and t′ the 95 % point of the noncentral t on ν degrees of freedom.
        """
        known = self._known()
        x = positive_lg("stress_mpa", stress_mpa)
        root = np.sqrt(known.leverage(x))
        k = root * nctdtrit(known.dof, -normal_quantile(probability) / root, CONFIDENCE)
        return _antilog(self.intercept + self.slope * x - k * known.deviation)

    def traces(self, points: int = 40) -> dict[str, Trace]:
        """`p50` and, if the scatter is known, `p10`, `p90`, `lower`, `upper` and `design`."""
        low, high = self.stress_range_mpa
        stress = np.geomspace(max(low, self.limit_mpa or 0), high, points)
        lives = {"p50": self.life(stress)}
        if self.uncertainty:
            lives = {f"p{percent}": self.life(stress, percent / 100) for percent in PERCENTS}
            lives["lower"], lives["upper"] = self.band(stress)
            lives["design"] = self.design_life(stress)
        return {name: Trace(stress, cycles) for name, cycles in lives.items()}

    def _shift(self, probability: float) -> float:
        """How far this share's line lies from the median one, in lg N."""
        if probability == 0.5:
            return 0
        return normal_quantile(probability) * self._known().deviation

    def _known(self) -> Uncertainty:
        if self.uncertainty is None:
            raise InputError("cycles", unknown_scatter_note())
        return self.uncertainty


def unknown_scatter_note() -> str:
    return _(
        "These fractures give a line but do not show the scatter, so there are no probability "
        "curves, band or design curve. Break more specimens."
    )


def positive_lg(field: str, values: ArrayLike) -> Floats:
    array = np.asarray(values, float)
    if not ((array > 0) & (array < np.inf)).all():
        raise InputError(field, _("Enter numbers above zero."))
    return np.log10(array)


def _antilog(lg: ArrayLike) -> Floats:
    return 10 ** np.clip(np.asarray(lg, float), -MAX_DECADES, MAX_DECADES)
