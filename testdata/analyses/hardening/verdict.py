"""How far the evidence supports a prediction, and why, in a user's words."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.hardening.calibration import Calibration
from testdata.analyses.notch.factors import smooth_limit_warnings
from testdata.analyses.numbers import number
from testdata.analyses.outcome import Doubt, need, value_of
from testdata.analyses.results import BatchResults
from testdata.engineering.hardening.calibration import PsiMethod
from testdata.engineering.hardening.scope import Scope
from testdata.engineering.residual.treated_notch import unconfirmed
from testdata.models import Batch, Material

RANGE_SLACK = 0.01
"""A value this little outside a range still counts as within it."""
MOST_HELD = 0.25
"""The share of σ̄ that may be assumed, below the end of a profile."""
CRACK_FACTOR = 1.5
"""A measured crack may differ from the critical depth's formula by this factor."""


class Support(TextChoices):
    WITHIN = "within", gettext_lazy("Within the evidence")
    EXTRAPOLATED = "extrapolated", gettext_lazy("Extrapolated")
    WITHOUT = "without", gettext_lazy("Without evidence")


@dataclass(frozen=True)
class Verdict:
    support: Support
    reasons: tuple[str, ...]
    assumptions: tuple[str, ...] = ()
    """What was taken for granted, because the records do not say."""

    @property
    def sentences(self) -> tuple[str, ...]:
        return self.reasons + self.assumptions


def scope_text(scope: Scope) -> str:
    metal = Material.Class(scope.material_class).label
    if scope.temperature_c is None:
        return _("%s, room temperature") % metal
    return _("%(metal)s, about %(degrees)s °C") % {
        "metal": metal,
        "degrees": number(scope.temperature_c),
    }


def verdict_on(results: BatchResults, calibration: Calibration, limit_mpa: float | None) -> Verdict:
    """`limit_mpa` is the predicted limit of the hardened part."""
    assumptions = tuple(_assumptions(results))
    impossible = tuple(_impossible(results, limit_mpa))
    if calibration.scope is None:
        reason = _("ψ̄ is your own, and no stored batch was consulted.")
        return Verdict(Support.WITHOUT, (reason, *impossible))
    scopes = {"own": scope_text(results.scope), "used": scope_text(calibration.scope)}
    if calibration.scope != results.scope:
        reason = _(
            "No ψ̄ is known for this part (%(own)s). The value is an estimate from other evidence "
            "(%(used)s), and has no bound. Three signed-off batches like this part would give one."
        )
        return Verdict(Support.WITHOUT, (reason % scopes, *impossible), assumptions)
    if outside := (*_outside(results, calibration), *_unlike_depths(results), *impossible):
        return Verdict(Support.EXTRAPOLATED, outside, assumptions)
    if calibration.survey is None:
        reason = _("The part is like those that the published ψ̄ was tried on (%(used)s).") % scopes
    else:
        reason = _("The part is like the %(n)d signed-off batches that ψ̄ comes from (%(used)s).")
        reason %= scopes | {"n": calibration.survey.count}
    return Verdict(Support.WITHIN, (reason,), assumptions)


def _assumptions(results: BatchResults) -> Iterator[str]:
    if not results.material_class:
        yield _("The class of the material is not stated, so it is taken as steel.")
    if results.batch.temperature_c is None:
        yield _("No temperature is stated, so room temperature is assumed.")


def _outside(results: BatchResults, calibration: Calibration) -> Iterator[str]:
    ranges, survey, published = calibration.ranges, calibration.survey, calibration.published
    for name, label, value in (
        ("kt", _("Kt"), value_of(results.kt)),
        ("section_diameter_mm", _("the diameter in mm"), need(results.shape).section_diameter_mm),
        ("average_stress_mpa", _("σ̄ in MPa"), value_of(results.average_stress)),
    ):
        if name in ranges and (reason := _out_of_range(label, value, *ranges[name])):
            yield reason
    if need(results.root).treated:
        yield Doubt(results.batch, unconfirmed())
    orders = survey.notches_made if survey else set()
    if published and calibration.method is PsiMethod.PUBLISHED:
        orders = {published.notch_made}
        if published.family is not need(results.loading_class).family:
            yield _("The published ψ̄ was measured on grooves, not on this kind of notch.")
    if orders and (own := results.batch.notch_made) and own not in orders:
        if own == Batch.NotchMade.BEFORE:
            yield _("This notch was made before the treatment, and all in the evidence after it.")
        else:
            yield _("This notch was made after the treatment, and all in the evidence before it.")


def _unlike_depths(results: BatchResults) -> Iterator[str]:
    """ψ̄ holds for a σ̄ that is measured over about the formula's depth."""
    if (held := need(results.root).held_share) > MOST_HELD:
        message = _("%s %% of σ̄ is assumed, because the profile ends too early. Measure deeper.")
        yield message % number(100 * held, 0)
    used, formula = value_of(results.critical_depth), value_of(results.formula_depth)
    if used and formula and not 1 / CRACK_FACTOR <= used / formula <= CRACK_FACTOR:
        message = _("The crack depth of %(used)s mm is far from the formula's %(formula)s mm.")
        yield message % {"used": number(used), "formula": number(formula)}


def _out_of_range(label: str, value: float | None, low: float, high: float) -> str:
    slack = RANGE_SLACK * max(abs(low), abs(high))
    if value is not None and low - slack <= value <= high + slack:
        return ""
    words = {"name": label, "low": number(low), "high": number(high)}
    words["value"] = _("not known") if value is None else number(value)
    if words["low"] == words["high"]:
        return _("Here %(name)s is %(value)s, but the evidence is all at %(low)s.") % words
    return _("Here %(name)s is %(value)s, but the evidence runs from %(low)s to %(high)s.") % words


def _impossible(results: BatchResults, limit_mpa: float | None) -> Iterator[str]:
    """Stresses and limits that this metal can hardly have, and sizes that contradict each other."""
    yield from results.strength_doubts
    yield from need(results.root).size_doubts
    ultimate_mpa = results.strengths.ultimate_mpa
    if limit_mpa and ultimate_mpa and limit_mpa > ultimate_mpa:
        yield _("The predicted limit exceeds the ultimate strength. Do not use it.")
    elif limit_mpa:
        yield from smooth_limit_warnings(results, limit_mpa)
