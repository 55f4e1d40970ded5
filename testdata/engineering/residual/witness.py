"""What a profile is measured on in place of the part: a bar or sleeve, or a flat coupon."""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats, InputError, require_positive
from testdata.engineering.geometry import Notch, Shape, resolve_shape
from testdata.engineering.i18n import gettext as _


@dataclass(frozen=True)
class Coupon:
    """A flat witness that is free to bend."""

    thickness_mm: float
    treated_faces: int

    def __post_init__(self) -> None:
        require_positive(thickness_mm=self.thickness_mm)
        if self.treated_faces not in (1, 2):
            raise InputError("treated_faces", _("A coupon is treated on 1 face or on 2."))

    def core_line(self, depth_mm: Floats) -> tuple[Floats, Floats]:
        """Weights on the measured stresses that give c₀ and c₁ of the core's stress c₀ + c₁ a.

        The line balances the layer's force F = ∫ σ da and its moment M = ∫ σ (a − m) da about
        the middle m of the core. For a core of thickness t, c₁ = −12 M / t³ and
        c₀ = −F / t − c₁ m. Two treated faces leave no moment, and each has half the coupon.
        """
        last = depth_mm[-1]
        end = self.thickness_mm / self.treated_faces
        if last >= end * (1 - 1e-9):
            raise InputError(
                "profile",
                _(
                    "The profile reaches %(last)g mm, which leaves no core in a coupon "
                    "%(thickness)g mm thick. Check that its depths are in mm, or leave out the "
                    "deepest points."
                )
                % {"last": last, "thickness": self.thickness_mm},
            )
        force = layer_weights(depth_mm, 1, 0)
        core = end - last
        middle = (end + last) / 2
        slope = np.zeros_like(force)
        if self.treated_faces == 1:
            moment = layer_weights(depth_mm, -middle, 1)
            slope = -12 * moment / core**3
        return -force / core - slope * middle, slope


Witness = Shape | Coupon


def resolve_witness(
    outer_diameter_mm: float | None = None,
    bore_mm: float | None = None,
    thickness_mm: float | None = None,
    treated_faces: int | None = None,
) -> Witness:
    """The cylinder or the coupon that these sizes describe."""
    require_one_kind(outer_diameter_mm, bore_mm, thickness_mm, treated_faces)
    if thickness_mm is not None and treated_faces is not None:
        return Coupon(thickness_mm, treated_faces)
    if thickness_mm is not None:
        raise InputError("treated_faces", _("Say whether 1 face of the coupon is treated, or 2."))
    if treated_faces is not None:
        raise InputError("thickness_mm", _("Enter the thickness of the coupon."))
    if outer_diameter_mm is None or bore_mm is None:
        raise InputError(
            "outer_diameter_mm",
            _(
                "Enter the outer diameter and the bore of the witness or, for a flat coupon, its "
                "thickness and treated faces."
            ),
        )
    return resolve_shape(Notch.NONE, outer_diameter_mm=outer_diameter_mm, bore_mm=bore_mm)


def require_one_kind(
    outer_diameter_mm: float | None,
    bore_mm: float | None,
    thickness_mm: float | None,
    treated_faces: int | None,
) -> None:
    """A bore of 0 is a usual default, so it does not make a witness round."""
    if outer_diameter_mm is None and not bore_mm:
        return
    message = _("A witness is round or flat. Give its diameters, or its thickness and faces.")
    if thickness_mm is not None:
        raise InputError("thickness_mm", message)
    if treated_faces is not None:
        raise InputError("treated_faces", message)


def layer_weights(depth_mm: Floats, constant: float, slope: float) -> Floats:
    """Weights w with w · σ = ∫ σ (constant + slope · a) da, exact for a piecewise linear σ.

    The integral starts at the surface, up to which the first stress holds.
    """
    factor = constant + slope * depth_mm
    step = np.diff(depth_mm)
    # Over a step, the product of two linear functions gives a share to each of its two ends.
    weights = np.append(step * (2 * factor[:-1] + factor[1:]) / 6, 0)
    weights[1:] += step * (factor[:-1] + 2 * factor[1:]) / 6
    # Above the first point σ is constant, so the factor's mean is enough.
    weights[0] += depth_mm[0] * (constant + factor[0]) / 2
    return weights
