"""The theoretical concentration factor of a geometry."""

from django.utils.translation import gettext as _

from testdata.analyses.numbers import number
from testdata.analyses.outcome import Missing, Value, attempt
from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.kt import stress_concentration
from testdata.engineering.geometry import Loading, Notch
from testdata.engineering.notch.handbook import handbook_kt
from testdata.engineering.notch.traits import Contour
from testdata.models import Geometry, Lot, Origin


def poisson_ratio(lot: Lot | None) -> float:
    """The lot's, or that of steel where it is not stated."""
    if lot is None or lot.poisson_ratio is None:
        return STEEL_POISSON
    return lot.poisson_ratio


def every_kt(
    geometry: Geometry, loading: Loading, poisson: float = STEEL_POISSON
) -> dict[Origin, Value | Missing]:
    """Kt on the net section in each way, in the order of preference."""
    shape, records = geometry.shape, (geometry,)

    def finite_elements() -> Value:
        kt = stress_concentration(shape, loading, poisson).kt
        working = _("Peak over nominal stress on the net section, with ν = %s.") % number(poisson)
        return Value(kt, Origin.FINITE_ELEMENTS, working, records)

    def stated() -> Value:
        if geometry.stated_kt is None or geometry.stated_kt_loading != loading:
            raise Missing("stated_kt", _("No Kt is stated for this loading."), geometry)
        return Value(geometry.stated_kt, Origin.STATED, records=records)

    def handbook() -> Value:
        working = _("Pilkey's polynomial fit, on the net section.")
        return Value(handbook_kt(shape, loading), Origin.HANDBOOK, working, records)

    return {
        Origin.FINITE_ELEMENTS: attempt(finite_elements, geometry),
        Origin.STATED: attempt(stated, geometry),
        Origin.HANDBOOK: attempt(handbook, geometry),
    }


def kt_of(geometry: Geometry, loading: Loading, poisson: float = STEEL_POISSON) -> Value:
    """Kt in the first way that gives one. Otherwise the refusal of the way that should have."""
    if geometry.notch == Notch.NONE:
        raise Missing("notch", _("A smooth part has no concentration factor."))
    ways = every_kt(geometry, loading, poisson)
    for kt in ways.values():
        if isinstance(kt, Value):
            return kt
    modelled = geometry.is_flat or geometry.shape.traits.contour is not Contour.HOLE
    refusal = ways[Origin.FINITE_ELEMENTS] if modelled else ways[Origin.HANDBOOK]
    assert isinstance(refusal, Missing)
    raise refusal
