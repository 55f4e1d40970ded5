"""A batch's endurance limit from its own tests, and what two limits give together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from django.utils.text import capfirst
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Doubt, Missing, Value, attempt
from testdata.analyses.sn.pooling import base_doubts, left_out_because, pooling_doubts
from testdata.engineering.i18n import symbols
from testdata.engineering.sn.compare import limit_gain, limit_ratio
from testdata.engineering.sn.levels import common_levels
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.random_limit import RandomLimitFit, fit_random_limit
from testdata.engineering.sn.results import Estimate, Limit, LimitMethod
from testdata.engineering.sn.series import Series
from testdata.models import Batch, FatigueTest, Origin


@dataclass(frozen=True)
class LimitValue(Value):
    unlimited_life: bool = False
    """Whether it is the curve's asymptote, and not the strength at the base."""


def counted(tests: Sequence[FatigueTest]) -> list[FatigueTest]:
    """The tests that may enter a fit against stress."""
    return [test for test in tests if not left_out_because(test)]


def set_by_load(tests: Sequence[FatigueTest]) -> bool:
    return any(test.force_amplitude_n or test.moment_amplitude_nm for test in tests)


def levels_of(tests: Sequence[FatigueTest]) -> list[float]:
    """The amplitude at which each test enters the fits. Those set by load share common levels."""
    stresses = [test.stress_amplitude_mpa or 0 for test in tests]
    if not set_by_load(tests):
        return stresses
    batch = tests[0].specimen.batch
    return common_levels(stresses, batch.first_amplitude_mpa, batch.step_amplitude_mpa)


def series_of(tests: Sequence[FatigueTest]) -> Series:
    runouts = [test.outcome == FatigueTest.Outcome.RUNOUT for test in tests]
    series = Series.checked(levels_of(tests), runouts, [test.cycles or 1 for test in tests])
    return series.without_lives([not test.cycles for test in tests])


def counted_series(batch: Batch, tests: Sequence[FatigueTest]) -> Series:
    if usable := counted(tests):
        return series_of(usable)
    if not tests:
        raise Missing("tests", _("There are no tests yet. Record some."), batch)
    reasons = "; ".join(dict.fromkeys(map(left_out_because, tests[:3])))
    raise Missing("tests", _("None of the tests counts (%s).") % reasons, batch)


def random_limit_of(series: Series) -> RandomLimitFit:
    """The fit is cached, because it is slow and serves both the curve and the limit."""
    columns = series.stress_mpa, series.runout, series.lives
    return _random_limit(get_language(), *(tuple(column.tolist()) for column in columns))


@lru_cache(maxsize=64)
def _random_limit(language_of_notes: str, *columns: tuple[float, ...]) -> RandomLimitFit:
    return fit_random_limit(Series.checked(*columns))


def limit_from_tests(batch: Batch, tests: Sequence[FatigueTest]) -> Limit:
    """What the tests give by the batch's method, also for a batch that uses a reported limit."""
    if batch.control == Batch.Control.STRAIN:
        raise Missing("control", _("Strain-controlled tests give no endurance limit."))
    series = counted_series(batch, tests)
    method = batch.limit_method
    if method == LimitMethod.RANDOM_FATIGUE_LIMIT:
        return random_limit_of(series).limit
    if method == Batch.LimitMethod.REPORTED:
        method = ""  # The tests are still evaluated, by the method that suits them.
    return endurance_limit(series, method or None, batch.base_cycles)


def limit_of(batch: Batch, tests: Sequence[FatigueTest]) -> LimitValue:
    """The limit by the batch's method. By default the tests come before a reported limit."""
    method = batch.limit_method
    reported = batch.reported_limit_mpa
    fit = attempt(lambda: limit_from_tests(batch, tests))
    doubts = []
    if fit and reported:
        doubts = _against_reported(reported, fit)
    if method != Batch.LimitMethod.REPORTED:
        if fit and fit.limit_mpa is not None:
            doubts += pooling_doubts(batch, tests) + base_doubts(batch, counted(tests))
            return LimitValue(
                fit.limit_mpa,
                Origin.TESTS,
                f"{capfirst(Batch.LimitMethod(str(fit.method)).label)}. {fit.reason}".strip(),
                standard_error=fit.standard_error_mpa,
                interval=fit.interval_mpa,
                warnings=(*(Doubt(batch, each) for each in doubts), *fit.notes),
                unlimited_life=fit.method is LimitMethod.RANDOM_FATIGUE_LIMIT,
            )
        if method or (tests and reported is None):
            cause = fit.message if isinstance(fit, Missing) else " ".join(fit.notes)
            raise Missing("tests", cause, batch)
    if reported is None and not method:
        raise Missing("tests", _("There are neither tests nor a reported limit."), batch)
    if reported is None:
        raise Missing("reported_limit_mpa", _("No limit is reported. Enter it."), batch)
    return LimitValue(
        reported, Origin.REPORTED, warnings=tuple(Doubt(batch, each) for each in doubts)
    )


def gain_between(limit: Value, reference: Value) -> Value:
    gain = limit_gain(_estimate(limit), _estimate(reference))
    return _built_on(gain, f"Δσ = {mpa(limit.value)} − {mpa(reference.value)}", limit, reference)


def ratio_between(smooth: Value, notched: Value) -> Value:
    ratio = limit_ratio(_estimate(smooth), _estimate(notched))
    return _built_on(
        ratio, symbols(f"Kf = {mpa(smooth.value)} / {mpa(notched.value)}"), smooth, notched
    )


def _against_reported(reported_mpa: float, fit: Limit) -> list[str]:
    """Warns if the reported limit is outside the tests' interval, or else their bracket."""
    low, high = fit.interval_mpa or fit.bracket_mpa
    below = low is not None and reported_mpa < low
    above = high is not None and reported_mpa > high
    if not (below or above):
        return []
    if fit.interval_mpa:
        message = _(
            "The tests contradict the reported limit of %(reported)s MPa: their 95 %% interval "
            "runs from %(low)s to %(high)s MPa."
        )
    elif above:
        message = _(
            "The tests speak against the reported limit of %(reported)s MPa: every specimen "
            "failed from %(high)s MPa up. Check that both count the same event as failure."
        )
    else:
        message = _(
            "The tests speak against the reported limit of %(reported)s MPa: no specimen "
            "failed up to %(low)s MPa."
        )
    return [message % {"reported": mpa(reported_mpa), "low": mpa(low), "high": mpa(high)}]


def _estimate(value: Value) -> Estimate:
    return Estimate(value.value, value.interval)


def _built_on(estimate: Estimate, working: str, *values: Value) -> Value:
    """A result of two limits. A note on why it has no interval is working, not a warning."""
    limits = [value for value in values if isinstance(value, LimitValue)]
    warnings: list[str] = [doubt for value in values for doubt in value.doubts]
    if len({limit.unlimited_life for limit in limits}) > 1:
        message = _(
            "One limit is for unlimited life and the other for the run-out limit, which "
            "biases this result. Evaluate both batches alike."
        )
        warnings.append(message)
    if estimate.interval is None:
        working = ". ".join([working, *estimate.notes])
    else:
        warnings += estimate.notes
    return Value(
        estimate.value,
        Origin.LIMITS,
        working,
        standard_error=estimate.standard_error,
        interval=estimate.interval,
        warnings=tuple(warnings),
    )
