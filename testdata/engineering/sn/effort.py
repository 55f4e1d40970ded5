"""The finite-life levels of a planned series, and roughly how long its tests will run."""

import math

import numpy as np

from testdata.engineering.cycle import Cycle
from testdata.engineering.design.fkm import SHEAR
from testdata.engineering.design.haigh import amplitude_at_peak
from testdata.engineering.sn.two_zone import MIN_STRESS_SPAN

LOWEST_LEVEL = 1.2
HIGHEST_LEVEL = 1.6
"""In multiples of the limit. The lowest is clear of the run-outs."""
LEVEL_COUNT = 3
SPECIMENS_A_LEVEL = 3
KNEE_CYCLES = 1e6
SLOPE = 5
"""The knee and the slope k that the FKM guideline gives notched parts under normal stress."""
SECONDS_A_DAY = 86_400


def finite_life_levels(
    limit_mpa: float, cycle: Cycle, strength_mpa: float | None, shear: bool
) -> list[float]:
    """Amplitudes for the sloping line, highest first, whose peaks stay below `strength_mpa`.

    Empty if that leaves too narrow a range to show a slope.
    """
    lowest = LOWEST_LEVEL * limit_mpa
    highest = HIGHEST_LEVEL * limit_mpa
    if strength_mpa:
        peak_mpa = SHEAR * strength_mpa if shear else strength_mpa
        highest = min(highest, amplitude_at_peak(cycle, peak_mpa))
    if highest < MIN_STRESS_SPAN * lowest:
        return []
    return np.geomspace(highest, lowest, LEVEL_COUNT).tolist()


def rough_life(times_the_limit: float, base_cycles: float) -> float:
    """The cycles to fracture, good to a factor of about 3. Run-outs take most of a plan's time."""
    return min(KNEE_CYCLES, base_cycles / 2) * math.pow(times_the_limit, -SLOPE)


def machine_days(cycles: float, frequency_hz: float) -> float:
    return cycles / frequency_hz / SECONDS_A_DAY
