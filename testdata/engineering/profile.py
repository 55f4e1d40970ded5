"""Residual stress against depth."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from testdata.engineering.checks import Floats, InputError, finite_array
from testdata.engineering.i18n import gettext as _

MAX_POINTS = 5000
MAX_STRESS_MPA = 10_000


@dataclass(frozen=True, eq=False)
class Profile:
    """Linear between its points; above the first point, that point's stress holds."""

    depth_mm: Floats
    stress_mpa: Floats
    uncertainty_mpa: Floats | None = None
    """One standard deviation of each point, taken as independent."""

    @classmethod
    def checked(
        cls, depth_mm: ArrayLike, stress_mpa: ArrayLike, uncertainty_mpa: ArrayLike | None = None
    ) -> Self:
        """A profile from untrusted numbers."""
        depth = checked_depths("profile", depth_mm)
        stress = finite_array("profile", stress_mpa)
        spread = None if uncertainty_mpa is None else finite_array("profile", uncertainty_mpa)
        if len(stress) != len(depth):
            raise InputError("profile", _("Give one stress for every depth."))
        if np.abs(stress).max() > MAX_STRESS_MPA:
            raise InputError(
                "profile", _("No metal holds more than 10,000 MPa. Give the stresses in MPa.")
            )
        if spread is not None and (len(spread) != len(depth) or (spread < 0).any()):
            raise InputError("profile", _("Give every point an uncertainty of zero or more."))
        return cls(depth, stress, spread)

    @property
    def surface_stress_mpa(self) -> float:
        return float(self.stress_mpa[0])

    def at(self, depth_mm: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(depth_mm, float), self.depth_mm, self.stress_mpa))

    def as_lists(self) -> dict[str, list[float]]:
        """The form that records and the API hold, and that `checked` takes back."""
        return {name: array.tolist() for name, array in vars(self).items() if array is not None}


def compressive_depth(profile: Profile) -> float:
    """Where the stress first returns to zero below its compressive peak, or the profile ends."""
    depth, stress = profile.depth_mm, profile.stress_mpa
    peak = stress.argmin()
    if stress[peak] >= 0:
        raise InputError("profile", _("The profile holds no compression. Check its signs."))
    uncompressed = peak + np.flatnonzero(stress[peak:] >= 0)
    if not uncompressed.size:
        return float(depth[-1])
    crossing = slice(uncompressed[0] - 1, uncompressed[0] + 1)
    return float(np.interp(0, stress[crossing], depth[crossing]))


def checked_depths(field: str, depth_mm: ArrayLike) -> Floats:
    """At least two depths that start at or below the surface and strictly increase."""
    depth = finite_array(field, depth_mm)
    if not 2 <= len(depth) <= MAX_POINTS:
        raise InputError(field, _("Give between 2 and %d points.") % MAX_POINTS)
    if depth.min() < 0:
        raise InputError(field, _("Depth runs inward from the surface: it cannot be negative."))
    unique, counts = np.unique(depth, return_counts=True)
    if (counts > 1).any():
        raise InputError(
            field,
            _("The depth %g mm is repeated. Keep one point at each depth.") % unique[counts > 1][0],
        )
    backwards = np.flatnonzero(np.diff(depth) < 0)
    if backwards.size:
        raise InputError(
            field,
            _("The depth %g mm is out of order. List the points from the surface inward.")
            % depth[backwards[0] + 1],
        )
    return depth
