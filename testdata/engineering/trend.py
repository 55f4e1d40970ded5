"""A straight line through a cloud of points, by ordinary least squares."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from testdata.engineering.checks import Floats
from testdata.engineering.sn.results import TAIL, Interval

FEWEST_POINTS = 3
"""Two points give a line, but do not show how uncertain it is."""


@dataclass(frozen=True)
class Trend:
    """y = intercept + slope · x. The formulas are in Draper and Smith (1998), chapters 1 and 3."""

    count: int
    intercept: float
    slope: float
    r_squared: float
    centre: float
    """The mean of x."""
    spread: float
    """The sum of the squared distances of x from its mean."""
    margin: float
    """The residual standard deviation times Student's t for 95 %, on count − 2 degrees."""

    @property
    def slope_interval(self) -> Interval:
        half_width = self.margin / self.spread**0.5
        return self.slope - half_width, self.slope + half_width

    @property
    def slope_is_lost(self) -> bool:
        """Whether the scatter would allow a level line."""
        low, high = self.slope_interval
        return low <= 0 <= high

    def band(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The line at each x, between the lower and the upper end of its 95 % interval."""
        line = self.intercept + self.slope * x
        half_width = self.margin * np.sqrt(1 / self.count + (x - self.centre) ** 2 / self.spread)
        return line - half_width, line, line + half_width


def fit_trend(x: ArrayLike, y: ArrayLike) -> Trend | None:
    """None for too few points, or if they all have the same x."""
    xs = np.asarray(x, float)
    ys = np.asarray(y, float)
    if len(xs) < FEWEST_POINTS or np.ptp(xs) <= 1e-9 * np.abs(xs).max():
        return None
    across = xs - xs.mean()
    up = ys - ys.mean()
    if np.ptp(ys) == 0:
        up[:] = 0  # The rounding of the mean must not pass for a slope.
    spread = float(across @ across)
    total = float(up @ up)
    dof = len(xs) - 2
    slope = float(across @ up) / spread
    unexplained = float(np.sum((up - slope * across) ** 2))
    r_squared = 1 - unexplained / total if total else 0.0
    return Trend(
        count=len(xs),
        intercept=float(ys.mean() - slope * xs.mean()),
        slope=slope,
        r_squared=r_squared,
        centre=float(xs.mean()),
        spread=spread,
        margin=float(stdtrit(dof, 1 - TAIL)) * (unexplained / dof) ** 0.5,
    )
