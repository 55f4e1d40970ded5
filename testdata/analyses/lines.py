"""A batch's straight S-N line in stress amplitudes."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.outcome import Missing
from testdata.analyses.results import BatchResults
from testdata.models import Batch, Origin


@dataclass(frozen=True)
class PowerLine:
    """S = coefficient · N^exponent."""

    coefficient_mpa: float
    exponent: float
    origin: Origin

    def stress_mpa(self, cycles: float) -> float:
        return self.coefficient_mpa * cycles**self.exponent


def reported_line(batch: Batch) -> PowerLine | None:
    if batch.reported_sn_intercept is None or batch.reported_sn_exponent is None:
        return None
    coefficient = 10**batch.reported_sn_intercept / (2 if batch.reported_sn_is_range else 1)
    return PowerLine(coefficient, batch.reported_sn_exponent, Origin.REPORTED)


def line_of(results: BatchResults) -> PowerLine:
    if (line := reported_line(results.batch)) is None:
        raise Missing("tests", _("Batch %s has no S-N line.") % results.batch, results.batch)
    return line
