"""The scatter that a lab's earlier series lead one to expect, and a new series in that light.

Ten or fifteen outcomes say almost nothing about the scatter s, but twenty such series do. Between
series, ln s is normal around the lab's typical value. That value, the deviation around it and how
well the lab aims (see `outcomes`) are learned together, by Bayes' rule on a grid.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.interval import Plausible
from testdata.engineering.sn.outcomes import (
    AIM_ERRORS,
    CELLS,
    SCATTERS,
    Likelihood,
    near_the_transition,
)
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.survival import Strength

USUAL_TYPICAL = 0.03
USUAL_TYPICAL_SPREAD = 0.6
"""Before any series, a lab's typical s is log-normal with this median and deviation."""
TYPICALS = np.geomspace(0.004, 0.2, 33)
SPREADS = np.array([0.3, 0.45, 0.65])
"""The deviations of ln s between a lab's series that are tried."""
UNLIKE_SHARE = 0.1
"""The chance that a series is unlike its kin, and could come from any lab. Without it, the 95 %
bound held only 93 % of the time in a lab whose series differ much."""
MOST_SERIES = 100
"""A hundred earlier series teach as much as any larger number."""

WIDER = (3, 6)
ODDS_OF_WIDER = 5
"""A series stands out if a scatter `WIDER` times the expected explains it this much better."""
LONG_SERIES = 100
"""More tests than this narrow the answer down to a few cells, so it gets a finer grid."""
WIDEST_BRACKET = 1.15
"""If run-outs and fractures lie further apart than this factor, the tests locate no limit."""
NEGLIGIBLE = 1e-12
"""No single series, however strange, may rule a value out for good."""


def _normal_shares(x: Floats, mean: Floats | float, deviation: Floats | float) -> Floats:
    """The normal density on an even grid along the last axis, scaled to sum to 1."""
    density = np.exp(-(((x - mean) / deviation) ** 2) / 2)
    return density / density.sum(axis=-1, keepdims=True)


# A "lab" is a pair of a typical scatter and a spread. Each gives every scatter a probability.
_SCATTER_IN_LAB = _normal_shares(
    np.log(SCATTERS), np.log(TYPICALS)[:, None, None], SPREADS[:, None]
).reshape(-1, len(SCATTERS))
_LAB_SHARES = np.repeat(
    _normal_shares(np.log(TYPICALS), np.log(USUAL_TYPICAL), USUAL_TYPICAL_SPREAD), len(SPREADS)
)
_LOG_LAB_SHARES = np.log(np.outer(_LAB_SHARES, np.ones(len(AIM_ERRORS))))


def _log_evidence(table: Floats) -> Floats:
    """How well each lab (rows), with each error of aim (columns), explains one series."""
    return np.log(_SCATTER_IN_LAB @ table + NEGLIGIBLE)


class Lesson(NamedTuple):
    table: Floats
    """See `Likelihood.table`."""
    test_count: int
    """Of the tests near the limit. Among more than `MOST_SERIES`, the longest series count."""


@dataclass(frozen=True)
class ScatterRange:
    """The likeliest s, which is the median of its distribution, and its 90 % range."""

    likeliest: float
    low: float
    high: float

    @classmethod
    def of(cls, scatters: Floats, shares: Floats) -> Self:
        below = (shares.cumsum() - shares / 2) / shares.sum()
        found = np.exp(np.interp([0.5, 0.05, 0.95], below, np.log(scatters)))
        return cls(*found.tolist())


@dataclass(frozen=True, eq=False)
class Expectation:
    """What is expected of a series before its first test."""

    shares: Floats
    """The probability of each of `SCATTERS` (rows) together with each of `AIM_ERRORS`."""
    series_count: int = 0
    """How many earlier series it was learned from."""

    @classmethod
    def learned(cls, tables: Sequence[Floats] = ()) -> Self:
        """From the `Likelihood.table` of each earlier series. Without any, it suits any lab."""
        return cls._of_labs(sum(map(_log_evidence, tables), _LOG_LAB_SHARES), len(tables))

    @classmethod
    def each_left_out(cls, tables: Sequence[Floats]) -> list[Self]:
        """For each series, what the others teach."""
        evidence = [_log_evidence(table) for table in tables]
        of_all = sum(evidence, _LOG_LAB_SHARES)
        return [cls._of_labs(of_all - own, len(tables) - 1) for own in evidence]

    @classmethod
    def _of_labs(cls, log_shares: Floats, series_count: int) -> Self:
        shares = _SCATTER_IN_LAB.T @ np.exp(log_shares - log_shares.max())
        return cls(shares / shares.sum(), series_count)

    @property
    def scatter(self) -> ScatterRange:
        return ScatterRange.of(SCATTERS, self.shares.sum(axis=1))

    def scatter_given(self, table: Floats) -> ScatterRange:
        """The scatter of the series that has this table."""
        return ScatterRange.of(SCATTERS, (self.shares * table).sum(axis=1))

    def is_exceeded_by(self, table: Floats) -> bool:
        """Whether the series that has this table scatters far more than is expected."""
        if not self.series_count:
            return False
        as_expected = np.sum(self.shares * table)
        wider = np.mean([np.sum(self._times(factor) * table) for factor in WIDER])
        return bool(wider > ODDS_OF_WIDER * as_expected)

    def distrusting_the_aim(self) -> Self:
        """The same scatter, but with the largest error of aim.

        A median must be proven by its tests, and not by where the lab chose to begin them.
        """
        shares = np.zeros_like(self.shares)
        shares[:, -1] = self.shares.sum(axis=1)
        return replace(self, shares=shares)

    def posterior(self, likelihood: Likelihood) -> Floats:
        """The probability of each pair of a scatter and a median, once the tests are known."""
        shares = self._at(likelihood.scatters)
        if self.series_count:
            # Only the scatter is in doubt. The lab aims as well as it ever does.
            of_any_lab = ANY_LAB._at(likelihood.scatters).sum(axis=1)
            unlike = np.outer(of_any_lab, self.shares.sum(axis=0))
            shares = (1 - UNLIKE_SHARE) * shares + UNLIKE_SHARE * unlike
        mass = likelihood.values * (shares @ likelihood.aim_shares)
        return mass / mass.sum()

    def _times(self, factor: float) -> Floats:
        shares = self._at(SCATTERS / factor)
        return shares / shares.sum()

    def _at(self, scatters: Floats) -> Floats:
        """The shares on another geometric grid of scatters."""
        columns = [np.interp(np.log(scatters), np.log(SCATTERS), each) for each in self.shares.T]
        return np.column_stack(columns)


ANY_LAB = Expectation.learned()


class Judgement:
    """One series in the light of the earlier ones, or on its own if it stands out from them."""

    def __init__(self, series: Series, expected: Expectation = ANY_LAB) -> None:
        """Each test has its outcome at the base. Raises `InputError` if they locate no limit."""
        require_a_transition(series)
        self.series = series
        self.likelihood = Likelihood.of(series)
        self.stands_out = expected.is_exceeded_by(self.likelihood.table)
        self.expectation = ANY_LAB if self.stands_out else expected
        if len(series) > LONG_SERIES:
            self.likelihood = self._on_a_finer_grid()

    @cached_property
    def mass(self) -> Floats:
        return self.expectation.posterior(self.likelihood)

    @property
    def scatter(self) -> ScatterRange:
        return ScatterRange.of(self.likelihood.scatters, self.mass.sum(axis=1))

    @property
    def median_mpa(self) -> float:
        """The likeliest median. It serves only where the series has no limit of its own yet."""
        below = np.append(0, self.mass.sum(axis=0).cumsum())
        return float(10 ** np.interp(0.5, below, self.likelihood.edges))

    def strength(self, limit_mpa: float | None = None, alone: bool = False) -> Strength:
        """The survival values, none of which exceeds the series' own limit.

        With `alone`, they are what they would be without the earlier series.
        """
        limit_mpa = limit_mpa or self.median_mpa
        mass = ANY_LAB.posterior(self.likelihood) if alone else self.mass
        edges = self.likelihood.edges - np.log10(limit_mpa)
        return Strength(limit_mpa, Plausible(edges, self.likelihood.scatters, mass))

    def _on_a_finer_grid(self) -> Likelihood:
        """Over the part of the first grid that holds nearly all of the probability."""
        first = self.likelihood
        mass = ANY_LAB.posterior(first)
        rows, cells = np.nonzero(mass > 1e-9 * mass.max())
        least = first.scatters[max(rows.min() - 2, 0)]
        most = first.scatters[min(rows.max() + 2, len(SCATTERS) - 1)]
        low = first.edges[max(cells.min() - 2, 0)]
        high = first.edges[min(cells.max() + 3, CELLS)]
        scatters = np.geomspace(least, most, len(SCATTERS))
        return Likelihood.on_grid(self.series, scatters, np.linspace(low, high, CELLS + 1))


def lesson_of(series: Series) -> Lesson | None:
    """What a series teaches later ones. None if its tests locate no limit."""
    try:
        require_a_transition(series)
    except InputError:
        return None
    return Lesson(Likelihood.of(series).table, len(near_the_transition(series)))


def require_a_transition(series: Series) -> None:
    """Without fractures and run-outs near each other, an answer would rest on the priors alone."""
    if series.runout.all() or not series.runout.any():
        message = _("The tests need both a fracture and a run-out to say anything of the scatter.")
        raise InputError("runout", message)
    highest_runout = series.stress_mpa[series.runout].max()
    lowest_fracture = series.stress_mpa[~series.runout].min()
    if lowest_fracture > WIDEST_BRACKET * highest_runout:
        message = _(
            "The run-outs and the fractures lie too far apart to locate the limit. Test between "
            "%(low)g and %(high)g MPa."
        )
        raise InputError("stress_mpa", message % {"low": highest_runout, "high": lowest_fracture})
    if len(series.levels.stress_mpa) == 1:
        raise InputError("stress_mpa", _("All tests share one stress. Test above and below it."))
