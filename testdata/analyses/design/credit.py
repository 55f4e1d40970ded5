"""How much of a predicted gain an allowable stress may count on. A loss always counts in full."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.comparable import in_air
from testdata.analyses.design.part import Part
from testdata.analyses.design.start import Start
from testdata.analyses.design.steps import Basis
from testdata.analyses.hardening.prediction import Prediction
from testdata.analyses.hardening.verdict import MOST_HELD, Support, scope_text
from testdata.analyses.notch.factors import smooth_limit_warnings
from testdata.analyses.numbers import mpa, number
from testdata.analyses.outcome import Missing, Value, attempt, need, value_of
from testdata.engineering.hardening.published import kt_rule
from testdata.engineering.sn.results import ONE_SIDED_Z
from testdata.models import Batch

TENSION_PSI = kt_rule(1.0)
"""The most that the published rule gives, and more than any published batch shows."""


@dataclass(frozen=True)
class Credit:
    gain_mpa: float
    basis: Basis
    reason: str
    predicted_mpa: float | None = None
    """The larger gain that tests might confirm."""
    wants_tests: bool = False


def credit_for(part: Part, start: Start, prediction: Prediction | Missing) -> Credit:
    results, given = part.results, part.duty.gain_lower_bound_mpa
    if start.hardened:
        return Credit(0, Basis.MEASURED, _("The batch's own limit holds its gain already."))
    if not results.measurements:
        return _without_stress(part) if given is None else _given(given)
    if isinstance(stress := results.average_stress, Missing):
        if _compressed_beyond_the_criterion(part):
            reason = _("No gain is credited, because the criterion does not hold for this part.")
            return Credit(0, Basis.NONE, reason, wants_tests=True)
        message = _("The residual stress may be tensile, so it cannot be ignored. %s")
        raise Missing(stress.field, message % stress.message, stress.record)
    if loss := _loss(stress, prediction):
        return loss
    if given is not None:
        return _given(given)
    if not prediction:
        reason = _("No gain is credited, because no ψ̄ is known for this part.")
        return Credit(0, Basis.NONE, reason, wants_tests=stress.value < 0)
    return _gain(part, start, prediction)


def tests_wanted(part: Part) -> str:
    """What would earn a part its gain."""
    own = _("To earn the gain, test this part hardened: its own limit then counts in full.")
    if not (loading_class := part.results.loading_class):
        return own
    others = _(
        "Or sign off 3 hardened batches like it (%(class)s; %(scope)s), each with its residual "
        "stress and an unhardened reference batch."
    )
    words = {"class": loading_class, "scope": scope_text(part.results.scope)}
    return f"{own} {others % words}"


def _given(gain_mpa: float) -> Credit:
    return Credit(gain_mpa, Basis.GIVEN, _("The gain's lower bound is your own."))


def _without_stress(part: Part) -> Credit:
    if not part.results.hardened:
        return Credit(0, Basis.NONE, _("No residual stress is given, so none is assumed."))
    reason = _(
        "No gain is credited, because no residual stress is recorded. Measure it: a treatment can "
        "also leave tension at the notch, which would lower this answer."
    )
    return Credit(0, Basis.NONE, reason)


def _compressed_beyond_the_criterion(part: Part) -> bool:
    """A smooth or flat part has no σ̄, but a treated surface in compression does it no harm."""
    results = part.results
    if not results.shape or results.loading_class or results.measurement is None:
        return False
    profile = attempt(results.measurement.measured_profile) or None
    treated = not part.notched or part.batch.notch_made == Batch.NotchMade.BEFORE
    return treated and profile is not None and profile.surface_stress_mpa < 0


def _loss(stress: Value, prediction: Prediction | Missing) -> Credit | None:
    """Needs no evidence for ψ̄. Without that evidence it takes a ψ̄ on the high side."""
    bound = prediction.gain.lower_bound if prediction else None
    within = prediction and prediction.verdict.support is Support.WITHIN
    tension = max(stress.value + ONE_SIDED_Z * (stress.standard_error or 0), 0)
    psi = max(TENSION_PSI, prediction.calibration.psi if prediction else 0)
    assumed = 0 if within and bound is not None and stress.value <= 0 else -psi * tension
    if bound is not None and bound < assumed:
        reason = _("The gain's lower bound is a loss, and a loss counts in full.")
        return Credit(bound, Basis.CALIBRATED, reason)
    if assumed < 0:
        reason = _(
            "Residual tension of up to %(stress)s MPa lowers the limit. ψ̄ has been measured in "
            "compression, so the loss takes a high value, ψ̄ = %(psi)s."
        )
        words = {"stress": mpa(tension), "psi": number(psi, 2)}
        return Credit(assumed, Basis.ESTIMATED, reason % words)
    return None


def _gain(part: Part, start: Start, prediction: Prediction) -> Credit:
    """One doubt about the bound halves it, and two leave nothing."""
    gain, support = prediction.gain, prediction.verdict.support
    if _beyond_the_metal(part, start.median.amplitude_mpa + gain.value):
        reason = _("No gain is credited: the stress or the limit is more than this metal allows.")
        return Credit(0, Basis.NONE, reason, wants_tests=True)
    root = need(part.results.root)
    unconfirmed = bool(root.steps and root.steps.unconfirmed)
    extrapolated = support is Support.EXTRAPOLATED or any(stress_doubts(part))
    if support is Support.WITHOUT or not in_air(part.batch):
        share, reason = 0.0, _("No gain is credited, because the prediction has no evidence.")
    elif gain.lower_bound is None:
        share = 0.0
        reason = _(
            "No gain is credited. Only a gain's lower bound counts, and this one has none: "
            "ψ̄ is a published value, not one calibrated on such parts."
        )
    elif extrapolated and unconfirmed:
        share = 0.0
        reason = _(
            "No gain is credited: the bound is extrapolated, and it rests on a stress model that "
            "no measurement has confirmed. Either doubt alone would halve it."
        )
    elif extrapolated:
        share = 0.5
        reason = _(
            "Half of the gain's lower bound is credited, because nothing has tested the bound on "
            "such a part. The half is a rule of caution, not a statistic."
        )
    elif unconfirmed:
        share = 0.5
        reason = _(
            "Half of the gain's lower bound is credited, because no measurement has confirmed the "
            "stress model. A profile measured at the root would earn the rest."
        )
    else:
        share, reason = 1.0, _("The gain's lower bound is credited, not the predicted gain.")
    if root.held_share > MOST_HELD and share > 1 - root.held_share:
        share = 1 - root.held_share
        reason = _("Only the gain from the measured part of the profile is credited.")
    credited = share * (gain.lower_bound or 0)
    if credited > (most := most_gain(part, start)):
        capped = _("It is cut to what undoes the notch, since the part would then break beside it.")
        return Credit(most, Basis.CALIBRATED, f"{reason} {capped}")
    more = share < 1 and gain.value > 0
    basis = Basis.CALIBRATED if share else Basis.NONE
    return Credit(credited, basis, reason, gain.value if more else None, more)


def most_gain(part: Part, start: Start) -> float:
    """The gain that undoes the notch. With more, the part would break beside it."""
    kt = part.results.kt
    return (kt.value - 1) * start.bound.amplitude_mpa if kt else math.inf


def stress_doubts(part: Part) -> Iterator[str]:
    """Why a part may gain less from its σ̄ than the batches behind ψ̄ did."""
    if (value_of(part.results.surface_stress) or 0) > 0:
        yield _("The surface of the notch is in tension, so a crack starts there sooner.")
    if part.yield_mpa and -(value_of(part.results.average_stress) or 0) > part.yield_mpa:
        yield _("σ̄ is larger than the yield strength, so it may not last under load.")


def _beyond_the_metal(part: Part, limit_mpa: float) -> bool:
    """The verdict calls such a gain extrapolated, but none of it may be credited."""
    compression_mpa = -need(part.results.average_stress).value
    return bool(
        part.results.strength_doubts
        or (part.ultimate_mpa and max(limit_mpa, compression_mpa) > part.ultimate_mpa)
        or smooth_limit_warnings(part.results, limit_mpa)
    )
