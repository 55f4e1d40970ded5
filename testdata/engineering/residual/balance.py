"""The stress in a smooth part: a measured layer, and the uniform core that balances it.

A treatment leaves the same initial strain in a witness and in the part. In a long cylinder the
axial stress is that strain's own share, g = σ − core, plus a constant that balances the section.
"""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.geometry import Shape
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import MAX_STRESS_MPA, Profile

STILL_COMPRESSIVE = 0.1
"""The share of the peak stress that the last point may keep without a warning."""


@dataclass(frozen=True, eq=False)
class SmoothStress:
    """The layer's stresses are the measured ones plus one shift; all is linear in them."""

    profile: Profile
    core_stress_mpa: float
    shift_weights: Floats
    core_weights: Floats
    """Both act on the measured stresses."""
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def through_wall(self) -> Profile:
        """The layer and one more point, just below it, whose core stress holds from there on."""
        depth = self.profile.depth_mm
        return Profile(
            np.append(depth, depth[-1] * (1 + 1e-9)),
            np.append(self.profile.stress_mpa, self.core_stress_mpa),
        )

    def measured_weights(self, weights: Floats) -> Floats:
        """Weights on the measured stresses that do what `weights` do on `through_wall`."""
        layer, core = weights[:-1], weights[-1]
        return layer + layer.sum() * self.shift_weights + core * self.core_weights


def area_shares(depth_mm: Floats, shape: Shape) -> Floats:
    """Weights w with w · σ = ∫ σ dA / A over the layer, exact for a piecewise linear σ."""
    outer, bore = shape.need("outer_diameter_mm") / 2, shape.need("bore_mm") / 2
    if depth_mm[-1] >= (outer - bore) * (1 - 1e-9):
        raise InputError(
            "profile",
            _(
                "The profile reaches %(last)g mm, which leaves no core in a wall of %(wall)g mm. "
                "Check that its depths are in mm, or leave out the deepest points."
            )
            % {"last": depth_mm[-1], "wall": outer - bore},
        )
    r, step = outer - depth_mm, np.diff(depth_mm)
    weights = np.append(step * (2 * r[:-1] + r[1:]) / 3, 0)
    weights[1:] += step * (r[:-1] + 2 * r[1:]) / 3
    weights[0] += depth_mm[0] * (outer + r[0])
    return weights / (outer**2 - bore**2)


def smooth_stress(part: Shape, profile: Profile, witness: Shape | None = None) -> SmoothStress:
    """The part before any notch is cut. Without a witness, `profile` is the part's own."""
    if witness is not None and None in (witness.outer_diameter_mm, witness.bore_mm):
        raise InputError("witness", _("Enter the outer diameter and the bore of the witness."))
    depth, measured = profile.depth_mm, profile.stress_mpa
    in_part = area_shares(depth, part)
    in_witness = in_part if witness is None else area_shares(depth, witness)
    witness_core = -in_witness / (1 - in_witness.sum())
    shift = (in_witness - in_part) - (in_witness.sum() - in_part.sum()) * witness_core
    core = witness_core + shift
    stress, core_stress = measured + shift @ measured, float(core @ measured)
    strongest_core = max(core_stress, float(witness_core @ measured), key=abs)
    if abs(strongest_core) > MAX_STRESS_MPA:
        raise InputError(
            "profile",
            _("No core could balance this profile. Check its depths against the wall thickness."),
        )
    spread = profile.uncertainty_mpa
    if spread is not None:
        spread = np.sqrt(spread**2 * (1 + 2 * shift) + shift**2 @ spread**2)
    return SmoothStress(
        Profile(depth, stress, spread),
        core_stress,
        shift,
        core,
        _assumptions(profile, core_stress, witness is not None),
        _warnings(profile, strongest_core),
    )


def _assumptions(profile: Profile, core_stress: float, from_witness: bool) -> tuple[str, ...]:
    first, last = profile.depth_mm[[0, -1]]
    notes = [
        _("Below %(last)g mm a uniform core stress of %(core).3g MPa balances the section.")
        % {"last": last, "core": core_stress}
    ]
    if first > 0:
        notes.append(
            _("The first point, at %(first)g mm, is held up to the surface.") % {"first": first}
        )
    if from_witness:
        notes.append(
            _("The treatment leaves the same initial strain in the witness and in the part.")
        )
    return tuple(notes)


def _warnings(profile: Profile, core_stress: float) -> tuple[str, ...]:
    peak, last = np.abs(profile.stress_mpa).max(), profile.stress_mpa[-1]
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
