"""Which tests of a batch may be fitted together, and what is doubtful about doing so."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from testdata.analyses.numbers import mpa, number
from testdata.engineering.sn.base import AtBase, outcome_at_base
from testdata.models import Batch, FatigueTest

SAME_MEAN = 0.05
"""Mean stresses count as equal if they differ by at most this share of the peak stress."""
RESPONSE_MEAN = 0.2
"""Under strain control the mean stress is the metal's response, and may stray by this share."""


@dataclass(frozen=True)
class Use:
    """Whether a fit used a test. The remark says how, or why not."""

    counted: bool
    remark: str = ""


def planned_mean(batch: Batch, amplitude_mpa: float) -> float | None:
    """The mean stress that the batch's cycle has at this amplitude, or None if it is unknown."""
    return batch.cycle.at(amplitude_mpa).mean_mpa


def left_out_because(test: FatigueTest) -> str:
    """Why a test stays out of every fit against stress; empty if it may count."""
    if reason := test.left_out_because:
        return reason
    if _has_other_mean(test):
        return _("another mean stress: %s MPa") % mpa(test.mean_stress_mpa)
    return "" if test.stress_amplitude_mpa else _("no stress amplitude")


def at_base(test: FatigueTest) -> AtBase:
    """The outcome of a valid test at the base of its batch."""
    runout = test.outcome == FatigueTest.Outcome.RUNOUT
    return outcome_at_base(runout, test.cycles, test.specimen.batch.base_cycles)


def pooling_doubts(batch: Batch, tests: Sequence[FatigueTest]) -> list[str]:
    """Warnings about fitting these tests together. Pass them all, also those left out."""
    doubts = []
    if strays := sum(_has_other_mean(test) for test in tests if not test.left_out_because):
        message = _(
            "Tests whose mean stress is not that of the batch's loading are left out (%d). "
            "Move them to a batch of their own, or correct the loading."
        )
        doubts.append(message % strays)
    pooled = [test for test in tests if not left_out_because(test)]
    held_strain = batch.control == Batch.Control.STRAIN
    if planned_mean(batch, 1) is None and not held_strain and _mixed_means(pooled):
        message = _(
            "Tests at different mean stresses are pooled, so the result holds for none of "
            "them. Give the batch its stress ratio or mean stress, or split it."
        )
        doubts.append(message)
    origins = [test.fracture_origin for test in pooled]
    if outside := origins.count(FatigueTest.FractureOrigin.OUTSIDE_GAUGE):
        message = _(
            "Fractures outside the gauge length are counted (%d), though the stated stress did "
            "not act where they broke. Exclude them, or mark them invalid."
        )
        doubts.append(message % outside)
    return doubts + criterion_doubts(pooled)


def criteria(tests: Sequence[FatigueTest]) -> list[FatigueTest.Criterion]:
    """The stated criteria by which these tests were called fractures."""
    stated = {t.failure_criterion for t in tests if t.outcome == FatigueTest.Outcome.FRACTURE}
    return [criterion for criterion in FatigueTest.Criterion if criterion in stated]


def criterion_doubts(tests: Sequence[FatigueTest]) -> list[str]:
    used = [str(criterion.label) for criterion in criteria(tests)]
    drops = {t.load_drop_pct for t in tests if t.outcome == FatigueTest.Outcome.FRACTURE}
    stated_drops = sorted(drop for drop in drops if drop is not None)
    if len(used) < 2 and len(stated_drops) > 1:
        message = _("The lives end at different drops in load (%s per cent). Use one for all.")
        return [message % "; ".join(f"{drop:g}" for drop in stated_drops)]
    if len(used) < 2:
        return []
    message = _(
        "Lives to different failure criteria are pooled (%s), and they can differ many times "
        "over. Exclude the tests of all criteria but one."
    )
    return [message % "; ".join(used)]


def base_doubts(batch: Batch, tests: Sequence[FatigueTest]) -> list[str]:
    """Without a base, nothing says at which life the limit holds."""
    stops = {t.cycles for t in tests if t.cycles and t.outcome == FatigueTest.Outcome.RUNOUT}
    if batch.base_cycles or len(stops) < 2:
        return []
    message = _(
        "The batch has no run-out limit, and its run-outs were stopped between "
        "%(least)s and %(most)s cycles. All count alike. Enter the run-out limit."
    )
    return [message % {"least": number(min(stops), 0), "most": number(max(stops), 0)}]


def _has_other_mean(test: FatigueTest) -> bool:
    amplitude, mean = test.stress_amplitude_mpa, test.mean_stress_mpa
    if amplitude is None or mean is None:
        return False
    batch = test.specimen.batch
    planned = planned_mean(batch, amplitude)
    if planned is None:
        return False
    if batch.control == Batch.Control.STRAIN:
        return abs(mean - planned) > RESPONSE_MEAN * amplitude
    return not _same_mean(amplitude, mean, planned)


def _mixed_means(tests: Sequence[FatigueTest]) -> bool:
    """Whether the stated means keep neither one value nor one stress ratio."""
    loads = [
        (test.stress_amplitude_mpa, test.mean_stress_mpa)
        for test in tests
        if test.stress_amplitude_mpa and test.mean_stress_mpa is not None
    ]
    if not loads:
        return False
    first_amplitude, first_mean = loads[0]
    return not (
        all(_same_mean(a, mean, first_mean) for a, mean in loads)
        or all(_same_mean(a, mean, first_mean * a / first_amplitude) for a, mean in loads)
    )


def _same_mean(amplitude_mpa: float, mean_mpa: float, planned_mpa: float) -> bool:
    return abs(mean_mpa - planned_mpa) <= SAME_MEAN * (amplitude_mpa + abs(planned_mpa))
