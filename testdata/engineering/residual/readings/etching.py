"""Stress from how a strip and a slit ring bend while their treated face is etched away.

The formulas follow from the elastic bending of a beam that loses a stressed layer. In them:

    a     the depth removed           h     the thickness before removal
    E     Young's modulus             ν     Poisson's ratio
    B(x)  (h − a)² x′ − 4 (h − a) x + 2 ∫₀ᵃ x, for the readings x: see `etched_beam`
"""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import Profile
from testdata.engineering.residual.readings.removal import etched_beam
from testdata.engineering.residual.readings.values import (
    Readings,
    Reduction,
    check_removal,
    covariance_of,
    reduced_profile,
)

FEW_READINGS = 10
THICK_RING = 0.1
"""The thickness over the mean diameter above which a ring is no longer thin."""


@dataclass(frozen=True, eq=False)
class _BeamStress:
    """The stress along a strip or a ring, after cutting it out has released the stress across."""

    stress_mpa: Floats
    covariance: Floats | None


def reduce_strip(readings: Readings) -> Reduction:
    """The axial stress of a strip alone, which misses the share of the hoop stress."""
    given = readings.scalars
    columns = _from_the_surface(readings.columns)
    depth = columns["depth_mm"]
    check_removal(depth, given["thickness_mm"])

    strip = _strip_stress(given, depth, columns["deflection_mm"])
    axial = reduced_profile(depth, strip.stress_mpa - _axial_from_boring(given), strip.covariance)
    reads_low = _(
        "A strip alone misses the hoop stress that cutting it out released. On a peened or "
        "rolled surface it reads about a quarter low: measure a ring too."
    )
    return Reduction(axial, None, (*_notes(given, depth), reads_low))


def reduce_ring_and_strip(readings: Readings) -> Reduction:
    """σ_z = (s_z + ν s_θ) / (1 − ν²) and σ_θ = (s_θ + ν s_z) / (1 − ν²).

    s_z is the stress along the strip, and s_θ that along the ring. Each was cut free of the
    other direction's stress, and Hooke's law for plane stress puts that share back.
    """
    given = readings.scalars
    columns = _from_the_surface(readings.columns)
    depth = columns["depth_mm"]
    check_removal(depth, given["thickness_mm"])
    if given["mean_diameter_mm"] <= given["thickness_mm"]:
        raise InputError("mean_diameter_mm", _("The ring's diameter must exceed its thickness."))
    _require_both_uncertainties(given)

    strip = _strip_stress(given, depth, columns["deflection_mm"])
    ring = _ring_stress(given, depth, columns["growth_mm"])
    poisson = given["poisson"]
    plane = 1 / (1 - poisson**2)

    def combined(along: _BeamStress, across: _BeamStress, from_boring: Floats | float) -> Profile:
        stress = plane * along.stress_mpa + poisson * plane * across.stress_mpa - from_boring
        if along.covariance is None or across.covariance is None:
            return reduced_profile(depth, stress, None)
        covariance = plane**2 * along.covariance + (poisson * plane) ** 2 * across.covariance
        return reduced_profile(depth, stress, covariance)

    notes = _notes(given, depth)
    if given["thickness_mm"] > THICK_RING * given["mean_diameter_mm"]:
        notes.append(
            _("The ring is thick for its diameter. The formula for a thin ring is approximate.")
        )
    return Reduction(
        axial=combined(strip, ring, _axial_from_boring(given)),
        hoop=combined(ring, strip, _hoop_from_boring(given, depth)),
        notes=tuple(notes),
    )


def _from_the_surface(columns: dict[str, Floats]) -> dict[str, Floats]:
    """The columns with a row at depth 0, where the gauges read zero, if they lack one."""
    if columns["depth_mm"][0] == 0:
        return columns
    return {name: np.append(0, column) for name, column in columns.items()}


def _strip_stress(given: dict[str, float], a: Floats, deflection: Floats) -> _BeamStress:
    """s_z = 4E B(f) / (3l²) − E k₀ (h/2 − a).

    f is the deflection over the length l, and k₀ the curvature that the strip took when it was
    cut out. Both are positive when the etched face turns convex.
    """
    modulus, h = given["youngs_modulus_mpa"], given["thickness_mm"]
    matrix = 4 * modulus / (3 * given["length_mm"] ** 2) * etched_beam(a, deflection, h)
    from_cutting = -modulus * given["curvature_per_mm"] * (h / 2 - a)
    covariance = covariance_of(matrix, given.get("deflection_uncertainty_mm"))
    return _BeamStress(matrix @ deflection + from_cutting, covariance)


def _ring_stress(given: dict[str, float], a: Floats, growth: Floats) -> _BeamStress:
    """s_θ = 2E δ₀ (h/2 − a) / D² − E B(δ) / (3D²), for a thin ring that is etched outside.

    D is its mean diameter, δ₀ the growth of that diameter on slitting, and δ its further growth.
    """
    modulus, h = given["youngs_modulus_mpa"], given["thickness_mm"]
    diameter = given["mean_diameter_mm"]
    matrix = -modulus / (3 * diameter**2) * etched_beam(a, growth, h)
    from_slitting = 2 * modulus * given["slit_growth_mm"] * (h / 2 - a) / diameter**2
    covariance = covariance_of(matrix, given.get("growth_uncertainty_mm"))
    return _BeamStress(matrix @ growth + from_slitting, covariance)


def _axial_from_boring(given: dict[str, float]) -> float:
    """E (ε_z + ν ε_θ) / (1 − ν²): what boring a bar to a tube added, from its outer strains."""
    return _plane_stress(given, given["boring_axial_strain"], given["boring_hoop_strain"])


def _hoop_from_boring(given: dict[str, float], a: Floats) -> Floats:
    """The same for the hoop stress. By Lamé's solution it grows inward as (1 + R² / r²) / 2."""
    at_surface = _plane_stress(given, given["boring_hoop_strain"], given["boring_axial_strain"])
    outer_diameter = given["mean_diameter_mm"] + given["thickness_mm"]
    relative_radius = 1 - 2 * a / outer_diameter
    return at_surface * (1 + relative_radius**-2) / 2


def _plane_stress(given: dict[str, float], strain_along: float, strain_across: float) -> float:
    modulus, poisson = given["youngs_modulus_mpa"], given["poisson"]
    return modulus * (strain_along + poisson * strain_across) / (1 - poisson**2)


def _require_both_uncertainties(given: dict[str, float]) -> None:
    names = ("deflection_uncertainty_mm", "growth_uncertainty_mm")
    missing = [name for name in names if name not in given]
    if len(missing) == 1:
        message = _("Give the uncertainty of both the strip and the ring, or of neither.")
        raise InputError(missing[0], message)


def _notes(given: dict[str, float], depth: Floats) -> list[str]:
    notes = [_("The slopes of the readings come from a smoothing spline.")]
    if len(depth) <= FEW_READINGS:
        notes.append(
            _("So few readings can neither be smoothed nor show a narrow peak. Take 15 or more.")
        )
    if given["boring_axial_strain"] or given["boring_hoop_strain"]:
        notes.append(_("Corrected for boring: the profile is that of the solid bar."))
    return notes
