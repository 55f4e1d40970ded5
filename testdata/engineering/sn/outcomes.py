"""What the fractures and run-outs of one series say about its median limit and its scatter.

A specimen breaks with the probability Φ((lg S − m) / s). Here S is its amplitude, m is lg of the
median limit, and s, the scatter, is the deviation of lg S between specimens.

A lab does not test at random: it aims at the limit, and misses it by a little. So m less lg of the
level that it aimed at follows Student's t on 4 degrees of freedom. Without that, a staircase with
small steps is explained as well by a huge scatter and a median far away, and twenty such series
would teach the archive a scatter that no specimen has.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import log_ndtr, stdtr

from testdata.engineering.checks import Floats
from testdata.engineering.sn.series import Series

SCATTERS = np.geomspace(0.002, 0.3, 41)
"""The values of s that are tried. Stored tables rest on this grid and on `AIM_ERRORS`."""
AIM_ERRORS = np.array([0.008, 0.016, 0.032, 0.064])
"""The scales of the t distribution that are tried, in lg S."""
AIM_DOF = 4
FAR_ABOVE = 1.2
"""A level this many times the highest run-out was tested for the finite life, not for the limit."""
CELLS = 96
REACH = 0.6
"""The medians that are tried lie within this distance of the transition, in lg S."""
FINEST = 0.01
"""Within this distance of the transition they are evenly spaced, and geometrically beyond."""
LEVELS_AT_ONCE = 200
"""Keeps the arrays small for a series in which every test has its own stress."""


@dataclass(frozen=True, eq=False)
class Likelihood:
    """The probability of a series' outcomes, for each scatter and each cell of medians."""

    scatters: Floats
    edges: Floats
    """Of the cells, in lg of the amplitude in MPa."""
    values: Floats
    """A row for each scatter and a column for each cell. The largest is 1."""
    aimed_mpa: float

    @classmethod
    def of(cls, series: Series) -> Self:
        """The series must hold a test, and each test its outcome at the base."""
        edges = _edges_around(_transition_mpa(series))
        return cls.on_grid(series, SCATTERS, edges)

    @classmethod
    def before_any_test(cls, aimed_mpa: float) -> Self:
        return cls(SCATTERS, _edges_around(aimed_mpa), np.ones((len(SCATTERS), CELLS)), aimed_mpa)

    @classmethod
    def on_grid(cls, series: Series, scatters: Floats, edges: Floats) -> Self:
        stress, fractures, runouts = series.levels
        counts = np.concatenate([fractures, runouts])
        occurs = counts > 0
        x = np.log10(np.tile(stress, 2))[occurs]
        sign = np.repeat([1.0, -1.0], len(stress))[occurs]
        counts = counts[occurs]
        medians = middles(edges)[:, None]
        logs = np.zeros((len(scatters), len(medians)))
        for start in range(0, len(x), LEVELS_AT_ONCE):
            part = slice(start, start + LEVELS_AT_ONCE)
            z = sign[part] * (x[part] - medians) / scatters[:, None, None]
            logs += log_ndtr(z) @ counts[part]
        return cls(scatters, edges, np.exp(logs - logs.max()), aimed_level(series))

    @cached_property
    def aim_shares(self) -> Floats:
        """The probability of each cell before any test, with a row for each of `AIM_ERRORS`."""
        distance = self.edges - np.log10(self.aimed_mpa)
        return np.diff(stdtr(AIM_DOF, distance / AIM_ERRORS[:, None]))

    @property
    def table(self) -> Floats:
        """All that the series tells others, with a row for each scatter and a column for each of
        `AIM_ERRORS`. It does not depend on any other series, so it can be stored."""
        table = self.values @ self.aim_shares.T
        return table / table.max()


def middles(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2


def aimed_level(series: Series) -> float:
    """The first level of a staircase, or else the median of the distinct levels, in MPa.

    Levels far above the transition do not count, unless the staircase walked down from them.
    """
    steps = np.abs(np.diff(series.stress_mpa))
    if _goes_up_and_down(series) and np.allclose(steps, steps[:1], rtol=0.1):
        return float(series.stress_mpa[0])
    near = near_the_transition(series)
    if _goes_up_and_down(near):
        return float(near.stress_mpa[0])
    return float(np.median(near.levels.stress_mpa))


def near_the_transition(series: Series) -> Series:
    """Without the finite-life levels. The lowest level on which all broke always stays."""
    if not series.runout.any():
        return series
    _none_broke, all_broke = series.bracket_mpa
    highest = max(FAR_ABOVE * series.stress_mpa[series.runout].max(), all_broke or 0)
    return series.where(series.stress_mpa <= highest)


def _goes_up_and_down(series: Series) -> bool:
    """Whether each test lies above the one before if that ran out, and below it if that broke."""
    directions = np.where(series.runout[:-1], 1, -1)
    return bool((np.sign(np.diff(series.stress_mpa)) == directions).all())


def _transition_mpa(series: Series) -> float:
    """Halfway between the highest run-out and the lowest fracture, as far as there are any."""
    ends = []
    if series.runout.any():
        ends.append(series.stress_mpa[series.runout].max())
    if not series.runout.all():
        ends.append(series.stress_mpa[~series.runout].min())
    return float(10 ** np.log10(ends).mean())


def _edges_around(amplitude_mpa: float) -> Floats:
    evenly = np.linspace(-1, 1, CELLS + 1) * np.arcsinh(REACH / FINEST)
    return np.log10(amplitude_mpa) + FINEST * np.sinh(evenly)
