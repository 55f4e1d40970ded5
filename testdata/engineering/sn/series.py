"""The tests that count, and their outcomes on each stress level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from testdata.engineering.checks import Floats, InputError, finite_array, require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.base import AtBase, outcome_at_base

MAX_TESTS = 10_000


class Levels(NamedTuple):
    """The table of outcomes, lowest stress first. `zip(*levels)` gives its rows."""

    stress_mpa: Floats
    fractures: NDArray[np.intp]
    runouts: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Series:
    """Tests in the order they were run. Only the flag makes a run-out, never the life."""

    stress_mpa: Floats
    runout: NDArray[np.bool_]
    cycles: Floats | None = None
    """Staircase and probit limits need no lives. A single life that is unknown is NaN."""

    @classmethod
    def checked(
        cls, stress_mpa: ArrayLike, runout: ArrayLike, cycles: ArrayLike | None = None
    ) -> Self:
        """A series from untrusted numbers. It may be empty."""
        stress = finite_array("stress_mpa", stress_mpa)
        flags = finite_array("runout", runout)
        lives = None if cycles is None else finite_array("cycles", cycles)
        if len(stress) > MAX_TESTS:
            raise InputError("stress_mpa", _("Give at most %d tests.") % MAX_TESTS)
        if ((stress < 1e-3) | (stress > 1e5)).any():
            raise InputError("stress_mpa", _("Give every amplitude in MPa, from 0.001 to 100,000."))
        if len(flags) != len(stress) or ((flags != 0) & (flags != 1)).any():
            raise InputError("runout", _("Say for every test whether it ran out: true or false."))
        if lives is not None and (len(lives) != len(stress) or (lives <= 0).any()):
            raise InputError("cycles", _("Give every test a number of cycles above zero."))
        # Rounding keeps the noise of a unit conversion from splitting a level in two.
        return cls(stress.round(9), flags == 1, lives)

    def __len__(self) -> int:
        return len(self.stress_mpa)

    def where(self, keep: NDArray[np.bool_]) -> "Series":
        if keep.all():
            return self
        cycles = None if self.cycles is None else self.cycles[keep]
        return Series(self.stress_mpa[keep], self.runout[keep], cycles)

    def without_lives(self, unknown: Sequence[bool]) -> "Series":
        """The same tests, of which these have an outcome but no life."""
        return Series(self.stress_mpa, self.runout, np.where(unknown, np.nan, self.lives))

    def at_base(self, base_cycles: float | None) -> tuple["Series", NDArray[np.bool_]]:
        """The same tests with their outcomes at the base, and which of them have one."""
        if base_cycles is None:
            return self, np.ones(len(self), bool)
        require_positive(base_cycles=base_cycles)
        cycles = self.lives if self.cycles is None else self.cycles
        outcomes = []
        for runout, life in zip(self.runout.tolist(), cycles.tolist(), strict=True):
            known_life = None if math.isnan(life) else life
            outcomes.append(outcome_at_base(runout, known_life, base_cycles))
        whole = np.array([each is not AtBase.BROKEN for each in outcomes], bool)
        known = np.array([each is not AtBase.STOPPED_EARLY for each in outcomes], bool)
        return Series(self.stress_mpa, whole, self.cycles), known

    @property
    def lives(self) -> Floats:
        if self.cycles is None or np.isnan(self.cycles).any():
            raise InputError("cycles", _("This method needs the cycles of every test."))
        return self.cycles

    @cached_property
    def levels(self) -> Levels:
        stress, level = np.unique(self.stress_mpa, return_inverse=True)
        return Levels(
            stress,
            np.bincount(level[~self.runout], minlength=len(stress)),
            np.bincount(level[self.runout], minlength=len(stress)),
        )

    @property
    def overlap_mpa(self) -> float:
        """The stress of the highest run-out minus that of the lowest fracture."""
        highest = self.stress_mpa[self.runout].max(initial=-np.inf)
        return float(highest - self.stress_mpa[~self.runout].min(initial=np.inf))

    @property
    def bracket_mpa(self) -> tuple[float | None, float | None]:
        """The highest level below every fracture and the lowest above every run-out."""
        stress, fractures, runouts = self.levels
        below = stress[fractures.cumsum() == 0]
        above = stress[runouts[::-1].cumsum()[::-1] == 0]
        low = float(below[-1]) if below.size else None
        high = float(above[0]) if above.size else None
        return low, high
