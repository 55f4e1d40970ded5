"""The staircase: one step down after a fracture, one step up after a run-out."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from testdata.engineering.checks import Floats, InputError, require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.interval import median_interval
from testdata.engineering.sn.results import TAIL, Limit, LimitMethod
from testdata.engineering.sn.series import Levels, Series

STEP_TOLERANCE = 0.02
"""The share by which steps may differ, as they do after rounding converted loads."""
FAR_STEPS = 2.5
"""A level more than this many steps from its neighbour was never part of the staircase."""
FEWEST_AMONG_OTHERS = 5
"""Fewer tests than this, picked out of a larger series, could form a staircase by chance."""
LEAST_DEVIATION = 0.03
"""Short staircases understate the deviation. The interval takes at least this share of the
limit, and at least one step."""


def equal_step(levels: Levels) -> float | None:
    """The distance between neighbouring levels, or None unless it is the same throughout."""
    steps = [upper - lower for lower, upper in pairwise(levels.stress_mpa.tolist())]
    if not steps or max(steps) - min(steps) > STEP_TOLERANCE * max(steps):
        return None
    return sum(steps) / len(steps)


def is_staircase(levels: Levels) -> bool:
    """Whether the tests can be put in up-and-down order, however they were recorded.

    A walk crosses each step as often upward as downward, except once on its way from the first
    level to the last; and only its last test can call for a level that was not tested.
    """
    # For each gap between levels, and the two beyond the ends: the moves up and down across it.
    crossings = list(
        zip([0, *levels.runouts.tolist()], [*levels.fractures.tolist(), 0], strict=True)
    )
    connected = all(up or down for up, down in crossings[1:-1])
    net_upward = [0, *(up - down for up, down in crossings), 0]
    loose_ends = sum(abs(above - below) for below, above in pairwise(net_upward))
    return bool(equal_step(levels) and connected and loose_ends <= 2)


def staircase_tests(series: Series) -> NDArray[np.bool_] | None:
    """All the tests if they form a staircase, else those within the bracket if these do."""
    if is_staircase(series.levels):
        return np.ones(len(series), bool)
    low, high = series.bracket_mpa
    stress = series.levels.stress_mpa
    bracketed = stress[(stress >= (low or 0)) & (stress <= (high or np.inf))]
    inside = np.isin(series.stress_mpa, _without_distant_ends(bracketed, series))
    if inside.sum() >= FEWEST_AMONG_OTHERS and is_staircase(series.where(inside).levels):
        return inside
    return None


def _without_distant_ends(stairs: Floats, series: Series) -> Floats:
    """Drops an end level that is far from the rest, such as the first level at finite life."""
    if len(stairs) < 4:
        return stairs
    steps = np.diff(stairs)
    far = steps > FAR_STEPS * steps.min()
    low, high = series.bracket_mpa
    kept = stairs
    if far[0] and low is not None:
        kept = kept[1:]
    if far[-1] and high is not None:
        kept = kept[:-1]
    return kept if len(kept) >= 3 else stairs


def dixon_mood(series: Series) -> Limit:
    """Dixon and Mood (1948): the limit is the mean level of the rarer outcome ± half a step."""
    step = equal_step(series.levels)
    if step is None:
        steps = np.diff(series.levels.stress_mpa)
        message = _(
            "The staircase method needs equal steps, but they run from %(least)g to %(most)g "
            "MPa. Use the probit likelihood, or exclude the tests outside the staircase."
        )
        raise InputError("stress_mpa", message % {"least": steps.min(), "most": steps.max()})
    if 2 * series.runout.sum() < len(series):
        rarer = series.stress_mpa[series.runout]
        limit = float(rarer.mean() + step / 2)
    else:
        rarer = series.stress_mpa[~series.runout]
        limit = float(rarer.mean() - step / 2)
    if limit <= 0:
        raise InputError("stress_mpa", _("The step is too large for these stresses. Reduce it."))
    variance = round(float(rarer.var()) / step**2, 12)
    deviation = float(dixon_mood_deviation(variance, step))
    scatter = deviation / (math.log(10) * limit)
    up_and_down = is_staircase(series.levels)
    notes = []
    if variance < 0.3:
        notes.append(_("The step is too coarse for these tests to show their own scatter."))
    if not up_and_down:
        message = _(
            "These tests do not follow the up-and-down rule, so Dixon-Mood may be biased. "
            "Prefer the probit likelihood."
        )
        notes.append(message)
    elif deviation > 2 * step:
        notes.append(_("The step is below half the deviation, too fine for Dixon-Mood. Widen it."))
    half_width = float(dixon_mood_half_width(len(rarer), deviation, step, limit))
    if up_and_down and deviation <= 2 * step and half_width < limit / 2:
        interval = limit - half_width, limit + half_width
    else:
        interval = median_interval(series, limit, scatter)
        message = _(
            "These tests allow no Dixon-Mood interval, so it is the probit's. Beyond the "
            "tested stresses it says only that the tests set no close bound."
        )
        notes.append(message)
    return Limit(LimitMethod.STAIRCASE, limit, interval, scatter, deviation, notes=tuple(notes))


def dixon_mood_deviation(variance: ArrayLike, step_mpa: float) -> Floats:
    """The deviation in MPa, from the variance v of the rarer outcome's levels in steps d.

    1.62 d (v + 0.029) is Dixon and Mood's linear fit to the maximum-likelihood deviation. It fails
    below v = 0.3, so its value there, 0.53 d, is kept.
    """
    v = np.asarray(variance)
    return np.where(v >= 0.3, 1.62 * step_mpa * (v + 0.029), 0.53 * step_mpa)


def dixon_mood_half_width(
    count: ArrayLike, deviation_mpa: ArrayLike, step_mpa: float, limit_mpa: ArrayLike
) -> Floats:
    """Half the 95 % interval: t G s / √N for N rarer outcomes, or infinite for fewer than 3.

    Dixon and Mood's G is about 1.15 at a step of 2 s.
    """
    least = np.maximum(step_mpa, LEAST_DEVIATION * np.asarray(limit_mpa))
    # The quantile of t is slow, and a simulation asks for the same few counts many times.
    counts, position = np.unique(count, return_inverse=True)
    factors = np.full(len(counts), np.inf)
    enough = counts >= 3
    factors[enough] = 1.15 * stdtrit(counts[enough] - 1, 1 - TAIL) / np.sqrt(counts[enough])
    return factors[position].reshape(np.shape(count)) * np.maximum(deviation_mpa, least)


def next_stress(
    series: Series, step_mpa: float | None = None, base_cycles: float | None = None
) -> float:
    """The amplitude for the next specimen. The step defaults to the latest change of stress.

    Each test counts with its outcome at the base. One that was stopped early is repeated.
    """
    series, known = series.at_base(base_cycles)
    if not len(series):
        raise InputError("stress_mpa", _("Start the staircase at the limit that you expect."))
    last = float(series.stress_mpa[-1])
    if not known[-1]:
        return last
    if step_mpa is None:
        changes = np.trim_zeros(np.diff(series.stress_mpa))
        if not changes.size:
            raise InputError("step_mpa", _("Enter the step: about a twentieth of the limit."))
        step_mpa = abs(changes[-1])
    require_positive(step_mpa=step_mpa)
    stress = last + step_mpa if series.runout[-1] else last - step_mpa
    if stress <= 0:
        raise InputError("step_mpa", _("A step down would reach zero stress. Take a smaller step."))
    return round(float(stress), 6)
