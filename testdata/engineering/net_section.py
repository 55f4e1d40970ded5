"""The smallest section of a part, on which nominal stresses are stated."""

import math
from dataclasses import dataclass

from testdata.engineering.checks import InputError
from testdata.engineering.i18n import gettext as _


@dataclass(frozen=True)
class RoundSection:
    """A disc or a ring, less any hole drilled across it."""

    diameter_mm: float
    bore_mm: float
    hole_diameter_mm: float = 0.0

    @property
    def area_mm2(self) -> float:
        return self._beside_hole(self.diameter_mm) - self._beside_hole(self.bore_mm)

    @property
    def bending_modulus_mm3(self) -> float:
        if self.hole_diameter_mm:
            raise InputError(
                "notch",
                _("No section modulus is known for a cross hole. Enter the stress itself."),
            )
        return math.pi * (self.diameter_mm**4 - self.bore_mm**4) / (32 * self.diameter_mm)

    @property
    def torsion_modulus_mm3(self) -> float:
        return 2 * self.bending_modulus_mm3

    def _beside_hole(self, diameter_mm: float) -> float:
        """The area of the two circular segments that the hole leaves of a disc."""
        if diameter_mm <= self.hole_diameter_mm:
            return 0.0
        angle = 2 * math.acos(self.hole_diameter_mm / diameter_mm)
        return diameter_mm**2 / 4 * (angle - math.sin(angle))


@dataclass(frozen=True)
class FlatSection:
    net_width_mm: float
    thickness_mm: float

    @property
    def area_mm2(self) -> float:
        return self.net_width_mm * self.thickness_mm

    @property
    def bending_modulus_mm3(self) -> float:
        """For bending across the thickness."""
        return self.net_width_mm * self.thickness_mm**2 / 6

    @property
    def torsion_modulus_mm3(self) -> float:
        raise InputError(
            "loading",
            _("No section modulus is known for a flat part in torsion. Enter the stress itself."),
        )


Section = RoundSection | FlatSection


def stress_per_newton(section: Section) -> float:
    """The nominal stress, in MPa, of an axial force of 1 N."""
    return 1 / section.area_mm2


def stress_per_newton_metre(section: Section, torsion: bool = False) -> float:
    """The nominal stress, in MPa, of a moment of 1 N·m, which is 1000 N·mm."""
    modulus_mm3 = section.torsion_modulus_mm3 if torsion else section.bending_modulus_mm3
    return 1000 / modulus_mm3
