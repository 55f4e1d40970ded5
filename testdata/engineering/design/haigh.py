"""The limiting amplitude against the mean stress, as the FKM guideline draws it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from testdata.engineering.checks import InputError
from testdata.engineering.cycle import Cycle, Stresses
from testdata.engineering.geometry import Loading
from testdata.engineering.i18n import gettext as _
from testdata.engineering.loading import LoadCase

CORNERS = (-1, 1, 3)
"""The mean over the amplitude where the line bends: at R = −∞, 0 and 0.5."""


def mean_factor(sensitivity: float, mean_over_amplitude: float) -> float:
    """The limit over the fully reversed one. Beyond the outer corners it stays as it is."""
    ratio = min(max(mean_over_amplitude, CORNERS[0]), CORNERS[-1])
    if ratio <= 1:
        return 1 / (1 + sensitivity * ratio)
    return (3 + sensitivity) / ((1 + sensitivity) * (3 + sensitivity * ratio))


@dataclass(frozen=True)
class Haigh:
    reversed_mpa: float
    sensitivity: float
    """M: the line falls by M up to R = 0, and by M / 3 up to R = 0.5."""

    @classmethod
    def through(cls, point: Stresses, sensitivity: float) -> Self:
        """The line with this slope on which a known limit lies."""
        factor = mean_factor(sensitivity, (point.mean_mpa or 0) / point.amplitude_mpa)
        return cls(point.amplitude_mpa / factor, sensitivity)

    @property
    def corners(self) -> tuple[list[float], list[float]]:
        """Their means and their amplitudes."""
        amplitudes = [self.reversed_mpa * mean_factor(self.sensitivity, each) for each in CORNERS]
        return [ratio * each for ratio, each in zip(CORNERS, amplitudes, strict=True)], amplitudes

    def amplitude(self, cycle: Cycle) -> float:
        """The limit at the cycle's constant mean stress, or at its constant ratio."""
        if cycle.stress_ratio is None:
            return float(np.interp(cycle.mean_stress_mpa or 0, *self.corners))
        return self.reversed_mpa * mean_factor(self.sensitivity, cycle.at(1).mean_mpa or 0)


def measured_sensitivity(reversed_mpa: float, point: Stresses) -> float:
    """The M of the line from a fully reversed limit through another, at a tensile mean.

    It is kept below 1, where the line would have no corner in compression, and is never negative.
    """
    trials = np.linspace(0, 0.95, 951)
    ratio = (point.mean_mpa or 0) / point.amplitude_mpa
    losses = [1 / mean_factor(each, ratio) for each in trials.tolist()]
    return float(np.interp(reversed_mpa / point.amplitude_mpa, losses, trials))


def governing_cycle(case: LoadCase) -> Cycle:
    """In bending the far side has the opposite mean, and shear has no sign. Tension governs."""
    ratio, mean = case.stress_ratio, case.mean_stress_mpa
    if case.loading is Loading.AXIAL:
        return Cycle(ratio, mean)
    if ratio is None:
        return Cycle(None, abs(mean or 0))
    if abs(ratio) > 1:
        return Cycle(1 / ratio)  # The mean is compressive, and the opposite one has this ratio.
    return Cycle(ratio)


def amplitude_at_peak(cycle: Cycle, peak_mpa: float) -> float:
    """The amplitude at which the larger end of the cycle reaches this strength."""
    if cycle.stress_ratio is not None:
        return peak_mpa / cycle.at(1).peak_mpa
    amplitude = peak_mpa - abs(cycle.mean_stress_mpa or 0)
    if amplitude <= 0:
        message = _("The mean stress alone reaches the strength of %.4g MPa. Lower it.")
        raise InputError("mean_stress_mpa", message % peak_mpa)
    return amplitude
