"""What a lab's earlier series are worth, in simulated labs: `python -m benchmarks.archive`.

It prints the tables of docs/planning.md, and fails if one of their promises is broken.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.sn.archive import Expectation, Judgement, lesson_of
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.planning import (
    Stairs,
    advised_step,
    deviation_mpa,
    precision_of,
    round_step,
    specimens_for_precision,
)
from testdata.engineering.sn.proof import FEWEST_TESTS, Target, prove
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.survival import strength_from_tests

LIMIT_MPA = 300
Z_99 = 2.3263
EARLIER = (0, 5, 20)
TESTS = 13
POOL = 600
"""A run draws its earlier series from so many of its lab's."""
PLANNED, LAST_LOOK = 15, 25
JUST_MISSED = 1.001
PRECISION = 0.05
LEAST_HELD, MOST_FALSE, LEAST_REACHED = 0.93, 0.07, 0.5


@dataclass(frozen=True)
class Lab:
    """All in lg S, but for `spread`, which is the deviation of ln s between series."""

    scatter: float = 0.02
    step: float = 0.02
    spread: float = 0.3
    aim_error: float = 0.02
    order: str = "staircase"

    def draw_scatter(self, rng: np.random.Generator) -> float:
        return float(rng.lognormal(np.log(self.scatter), self.spread))

    def first_mpa(self, rng: np.random.Generator) -> float:
        return LIMIT_MPA * 10 ** rng.normal(0, self.aim_error)

    def series(self, rng: np.random.Generator, count: int, scatter: float) -> Series:
        first = self.first_mpa(rng)
        if self.order == "levels":
            stress = first * 10 ** (0.024 * np.resize([0, 1, -1, 2, -2], count))
            return Series.checked(stress, stress < _own_limits(rng, count, scatter))
        series = staircase(rng, count, scatter, first, deviation_mpa(LIMIT_MPA, self.step))
        if self.order == "sorted":
            order = np.argsort(series.stress_mpa)
            return Series(series.stress_mpa[order], series.runout[order])
        return series


LABS = {
    "s and step 0.01": Lab(scatter=0.01, step=0.01),
    "s and step 0.02": Lab(),
    "step 0.008": Lab(step=0.008),
    "step 0.04": Lab(step=0.04),
    "s 0.04": Lab(scatter=0.04),
    "ln s varies by 0.6": Lab(spread=0.6),
    "first level off by 0.06": Lab(aim_error=0.06),
    "five fixed levels, 0.024 apart": Lab(order="levels"),
    "staircases sorted by stress": Lab(order="sorted"),
}


def _own_limits(rng: np.random.Generator, count: int, scatter: float) -> Floats:
    return LIMIT_MPA * 10 ** rng.normal(0, scatter, count)


def staircase(
    rng: np.random.Generator, count: int, scatter: float, first_mpa: float, step_mpa: float
) -> Series:
    stress = [first_mpa]
    runout = []
    for own_limit in _own_limits(rng, count, scatter):
        runout.append(stress[-1] < own_limit)
        stress.append(stress[-1] + step_mpa if runout[-1] else stress[-1] - step_mpa)
    return Series.checked(stress[:-1], runout)


@cache
def tables_of(lab: Lab, size: int = POOL) -> list[Floats]:
    """As in a real archive, a series that locates no limit tells nothing."""
    rng = np.random.default_rng(1)
    tables: list[Floats] = []
    while len(tables) < size:
        if lesson := lesson_of(lab.series(rng, TESTS, lab.draw_scatter(rng))):
            tables.append(lesson.table)
    return tables


def archive_of(rng: np.random.Generator, lab: Lab, earlier: int, pool: int = POOL) -> Expectation:
    tables = tables_of(lab, pool)
    return Expectation.learned([tables[each] for each in rng.choice(pool, earlier, replace=False)])


def judged(series: Series, expected: Expectation) -> Judgement | None:
    try:
        return Judgement(series, expected)
    except InputError:
        return None


def bounds(
    lab: Lab, count: int, earlier: int | None, runs: int, pool: int = POOL
) -> tuple[float, float, float]:
    """The median bound for 99 % survival over the true limit, how often it held, and how often the
    series was said to stand out. With `earlier` None, it is the fixed prior of release 1.1."""
    rng = np.random.default_rng(2)
    found, held, stood_out = [], [], []
    for _run in range(runs):
        scatter = lab.draw_scatter(rng)
        series = lab.series(rng, count, scatter)
        judgement = judged(series, archive_of(rng, lab, earlier or 0, pool))
        limit = endurance_limit(series)
        if judgement is None or (earlier is None and limit.limit_mpa is None):
            continue
        if earlier is None:
            strength = strength_from_tests(series, limit)
        else:
            strength = judgement.strength(limit.limit_mpa)
        found.append(strength.lower_bound(99) / LIMIT_MPA)
        held.append(found[-1] <= 10 ** (-Z_99 * scatter))
        stood_out.append(judgement.stands_out)
    return float(np.median(found)), float(np.mean(held)), float(np.mean(stood_out))


def false_proofs(lab: Lab, earlier: int, runs: int, pool: int = POOL) -> Floats:
    """How often a median, a survival value and a gain that just miss were ever called proven."""
    rng = np.random.default_rng(3)
    proven = np.zeros((runs, 3), bool)
    for run in range(runs):
        scatter = lab.draw_scatter(rng)
        whole = lab.series(rng, LAST_LOOK, scatter)
        expected = archive_of(rng, lab, earlier, pool)
        required = JUST_MISSED * LIMIT_MPA
        targets = [
            Target(required),
            Target(required * 10 ** (-Z_99 * scatter), 99),
            Target(required + rng.normal(0, 4), error_mpa=4),  # The reference's limit is in error.
        ]
        for count in range(FEWEST_TESTS, LAST_LOOK + 1):
            if judgement := judged(whole.where(np.arange(LAST_LOOK) < count), expected):
                proven[run] |= [prove(each, judgement, PLANNED).is_met for each in targets]
    return proven.mean(axis=0)


def plans(lab: Lab, earlier: int, runs: int, pool: int = POOL) -> tuple[float, float]:
    """The median planned number for `PRECISION`, and how often that number reached it.

    The lab follows the plan: a staircase with the advised step, from its own first level.
    """
    rng = np.random.default_rng(4)
    counts, reached = [], []
    for _run in range(runs):
        expected = archive_of(rng, lab, earlier, pool)
        first = lab.first_mpa(rng)
        step = round_step(advised_step(first, expected))
        count = specimens_for_precision(PRECISION, Stairs(first, step), expected)
        if count is None:
            continue
        series = staircase(rng, count, lab.draw_scatter(rng), first, step)
        limit = endurance_limit(series)
        counts.append(count)
        if limit.limit_mpa and limit.interval_mpa:
            reached.append(precision_of(limit.limit_mpa, limit.interval_mpa) <= PRECISION)
        else:
            reached.append(False)
    return float(np.median(counts)), float(np.mean(reached))


def bounds_table(runs: int) -> Iterator[tuple[str, bool]]:
    """Each line of the table, and whether it keeps its promise."""
    columns = [(30, None), *((TESTS, earlier) for earlier in EARLIER), (8, 20)]
    yield from _head("30, fixed prior", "13, alone", "13, with 5", "13, with 20", "8, with 20")
    for name, lab in LABS.items():
        found = [bounds(lab, count, earlier, runs) for count, earlier in columns]
        kept = all(held >= LEAST_HELD for _bound, held, _stood_out in found[1:])
        if lab == Lab():
            kept = kept and found[-1][0] >= found[0][0]
        cells = [f"{bound:.2f} ({100 * held:.1f})" for bound, held, _stood_out in found]
        yield _row(name, *cells) + f" stood out: {100 * found[3][2]:.1f} %", kept


def proofs_table(runs: int) -> Iterator[tuple[str, bool]]:
    yield from _head("False proofs, alone", "False proofs, with 20")
    for name, lab in LABS.items():
        if lab.order != "sorted":  # A bench sees the tests in the order in which they ran.
            rates = [false_proofs(lab, earlier, runs // 2) for earlier in (0, 20)]
            cells = [" / ".join(f"{100 * rate:.1f}" for rate in each) for each in rates]
            yield _row(name, *cells), bool(np.max(rates) <= MOST_FALSE)


def plans_table(runs: int) -> Iterator[tuple[str, bool]]:
    yield from _head(*(f"Planned, with {earlier}" for earlier in EARLIER))
    for name, lab in LABS.items():
        planned = [plans(lab, earlier, runs // 3) for earlier in EARLIER]
        cells = [f"{count:.0f} ({100 * reached:.0f})" for count, reached in planned]
        yield _row(name, *cells), all(reached >= LEAST_REACHED for _count, reached in planned)


def _head(*titles: str) -> Iterator[tuple[str, bool]]:
    yield "\n" + _row("Lab", *titles), True
    yield "|---" * (len(titles) + 1) + "|", True


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    tables = {"bounds": bounds_table, "proofs": proofs_table, "plans": plans_table}
    parser.add_argument("--only", choices=tables, help="one of the tables")
    parser.add_argument(
        "--runs", type=int, default=600, help="for a bound; a proof gets half, and a plan a third"
    )
    options = parser.parse_args()
    broken = 0
    for name in [options.only] if options.only else tables:
        for line, kept in tables[name](options.runs):
            print(line if kept else f"{line} BROKEN", flush=True)
            broken += not kept
    sys.exit(broken > 0)


if __name__ == "__main__":
    main()
