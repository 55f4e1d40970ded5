"""The function that plans each kind of table."""

from collections.abc import Callable

from testdata.exchange.storing.batches import plan_batches
from testdata.exchange.storing.fatigue import plan_tests
from testdata.exchange.storing.lots import plan_lots
from testdata.exchange.storing.plan import Plan
from testdata.exchange.storing.residual import plan_profiles, plan_readings

PLANNERS: dict[str, Callable[[Plan], None]] = {
    "tests": plan_tests,
    "profile": plan_profiles,
    "readings": plan_readings,
    "lots": plan_lots,
    "batches": plan_batches,
}
