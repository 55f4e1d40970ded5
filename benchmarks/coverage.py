"""How often each stated 95 % interval holds the truth, in seeded simulations.

    python -m benchmarks.coverage [--runs 2000] [--only TEXT]

Coverage counts the runs that state an interval; `stated` is their share. Exits 1 below 92 %.
"""

import argparse
import math
import sys
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import ndtri

from testdata.engineering.checks import InputError
from testdata.engineering.sn.compare import limit_gain, limit_ratio
from testdata.engineering.sn.curve import sn_line
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.results import Estimate, Interval
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.survival import strength_from_tests

SIZES = (15, 30)
FLOOR = 0.92
LIMIT_MPA = 300.0
INTERCEPT, SLOPE, LIFE_SCATTER = 30.0, -10.0, 0.2
LINE_LEVELS_MPA = np.geomspace(200, 300, 5)
KNEE_CYCLES, KNEE_BASE = 1e6, 1e7

Trial = Callable[[Generator, int], bool | None]
"""One simulated study of so many specimens: did its interval hold the truth? None if unstated."""
Design = Callable[[Generator, int], Series]


class Coverage(NamedTuple):
    covered: float
    stated: float


def staircase(
    rng: Generator, size: int, scatter: float = 0.02, step: float = 1, limit: float = LIMIT_MPA
) -> Series:
    """Log-normal strengths. `step` is in deviations; the start is up to 2 steps off the limit."""
    step_mpa = step * scatter * math.log(10) * limit
    stress = [limit + step_mpa * rng.uniform(-2, 2)]
    runout = []
    for strength in limit * 10 ** rng.normal(0, scatter, size):
        runout.append(stress[-1] < strength)
        change = step_mpa if runout[-1] else -step_mpa
        stress.append(stress[-1] + change)
    return Series.checked(stress[:-1], runout)


def fixed_levels(
    rng: Generator, size: int, scatter: float = 0.02, limit: float = LIMIT_MPA
) -> Series:
    """Five levels 0.75 deviations apart, with their middle up to 1 deviation off the limit."""
    scores = np.resize(np.linspace(-1.5, 1.5, 5), size) + rng.uniform(-1, 1)
    return Series.checked(limit * 10 ** (scatter * scores), scores < rng.normal(size=size))


def line_lives(rng: Generator, size: int, base: float) -> Series:
    stress = np.resize(LINE_LEVELS_MPA, size)
    lives = 10 ** rng.normal(INTERCEPT + SLOPE * np.log10(stress), LIFE_SCATTER)
    return Series.checked(stress, lives > base, np.minimum(lives, base))


def knee_lives(rng: Generator, size: int, levels: tuple[float, ...], rounding: float = 1) -> Series:
    """Half the specimens in a staircase, and half on `levels`, given as multiples of the limit.

    A specimen lives for ever below its own limit, and follows the line above it. At the median
    limit it lasts `rounding` times longer than the line gives, and 15 % higher no longer.
    """
    stairs = staircase(rng, size - size // 2)
    above = LIMIT_MPA * np.resize(levels, size // 2)
    stress = np.append(stairs.stress_mpa, above)
    endless = np.append(stairs.runout, above < LIMIT_MPA * 10 ** rng.normal(0, 0.02, len(above)))
    nearness = np.clip((1.15 - stress / LIMIT_MPA) / 0.15, 0, None)
    median = KNEE_CYCLES * (stress / LIMIT_MPA) ** SLOPE * rounding**nearness
    lives = np.where(endless, np.inf, median * 10 ** rng.normal(0, LIFE_SCATTER, size))
    return Series.checked(stress, lives > KNEE_BASE, np.minimum(lives, KNEE_BASE))


def random_limit_lives(rng: Generator, size: int) -> Series:
    stress = LIMIT_MPA * np.resize([1.03, 1.1, 1.2, 1.4, 1.7], size)
    excess = np.maximum(stress - LIMIT_MPA * rng.lognormal(0, 0.04, size), 1e-9)
    lives = rng.lognormal(22 - 2 * np.log(excess), 0.3)
    return Series.checked(stress, lives > 1e7, np.minimum(lives, 1e7))


def holds(interval: Interval | None, truth: float) -> bool | None:
    return None if interval is None else interval[0] <= truth <= interval[1]


def limit_trial(design: Design, method: str | None) -> Trial:
    return lambda rng, n: holds(endurance_limit(design(rng, n), method).interval_mpa, LIMIT_MPA)


def survival_trial(design: Callable[..., Series], scatter: float, percent: float) -> Trial:
    truth = LIMIT_MPA * 10 ** (-ndtri(percent / 100) * scatter)

    def trial(rng: Generator, size: int) -> bool | None:
        series = design(rng, size, scatter)
        limit = endurance_limit(series)
        if limit.limit_mpa is None:
            return None
        return bool(strength_from_tests(series, limit).lower_bound(percent) <= truth)

    return trial


def pair_trial(
    compare: Callable[[Estimate, Estimate], Estimate], truth: float, design: Callable[..., Series]
) -> Trial:
    """Two batches with limits of 300 and 200 MPa."""

    def trial(rng: Generator, size: int) -> bool | None:
        a, b = (endurance_limit(design(rng, size, limit=s)).estimate for s in (300, 200))
        if a is None or b is None:
            return None
        return holds(compare(a, b).interval, truth)

    return trial


def band_holds(line: SnLine) -> bool:
    stress = np.geomspace(200, 300, 25)
    low, high = line.band(stress)
    truth = 10**INTERCEPT * stress**SLOPE
    return bool(((low <= truth) & (truth <= high)).all())


def slope_holds(line: SnLine) -> bool | None:
    return holds(line.slope_interval, SLOPE)


def design_holds(stress: float, line: SnLine) -> bool:
    truth = 10 ** (INTERCEPT + ndtri(0.1) * LIFE_SCATTER) * stress**SLOPE
    return bool(line.design_life(stress) <= truth)


def line_trial(check: Callable[[SnLine], bool | None], method: str, base: float) -> Trial:
    return lambda rng, size: check(sn_line(line_lives(rng, size, base), method))


def knee_trial(design: Design, method: str | None = None) -> Trial:
    return lambda rng, size: slope_holds(sn_line(design(rng, size), method, KNEE_BASE))


LINE_CHECKS: dict[str, Callable[[SnLine], bool | None]] = {
    "band": band_holds,
    "slope": slope_holds,
    "design curve at 300 MPa": partial(design_holds, 300),
    "design curve at 200 MPa": partial(design_holds, 200),
}
KNEE_DESIGNS: dict[str, Callable[..., Series]] = {
    "sharp knee": partial(knee_lives, levels=(1.15, 1.3, 1.45, 1.6)),
    "sharp knee, narrow range": partial(knee_lives, levels=(1.1, 1.2)),
}
BEYOND_THE_MODEL: dict[str, Trial] = {
    "Default slope, rounded knee": knee_trial(partial(KNEE_DESIGNS["sharp knee"], rounding=3)),
    "Censored likelihood, slope, sharp knee": knee_trial(KNEE_DESIGNS["sharp knee"], "likelihood"),
}
"""These curves are not those that the method assumes. They are shown, and not held to the floor."""
TRIALS: dict[str, Trial] = {
    **{
        f"{title}, {name}": line_trial(check, method, base)
        for title, method, base in (
            ("Least squares", "least-squares", math.inf),
            ("Censored likelihood", "likelihood", 3e6),
        )
        for name, check in LINE_CHECKS.items()
    },
    **{f"Default slope, {name}": knee_trial(design) for name, design in KNEE_DESIGNS.items()},
    **{
        f"Dixon-Mood, scatter {scatter}, step {step}": limit_trial(
            partial(staircase, scatter=scatter, step=step), "staircase"
        )
        for scatter, step in product((0.007, 0.02, 0.05), (0.5, 1, 2))
    },
    "Probit, staircase, scatter 0.02": limit_trial(staircase, "likelihood"),
    **{
        f"Probit, fixed levels, scatter {scatter}": limit_trial(
            partial(fixed_levels, scatter=scatter), "likelihood"
        )
        for scatter in (0.007, 0.02, 0.05)
    },
    "Automatic limit, fixed levels": limit_trial(fixed_levels, None),
    **{
        f"{percent} % survival, {name}, scatter {scatter}": survival_trial(design, scatter, percent)
        for percent, name, design, scatter in (
            (90, "staircase", staircase, 0.05),
            (99, "staircase", staircase, 0.02),
            (99, "staircase", staircase, 0.05),
            (99, "fixed levels", fixed_levels, 0.05),
        )
    },
    "Gain, staircases": pair_trial(limit_gain, 100, staircase),
    "Gain, fixed levels": pair_trial(limit_gain, 100, fixed_levels),
    "Kf, staircases": pair_trial(limit_ratio, 1.5, staircase),
    "Kf, fixed levels": pair_trial(limit_ratio, 1.5, fixed_levels),
    "Random fatigue limit": limit_trial(random_limit_lives, "random-fatigue-limit"),
}


def coverage(trial: Trial, size: int, runs: int) -> Coverage:
    rng = np.random.default_rng([1948, size])
    hits = []
    for _run in range(runs):
        try:
            hit = trial(rng, size)
        except InputError:
            continue
        if hit is not None:
            hits.append(hit)
    return Coverage(sum(hits) / max(len(hits), 1), len(hits) / runs)


def main() -> int:
    parser = argparse.ArgumentParser(description="Coverage of the stated 95 % intervals.")
    parser.add_argument("--runs", type=int, default=2000, help="a quarter for the random limit")
    parser.add_argument("--only", default="", help="the rows whose name holds this text")
    options = parser.parse_args()
    print("| Interval | " + " | ".join(f"{n} specimens (stated)" for n in SIZES) + " |")
    print("|---|---|---|")
    lowest = 1.0
    for name, trial in (TRIALS | BEYOND_THE_MODEL).items():
        if options.only in name:
            runs = max(options.runs // 4, 1) if name == "Random fatigue limit" else options.runs
            found = [coverage(trial, size, runs) for size in SIZES]
            cells = " | ".join(f"{100 * hit:.1f} ({100 * stated:.0f})" for hit, stated in found)
            print(f"| {name} | {cells} |", flush=True)
            if name in TRIALS:
                lowest = min(lowest, *(result.covered for result in found))
    return int(lowest < FLOOR)


if __name__ == "__main__":
    sys.exit(main())
