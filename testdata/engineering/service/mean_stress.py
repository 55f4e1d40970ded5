"""Bringing cycles of any mean stress to the stress ratio of an S-N curve, along the Haigh line."""

import numpy as np

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.cycle import Cycle
from testdata.engineering.design.haigh import CORNERS, Haigh, mean_factor
from testdata.engineering.i18n import gettext as _
from testdata.engineering.service.spectrum import Spectrum

SAME_MEAN = 1e-6
"""Means that differ by less than this share of the amplitude differ by rounding alone."""


def means_at(cycle: Cycle, amplitudes_mpa: Floats) -> Floats:
    """The mean stress that each amplitude has at the cycle's constant ratio or constant mean."""
    if cycle.stress_ratio is None:
        return np.full_like(amplitudes_mpa, cycle.mean_stress_mpa or 0)
    mean_per_amplitude = cycle.at(1).mean_mpa or 0
    return amplitudes_mpa * mean_per_amplitude


def needs_sensitivity(spectrum: Spectrum, cycle: Cycle) -> bool:
    """Whether any cycle has another mean stress than the curve's tests had at its amplitude."""
    if spectrum.means is None:
        return False
    difference = np.abs(spectrum.means - means_at(cycle, spectrum.amplitudes))
    return bool((difference > SAME_MEAN * spectrum.amplitudes).any())


def equivalent_amplitudes(spectrum: Spectrum, cycle: Cycle, sensitivity: float | None) -> Floats:
    """The amplitudes that do the same damage in the curve's `cycle`, in MPa.

    Two cycles do the same damage if they lie on one Haigh line of the slope M, `sensitivity`.
    Cycles without stated means are taken to be at the curve's own.
    """
    if spectrum.means is None or not needs_sensitivity(spectrum, cycle):
        return spectrum.amplitudes
    if sensitivity is None:
        message = _(
            "The cycles have other mean stresses than the curve. Enter the mean-stress "
            "sensitivity M, or 0 to ignore the means."
        )
        raise InputError("mean_stress_sensitivity", message)
    if not 0 <= sensitivity < 1:
        message = _("The mean-stress sensitivity M is at least 0 and below 1.")
        raise InputError("mean_stress_sensitivity", message)

    # The inverse of `mean_factor` is straight between the corners, so interpolating it is exact.
    at_corners = [1 / mean_factor(sensitivity, corner) for corner in CORNERS]
    to_reversed = np.interp(spectrum.means / spectrum.amplitudes, CORNERS, at_corners)
    reversed_mpa = spectrum.amplitudes * to_reversed

    # Every Haigh line is the one through a fully reversed amplitude of 1, scaled.
    unit_line = Haigh(1, sensitivity)
    if cycle.stress_ratio is not None:
        return reversed_mpa * unit_line.amplitude(cycle)
    scaled_mean = (cycle.mean_stress_mpa or 0) / reversed_mpa
    return reversed_mpa * np.interp(scaled_mean, *unit_line.corners)
