"""The 95 % interval of a median limit, from fractures and run-outs alone.

A short series says little about the scatter, and ±t standard errors then miss too often. So the
probit likelihood is averaged over the scatter, with a broad log-normal prior. The likelihood
does not depend on how each stress was chosen: one interval serves staircases and fixed levels.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.results import TAIL, Interval
from testdata.engineering.sn.series import Series


class Prior(NamedTuple):
    """A log-normal weight on the deviation of lg S."""

    median: float
    ln_deviation: float


TYPICAL_SCATTER = 0.02
BROAD = Prior(TYPICAL_SCATTER, 1)


class Plausible(NamedTuple):
    """How well each pair of a median and a scatter explains the tests."""

    edges: Floats
    """Of the median's cells, in lg of the stress over the estimated limit."""
    scatter: Floats
    mass: Floats
    """A row for each scatter and a column for each cell. It sums to 1."""


def plausible(
    series: Series, limit_mpa: float, scatter: float, prior: Prior, rows: int
) -> Plausible:
    """The estimated limit and scatter only centre the grid."""
    stress, fractures, runouts = series.levels
    counts = np.concatenate([fractures, runouts])
    level = np.flatnonzero(counts)
    sign = np.where(level < len(stress), 1.0, -1.0)
    x = np.log10(stress / limit_mpa)[level % len(stress)]

    # More tests make the peak narrower, so the grid gets finer around it.
    guess = max(scatter, prior.median / 10)
    resolution = len(series) ** -0.5
    edges = _sinh_grid(2 * guess * resolution, extent=1.5, count=129)
    median = edges[1::2]
    width = np.diff(edges[::2])
    ln_ratio = _sinh_grid(3 * resolution, extent=5, count=rows)
    sigma = guess * np.exp(ln_ratio)

    z = sign * (x - median[:, None]) / sigma[:, None, None]
    log_density = log_ndtr(z, out=z) @ counts[level]
    log_density -= (np.log(sigma / prior.median) / prior.ln_deviation)[:, None] ** 2 / 2
    mass = np.gradient(ln_ratio)[:, None] * np.exp(log_density - log_density.max()) * width
    return Plausible(edges[::2], sigma, mass / mass.sum())


def median_interval(series: Series, limit_mpa: float, scatter: float) -> Interval:
    """An estimated limit that lies outside its own interval is refused."""
    edges, _scatter, mass = plausible(series, limit_mpa, scatter, BROAD, rows=17)
    cdf = np.append(0, mass.sum(axis=0).cumsum())
    low, high = limit_mpa * 10 ** np.interp([TAIL, 1 - TAIL], cdf, edges)
    if not low < limit_mpa < high:
        message = _(
            "By this method the outcomes do not locate the limit. "
            "Test more specimens at stresses where about half of them break."
        )
        raise InputError("runout", message)
    return float(low), float(high)


def _sinh_grid(scale: float, extent: float, count: int) -> Floats:
    """Points over ±extent: evenly spaced within ±scale, geometrically beyond."""
    return scale * np.sinh(np.arcsinh(extent / scale) * np.linspace(-1, 1, count))
