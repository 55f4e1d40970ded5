"""The stress levels of a series that was set by load."""

from collections.abc import Sequence
from statistics import fmean

LEVEL_TOLERANCE = 0.005
"""The share by which a stress may miss its level. A load rounded to three digits, or a diameter
that is 0.01 mm off in 6 mm, moves it this far."""


def common_levels(
    stresses: Sequence[float], first_mpa: float | None = None, step_mpa: float | None = None
) -> list[float]:
    """The level of each stress. Specimens differ in size, so no two loads give quite the same one.

    A stress near a stair of the planned staircase is on that stair. The others form groups, each
    at its own mean. No stress moves by more than half a step.
    """

    def reach(stress: float) -> float:
        """How far a stress may lie from its level."""
        if step_mpa:
            return min(LEVEL_TOLERANCE * stress, step_mpa / 4)
        return LEVEL_TOLERANCE * stress

    level: dict[float, float] = {}
    if first_mpa and step_mpa:
        for stress in stresses:
            stair = first_mpa + step_mpa * round((stress - first_mpa) / step_mpa)
            if abs(stress - stair) <= reach(stress):
                level[stress] = stair
    groups: list[list[float]] = []
    for stress in sorted(each for each in stresses if each not in level):
        if not groups or stress - groups[-1][0] > 2 * reach(stress):
            groups.append([])
        groups[-1].append(stress)
    for group in groups:
        level |= dict.fromkeys(group, fmean(group))
    return [round(level[stress], 9) for stress in stresses]
