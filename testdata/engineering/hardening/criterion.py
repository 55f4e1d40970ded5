"""Pavlov's criterion: the gain follows the residual stress averaged over the critical depth."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from testdata.engineering.checks import Floats, InputError, require_finite, require_positive
from testdata.engineering.geometry import check_bore
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import Profile


class Extension(StrEnum):
    """What to assume below a profile that ends above the critical depth."""

    HOLD = "hold"
    ZERO = "zero"


@dataclass(frozen=True)
class AverageStress:
    average_stress_mpa: float
    uncertainty_mpa: float | None
    extension: Extension | None
    """The extension that was needed, if any."""
    notes: tuple[str, ...]


def critical_depth(section_diameter_mm: float, bore_mm: float) -> float:
    """t = 0.0216 D [1 − 0.04 (d/D)² − 0.54 (d/D)³], with D at the notch root."""
    require_positive(section_diameter_mm=section_diameter_mm)
    check_bore(bore_mm, section_diameter_mm)
    ratio = bore_mm / section_diameter_mm
    return 0.0216 * section_diameter_mm * (1 - 0.04 * ratio**2 - 0.54 * ratio**3)


def averaging_weights(depth_mm: Floats, critical_depth_mm: float, hold: bool = True) -> Floats:
    """Weights w with w · σ = (2/π) ∫₀¹ σ(ξ) / √(1 − ξ²) dξ, exact for a piecewise linear σ.

    The first stress holds up to the surface; the last holds downward if `hold`, else drops to 0.
    """
    depth = np.minimum(depth_mm, critical_depth_mm)
    xi = depth / critical_depth_mm
    angle = np.arcsin(xi)
    area = np.diff(angle)  # ∫ dξ / √(1 − ξ²) on each segment
    moment = -np.diff(np.sqrt((1 - xi) * (1 + xi)))  # ∫ ξ dξ / √(1 − ξ²)
    # The share of the deeper point. The clip removes rounding noise on hairline segments.
    deeper = np.clip((moment - xi[:-1] * area) * critical_depth_mm / np.diff(depth_mm), 0, area)
    weights = np.append(area - deeper, 0.0)
    if hold:
        weights[-1] = np.pi / 2 - angle[-1]
    weights[1:] += deeper
    weights[0] += angle[0]
    return weights * 2 / np.pi


def average_stress(
    profile: Profile, critical_depth_mm: float, extension: Extension | None = None
) -> AverageStress:
    """σ̄ of the profile under the notch root."""
    require_positive(critical_depth_mm=critical_depth_mm)
    first, last = profile.depth_mm[[0, -1]]
    depths = {"first": first, "last": last, "critical": critical_depth_mm}
    notes = []
    if first >= critical_depth_mm:
        raise InputError(
            "profile",
            _(
                "The profile starts at %(first)g mm, below the critical depth, %(critical).3g mm. "
                "Check that its depths are in mm."
            )
            % depths,
        )
    if first > 0:
        notes.append(_("The first point, at %(first)g mm, is held up to the surface.") % depths)
    if last >= critical_depth_mm * (1 - 1e-9):
        extension = None
    elif extension is None:
        raise InputError(
            "profile",
            _(
                "The profile ends at %(last)g mm, above the critical depth of %(critical).4g mm. "
                "Measure deeper, or choose an extension."
            )
            % depths,
        )
    elif extension == Extension.HOLD:
        notes.append(_("Extended: below %(last)g mm the last stress is held.") % depths)
    else:
        notes.append(_("Extended: below %(last)g mm the stress is taken as zero.") % depths)
    weights = averaging_weights(profile.depth_mm, critical_depth_mm, extension != Extension.ZERO)
    uncertainty = None
    if profile.uncertainty_mpa is not None:
        uncertainty = float(np.linalg.norm(weights * profile.uncertainty_mpa))
    return AverageStress(
        average_stress_mpa=float(weights @ profile.stress_mpa),
        uncertainty_mpa=uncertainty,
        extension=extension,
        notes=tuple(notes),
    )


def gain(psi: float, average_stress_mpa: float) -> float:
    """Δσ = −ψ σ̄. Residual tension gives a negative gain."""
    require_positive(psi=psi)
    require_finite(average_stress_mpa=average_stress_mpa)
    return 0.0 - psi * average_stress_mpa  # Without the 0.0, no stress would give a gain of −0.


def measured_psi(gain_mpa: float | None, stress_mpa: float | None) -> float | None:
    """ψ = gain / −σ, for the average or the surface stress. Undefined at zero stress."""
    if gain_mpa is None or stress_mpa is None or abs(stress_mpa) < 1e-9:
        return None
    return gain_mpa / -stress_mpa


def psi_interval(
    gain_mpa: float, gain_interval: tuple[float, float], stress_mpa: float, uncertainty_mpa: float
) -> tuple[float, float] | None:
    """The 95 % interval of a measured ψ, to first order. None if the stress may well be zero."""
    relative = 1.96 * uncertainty_mpa / abs(stress_mpa)
    if relative >= 0.5:
        return None
    psi = gain_mpa / -stress_mpa
    low, high = sorted(end / -stress_mpa for end in gain_interval)
    return psi - math.hypot(psi - low, psi * relative), psi + math.hypot(high - psi, psi * relative)


def hardened_limit(reference_limit_mpa: float, gain_mpa: float) -> float:
    limit = reference_limit_mpa + gain_mpa
    if limit <= 0:
        raise InputError(
            "average_stress_mpa",
            _("This residual tension leaves no endurance limit at all. Check its sign and size."),
        )
    return limit


def strength_warning(
    peak_mpa: float, ultimate_mpa: float | None, true_fracture_strength_mpa: float | None
) -> str:
    """Empty unless a residual stress of this size is more than the metal can hold.

    A root stress is elastic, and the papers' own reach 1.74 times the ultimate strength. So 1.75
    times that strength stands in for a true fracture strength that is not known.
    """
    if true_fracture_strength_mpa:
        most = true_fracture_strength_mpa
        name = _("the true fracture strength")
    elif ultimate_mpa:
        most = 1.75 * ultimate_mpa
        name = _("1.75 times the ultimate strength")
    else:
        return ""
    if peak_mpa <= most:
        return ""
    message = _(
        "The stress under the notch reaches %(peak).0f MPa in size, above %(strength)s "
        "(%(most).0f MPa). The metal yields first, so the real stress and gain are smaller."
    )
    return message % {"peak": peak_mpa, "strength": name, "most": most}
