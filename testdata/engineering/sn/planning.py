"""How many specimens a staircase needs for its aim, found by simulating many such staircases.

The simulations are seeded, so the same plan always gives the same number.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from testdata.engineering.checks import Floats
from testdata.engineering.sn.archive import Expectation
from testdata.engineering.sn.outcomes import (
    AIM_DOF,
    AIM_ERRORS,
    SCATTERS,
    Likelihood,
    middles,
    near_the_transition,
)
from testdata.engineering.sn.proof import FEWEST_TESTS, Target
from testdata.engineering.sn.results import CONFIDENCE, Interval
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.staircase import dixon_mood_deviation, dixon_mood_half_width

MOST_TESTS = 80
"""An aim that needs more specimens than this is called out of reach."""
SUCCESS = 0.7
"""A plan reaches its aim in this share of the simulated series."""
PRECISION_RUNS = 400
PROOF_RUNS = 60
USUAL_STEP = 0.05
FINEST_STEP = 0.5
COARSEST_STEP = 2.5
"""A step outside these multiples of the advised one wastes specimens."""
ROUND_STEPS = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


@dataclass(frozen=True)
class Stairs:
    """The next level of a staircase and its step, both as amplitudes."""

    first_mpa: float
    step_mpa: float

    def level_mpa(self, stair: NDArray[np.int_] | int) -> Floats:
        """Stair 0 is the first level. One that would reach zero stress stays just above it."""
        return np.maximum(self.first_mpa + self.step_mpa * np.asarray(stair), 1e-3 * self.first_mpa)

    def walk(
        self, rng: np.random.Generator, lg_medians: Floats, scatters: Floats, count: int
    ) -> tuple[NDArray[np.int_], NDArray[np.bool_]]:
        """The stair of each test and whether it broke, with a row for each median and scatter."""
        own_limits = lg_medians + scatters * rng.standard_normal((count, len(scatters)))
        stairs = np.zeros((count + 1, len(scatters)), int)
        broke = np.zeros((count, len(scatters)), bool)
        for test in range(count):
            broke[test] = np.log10(self.level_mpa(stairs[test])) > own_limits[test]
            stairs[test + 1] = stairs[test] + np.where(broke[test], -1, 1)
        return stairs[:-1].T, broke.T


def deviation_mpa(limit_mpa: float, scatter: float) -> float:
    """A deviation of lg S as one of the amplitude, to first order."""
    return math.log(10) * scatter * limit_mpa


def advised_step(limit_mpa: float, expectation: Expectation) -> float:
    """One expected deviation. Where no earlier series tells that, a twentieth of the limit."""
    if not expectation.series_count:
        return USUAL_STEP * limit_mpa
    return deviation_mpa(limit_mpa, expectation.scatter.likeliest)


def round_step(step: float) -> float:
    """The nearest number that is easy to set and to add: 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, …"""
    decade = 10 ** math.floor(math.log10(step))
    nearest = np.abs(np.log(ROUND_STEPS * decade / step)).argmin()
    return round(float(ROUND_STEPS[nearest] * decade), 9)


def precision_of(limit_mpa: float, interval_mpa: Interval) -> float:
    """Half the width of the limit's 95 % interval, as a share of the limit."""
    low, high = interval_mpa
    return (high - low) / 2 / limit_mpa


def narrowing(series: Series, more: int) -> float:
    """The factor by which `more` specimens narrow that interval, if the scatter stays as it is.

    Every other one has the rarer outcome, whose count sets the interval of Dixon and Mood.
    """
    near = near_the_transition(series)
    runouts = int(near.runout.sum())
    rarer = min(runouts, len(near) - runouts)
    if rarer < 3:
        return math.sqrt(len(near) / (len(near) + more))
    now, then = dixon_mood_half_width(np.array([rarer, rarer + more / 2]), 1, 1, 1)
    return float(then / now)


def expected_precisions(stairs: Stairs, expectation: Expectation) -> Floats:
    """The precision that a share `SUCCESS` of the series has after 1, 2, … `MOST_TESTS` tests.

    It is that of the interval of Dixon and Mood, and infinite while they give no limit.
    """
    rng = np.random.default_rng(0)
    shares = expectation.shares
    drawn = rng.choice(shares.size, PRECISION_RUNS, p=shares.ravel())
    rows, columns = np.unravel_index(drawn, shares.shape)
    misses = AIM_ERRORS[columns] * rng.standard_t(AIM_DOF, PRECISION_RUNS)
    stair, broke = stairs.walk(rng, np.log10(stairs.first_mpa) + misses, SCATTERS[rows], MOST_TESTS)

    # The count, mean and variance of the rarer outcome's stairs, after each test of each run.
    by_runouts = (~broke).cumsum(axis=1) < broke.cumsum(axis=1)
    count, total, squares = (
        np.where(by_runouts, (~broke * power).cumsum(axis=1), (broke * power).cumsum(axis=1))
        for power in (1, stair, stair**2)
    )
    mean = total / count.clip(min=1)
    variance = squares / count.clip(min=1) - mean**2
    limit = stairs.first_mpa + stairs.step_mpa * (mean + np.where(by_runouts, 0.5, -0.5))
    limit = limit.clip(min=1e-3 * stairs.first_mpa)
    deviation = dixon_mood_deviation(variance, stairs.step_mpa)
    precisions = dixon_mood_half_width(count, deviation, stairs.step_mpa, limit) / limit

    highest_runout = np.maximum.accumulate(np.where(broke, -np.inf, stair), axis=1)
    lowest_fracture = np.minimum.accumulate(np.where(broke, stair, np.inf), axis=1)
    precisions[highest_runout < lowest_fracture] = np.inf
    return np.quantile(precisions, SUCCESS, axis=0, method="higher")


def specimens_for_precision(
    precision: float, stairs: Stairs, expectation: Expectation
) -> int | None:
    """None if `MOST_TESTS` do not reach it."""
    reached = np.flatnonzero(expected_precisions(stairs, expectation) <= precision)
    if not reached.size:
        return None
    return max(int(reached[0]) + 1, FEWEST_TESTS)


def specimens_for_proof(
    target: Target,
    stairs: Stairs,
    limit_mpa: float,
    so_far: Likelihood,
    expectation: Expectation,
    needed: Callable[[int], float] = lambda more: CONFIDENCE,
) -> int | None:
    """How many more tests prove the target if the true limit is `limit_mpa`, or None if none do.

    `needed` gives the confidence that is asked for after so many more tests.
    """
    mass = target.posterior(so_far, expectation)
    rows, cells = np.nonzero(mass > 1e-6 * mass.max())  # The others would only cost time.
    chances = target.chances(so_far)[rows, cells]
    scatters = so_far.scatters[rows]
    medians = middles(so_far.edges)[cells]

    @cache
    def of_outcome(stair: int, broke: bool) -> Floats:
        z = (np.log10(stairs.level_mpa(stair)) - medians) / scatters
        return ndtr(z if broke else -z)

    rng = np.random.default_rng(0)
    true_scatters = rng.choice(so_far.scatters, PROOF_RUNS, p=mass.sum(axis=1))
    true_medians = np.full(PROOF_RUNS, np.log10(limit_mpa))
    stair, broke = stairs.walk(rng, true_medians, true_scatters, MOST_TESTS)
    runs = np.tile(mass[rows, cells], (PROOF_RUNS, 1))
    for test in range(MOST_TESTS):
        for run in range(PROOF_RUNS):
            runs[run] *= of_outcome(int(stair[run, test]), bool(broke[run, test]))
        confidence = runs @ chances / runs.sum(axis=1).clip(min=1e-300)
        if np.mean(confidence >= needed(test + 1)) >= SUCCESS:
            return test + 1
    return None
