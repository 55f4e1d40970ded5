"""The stress in a smooth part: a measured layer, and the uniform core that balances it.

A treatment leaves the same initial strain in a witness and in the part. In a long cylinder the
axial stress is that strain's own share, g = σ − core, plus a constant that balances the section.
In a flat coupon that has bent, the core's stress is a straight line in place of a constant.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.geometry import Shape
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import MAX_STRESS_MPA, Profile
from testdata.engineering.residual.witness import Coupon, Witness, layer_weights

STILL_COMPRESSIVE = 0.1
"""The share of the peak stress that the last point may keep without a warning."""


@dataclass(frozen=True, eq=False)
class SmoothStress:
    """The layer's stresses are the measured ones plus shift + tilt · depth.

    The shift, the tilt and the core stress are each a weighted sum of the measured stresses.
    """

    profile: Profile
    core_stress_mpa: float
    shift_weights: Floats
    core_weights: Floats
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    tilt_weights: Floats | float = 0.0

    @property
    def through_wall(self) -> Profile:
        """The layer and one more point, just below it, whose core stress holds from there on."""
        depth = self.profile.depth_mm
        return Profile(
            np.append(depth, depth[-1] * (1 + 1e-9)),
            np.append(self.profile.stress_mpa, self.core_stress_mpa),
        )

    @property
    def own_stress(self) -> Profile:
        """g: the layer's stress less the core's, which is what it would hold on a flat surface."""
        wall = self.through_wall
        return Profile(wall.depth_mm, wall.stress_mpa - self.core_stress_mpa)

    def measured_weights(self, weights: Floats) -> Floats:
        """Weights on the measured stresses that do what `weights` do on `through_wall`."""
        layer, core = weights[:-1], weights[-1]
        tilted = float(layer @ self.profile.depth_mm) * self.tilt_weights
        return layer + layer.sum() * self.shift_weights + tilted + core * self.core_weights


def area_shares(depth_mm: Floats, shape: Shape) -> Floats:
    """Weights w with w · σ = ∫ σ dA / A over the layer, exact for a piecewise linear σ.

    A is the area of the whole section, and dA = 2π (R − a) da that of the ring at the depth a.
    """
    outer = shape.need("outer_diameter_mm") / 2
    bore = shape.need("bore_mm") / 2
    if depth_mm[-1] >= (outer - bore) * (1 - 1e-9):
        raise InputError(
            "profile",
            _(
                "The profile reaches %(last)g mm, which leaves no core in a wall of %(wall)g mm. "
                "Check that its depths are in mm, or leave out the deepest points."
            )
            % {"last": depth_mm[-1], "wall": outer - bore},
        )
    return 2 * layer_weights(depth_mm, outer, -1) / (outer**2 - bore**2)


def smooth_stress(part: Shape, profile: Profile, witness: Witness | None = None) -> SmoothStress:
    """The part before any notch is cut. Without a witness, `profile` is the part's own.

    The measured body's core holds c₀ + c₁ a at the depth a, so the layer's own stress is
    g = σ − c₀ − c₁ a. The part holds g + c in the layer and c below it, where c = −∫ g dA / A
    leaves no axial force. Each of c₀, c₁ and c is kept as weights on the measured stresses.
    """
    depth, measured = profile.depth_mm, profile.stress_mpa
    in_part = area_shares(depth, part)
    level, slope = _core_line(depth, witness or part)
    core = level * in_part.sum() + slope * (in_part @ depth) - in_part
    tilt = -slope
    if witness is None:
        shift = np.zeros_like(core)
    else:
        shift = core - level

    stress = measured + shift @ measured + depth * (tilt @ measured)
    core_stress = float(core @ measured)
    core_in_witness = float((level + slope * depth[-1]) @ measured)
    strongest_core = max(core_stress, core_in_witness, key=abs)
    if abs(strongest_core) > MAX_STRESS_MPA:
        raise InputError(
            "profile",
            _("No core could balance this profile. Check its depths against the wall thickness."),
        )
    return SmoothStress(
        profile=Profile(depth, stress, _carried_uncertainty(profile, shift, tilt)),
        core_stress_mpa=core_stress,
        shift_weights=shift,
        core_weights=core,
        assumptions=_assumptions(profile, core_stress, witness),
        warnings=_warnings(profile, strongest_core),
        tilt_weights=tilt,
    )


def _carried_uncertainty(profile: Profile, shift: Floats, tilt: Floats) -> Floats | None:
    """The deviation of each σᵢ + Σⱼ (shiftⱼ + aᵢ tiltⱼ) σⱼ, for independent measured σⱼ.

    The sum's variance is a quadratic in aᵢ, which spares a matrix of every point against every
    other. To it come σᵢ's own variance, and twice its covariance with the sum.
    """
    if profile.uncertainty_mpa is None:
        return None
    depth, variance = profile.depth_mm, profile.uncertainty_mpa**2
    quadratic = [shift**2 @ variance, 2 * (shift * tilt) @ variance, tilt**2 @ variance]
    own = variance * (1 + 2 * (shift + depth * tilt))
    return np.sqrt(np.maximum(own + polyval(depth, quadratic), 0))


def _core_line(depth_mm: Floats, body: Witness) -> tuple[Floats, Floats]:
    """Weights on the measured stresses that give c₀ and c₁ of the core's stress c₀ + c₁ a."""
    if isinstance(body, Coupon):
        return body.core_line(depth_mm)
    if None in (body.outer_diameter_mm, body.bore_mm):
        raise InputError("witness", _("Enter the outer diameter and the bore of the witness."))
    # A cylinder cannot bend, so its core is uniform: shares · σ + (1 − Σ shares) c₀ = 0.
    shares = area_shares(depth_mm, body)
    return -shares / (1 - shares.sum()), np.zeros_like(shares)


def _assumptions(profile: Profile, core_stress: float, witness: Witness | None) -> tuple[str, ...]:
    first, last = profile.depth_mm[0], profile.depth_mm[-1]
    notes = [
        _("Below %(last)g mm a uniform core stress of %(core).3g MPa balances the section.")
        % {"last": last, "core": core_stress}
    ]
    if first > 0:
        notes.append(
            _("The first point, at %(first)g mm, is held up to the surface.") % {"first": first}
        )
    if witness is not None:
        notes.append(
            _("The treatment leaves the same initial strain in the witness and in the part.")
        )
    if isinstance(witness, Coupon) and witness.treated_faces == 1:
        notes.append(_("The coupon was free to bend when it was measured."))
    return tuple(notes)


def _warnings(profile: Profile, core_stress: float) -> tuple[str, ...]:
    peak = np.abs(profile.stress_mpa).max()
    last = profile.stress_mpa[-1]
    warnings = []
    if last < -STILL_COMPRESSIVE * peak:
        warnings.append(
            _(
                "The profile ends at %(depth)g mm while still compressive, at %(stress).0f MPa. "
                "Any compression below is missing from the result: measure deeper."
            )
            % {"depth": profile.depth_mm[-1], "stress": last}
        )
    if abs(core_stress) > peak:
        warnings.append(
            _(
                "The core needs %.0f MPa to balance the layer, more than any measured stress. "
                "The layer is too deep for this wall, and the result is doubtful."
            )
            % core_stress
        )
    return tuple(warnings)
