"""The life and the half-life stresses of one test, from the peaks of its cycles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from testdata.engineering.checks import Floats, InputError, finite_array
from testdata.engineering.i18n import gettext as _

HALF_LIFE = (0.45, 0.55)
"""Half-life values are medians between these shares of the life, so no spike decides them."""
LEAST_CYCLES = 3
_MOST_ROUNDS = 50


@dataclass(frozen=True, eq=False)
class Peaks:
    """The ends of each logged cycle. A log need not hold every cycle."""

    cycle: Floats
    max_stress_mpa: Floats
    min_stress_mpa: Floats
    strain_amplitude: Floats | None = None

    @classmethod
    def checked(
        cls,
        cycle: ArrayLike,
        max_stress_mpa: ArrayLike,
        min_stress_mpa: ArrayLike,
        strain_amplitude: ArrayLike | None = None,
    ) -> "Peaks":
        given = {"max_stress_mpa": max_stress_mpa, "min_stress_mpa": min_stress_mpa}
        if strain_amplitude is not None:
            given["strain_amplitude"] = strain_amplitude
        cycles = finite_array("cycle", cycle)
        columns = {name: finite_array(name, values) for name, values in given.items()}
        for name, values in columns.items():
            if len(values) != len(cycles):
                raise InputError(name, _("Give one value for every cycle."))
        if len(cycles) < LEAST_CYCLES or cycles[-1] <= 0:
            raise InputError("cycle", _("A cycle log needs at least %d cycles.") % LEAST_CYCLES)
        require_counting_up(cycles)
        if np.median(columns["max_stress_mpa"] - columns["min_stress_mpa"]) <= 0:
            message = _("The maximum must lie above the minimum. Check both columns.")
            raise InputError("max_stress_mpa", message)
        return cls(cycles, **columns)

    @property
    def last_cycle(self) -> float:
        return float(self.cycle[-1])


@dataclass(frozen=True)
class Drop:
    """Where the tensile peak fell for good."""

    cycles: float
    """The first logged cycle from which it stays below the level."""
    last_above: float
    """The logged cycle before that. The drop came somewhere between the two."""
    level_mpa: float


@dataclass(frozen=True)
class HalfLife:
    max_stress_mpa: float
    min_stress_mpa: float
    stress_amplitude_mpa: float
    mean_stress_mpa: float
    strain_amplitude: float | None


def require_counting_up(cycles: Floats) -> None:
    back = np.flatnonzero(np.diff(cycles) < 0)
    if back.size:
        message = _(
            "The count of cycles goes back from %(before).15g to %(after).15g. A log holds one "
            "test, with its cycles counted on after a restart."
        )
        ends = {"before": cycles[back[0]], "after": cycles[back[0] + 1]}
        raise InputError("cycle", message % ends)


def find_drop(peaks: Peaks, load_drop_pct: float) -> Drop | None:
    """The life by a drop in load, or None if the log shows no such drop.

    It is the first cycle from which the tensile peak stays below (1 − drop/100) times its value at
    half life. Since half life depends on the life, this is repeated, starting from the log's end.
    """
    if not 0 < load_drop_pct < 100:
        raise InputError("load_drop_pct", _("Enter a drop above 0 and below 100 per cent."))
    tensile = peaks.max_stress_mpa
    # A machine may cycle on for long after the fracture. Half life does not lie in that part.
    loaded = np.flatnonzero(tensile >= 0.2 * np.median(tensile[:20]))
    life = peaks.cycle[loaded[-1]] if loaded.size else peaks.last_cycle
    drop = None
    for _round in range(_MOST_ROUNDS):
        reference = np.median(tensile[around_half_life(peaks.cycle, life)])
        if reference <= 0:
            return None
        level = float((1 - load_drop_pct / 100) * reference)
        last_above = np.flatnonzero(tensile >= level)[-1]
        if last_above == len(tensile) - 1:
            return None
        drop = Drop(float(peaks.cycle[last_above + 1]), float(peaks.cycle[last_above]), level)
        if drop.cycles == life:
            break
        life = drop.cycles
    return drop


def half_life(peaks: Peaks, life: float) -> HalfLife:
    rows = around_half_life(peaks.cycle, life)
    high = peaks.max_stress_mpa[rows]
    low = peaks.min_stress_mpa[rows]
    strain = None
    if peaks.strain_amplitude is not None:
        strain = float(np.median(peaks.strain_amplitude[rows]))
    return HalfLife(
        max_stress_mpa=float(np.median(high)),
        min_stress_mpa=float(np.median(low)),
        stress_amplitude_mpa=float(np.median(high - low) / 2),
        mean_stress_mpa=float(np.median(high + low) / 2),
        strain_amplitude=strain,
    )


def around_half_life(cycles: Floats, life: float) -> NDArray[np.intp]:
    """The indexes of the cycles at half life. If none was logged there, that of the nearest."""
    low, high = HALF_LIFE
    inside = np.flatnonzero((cycles >= low * life) & (cycles <= high * life))
    if inside.size:
        return inside
    return np.array([np.abs(cycles - life / 2).argmin()])
