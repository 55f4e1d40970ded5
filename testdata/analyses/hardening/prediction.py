"""The predicted gain and hardened limit of a part, with their uncertainty."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.hardening.calibration import Calibration, calibrate, given
from testdata.analyses.hardening.standing import gain_error
from testdata.analyses.hardening.verdict import Support, Verdict, verdict_on
from testdata.analyses.numbers import mpa, number
from testdata.analyses.outcome import Doubt, Formality, Missing, Value, attempt, need, value_of
from testdata.analyses.residual.relaxation import relaxation_doubts
from testdata.analyses.results import BatchResults
from testdata.analyses.signed import departure
from testdata.engineering.hardening import criterion
from testdata.engineering.hardening.calibration import Estimate, gain_deviation
from testdata.engineering.loading import LoadingClass

UNCERTAIN = 0.05
"""A reference limit is called uncertain if its standard error exceeds this share of it."""


@dataclass(frozen=True)
class Prediction:
    results: BatchResults
    loading_class: LoadingClass
    calibration: Calibration
    average_stress: Value
    gain: Estimate
    limit: Estimate | Missing
    verdict: Verdict
    cautions: tuple[str, ...]
    """About the records that the prediction rests on."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """All that speaks against the prediction."""
        if self.verdict.support is Support.WITHIN:
            return self.cautions
        return self.verdict.reasons + self.cautions

    @property
    def error_mpa(self) -> float | None:
        """The predicted gain less the measured one."""
        measured = value_of(self.results.gain)
        return None if measured is None else self.gain.value - measured

    @property
    def error_pct(self) -> float | None:
        """Relative to the measured gain, unless that has the other sign or may well be zero."""
        measured = value_of(self.results.gain) or 0
        if measured * self.gain.value < 0 or abs(measured) <= gain_error(self.results):
            return None
        return 100 * (self.gain.value / measured - 1)

    @property
    def measured_below_bound(self) -> bool:
        measured, bound = value_of(self.results.gain), self.gain.lower_bound
        return measured is not None and bound is not None and measured < bound


def predict(
    results: BatchResults, psi: float | None = None, calibration: Calibration | None = None
) -> Prediction:
    """With a given `psi` or `calibration`, or else calibrated on all batches but this one."""
    loading_class = need(results.loading_class)
    stress = need(results.average_stress)
    if psi is not None:
        calibration = given(results, psi)
    elif calibration is None:
        calibration = calibrate(results)
    gain = criterion.gain(calibration.psi, stress.value)
    fit = calibration.fit

    def estimate(value: float, further_error: float | None = None) -> Estimate:
        if fit is None:
            return Estimate(value)
        deviation = gain_deviation(fit, stress.value, stress.standard_error or 0.0)
        return Estimate.student(value, math.hypot(deviation, further_error or 0.0), fit.freedom)

    def hardened_limit() -> Estimate:
        reference = need(results.reference_limit)
        return estimate(criterion.hardened_limit(reference.value, gain), reference.standard_error)

    limit = attempt(hardened_limit)
    # Without an unhardened limit, the hardened one is still known to exceed the gain.
    at_least_mpa = limit.value if limit else gain
    verdict = verdict_on(results, calibration, at_least_mpa)
    cautions = (*stress.warnings, *_about_the_part(results), *calibration.cautions)
    if fit is None and verdict.support is not Support.WITHOUT:
        message = _("The scatter of ψ̄ = %s is not known, so there is no interval or lower bound.")
        advice = _("A signed-off pair of batches like this part would give both.")
        cautions += (f"{message % number(calibration.psi, 3)} {advice}",)
    return Prediction(
        results=results,
        loading_class=loading_class,
        calibration=calibration,
        average_stress=stress,
        gain=estimate(gain),
        limit=limit,
        verdict=verdict,
        cautions=tuple(each for each in dict.fromkeys(cautions) if each not in verdict.reasons),
    )


def _about_the_part(results: BatchResults) -> Iterator[str]:
    reference, lot = results.reference_limit, results.batch.lot
    if departed := departure(results):
        yield departed.doubt
    if results.reference and isinstance(results.reference_doubts, Missing):
        yield Doubt(results.batch, results.reference_doubts.message)
    if reference:
        yield from reference.warnings
    if reference and (reference.standard_error or 0) > UNCERTAIN * reference.value:
        assert reference.interval
        low, high = reference.interval
        # A standard error falls with the root of the number of tests.
        excess = (reference.standard_error or 0) / (UNCERTAIN * reference.value)
        tested = len(results.reference.tests) if results.reference else 0
        more = max(math.ceil(tested * (excess**2 - 1)), 2)
        message = _(
            "The unhardened limit is uncertain, from %(low)s to %(high)s MPa. More unhardened "
            "specimens would settle it: about %(more)d."
        )
        yield message % {"low": mpa(low), "high": mpa(high), "more": more}
    if need(results.average_stress).value > 0:
        yield _("The residual stress is tensile: it lowers the limit. Check its sign.")
    yield from relaxation_doubts(results)
    if lot and lot.approved_at is None:
        yield Formality(_("Lot %s is not approved.") % lot)
