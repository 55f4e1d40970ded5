"""What a reducer takes and gives, and the steps that every reducer shares."""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import MAX_STRESS_MPA, Profile

MOST_REMOVED = 0.75
"""Of the thickness. In a thinner remnant the corrections swamp the readings."""


@dataclass(frozen=True, eq=False)
class Readings:
    """Readings that have passed `checked_readings`, with every default filled in."""

    kind: str
    scalars: dict[str, float]
    columns: dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Reduction:
    """The stress that the metal held before any of it was removed."""

    axial: Profile
    hoop: Profile | None
    notes: tuple[str, ...]
    """What the reduction assumed, and what makes it doubtful."""


def check_removal(depth_mm: Floats, thickness_mm: float) -> None:
    if depth_mm[-1] > MOST_REMOVED * thickness_mm:
        raise InputError(
            "depth_mm",
            _(
                "Removing %(depth)g mm leaves less than a quarter of the %(thickness)g mm. "
                "Check that the depths are in mm, or leave out the deepest readings."
            )
            % {"depth": depth_mm[-1], "thickness": thickness_mm},
        )


def covariance_of(matrix: Floats, deviation: Floats | float | None) -> Floats | None:
    """The covariance of `matrix @ readings`, for independent readings with this deviation."""
    if deviation is None:
        return None
    scaled = matrix * deviation
    return scaled @ scaled.T


def reduced_profile(depth_mm: Floats, stress_mpa: Floats, covariance: Floats | None) -> Profile:
    """A profile from stresses whose errors are correlated, because they share readings.

    A profile's points count as independent. So each gets the variance u² = Σ |its row of the
    covariance|, with which no weighted sum of the points has too small an uncertainty.
    """
    if np.abs(stress_mpa).max() > MAX_STRESS_MPA:
        raise InputError(
            "readings",
            _("These readings give more than 10,000 MPa, which no metal holds. Check their units."),
        )
    if covariance is None:
        return Profile.checked(depth_mm, stress_mpa)
    return Profile.checked(depth_mm, stress_mpa, np.sqrt(np.abs(covariance).sum(axis=1)))
