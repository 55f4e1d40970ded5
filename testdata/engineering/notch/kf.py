"""The effective concentration factor Kf: each formula on its own."""

import math

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import GROOVES, Loading, Notch, Shape
from testdata.engineering.i18n import gettext as _

LIMIT_CYCLES = 1e6


def by_sensitivity(kt: float, q: float) -> float:
    """GOST 25.504-82."""
    return 1 + q * (kt - 1)


def sensitivity(kt: float, kf: float) -> float | None:
    """The q that a measured Kf implies; undefined without a concentration."""
    return (kf - 1) / (kt - 1) if kt > 1 else None


def relative_gradient(shape: Shape, loading: Loading) -> float:
    """G, in 1/mm, of the elastic stress at the notch root."""
    if loading is Loading.TORSION:
        raise InputError("loading", _("No stress gradient is given for torsion."))
    radius = shape.need("notch_radius_mm")
    if shape.notch is Notch.HOLE:
        gradient = 2.3 / radius
    else:
        shallow = shape.need("section_diameter_mm") / shape.need("outer_diameter_mm") > 0.67
        phi = 1 / (4 * math.sqrt(shape.need("notch_depth_mm") / radius) + 2) if shallow else 0
        gradient = (2.3 if shape.notch is Notch.FILLET else 2) * (1 + phi) / radius
    if loading is Loading.BENDING:
        gradient += 2 / shape.need("section_diameter_mm")
    return gradient


def siebel_stieler(kt: float, gradient_per_mm: float, yield_mpa: float) -> float:
    return kt / (1 + math.sqrt(gradient_per_mm) * 10 ** -(0.33 + yield_mpa / 712))


def heywood(kt: float, notch: Notch, radius_mm: float, ultimate_mpa: float) -> float:
    constant = 104 if notch in GROOVES | {Notch.THREAD} else 177 if notch is Notch.HOLE else 139
    return kt / (1 + 2 * (kt - 1) / kt * constant / ultimate_mpa / math.sqrt(radius_mm))


def peterson(kt: float, radius_mm: float, ultimate_mpa: float) -> float:
    length_mm = 0.0254 * (2070 / ultimate_mpa) ** 1.8
    return by_sensitivity(kt, 1 / (1 + length_mm / radius_mm))


def kogaev(kt: float, diameter_mm: float, gradient_per_mm: float, ultimate_mpa: float) -> float:
    """Kf / K_d of GOST 25.504-82: it includes the size effect against a 7.5 mm specimen."""
    theta = math.pi * diameter_mm / (88.3 * gradient_per_mm)
    nu = 0.025 if ultimate_mpa > 1300 else 0.211 - 0.000143 * ultimate_mpa
    return 2 * kt / (1 + theta**-nu)


def kf_at_life(kf: float, cycles: float) -> float:
    """lg Kf(N) = lg Kf(10⁶) · lg N / 6: 1 at a single cycle, and constant past 10⁶."""
    return float(kf ** (math.log10(min(max(cycles, 1), LIMIT_CYCLES)) / 6))
