"""Every estimate of Kf for one notch, each with its value or the reason why it has none."""

from collections.abc import Callable
from dataclasses import dataclass

from testdata.engineering.checks import InputError, require_kt, require_positive
from testdata.engineering.geometry import Loading, Notch, Shape
from testdata.engineering.i18n import gettext as _
from testdata.engineering.i18n import symbols
from testdata.engineering.notch import kf
from testdata.engineering.notch.traits import Contour


@dataclass(frozen=True)
class NotchedPart:
    shape: Shape
    loading: Loading
    kt: float
    steel: bool
    yield_mpa: float | None = None
    ultimate_mpa: float | None = None
    q: float | None = None
    gradient_per_mm: float | None = None
    """Replaces the gradient that the shape gives."""
    plane_bending: bool = False
    """Whether only one side of the notch bears the peak stress, and not its whole perimeter."""

    def __post_init__(self) -> None:
        if self.shape.notch is Notch.NONE:
            raise InputError("notch", _("A smooth part has no concentration. Choose a notch."))
        require_kt(self.kt)
        for name in ("yield_mpa", "ultimate_mpa"):
            strength = getattr(self, name)
            if strength is not None and not 10 <= strength <= 7000:
                raise InputError(name, _("Enter a strength from 10 to 7000 MPa. Check the unit."))
        if self.yield_mpa and self.ultimate_mpa and self.yield_mpa > self.ultimate_mpa:
            raise InputError(
                "yield_mpa",
                _("The yield strength cannot exceed the ultimate strength. Check both."),
            )
        if self.q is not None and not 0 <= self.q <= 1:
            raise InputError("q", _("The notch sensitivity lies between 0 and 1."))
        if self.gradient_per_mm is not None:
            require_positive(gradient_per_mm=self.gradient_per_mm)

    def gradient(self) -> float:
        return self.gradient_per_mm or kf.relative_gradient(self.shape, self.loading)


@dataclass(frozen=True)
class KfEstimate:
    name: str
    title: str
    formula: str
    kf: float | None
    note: str
    """Why there is no value, or why to doubt it."""


def estimate_kf(part: NotchedPart) -> list[KfEstimate]:
    """One estimate for each formula, always in the same order."""
    kt, shape = part.kt, part.shape

    def strength(name: str, message: str) -> float:
        if not part.steel:
            raise InputError("steel", _("Its constants are for steels only."))
        if part.loading is Loading.TORSION:
            raise InputError("loading", _("Its constants are for tension and bending only."))
        return _given(name, getattr(part, name), message)

    def ultimate() -> float:
        return strength("ultimate_mpa", _("Needs the ultimate strength."))

    def by_sensitivity() -> float:
        return kf.by_sensitivity(kt, _given("q", part.q, _("Needs the notch sensitivity q.")))

    def siebel_stieler() -> float:
        yield_mpa = strength("yield_mpa", _("Needs the yield strength."))
        return kf.siebel_stieler(kt, part.gradient(), yield_mpa)

    def heywood() -> float:
        return kf.heywood(kt, shape.notch, shape.need("notch_radius_mm"), ultimate())

    def peterson() -> float:
        return kf.peterson(kt, shape.need("notch_radius_mm"), ultimate())

    def kogaev() -> float:
        ultimate_mpa = ultimate()
        if part.plane_bending:
            message = _("It takes the whole perimeter as stressed, which plane bending does not.")
            raise InputError("loading", message)
        return kf.kogaev(kt, shape.need("section_diameter_mm"), part.gradient(), ultimate_mpa)

    hole = ""
    if shape.traits.contour is Contour.HOLE:
        hole = _("It takes the whole perimeter as notched, so at a hole it errs high.")
    return [
        _attempt("sensitivity", _("Notch sensitivity"), "1 + q (Kt − 1)", by_sensitivity),
        _attempt(
            "siebel_stieler",
            _("Siebel-Stieler"),
            "Kt / (1 + √G · 10^−(0.33 + σy / 712))",
            siebel_stieler,
        ),
        _attempt("heywood", _("Heywood"), "Kt / (1 + 2 (Kt − 1) / Kt · √(a / ρ))", heywood),
        _attempt("peterson", _("Peterson"), "1 + (Kt − 1) / (1 + a / ρ)", peterson),
        _attempt("kogaev", _("Kogaev, with the size effect"), "2 Kt / (1 + θ^−ν)", kogaev, hole),
    ]


def _given(field: str, value: float | None, message: str) -> float:
    if value is None:
        raise InputError(field, message)
    return value


def _attempt(
    name: str, title: str, formula: str, compute: Callable[[], float], doubt: str = ""
) -> KfEstimate:
    formula = symbols(formula)
    try:
        value = compute()
    except InputError as error:
        return KfEstimate(name, title, formula, None, error.message)
    if value < 1:
        doubt = _("Below 1: the notch is too sharp for this formula.")
    return KfEstimate(name, title, formula, value, doubt)
