"""A batch's endurance limit, and its gain over its reference batch."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Missing, Value
from testdata.models import Batch, FatigueTest, Origin


def limit_of(batch: Batch, tests: Sequence[FatigueTest]) -> Value:
    if batch.reported_limit_mpa is None:
        raise Missing("reported_limit_mpa", _("No limit is reported."), batch)
    return Value(batch.reported_limit_mpa, Origin.REPORTED)


def gain_between(limit: Value, reference: Value) -> Value:
    working = f"Δσ = {mpa(limit.value)} − {mpa(reference.value)}"
    return Value(limit.value - reference.value, Origin.LIMITS, working)


def ratio_between(smooth: Value, notched: Value) -> Value:
    working = f"Kf = {mpa(smooth.value)} / {mpa(notched.value)}"
    return Value(smooth.value / notched.value, Origin.LIMITS, working)
