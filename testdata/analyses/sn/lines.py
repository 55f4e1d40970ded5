"""A batch's straight S-N line in stress amplitudes."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.numbers import number
from testdata.analyses.outcome import Doubt, Missing, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.curves import fit_curve
from testdata.analyses.sn.limits import counted
from testdata.analyses.sn.pooling import criteria
from testdata.models import Batch, FatigueTest, Origin

LIFE_SCATTER = 3
"""Lives that differ from a line by more than this factor are unlikely to be ordinary scatter."""


@dataclass(frozen=True)
class PowerLine:
    """S = coefficient · N^exponent, down to the endurance limit if the line has a knee."""

    coefficient_mpa: float
    exponent: float
    origin: Origin
    cycles_range: tuple[float, float] | None = None
    """The lives between which a fitted line holds."""
    limit_mpa: float | None = None
    warnings: tuple[str, ...] = ()

    def stress_mpa(self, cycles: float) -> float:
        return max(self.coefficient_mpa * cycles**self.exponent, self.limit_mpa or 0)

    def cycles(self, stress_mpa: float) -> float:
        """On the sloping part or its extension. It stops at 10^±12, so that it cannot overflow."""
        lg_cycles = math.log10(stress_mpa / self.coefficient_mpa) / self.exponent
        return 10 ** min(max(lg_cycles, -12), 12)

    def covers(self, cycles: float) -> bool:
        return self.cycles_range is None or self.cycles_range[0] <= cycles <= self.cycles_range[1]


def reported_line(batch: Batch) -> PowerLine | None:
    if batch.reported_sn_intercept is None or batch.reported_sn_exponent is None:
        return None
    coefficient = 10**batch.reported_sn_intercept
    if batch.reported_sn_is_range:
        coefficient /= 2
    return PowerLine(coefficient, batch.reported_sn_exponent, Origin.REPORTED)


def line_of(results: BatchResults) -> PowerLine:
    """The reported line, or else the fitted one if the tests show its slope."""
    batch = results.batch
    if reported := reported_line(batch):
        return reported
    method = "" if batch.sn_method == Batch.SnMethod.RANDOM_FATIGUE_LIMIT else batch.sn_method
    curve = attempt(lambda: fit_curve(results, method))
    line = curve.line if curve else None
    if not curve or line is None or line.uncertainty is None or line.slope_is_lost:
        raise Missing("tests", _("Batch %s has no S-N line with a known slope.") % batch, batch)
    lives = curve.median(points=2).cycles.tolist()
    doubts = tuple(Doubt(batch, each) for each in curve.warnings)
    return PowerLine(*line.basquin, Origin.TESTS, (min(lives), max(lives)), line.limit_mpa, doubts)


def line_doubts(results: BatchResults) -> list[str]:
    """Warnings about a reported line that does not describe the batch's own fractures."""
    line = reported_line(results.batch)
    broken = [t for t in counted(results.tests) if t.outcome == FatigueTest.Outcome.FRACTURE]
    broken = [test for test in broken if test.cycles]
    if line is None or not broken:
        return []
    ratios = [line.cycles(t.stress_amplitude_mpa or 1) / (t.cycles or 1) for t in broken]
    doubts = []
    if FatigueTest.Criterion.CRACK in criteria(broken):
        message = _(
            "The tests count cycles to a small crack, while a reported line is taken to "
            "count them to fracture. The two are kept apart and never pooled."
        )
        doubts.append(message)
    if max(ratios) > LIFE_SCATTER:
        message = _("The measured lives are up to %s times shorter than the reported line gives.")
        doubts.append(message % number(max(ratios), 0))
    if 1 / min(ratios) > LIFE_SCATTER:
        message = _("The measured lives are up to %s times longer than the reported line gives.")
        doubts.append(message % number(1 / min(ratios), 0))
    return doubts
