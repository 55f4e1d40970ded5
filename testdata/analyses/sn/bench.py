"""What the technician at the machine does next, and what looks wrong."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import isclose, log
from statistics import geometric_mean, median_high, median_low

from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, life_text
from testdata.analyses.outcome import attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.fetching import tests_of
from testdata.analyses.sn.limits import counted, levels_of, series_of
from testdata.analyses.sn.plausibility import load_doubts
from testdata.engineering.sn.base import AtBase, outcome_at_base
from testdata.engineering.sn.staircase import next_stress
from testdata.models import Batch, FatigueTest

Outcome = FatigueTest.Outcome
SLIP_FACTOR = 2
"""A value that differs from the expected one by this factor is probably a typing error."""
LIFE_FACTOR = 8
"""A zero too many or too few changes a life tenfold. This leaves some room for its scatter."""
NEAR = 0.05
"""Tests are neighbours if their amplitudes differ by about this share at most."""


def is_staircase(results: BatchResults) -> bool:
    """Whether the tests go up and down, and not level by level. Two fractures in a row tell."""
    batch = results.batch
    tests = counted(results.tests)
    if batch.control == Batch.Control.STRAIN:
        return False
    broken = [test.outcome == Outcome.FRACTURE for test in tests]
    if broken[-2:] == [True, True] and len(set(levels_of(tests)[-2:])) == 1:
        return False
    return bool(batch.first_stress_mpa or batch.staircase_step_mpa or not all(broken))


def next_amplitude(results: BatchResults, staircase: bool = True) -> float | None:
    """On a staircase, a step down if the last specimen had broken at the base, and else a step up.

    Off it, the last level again.
    """
    batch = results.batch
    tests = counted(results.tests)
    if batch.control == Batch.Control.STRAIN:
        return None
    if not tests or (staircase and _only_levels_so_far(batch, tests)):
        return batch.first_amplitude_mpa
    if not staircase:
        return levels_of(tests)[-1]
    step, base = batch.step_amplitude_mpa, batch.base_cycles
    return attempt(lambda: next_stress(series_of(tests), step, base)) or None


def _only_levels_so_far(batch: Batch, tests: Sequence[FatigueTest]) -> bool:
    """Whether the planned staircase is still to begin, after fractures on levels above it."""
    first = batch.first_amplitude_mpa
    step = batch.step_amplitude_mpa
    levels = levels_of(tests)
    if not (first and step and len(tests) > 1) or isclose(levels[-2] - levels[-1], step):
        return False
    return min(levels) > first + step and all(each.outcome == Outcome.FRACTURE for each in tests)


def tested_levels(results: BatchResults, most: int) -> list[tuple[float, int]]:
    """The amplitudes with the most tests, each with their number. The highest comes first."""
    return sorted(Counter(levels_of(counted(results.tests))).most_common(most), reverse=True)


def doubts(batch: Batch, test: FatigueTest, life_unknown: bool = False) -> list[str]:
    """What is possible but unlikely about a test, to be confirmed before it is stored.

    Its amplitude must have been derived. Without an outcome, only its load is judged.
    """
    own = test.specimen_id, test.run
    others = [each for each in tests_of(batch) if (each.specimen_id, each.run) != own]
    found = list(_life_doubts(batch, test))
    has_outcome = test.outcome in (Outcome.FRACTURE, Outcome.RUNOUT)
    if has_outcome and test.cycles is None and not life_unknown:
        found.append(_("No life is given, so it counts only for the limit."))
    found += load_doubts(batch, test) or _level_doubts(batch, test, counted(others))
    return found + _neighbour_doubts(batch, test, others)


def _life_doubts(batch: Batch, test: FatigueTest) -> Iterator[str]:
    base = batch.base_cycles
    cycles = test.cycles
    runout = test.outcome == Outcome.RUNOUT
    if cycles is None:
        return
    if outcome_at_base(runout, cycles, base) is AtBase.STOPPED_EARLY:
        yield _("This run-out is short of the run-out limit of %s cycles.") % exact(base)
    if base and runout and cycles >= SLIP_FACTOR * base:
        yield _("This run-out is far past the run-out limit of %s cycles.") % exact(base)
    if base and test.outcome == Outcome.FRACTURE and cycles >= base:
        yield _("This fracture came at or after the run-out limit of %s cycles.") % exact(base)
    if cycles % 1:
        yield _("The life is not a whole number: %s cycles.") % exact(cycles)
    elif 0 < cycles < 1000 and batch.control != Batch.Control.STRAIN:
        yield _("The life is very short: %s cycles.") % exact(cycles)


def _level_doubts(batch: Batch, test: FatigueTest, others: Sequence[FatigueTest]) -> list[str]:
    planned = [batch.first_amplitude_mpa, *(each.stress_amplitude_mpa for each in others)]
    earlier = [amplitude for amplitude in planned if amplitude]
    stress = test.stress_amplitude_mpa
    if not (stress and earlier):
        return []
    if min(earlier) / SLIP_FACTOR <= stress <= max(earlier) * SLIP_FACTOR:
        return []
    return [_("The amplitude is far from those of the earlier tests.")]


def _neighbour_doubts(batch: Batch, test: FatigueTest, others: Sequence[FatigueTest]) -> list[str]:
    """Compares the life with those near its level, or else with those on the nearest levels.

    A higher level gives a shorter life, so it can only show that this one is too short.
    """
    strain = batch.control == Batch.Control.STRAIN
    name = "strain_amplitude" if strain else "stress_amplitude_mpa"
    level = getattr(test, name)
    life = test.cycles
    if not (level and life) or test.outcome == Outcome.INVALID:
        return []
    usable = (each for each in others if each.cycles and not each.left_out_because)
    offsets = [(log(getattr(each, name) / level), each) for each in usable if getattr(each, name)]
    below = _nearest([(-offset, each) for offset, each in offsets if offset <= NEAR])
    above = _nearest([(offset, each) for offset, each in offsets if offset >= -NEAR])
    usual = _usual_life(above)
    if test.outcome == Outcome.FRACTURE and usual >= LIFE_FACTOR * life:
        message = _("Its neighbours lasted about %(usual)s cycles, %(times)s times as long.")
        return [message % {"usual": life_text(usual), "times": exact(round(usual / life))}]
    # A run-out is the usual end of a staircase's step down. It is odd only where several broke.
    broke_here = [each for offset, each in offsets if offset <= NEAR / 10]
    if test.outcome == Outcome.RUNOUT and len(broke_here) < 2:
        return []
    if any(each.outcome == Outcome.RUNOUT for each in below):
        return []
    usual = _usual_life(below)
    if usual and life >= LIFE_FACTOR * usual:
        message = _("This life is %(times)s times that of its neighbours, about %(usual)s cycles.")
        return [message % {"usual": life_text(usual), "times": exact(round(life / usual))}]
    return []


def _nearest(distances: list[tuple[float, FatigueTest]]) -> list[FatigueTest]:
    """The neighbours, or if there are none, the tests on the nearest level."""
    least = min((distance for distance, _test in distances), default=0)
    reach = NEAR if least <= NEAR else least + NEAR
    return [test for distance, test in distances if distance <= reach]


def _usual_life(tests: Sequence[FatigueTest]) -> float:
    """The median of the fractures on a logarithmic scale, or 0 if there is none."""
    lives = [each.cycles or 0 for each in tests if each.outcome == Outcome.FRACTURE]
    return geometric_mean([median_low(lives), median_high(lives)]) if lives else 0
