"""The values of ψ that the literature gives, by loading class."""

from dataclasses import dataclass, field
from typing import TypeVar

from testdata.engineering.checks import Floats, InputError, require_kt
from testdata.engineering.geometry import Loading
from testdata.engineering.hardening.scope import Scope
from testdata.engineering.i18n import gettext as _
from testdata.engineering.loading import Family, LoadCase, LoadingClass

REVERSED_BENDING = LoadCase.of(Loading.BENDING, stress_ratio=-1)
BENDING_PSI = 0.36
RULE_KT_RANGE = (2.7, 3.1)

Kt = TypeVar("Kt", float, Floats)


@dataclass(frozen=True)
class PublishedPsi:
    constant: float
    rule: float | None
    """By the Kt rule, where it applies."""
    scope: str
    """What the values were tried on, in words."""
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    tried_in: Scope = field(default_factory=Scope)
    family: Family = Family.THREAD
    notch_made: str = "after"
    """Whether the notches were made before or after the treatment."""

    @property
    def psi(self) -> float:
        """The lower one: the rule is unsafe for mild notches, the constant for sharp ones."""
        return self.constant if self.rule is None else min(self.constant, self.rule)


def kt_rule(kt: Kt) -> Kt:
    """ψ = 0.612 − 0.081 Kt, for reversed bending."""
    return 0.612 - 0.081 * kt


def checked_kt_rule(kt: float) -> float:
    require_kt(kt)
    psi = kt_rule(kt)
    if psi <= 0:
        raise InputError(
            "kt", _("The published rule gives no positive ψ at Kt = %.3g. Give ψ itself.") % kt
        )
    return psi


def published_psi(loading_class: LoadingClass, kt: float | None = None) -> PublishedPsi | None:
    """None where nothing is published, as for torsion."""
    case = loading_class.case
    if case == REVERSED_BENDING:
        scope = _("Tried in reversed bending for Kt from 2.7 to 3.1 and diameters of 10 to 50 mm.")
        ranges = {"kt": RULE_KT_RANGE, "section_diameter_mm": (9.4, 50.0)}
        by_rule = None if kt is None else kt_rule(kt)
        return PublishedPsi(BENDING_PSI, by_rule, scope, ranges, family=Family.GROOVE)
    if loading_class.family is Family.THREAD and case.loading is Loading.AXIAL:
        if case.with_nut and case.stress_ratio == 0:
            return PublishedPsi(0.11, None, _("Tried on threaded parts with a nut at R = 0."))
        if case.mean_stress_mpa == 330:
            scope = _("Tried on titanium M6 bolts at 330 MPa mean stress only.")
            ranges = {"section_diameter_mm": (4.7, 4.8)}
            return PublishedPsi(0.06, None, scope, ranges, Scope("titanium"), notch_made="before")
    return None
