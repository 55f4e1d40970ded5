"""Miner's sum: each cycle uses up 1 / N of the life, N being the life at its amplitude alone."""

from enum import StrEnum

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.sn.woehler import WoehlerCurve

DAMAGE_SUM_RANGE = (0.3, 1.0)


class MinerRule(StrEnum):
    """What a cycle below the endurance limit does."""

    ELEMENTARY = "elementary"
    """The curve goes on with its slope k."""
    HAIBACH = "haibach"
    """It goes on with the flatter slope 2k − 1, since larger cycles wear the limit down."""
    ORIGINAL = "original"
    """Nothing. That is unsafe once larger cycles occur."""


def slope_below_limit(curve: WoehlerCurve, rule: MinerRule) -> float:
    if rule is MinerRule.ELEMENTARY:
        return curve.slope_k
    if rule is MinerRule.HAIBACH:
        return 2 * curve.slope_k - 1
    return np.inf


def damage_per_cycle(curve: WoehlerCurve, rule: MinerRule, amplitudes_mpa: Floats) -> Floats:
    """1 / N = (S / S_D)^k / N_D of each amplitude S, with the rule's slope below the limit S_D."""
    over_limit = amplitudes_mpa / curve.limit_mpa
    slopes = np.where(over_limit >= 1, curve.slope_k, slope_below_limit(curve, rule))
    return over_limit**slopes / curve.knee_cycles


def effective_damage_sum(slope_k: float, amplitudes_mpa: Floats, counts: Floats) -> float:
    """The sum at which real parts fail, by the FKM guideline (2012, as pyLife documents it).

    It is 2 / A^¼, kept within 0.3 to 1. A is the life by the elementary rule over the life at the
    largest amplitude alone, so a spectrum with many small cycles fails at a small sum.
    """
    relative = amplitudes_mpa / amplitudes_mpa.max()
    life_multiple = counts.sum() / (counts @ relative**slope_k)
    return float(np.clip(2 / life_multiple**0.25, *DAMAGE_SUM_RANGE))
