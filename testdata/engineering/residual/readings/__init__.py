"""From the raw readings of a measurement to a stress profile."""

from testdata.engineering.residual.readings.kinds import Kind, Quantity, reading_kinds
from testdata.engineering.residual.readings.reduction import Reduction, reduce_readings

__all__ = ["Kind", "Quantity", "Reduction", "reading_kinds", "reduce_readings"]
