"""Each kind of readings, reduced to profiles with their uncertainty and their caveats."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.geometry import check_bore
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import MAX_STRESS_MPA, Profile
from testdata.engineering.residual.readings.kinds import Readings, checked_readings
from testdata.engineering.residual.readings.removal import etched_beam, xray_cylinder, xray_plate

MOST_REMOVED = 0.75
"""Of the thickness. In a thinner remnant the corrections swamp the readings."""
FEW_READINGS = 10
THICK_RING = 0.1
"""The thickness over the mean diameter above which a ring is no longer thin."""


@dataclass(frozen=True, eq=False)
class Reduction:
    axial: Profile
    hoop: Profile | None
    notes: tuple[str, ...]


def reduce_readings(readings: Mapping[str, Any]) -> Reduction:
    """The profiles from an untrusted readings object, as `reading_kinds` describes it."""
    checked = checked_readings(readings)
    axial, hoop, notes = (_xray if checked.kind.startswith("xray") else _etched)(checked)
    if axial.uncertainty_mpa is not None:
        notes.append(
            _(
                "The uncertainty covers the scatter of the readings, not errors in sizes, "
                "constants or smoothing. It is widened because neighbouring points share readings."
            )
        )
    return Reduction(axial, hoop, tuple(notes))


def _etched(readings: Readings) -> tuple[Profile, Profile | None, list[str]]:
    given, columns = readings.scalars, readings.columns
    if columns["depth_mm"][0] > 0:  # the gauges read zero before any etching
        columns = {name: np.append(0, column) for name, column in columns.items()}
    a, f, h = columns["depth_mm"], columns["deflection_mm"], given["thickness_mm"]
    e, nu = given["youngs_modulus_mpa"], given["poisson"]
    eps_z, eps_theta = given["boring_axial_strain"], given["boring_hoop_strain"]
    _check_removal(a, h)
    plane = 1 / (1 - nu**2)
    notes = [_("The slopes of the readings come from a smoothing spline.")]
    if len(a) <= FEW_READINGS:
        notes.append(
            _("So few readings can neither be smoothed nor show a narrow peak. Take 15 or more.")
        )
    if eps_z or eps_theta:
        notes.append(_("Corrected for boring: the profile is that of the solid bar."))

    strip = 4 * e / (3 * given["length_mm"] ** 2) * etched_beam(a, f, h)
    s_z = strip @ f - e * given["curvature_per_mm"] * (h / 2 - a)
    strip_cov = _covariance(strip, given.get("deflection_uncertainty_mm"))
    bored_z = e * plane * (eps_z + nu * eps_theta)
    if readings.kind == "strip":
        notes.append(
            _(
                "A strip alone misses the hoop stress that cutting it out released. On a peened or "
                "rolled surface it reads about a quarter low: measure a ring too."
            )
        )
        return _profile(a, s_z - bored_z, strip_cov), None, notes

    d_m, delta = given["mean_diameter_mm"], columns["growth_mm"]
    if d_m <= h:
        raise InputError("mean_diameter_mm", _("The ring's diameter must exceed its thickness."))
    if h > THICK_RING * d_m:
        notes.append(
            _("The ring is thick for its diameter. The formula for a thin ring is approximate.")
        )
    ring = -e / (3 * d_m**2) * etched_beam(a, delta, h)
    s_theta = ring @ delta + 2 * e * given["slit_growth_mm"] * (h / 2 - a) / d_m**2
    ring_cov = _covariance(ring, given.get("growth_uncertainty_mm"))
    lame = (1 + (1 - 2 * a / (d_m + h)) ** -2) / 2  # how the hoop change grows toward the bore
    bored_theta = e * plane * (eps_theta + nu * eps_z) * lame

    if (strip_cov is None) != (ring_cov is None):
        raise InputError(
            "growth_uncertainty_mm" if ring_cov is None else "deflection_uncertainty_mm",
            _("Give the uncertainty of both the strip and the ring, or of neither."),
        )

    def combined(of_strip: float, of_ring: float, bored: Floats | float) -> Profile:
        stress = of_strip * s_z + of_ring * s_theta - bored
        if strip_cov is None or ring_cov is None:
            return _profile(a, stress, None)
        return _profile(a, stress, of_strip**2 * strip_cov + of_ring**2 * ring_cov)

    return combined(plane, nu * plane, bored_z), combined(nu * plane, plane, bored_theta), notes


def _xray(readings: Readings) -> tuple[Profile, None, list[str]]:
    given, depth = readings.scalars, readings.columns["depth_mm"]
    a = np.union1d(0, depth)
    if readings.kind == "xray-plate":
        _check_removal(a, given["thickness_mm"])
        correct = xray_plate(a, given["thickness_mm"])
        notes = [_("Each layer is taken as removed from the whole face of a free plate.")]
    else:
        outer, bore = given["outer_diameter_mm"], given["bore_mm"]
        check_bore(bore, outer)
        _check_removal(a, (outer - bore) / 2)
        correct = xray_cylinder(a, outer / 2, bore / 2)
        notes = [_("Each layer is taken as removed all round a long cylinder.")]
    if depth[0] > 0:
        correct[:, 1] += correct[:, 0]
        correct = correct[1:, 1:]
        notes.append(_("The first reading, at %g mm, is held up to the surface.") % depth[0])
    covariance = _covariance(correct, readings.columns.get("uncertainty_mpa"))
    return _profile(depth, correct @ readings.columns["stress_mpa"], covariance), None, notes


def _check_removal(depth: Floats, thickness: float) -> None:
    if depth[-1] > MOST_REMOVED * thickness:
        raise InputError(
            "depth_mm",
            _(
                "Removing %(depth)g mm leaves less than a quarter of the %(thickness)g mm. "
                "Check that the depths are in mm, or leave out the deepest readings."
            )
            % {"depth": depth[-1], "thickness": thickness},
        )


def _covariance(matrix: Floats, deviation: Floats | float | None) -> Floats | None:
    return None if deviation is None else (matrix * deviation) @ (matrix * deviation).T


def _profile(depth: Floats, stress: Floats, covariance: Floats | None) -> Profile:
    """A profile's points count as independent, and these are not.

    With u² = Σ |row of the covariance|, no weighted sum of them gets too small an uncertainty.
    """
    if np.abs(stress).max() > MAX_STRESS_MPA:
        raise InputError(
            "readings",
            _("These readings give more than 10,000 MPa, which no metal holds. Check their units."),
        )
    spread = None if covariance is None else np.sqrt(np.abs(covariance).sum(axis=1))
    return Profile.checked(depth, stress, spread)
