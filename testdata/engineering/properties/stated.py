"""A stated value, which may be only a bound, and the limits that a specification sets for it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Bound(StrEnum):
    EXACT = ""
    AT_LEAST = "at-least"
    BELOW = "below"


SIGNS = {Bound.EXACT: "", Bound.AT_LEAST: "≥", Bound.BELOW: "<"}
BOUND_PATTERN = ">=|<=|[<>≥≤]"
"""A strict and an inclusive bound count as the same, since no measurement tells them apart."""


def bound_of(sign: str | None) -> Bound:
    """The bound that a sign matched by `BOUND_PATTERN` stands for."""
    if not sign:
        return Bound.EXACT
    return Bound.AT_LEAST if sign[0] in ">≥" else Bound.BELOW


class Stated(NamedTuple):
    """A value such as 912, 1065 ± 9, ≥ 11 or < 0.005."""

    value: float
    bound: Bound = Bound.EXACT
    spread: float | None = None


@dataclass(frozen=True)
class Limits:
    """The least and the greatest value that is allowed. Either may be open."""

    low: float | None = None
    high: float | None = None

    def are_met_by(self, stated: Stated) -> bool | None:
        """None if it is a bound that leaves room on both sides of a limit."""
        value = stated.value
        too_low = self.low is not None and value < self.low
        too_high = self.high is not None and value > self.high
        if stated.bound == Bound.AT_LEAST:
            if too_high:
                return False
            if too_low or self.high is not None:
                return None
            return True
        if stated.bound == Bound.BELOW:
            if too_low or value == self.low:
                return False
            if too_high or self.low:
                return None
            return True
        return not (too_low or too_high)
