"""The depth of the non-propagating cracks in a batch's run-outs."""

from collections.abc import Sequence
from statistics import fmean

from django.utils.translation import gettext as _

from testdata.analyses.outcome import Doubt, Missing, Value
from testdata.analyses.sn.pooling import at_base, left_out_because
from testdata.engineering.sn.base import AtBase
from testdata.models import Batch, FatigueTest, Origin


def crack_depth_of(batch: Batch, tests: Sequence[FatigueTest]) -> Value:
    """The mean over the run-outs that count, or else the reported depth.

    The crack is seen only once the specimen is broken open, so its depth may be recorded on a
    re-test. Each specimen counts once, with its last valid measurement.
    """
    depths = {
        test.specimen_id: test.crack_depth_mm
        for test in sorted(tests, key=lambda test: test.run)
        if test.crack_depth_mm
        and test.outcome != test.Outcome.INVALID
        and not test.exclusion_reason
    }
    runouts = [
        test
        for test in tests
        if test.specimen_id in depths
        and test.outcome == test.Outcome.RUNOUT
        and not left_out_because(test)
    ]
    if not runouts:
        if batch.reported_crack_depth_mm is None:
            raise Missing("reported_crack_depth_mm", _("No crack depth is recorded."), batch)
        return Value(batch.reported_crack_depth_mm, Origin.CRACK)
    warnings = []
    if early := sum(at_base(test) is AtBase.STOPPED_EARLY for test in runouts):
        message = _(
            "Cracks of run-outs stopped before the run-out limit (%d) may still have been growing."
        )
        warnings.append(Doubt(batch, message % early))
    mean = fmean(depths[test.specimen_id] for test in runouts)
    working = _("Mean of the cracks: n = %d.") % len(runouts)
    return Value(mean, Origin.CRACK, working, warnings=tuple(warnings))
