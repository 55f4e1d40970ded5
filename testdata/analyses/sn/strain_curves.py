"""Life against strain, for a batch whose tests held the strain. It needs no stresses."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.pooling import criterion_doubts
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.results import Trace
from testdata.engineering.strain.line import bends_as_usual, bent_curve, strain_line
from testdata.models import Batch, FatigueTest


@dataclass(frozen=True)
class StrainCurve:
    tests: list[FatigueTest]
    """Every test that has a strain and a life, whether it counts or not."""
    fitted: list[FatigueTest]
    line: SnLine | Missing
    """lg N = intercept + slope · lg ε."""
    warnings: tuple[str, ...]
    bent: Trace | None = None
    """The median curve, if the tests bend away from the line as strain-life data usually do."""

    def strain_at(self, cycles: float) -> float | None:
        """The amplitude on the median curve, if this life lies within the tested range."""
        if not self.line or self.line.slope_is_lost:
            return None
        median = self.bent or self.line.traces(points=2)["p50"]
        order = np.argsort(median.cycles)
        lives, strains = np.log([median.cycles[order], median.stress_mpa[order]])
        if not lives[0] <= np.log(cycles) <= lives[-1]:
            return None
        return float(np.exp(np.interp(np.log(cycles), lives, strains)))


def strain_curve_of(results: BatchResults) -> StrainCurve | None:
    """None unless the batch is strain-controlled, or has tests that give only a strain."""
    tests = [test for test in results.tests if test.strain_amplitude and test.cycles]
    controlled = results.batch.control == Batch.Control.STRAIN
    if not any(controlled or not test.stress_amplitude_mpa for test in tests):
        return None
    valid = [test for test in tests if not test.left_out_because]
    broken = [test for test in valid if test.outcome == FatigueTest.Outcome.FRACTURE]
    strain = np.array([test.strain_amplitude for test in broken])
    cycles = np.array([test.cycles for test in broken])
    line = attempt(lambda: strain_line(strain, cycles))
    warnings = criterion_doubts(broken)
    if not line:
        return StrainCurve(tests, [], line, tuple(warnings))
    warnings += line.notes
    if runouts := len(valid) - len(broken):
        message = _("Run-outs are left out (%d), which understates the life at low strain.")
        warnings.append(message % runouts)
    bent = None
    if not line.slope_is_lost and bends_as_usual(strain, cycles):
        bent = bent_curve(strain, cycles)
    return StrainCurve(tests, broken, line, tuple(warnings), bent)
