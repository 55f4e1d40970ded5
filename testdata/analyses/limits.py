"""A batch's endurance limit from its own tests, and what two limits give together."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Missing, Value, attempt
from testdata.engineering.sn.compare import limit_gain, limit_ratio
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.results import Estimate, Limit
from testdata.engineering.sn.series import Series
from testdata.models import Batch, FatigueTest, Origin


def counted(tests: Sequence[FatigueTest]) -> list[FatigueTest]:
    """The tests that may enter a fit against stress."""
    return [test for test in tests if test.stress_amplitude_mpa and not test.left_out_because]


def series_of(tests: Sequence[FatigueTest]) -> Series:
    return Series.checked(
        [test.stress_amplitude_mpa or 0 for test in tests],
        [test.outcome == FatigueTest.Outcome.RUNOUT for test in tests],
        [test.cycles or 0 for test in tests],
    )


def limit_from_tests(batch: Batch, tests: Sequence[FatigueTest], method: str = "") -> Limit:
    if batch.control == Batch.Control.STRAIN:
        raise Missing("control", _("Strain-controlled tests give no endurance limit."))
    return endurance_limit(series_of(counted(tests)), method or None, batch.base_cycles)


def limit_of(batch: Batch, tests: Sequence[FatigueTest]) -> Value:
    """By the batch's stored method. Without one: from the tests, else as reported."""
    method, reported = batch.limit_method, batch.reported_limit_mpa
    if method != Batch.LimitMethod.REPORTED and (tests or method or reported is None):
        limit = attempt(lambda: limit_from_tests(batch, tests, method))
        if limit and limit.limit_mpa is not None:
            working = f"{Batch.LimitMethod(str(limit.method)).label}. {limit.reason}"
            estimate = Estimate(limit.limit_mpa, limit.interval_mpa, limit.notes)
            return _value(estimate, Origin.TESTS, working[0].upper() + working[1:])
        if method or reported is None:
            cause = limit.message if isinstance(limit, Missing) else " ".join(limit.notes)
            raise Missing("tests", cause, batch)
    if reported is None:
        raise Missing("reported_limit_mpa", _("No limit is reported. Enter it."), batch)
    return Value(reported, Origin.REPORTED)


def gain_between(limit: Value, reference: Value) -> Value:
    gain = limit_gain(_estimate(limit), _estimate(reference))
    return _value(gain, Origin.LIMITS, f"Δσ = {mpa(limit.value)} − {mpa(reference.value)}")


def ratio_between(smooth: Value, notched: Value) -> Value:
    ratio = limit_ratio(_estimate(smooth), _estimate(notched))
    return _value(ratio, Origin.LIMITS, f"Kf = {mpa(smooth.value)} / {mpa(notched.value)}")


def _estimate(value: Value) -> Estimate:
    return Estimate(value.value, value.interval)


def _value(estimate: Estimate, origin: Origin, working: str) -> Value:
    """Notes on an estimate without an interval only explain that, so they join the working."""
    if estimate.interval is None:
        return Value(estimate.value, origin, ". ".join([working, *estimate.notes]))
    return Value(
        estimate.value,
        origin,
        working,
        standard_error=estimate.standard_error,
        interval=estimate.interval,
        warnings=estimate.notes,
    )
