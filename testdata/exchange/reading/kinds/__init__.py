"""The kinds of table that can be read, by name."""

from testdata.exchange.reading.kinds.batches import BATCHES
from testdata.exchange.reading.kinds.fatigue import TESTS
from testdata.exchange.reading.kinds.lots import LOTS
from testdata.exchange.reading.kinds.residual import PROFILE, READINGS

KINDS = {"tests": TESTS, "profile": PROFILE, "readings": READINGS, "lots": LOTS, "batches": BATCHES}
