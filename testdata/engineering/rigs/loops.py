"""A log that holds points all round each cycle: its peaks, and its hysteresis loops."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from testdata.engineering.checks import Floats
from testdata.engineering.rigs.cycle_log import Peaks, require_counting_up

LEAST_LOOP_POINTS = 12
"""With fewer points, the lines between them cut off too much of a loop."""


@dataclass(frozen=True, eq=False)
class Loop:
    cycle: float
    strain: Floats
    stress_mpa: Floats

    @property
    def max_stress_mpa(self) -> float:
        return float(self.stress_mpa.max())

    @property
    def min_stress_mpa(self) -> float:
        return float(self.stress_mpa.min())

    @property
    def strain_range(self) -> float:
        return float(np.ptp(self.strain))

    @property
    def plastic_strain_range(self) -> float:
        """The loop's width at its mean stress."""
        excess = self.stress_mpa - (self.max_stress_mpa + self.min_stress_mpa) / 2
        strain = self.strain
        if np.count_nonzero(np.diff(excess >= 0)) < 2:
            # One crossing lies between the last point and the first, so the loop is closed there.
            excess = np.append(excess, excess[0])
            strain = np.append(strain, strain[0])
        before = np.flatnonzero(np.diff(excess >= 0))
        if not before.size:
            return 0.0
        share = excess[before] / (excess[before] - excess[before + 1])
        crossings = strain[before] + share * (strain[before + 1] - strain[before])
        return float(np.ptp(crossings))


@dataclass(frozen=True, eq=False)
class Samples:
    """Points in the order of their recording, each with the number of its cycle."""

    cycle: Floats
    stress_mpa: Floats
    strain: Floats | None

    @cached_property
    def _bounds(self) -> NDArray[np.intp]:
        """The index at which each cycle starts, and then the number of points."""
        require_counting_up(self.cycle)
        changes = np.flatnonzero(np.diff(self.cycle)) + 1
        return np.concatenate([[0], changes, [len(self.cycle)]])

    @cached_property
    def _is_whole(self) -> NDArray[np.bool_]:
        """A cycle in which the machine started or stopped has missed a peak."""
        counts = np.diff(self._bounds)
        whole = counts >= 2
        whole[0] &= counts[0] >= np.median(counts[:10]) / 3
        whole[-1] &= counts[-1] >= np.median(counts[-10:]) * 0.75
        return whole

    def peaks(self) -> Peaks:
        starts = self._bounds[:-1]
        whole = self._is_whole
        amplitude = None
        if self.strain is not None:
            ranges = np.maximum.reduceat(self.strain, starts)
            ranges -= np.minimum.reduceat(self.strain, starts)
            amplitude = ranges[whole] / 2
        return Peaks.checked(
            self.cycle[starts][whole],
            np.maximum.reduceat(self.stress_mpa, starts)[whole],
            np.minimum.reduceat(self.stress_mpa, starts)[whole],
            amplitude,
        )

    @cached_property
    def loop_cycles(self) -> Floats:
        """The cycles that have a strain and enough points to be drawn as loops."""
        if self.strain is None:
            return np.empty(0)
        is_dense = np.diff(self._bounds) >= LEAST_LOOP_POINTS
        return self.cycle[self._bounds[:-1]][is_dense & self._is_whole]

    def loop(self, cycle: float) -> Loop:
        """The loop of one of `loop_cycles`."""
        assert self.strain is not None
        start = np.searchsorted(self.cycle, cycle, side="left")
        end = np.searchsorted(self.cycle, cycle, side="right")
        return Loop(float(cycle), self.strain[start:end], self.stress_mpa[start:end])


def count_cycles(load: Floats) -> Floats:
    """The number of each point's cycle, for a record that has no counter.

    A cycle starts when the load rises above the middle of its range. It must have been clearly
    below that since the last one, so that noise starts none.
    """
    low, high = np.percentile(load, [2, 98])
    middle = (low + high) / 2
    is_above = load > middle
    is_clear = is_above | (load < middle - 0.1 * (high - low))
    clear = np.flatnonzero(is_clear)
    rises = clear[1:][np.diff(is_above[clear].astype(int)) == 1]
    starts = np.zeros(len(load))
    starts[rises] = 1
    return np.cumsum(starts) + int(is_above[0])
