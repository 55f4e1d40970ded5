"""Handbook fits of Kt (Pilkey, Peterson's Stress Concentration Factors)."""

from numpy.polynomial.polynomial import polyval

from testdata.engineering.checks import InputError, require_positive
from testdata.engineering.geometry import Loading, Notch, Shape, check_bore
from testdata.engineering.i18n import gettext as _
from testdata.engineering.net_section import RoundSection

# The coefficients of 1, x, x² and x³, where x = 2 · depth / outer diameter.
_SEMICIRCULAR = {
    Loading.AXIAL: (3.004, -5.963, 6.836, -2.893),
    Loading.BENDING: (3.032, -7.431, 10.390, -5.009),
}
MAX_HOLE_RATIO = 0.45
MAX_BORE_RATIO = 0.92


def semicircular_groove_kt(outer_diameter_mm: float, depth_mm: float, loading: Loading) -> float:
    """For a solid bar, on the net section."""
    require_positive(outer_diameter_mm=outer_diameter_mm, notch_depth_mm=depth_mm)
    x = 2 * depth_mm / outer_diameter_mm
    if loading not in _SEMICIRCULAR or x >= 1:
        raise _no_fit()
    return max(float(polyval(x, _SEMICIRCULAR[loading])), 1.0)


def cross_hole_gross_kt(outer_diameter_mm: float, bore_mm: float, hole_mm: float) -> float:
    """For a tube in tension, on the gross section."""
    require_positive(outer_diameter_mm=outer_diameter_mm, hole_diameter_mm=hole_mm)
    check_bore(bore_mm, outer_diameter_mm)
    x = hole_mm / outer_diameter_mm
    b = bore_mm / outer_diameter_mm
    if x > MAX_HOLE_RATIO or b > MAX_BORE_RATIO:
        raise _no_fit()
    linear = polyval(b, (0.427, -6.770, 22.698, -16.670))
    square = polyval(b, (11.357, 15.665, -60.929, 41.501))
    return float(3 + linear * x + square * x**2)


def net_area_ratio(outer_diameter_mm: float, bore_mm: float, hole_mm: float) -> float:
    """The share of a tube's section that a hole through both walls leaves."""
    drilled = RoundSection(outer_diameter_mm, bore_mm, hole_mm)
    return drilled.area_mm2 / RoundSection(outer_diameter_mm, bore_mm).area_mm2


def handbook_kt(shape: Shape, loading: Loading) -> float:
    """Kt on the net section, for the shapes that have a fit."""
    if shape.is_flat:
        raise _no_fit()
    if shape.notch is Notch.SEMICIRCULAR and shape.need("bore_mm") == 0:
        return semicircular_groove_kt(
            shape.need("outer_diameter_mm"), shape.need("notch_depth_mm"), loading
        )
    if shape.notch is Notch.HOLE and loading is Loading.AXIAL:
        sizes = [shape.need(size) for size in ("outer_diameter_mm", "bore_mm", "hole_diameter_mm")]
        return cross_hole_gross_kt(*sizes) * net_area_ratio(*sizes)
    raise _no_fit()


def _no_fit() -> InputError:
    return InputError("kt", _("No handbook fit covers this shape and loading. State its Kt."))
