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
from testdata.analyses.hardening.standing import uses_model
from testdata.analyses.hardening.verdict import (
    HIGHEST_PSI,
    MOST_HELD,
    Support,
    roller_misses,
    scope_text,
)
from testdata.analyses.notch.factors import smooth_limit_warnings
from testdata.analyses.numbers import mpa, number
from testdata.analyses.outcome import Missing, Value, attempt, need, value_of
from testdata.engineering.hardening.calibration import PsiMethod
from testdata.engineering.sn.results import ONE_SIDED_Z
from testdata.models import Batch


@dataclass(frozen=True)
class Credit:
    """The gain that is counted on, which is negative for a loss."""

    gain_mpa: float
    basis: Basis
    reason: str
    predicted_mpa: float | None = None
    """The larger gain that tests might confirm."""
    wants_tests: bool = False


def credit_for(part: Part, start: Start, prediction: Prediction | Missing) -> Credit:
    """What is added to the bound of the unhardened limit, and why."""
    results = part.results
    given = part.duty.gain_lower_bound_mpa
    if start.hardened:
        return Credit(0, Basis.MEASURED, _("The batch's own limit holds its gain already."))
    if not results.measurements:
        return _without_stress(part) if given is None else _given(given)
    stress = results.average_stress
    if isinstance(stress, Missing):
        if _compressed_beyond_the_criterion(part):
            reason = _("No gain is credited, because the criterion does not hold for this part.")
            return Credit(0, Basis.NONE, reason, wants_tests=True)
        message = _("The residual stress may be tensile, so it cannot be ignored. %s")
        raise Missing(stress.field, message % stress.message, stress.record)
    if loss := _loss(stress, prediction):
        return loss
    if given is not None:
        return _given(given)
    if part.batch.left_out_reason:
        reason = _("No gain is credited, because a curator has left this batch out.")
        return Credit(0, Basis.NONE, reason)
    if not prediction:
        reason = _("No gain is credited, because no ψ̄ is known for this part.")
        return Credit(0, Basis.NONE, reason, wants_tests=stress.value < 0)
    return _gain(part, start, prediction)


def tests_wanted(part: Part) -> str:
    """What would earn a part its gain."""
    own = _("To earn the gain, test this part hardened: its own limit then counts in full.")
    loading_class = part.results.loading_class
    if not loading_class:
        return own
    others = _(
        "Or sign off hardened batches like it (%(class)s; %(scope)s), each with its residual "
        "stress and an unhardened reference batch. The first such pair counts already."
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
    """The larger of two losses: a bound that is below zero, and that by residual tension.

    The second needs no evidence for ψ̄. Without that evidence it takes a ψ̄ on the high side.
    """
    bound_mpa = None
    psi = HIGHEST_PSI
    if prediction:
        bound_mpa = _bound_mpa(prediction)
        psi = max(psi, prediction.calibration.psi)
    error_mpa = stress.standard_error or 0
    tension_mpa = max(stress.value + ONE_SIDED_Z * error_mpa, 0)
    within = prediction and prediction.verdict.support is Support.WITHIN
    if within and bound_mpa is not None and stress.value <= 0:
        tension_mpa = 0  # The bound holds the error of σ̄ already.
    by_tension_mpa = -psi * tension_mpa
    if bound_mpa is not None and bound_mpa < by_tension_mpa:
        reason = _("The gain's lower bound is a loss, and a loss counts in full.")
        return Credit(bound_mpa, Basis.CALIBRATED, reason)
    if tension_mpa > 0:
        reason = _(
            "Residual tension of up to %(stress)s MPa lowers the limit. ψ̄ has been measured in "
            "compression, so the loss takes a high value, ψ̄ = %(psi)s."
        )
        words = {"stress": mpa(tension_mpa), "psi": number(psi, 2)}
        return Credit(by_tension_mpa, Basis.ESTIMATED, reason % words)
    return None


def _bound_mpa(prediction: Prediction) -> float | None:
    """The gain's lower bound.

    From one or two pairs it may fall below zero merely by the scatter that is assumed. That is
    no evidence of a loss, and must not leave a lab worse off than before its first tests.
    """
    bound_mpa = prediction.gain.lower_bound
    from_pairs = prediction.calibration.method is PsiMethod.PAIRS
    if bound_mpa is not None and from_pairs and prediction.gain.value > 0:
        return max(bound_mpa, 0)
    return bound_mpa


def _gain(part: Part, start: Start, prediction: Prediction) -> Credit:
    predicted_mpa = prediction.gain.value
    if _beyond_the_metal(part, start.median.amplitude_mpa + predicted_mpa):
        reason = _("No gain is credited: the stress or the limit is more than this metal allows.")
        return Credit(0, Basis.NONE, reason, wants_tests=True)
    share, reason = _share_of_the_bound(part, prediction)
    held_share = need(part.results.root).held_share
    if held_share > MOST_HELD and share > 1 - held_share:
        share = 1 - held_share
        reason = _("Only the gain from the measured part of the profile is credited.")
    bound_mpa = _bound_mpa(prediction) or 0
    if share * bound_mpa > most_gain(part, start):
        capped = _("It is cut to what undoes the notch, since the part would then break beside it.")
        return Credit(most_gain(part, start), Basis.CALIBRATED, f"{reason} {capped}")
    basis = Basis.CALIBRATED if share else Basis.NONE
    tests_could_add = share < 1 or prediction.calibration.method is PsiMethod.PAIRS
    if tests_could_add and predicted_mpa > 0:
        return Credit(share * bound_mpa, basis, reason, predicted_mpa, wants_tests=True)
    return Credit(share * bound_mpa, basis, reason)


def _share_of_the_bound(part: Part, prediction: Prediction) -> tuple[float, str]:
    """How much of the bound counts, and why."""
    support = prediction.verdict.support
    if roller_misses(part.results):
        return 0, _("No gain is credited, because the roller cannot touch the root.")
    if support is Support.WITHOUT or not in_air(part.batch):
        return 0, _("No gain is credited, because the prediction has no evidence.")
    if prediction.gain.lower_bound is None:
        return 0, _(
            "No gain is credited. Only a gain's lower bound counts, and this one has none: "
            "ψ̄ is a published value, not one calibrated on such parts."
        )
    # A ψ̄ that was measured with the same model holds the model's error already.
    if uses_model(part.results) and not prediction.calibration.modelled:
        return 0, _(
            "No gain is credited, because σ̄ rests on a stress model that no measurement has "
            "confirmed, and no signed-off batch has tested it on such a notch."
        )
    if support is Support.EXTRAPOLATED or any(stress_doubts(part)):
        return 0.5, _(
            "Half of the gain's lower bound is credited, because nothing has tested the bound on "
            "such a part. The half is a rule of caution, not a statistic."
        )
    return 1, _("The gain's lower bound is credited, not the predicted gain.")


def most_gain(part: Part, start: Start) -> float:
    """The gain that undoes the notch. With more, the part would break beside it."""
    kt = part.results.kt
    return (kt.value - 1) * start.bound.amplitude_mpa if kt else math.inf


def stress_doubts(part: Part) -> Iterator[str]:
    """Why a part may gain less from its σ̄ than the batches behind ψ̄ did."""
    if (value_of(part.results.surface_stress) or 0) > 0:
        yield _(
            "The surface of the notch is in tension, so a crack starts there sooner. Check the "
            "profile's first points."
        )
    if part.yield_mpa and -(value_of(part.results.average_stress) or 0) > part.yield_mpa:
        yield _(
            "σ̄ is larger than the yield strength, so it may not last under load. Measure it again "
            "after cycling."
        )


def _beyond_the_metal(part: Part, limit_mpa: float) -> bool:
    """The verdict calls such a gain extrapolated, but none of it may be credited."""
    compression_mpa = -need(part.results.average_stress).value
    return bool(
        part.results.strength_doubts
        or (part.ultimate_mpa and max(limit_mpa, compression_mpa) > part.ultimate_mpa)
        or smooth_limit_warnings(part.results, limit_mpa)
    )
