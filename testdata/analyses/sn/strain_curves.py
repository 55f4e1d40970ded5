"""Life against strain, for a batch whose tests held the strain. It needs no stresses."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.pooling import criterion_doubts
from testdata.engineering.sn.line import SnLine
from testdata.engineering.strain.line import strain_line
from testdata.models import Batch, FatigueTest


@dataclass(frozen=True)
class StrainCurve:
    tests: list[FatigueTest]
    """Every test that has a strain and a life, whether it counts or not."""
    fitted: list[FatigueTest]
    line: SnLine | Missing
    """lg N = intercept + slope · lg ε."""
    warnings: tuple[str, ...]


def strain_curve_of(results: BatchResults) -> StrainCurve | None:
    """None unless the batch is strain-controlled, or has tests that give only a strain."""
    tests = [test for test in results.tests if test.strain_amplitude and test.cycles]
    controlled = results.batch.control == Batch.Control.STRAIN
    if not any(controlled or not test.stress_amplitude_mpa for test in tests):
        return None
    valid = [test for test in tests if not test.left_out_because]
    broken = [test for test in valid if test.outcome == FatigueTest.Outcome.FRACTURE]
    strain = np.array([test.strain_amplitude for test in broken])
    line = attempt(lambda: strain_line(strain, np.array([test.cycles for test in broken])))
    warnings = criterion_doubts(broken)
    if not line:
        return StrainCurve(tests, [], line, tuple(warnings))
    warnings += line.notes
    if runouts := len(valid) - len(broken):
        message = _("Run-outs are left out (%d), which understates the life at low strain.")
        warnings.append(message % runouts)
    return StrainCurve(tests, broken, line, tuple(warnings))
