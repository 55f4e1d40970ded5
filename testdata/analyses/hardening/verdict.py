"""How far the evidence supports a prediction, and why, in a user's words."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.hardening.calibration import Calibration
from testdata.analyses.hardening.standing import uses_model
from testdata.analyses.notch.factors import smooth_limit_warnings
from testdata.analyses.numbers import listed, number
from testdata.analyses.outcome import Doubt, need, value_of
from testdata.analyses.results import BatchResults
from testdata.engineering.hardening.calibration import PsiMethod
from testdata.engineering.hardening.first_pairs import pairs_disagree
from testdata.engineering.hardening.published import kt_rule
from testdata.engineering.hardening.scope import Scope
from testdata.engineering.residual.treated_notch import unconfirmed
from testdata.models import Batch, Material

RANGE_SLACK = 0.01
"""A value this little outside a range still counts as within it."""
MOST_HELD = 0.25
"""The share of σ̄ that may be assumed, below the end of a profile."""
CRACK_FACTOR = 1.5
"""A measured crack may differ from the critical depth's formula by this factor."""
HIGHEST_PSI = kt_rule(1.0)
"""The most that the published rule gives, and more than any published batch shows."""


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
            "(%(used)s), and has no bound. A signed-off pair of batches like this part would give "
            "one."
        )
        return Verdict(Support.WITHOUT, (reason % scopes, *impossible), assumptions)
    if roller_misses(results):
        reason = _("The roller cannot touch the root of this notch, so this gain is not to be had.")
        return Verdict(Support.WITHOUT, (reason, *impossible), assumptions)
    outside = (
        *_outside_the_ranges(results, calibration),
        *_unlike_notches(results, calibration),
        *_unlike_depths(results),
        *_doubtful_pairs(calibration),
        *impossible,
    )
    origin = _origin_of_few_pairs(calibration)
    if outside:
        return Verdict(Support.EXTRAPOLATED, (*origin, *outside), assumptions)
    if calibration.survey is None:
        reason = _("The part is like those that the published ψ̄ was tried on (%(used)s).") % scopes
    elif origin:
        reason = _("The part is like those specimens in Kt, size and σ̄ (%(used)s).") % scopes
    else:
        reason = _("The part is like the %(n)d signed-off batches that ψ̄ comes from (%(used)s).")
        reason %= scopes | {"n": calibration.survey.count}
    return Verdict(Support.WITHIN, (*origin, reason), assumptions)


def roller_misses(results: BatchResults) -> bool:
    """Whether σ̄ was modelled for a roller that is blunter than the notch."""
    treated = need(results.root).treated
    radius_mm = need(results.shape).notch_radius_mm
    return bool(treated and radius_mm and treated.roller_misses(radius_mm))


def shot_may_miss(results: BatchResults) -> bool:
    """Whether σ̄ was modelled for a shot that is too coarse for the notch."""
    treated = need(results.root).treated
    radius_mm = need(results.shape).notch_radius_mm
    return bool(treated and radius_mm and treated.shot_may_miss(radius_mm))


def _origin_of_few_pairs(calibration: Calibration) -> tuple[str, ...]:
    if calibration.method is not PsiMethod.PAIRS or calibration.survey is None:
        return ()
    message = _("ψ̄ rests on %s alone, so its bound is wide.")
    return (message % listed(list(calibration.survey.batches)),)


def _doubtful_pairs(calibration: Calibration) -> Iterator[str]:
    """With one or two pairs, no other batches can expose a slip."""
    if calibration.method is not PsiMethod.PAIRS or calibration.survey is None:
        return
    if pairs_disagree(calibration.survey.evidence):
        yield _("Their ψ̄ differ by more than the bound allows for. Check both, or test a third.")
    if calibration.psi > HIGHEST_PSI:
        message = _("ψ̄ = %s is higher than any published value. Check the limits and the stress.")
        yield message % number(calibration.psi, 2)


def _assumptions(results: BatchResults) -> Iterator[str]:
    if not results.material_class:
        yield _("The class of the material is not stated, so it is taken as steel.")
    if not results.batch.notch_made:
        yield _("It is not stated whether the notch was made before the treatment or after it.")
    if results.batch.temperature_c is None:
        yield _("No temperature is stated, so room temperature is assumed.")
    yield from results.strength_notes("ultimate_mpa")


def _outside_the_ranges(results: BatchResults, calibration: Calibration) -> Iterator[str]:
    ranges = calibration.ranges
    for name, label, value in (
        ("kt", _("Kt"), value_of(results.kt)),
        ("section_diameter_mm", _("the diameter in mm"), need(results.shape).section_diameter_mm),
        ("average_stress_mpa", _("σ̄ in MPa"), value_of(results.average_stress)),
    ):
        if name in ranges and not _within(value, *ranges[name]):
            yield _how_far(label, value, *ranges[name])


def _unlike_notches(results: BatchResults, calibration: Calibration) -> Iterator[str]:
    """How the part's notch and its treatment differ from those of the evidence."""
    if uses_model(results) and not calibration.modelled:
        yield Doubt(results.batch, unconfirmed())
    elif shot_may_miss(results):
        yield _("The shot may be too coarse to reach the root of this notch.")
    orders = calibration.survey.notches_made if calibration.survey else set()
    published = calibration.published
    if published and calibration.method is PsiMethod.PUBLISHED:
        orders = {published.notch_made}
        if published.family is not need(results.loading_class).family:
            yield _("The published ψ̄ was measured on grooves, not on this kind of notch.")
    own = results.batch.notch_made
    if own and orders and own not in orders:
        if own == Batch.NotchMade.BEFORE:
            yield _("This notch was made before the treatment, and all in the evidence after it.")
        else:
            yield _("This notch was made after the treatment, and all in the evidence before it.")


def _unlike_depths(results: BatchResults) -> Iterator[str]:
    """ψ̄ holds for a σ̄ that is measured over about the formula's depth."""
    held = need(results.root).held_share
    if held > MOST_HELD:
        message = _("%s %% of σ̄ is assumed, because the profile ends too early. Measure deeper.")
        yield message % number(100 * held, 0)
    used = value_of(results.critical_depth)
    formula = value_of(results.formula_depth)
    if used and formula and not 1 / CRACK_FACTOR <= used / formula <= CRACK_FACTOR:
        message = _("The crack depth of %(used)s mm is far from the formula's %(formula)s mm.")
        yield message % {"used": number(used), "formula": number(formula)}


def _within(value: float | None, low: float, high: float) -> bool:
    slack = RANGE_SLACK * max(abs(low), abs(high))
    return value is not None and low - slack <= value <= high + slack


def _how_far(label: str, value: float | None, low: float, high: float) -> str:
    """The part's value beside the range of the evidence, and its ratio to the nearer end."""
    words = {"name": label, "low": number(low), "high": number(high)}
    words["value"] = _("not known") if value is None else number(value)
    if words["low"] == words["high"]:
        text = _("Here %(name)s is %(value)s, but the evidence is all at %(low)s.") % words
    else:
        text = _("Here %(name)s is %(value)s, but the evidence runs from %(low)s to %(high)s.")
        text %= words
    if value is None:
        return text
    nearest = min(max(value, low), high)
    if value * nearest <= 0:
        return text
    return text + " " + _("That is %s times the nearest tested value.") % number(value / nearest, 2)


def _impossible(results: BatchResults, limit_mpa: float | None) -> Iterator[str]:
    """Stresses and limits that this metal can hardly have, and sizes that contradict each other."""
    yield from results.strength_doubts
    yield from need(results.root).size_doubts
    ultimate_mpa = results.strengths.ultimate_mpa
    if limit_mpa and ultimate_mpa and limit_mpa > ultimate_mpa:
        yield _("The predicted limit exceeds the ultimate strength. Do not use it.")
    elif limit_mpa:
        yield from smooth_limit_warnings(results, limit_mpa)
