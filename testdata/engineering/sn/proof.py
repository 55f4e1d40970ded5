"""Whether the tests of a series prove that its limit, or its gain, is high enough.

The bench looks after every test, and each look is another chance for luck to prove what is not
true. So a series that stops before its planned number of tests needs more confidence.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from testdata.engineering.checks import Floats
from testdata.engineering.sn.archive import Expectation, Judgement
from testdata.engineering.sn.outcomes import Likelihood, middles
from testdata.engineering.sn.results import CONFIDENCE
from testdata.engineering.sn.survival import survival_score

EARLY_CONFIDENCE = 0.99
FEWEST_TESTS = 6
"""Fewer tests prove nothing, whatever the earlier series say."""


@dataclass(frozen=True)
class Target:
    """An amplitude that a share of the specimens must survive."""

    amplitude_mpa: float
    survival_pct: float = 50
    error_mpa: float = 0
    """Its own standard error. To prove a gain, it is the reference's limit plus that gain."""

    def chances(self, likelihood: Likelihood) -> Floats:
        """For each scatter and each cell of medians, the probability that the target is met."""
        drop = survival_score(self.survival_pct) * likelihood.scatters[:, None]
        if self.error_mpa:
            survived = 10 ** (middles(likelihood.edges) - drop)
            return ndtr((survived - self.amplitude_mpa) / self.error_mpa)
        above = likelihood.edges[1:] - drop - np.log10(self.amplitude_mpa)
        return np.clip(above / np.diff(likelihood.edges), 0, 1)

    def posterior(self, likelihood: Likelihood, expectation: Expectation) -> Floats:
        if self.survival_pct == 50:
            expectation = expectation.distrusting_the_aim()
        return expectation.posterior(likelihood)

    def confidence(self, likelihood: Likelihood, expectation: Expectation) -> float:
        """The probability that the target is met, given the tests."""
        return float(np.sum(self.posterior(likelihood, expectation) * self.chances(likelihood)))


@dataclass(frozen=True)
class Proof:
    confidence: float
    """The probability that the target is met."""
    needed: float
    """The confidence that proves it at this point of the series."""
    has_enough_tests: bool

    @property
    def is_met(self) -> bool:
        return self.has_enough_tests and self.confidence >= self.needed

    @property
    def is_missed(self) -> bool:
        return self.has_enough_tests and 1 - self.confidence >= self.needed


def prove(
    target: Target,
    judgement: Judgement,
    planned: int | None = None,
    finished: bool = False,
    measured_mpa: float | None = None,
) -> Proof:
    """95 % suffices at the `planned` number of tests, or once a series without one is `finished`.

    Beyond the planned number it suffices only if it had been reached there. Nothing is proven
    that the series' own `measured_mpa` falls short of.
    """
    series = judgement.series
    confidence = target.confidence(judgement.likelihood, judgement.expectation)
    if measured_mpa is not None and measured_mpa < target.amplitude_mpa:
        confidence = min(confidence, 0.5)
    if planned is None:
        is_due = finished
    elif len(series) > planned and confidence >= CONFIDENCE:
        as_planned = Likelihood.of(series.where(np.arange(len(series)) < planned))
        is_due = target.confidence(as_planned, judgement.expectation) >= CONFIDENCE
    else:
        is_due = len(series) == planned
    needed = CONFIDENCE if is_due else EARLY_CONFIDENCE
    return Proof(confidence, needed, len(series) >= FEWEST_TESTS)
