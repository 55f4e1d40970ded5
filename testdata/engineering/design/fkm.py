"""The unhardened limit from the ultimate strength, as the FKM guideline (2012) estimates it."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from testdata.engineering.checks import InputError, require_kt
from testdata.engineering.geometry import Loading, Notch, Shape
from testdata.engineering.i18n import gettext as _
from testdata.engineering.notch.kf import relative_gradient

SHEAR = 0.577
"""f_τ: the strength in shear over that in tension, 1/√3."""
NOTCH_FACTOR = 2
"""K̃: at a notch, roughness costs only this share of what it costs a smooth part."""
STEEPEST_PER_MM = 100
COLDEST_C = -25
OVERESTIMATE = 1.4
"""An estimate over this is its lower bound. Estimates exceed the published limits by up to a
third, and those limits are too few to give the bound a confidence."""


class Group(StrEnum):
    STEEL = "steel"
    CASE_HARDENING = "case-hardening-steel"
    """Forging steels have the same constants."""
    STAINLESS = "stainless-steel"
    ALUMINIUM = "wrought-aluminium"


class Constants(NamedTuple):
    material_class: str
    f_w: float  # The limit in reversed tension over the ultimate strength.
    a_g: float  # With b_g, in MPa: the support by a stress gradient.
    b_g: float
    sigma_n: float  # The least ultimate strength of the group, MPa, in the roughness factor.
    a_m: float  # With b_m: the sensitivity to mean stress.
    b_m: float
    ultimate_mpa: tuple[float, float]  # Beyond these a limit is not in proportion to the strength.
    hottest_c: float  # Up to this the guideline takes heat as harmless.


_STEELS = (400, 0.35, -0.1, (290, 1400), 100)
GROUPS = {
    Group.STEEL: Constants("steel", 0.45, 0.5, 2700, *_STEELS),
    Group.CASE_HARDENING: Constants("steel", 0.40, 0.5, 2700, *_STEELS),
    Group.STAINLESS: Constants("steel", 0.40, 0.4, 2400, *_STEELS),
    Group.ALUMINIUM: Constants("aluminium", 0.30, 0.05, 850, 133, 1.0, -0.04, (70, 650), 50),
}


@dataclass(frozen=True)
class Metal:
    """A metal under normal stress, or else under shear."""

    group: Group
    ultimate_mpa: float
    shear: bool = False

    def __post_init__(self) -> None:
        low, high = self.constants.ultimate_mpa
        if not low <= self.ultimate_mpa <= high:
            message = _("For this metal the estimate covers ultimate strengths of %g to %g MPa.")
            raise InputError("ultimate_mpa", message % (low, high))

    @property
    def constants(self) -> Constants:
        return GROUPS[self.group]

    @property
    def f(self) -> float:
        return SHEAR if self.shear else 1

    @property
    def limit_mpa(self) -> float:
        """σ_W: the fully reversed limit of a polished bar with no stress gradient."""
        return self.f * self.constants.f_w * self.ultimate_mpa

    @property
    def mean_sensitivity(self) -> float:
        """M: the amplitude that is lost for each MPa of mean stress."""
        return self.f * (self.constants.a_m * self.ultimate_mpa / 1000 + self.constants.b_m)

    def support(self, gradient_per_mm: float) -> float:
        """n: a peak from which the stress falls steeply may be this much higher than σ_W."""
        if gradient_per_mm >= STEEPEST_PER_MM:
            message = _("The notch is as sharp as a crack, and beyond the estimate.")
            raise InputError("notch_radius_mm", message)
        exponent = self.constants.a_g + self.f * self.ultimate_mpa / self.constants.b_g
        if gradient_per_mm <= 0.1:
            return 1 + gradient_per_mm * 10 ** (0.5 - exponent)
        if gradient_per_mm <= 1:
            return 1 + gradient_per_mm**0.5 * 10**-exponent
        return 1 + gradient_per_mm**0.25 * 10**-exponent

    def roughness_factor(self, rz_um: float) -> float:
        """K_R. An Rz of 1 µm or less is polished. 0.22 is a_R, which all these groups share."""
        strength = math.log10(2 * self.ultimate_mpa / self.constants.sigma_n)
        return 1 - self.f * 0.22 * math.log10(max(rz_um, 1)) * strength

    def surface_factor(self, rz_um: float, notched: bool = True) -> float:
        """The share of the limit that this roughness leaves."""
        loss = 1 / self.roughness_factor(rz_um) - 1
        if notched:
            loss /= NOTCH_FACTOR
        return 1 / (1 + loss)

    def check_temperature(self, temperature_c: float | None) -> None:
        hottest = self.constants.hottest_c
        if temperature_c is not None and not COLDEST_C <= temperature_c <= hottest:
            message = _("For this metal the estimate holds from −%g to %g °C.")
            raise InputError("temperature_c", message % (-COLDEST_C, hottest))


@dataclass(frozen=True)
class LimitEstimate:
    """The factors between a metal's own limit and the fully reversed nominal limit of a part."""

    material_limit_mpa: float
    gradient_per_mm: float
    support: float
    surface_factor: float
    kt: float

    @property
    def limit_mpa(self) -> float:
        return self.material_limit_mpa * self.support * self.surface_factor / self.kt


def estimate_limit(
    metal: Metal, shape: Shape, loading: Loading, kt: float, rz_um: float
) -> LimitEstimate:
    """The nominal limit σ_W n K / Kt of a part with this notch and a roughness of `rz_um`."""
    require_kt(kt)
    notched = shape.notch is not Notch.NONE
    gradient = stress_gradient(shape, loading)
    # A tiny, shallow notch would otherwise make the part stronger than a smooth one.
    support = min(metal.support(gradient), kt * metal.support(_smooth_gradient(shape, loading)))
    return LimitEstimate(
        metal.limit_mpa, gradient, support, metal.surface_factor(rz_um, notched), kt
    )


def stress_gradient(shape: Shape, loading: Loading) -> float:
    """G, in 1/mm. Shear falls half as fast from a notch as normal stress does."""
    if shape.notch is Notch.NONE:
        return _smooth_gradient(shape, loading)
    if loading is not Loading.TORSION:
        return relative_gradient(shape, loading)
    shape.require_round()
    if shape.traits.family is None or shape.traits.gradient is None:
        raise InputError("loading", _("No stress gradient is given for a hole in torsion."))
    notch = shape.traits.gradient / 2 / shape.need("notch_radius_mm")
    return notch + _smooth_gradient(shape, loading)


def _smooth_gradient(shape: Shape, loading: Loading) -> float:
    """In bending and torsion the stress falls to zero at the middle of the section."""
    if loading is Loading.AXIAL:
        return 0.0
    if shape.is_flat:
        return 2 / shape.need("thickness_mm")
    return 2 / shape.need("section_diameter_mm")
