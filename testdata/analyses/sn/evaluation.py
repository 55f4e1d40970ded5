"""A batch's curve and limit together, with what became of every test."""

from copy import copy
from dataclasses import dataclass
from itertools import groupby

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.outcome import Missing, outcome, worded_for
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.curves import Curve, curve_of
from testdata.analyses.sn.limits import counted, levels_of, limit_from_tests, set_by_load
from testdata.analyses.sn.plausibility import peak_doubts
from testdata.analyses.sn.pooling import Use, at_base, left_out_because, pooling_doubts
from testdata.analyses.sn.strain_curves import StrainCurve, strain_curve_of
from testdata.engineering.sn.base import AtBase
from testdata.engineering.sn.results import Limit, LimitMethod
from testdata.models import Batch, FatigueTest, Origin


@dataclass(frozen=True)
class Level:
    stress_mpa: float
    fractures: int
    runouts: int
    in_limit: bool


def with_methods(results: BatchResults, limit_method: str, sn_method: str) -> BatchResults:
    """The results that the batch would have by these methods. Nothing is stored."""
    batch = copy(results.batch)
    batch.limit_method, batch.sn_method = limit_method, sn_method
    return BatchResults(batch, results.tests, results.measurements, results.reference)


class Evaluation:
    """The fits of one batch, as its S-N tab and its report show them."""

    def __init__(self, results: BatchResults) -> None:
        self.results = results
        self.batch = results.batch
        self.usable = counted(results.tests)
        self.set_by_load = set_by_load(self.usable)

    @cached_property
    def curve(self) -> Curve | Missing:
        return curve_of(self.results)

    @cached_property
    def strain_curve(self) -> StrainCurve | None:
        return strain_curve_of(self.results)

    @outcome
    def limit_fit(self) -> Limit:
        """What the tests say, also where the batch uses its reported limit."""
        return limit_from_tests(self.batch, self.results.tests)

    @property
    def limit_is_reported(self) -> bool:
        limit = self.results.limit
        return not isinstance(limit, Missing) and limit.origin is Origin.REPORTED

    @property
    def limit_method(self) -> Batch.LimitMethod | None:
        fit = self.limit_fit
        if not fit or fit.method is None:
            return None
        return Batch.LimitMethod(fit.method)

    @property
    def doubts(self) -> list[str]:
        """Warnings about the records. Remarks on a method stay with the curve or the limit."""
        results = self.results
        found = peak_doubts(self.batch, results.tests) + pooling_doubts(self.batch, results.tests)
        if results.limit:
            found += results.limit.doubts
        if results.gain:
            found += results.gain.warnings
        return worded_for(self.batch, found)

    @cached_property
    def limit_tests(self) -> list[FatigueTest]:
        """The tests that gave the limit or its bracket."""
        if not self.limit_fit:
            return []
        left_out = set(self.limit_fit.left_out)
        return [test for index, test in enumerate(self.usable) if index not in left_out]

    @property
    def near_the_limit(self) -> list[FatigueTest]:
        """The tests to chart. Earlier ones at much higher stress would flatten the staircase."""
        tests = list(self.results.tests)
        if self.limit_method != LimitMethod.STAIRCASE:
            return tests
        outside = set(self.usable) - {*self.limit_tests, tests[-1]}
        return [test for test in tests if test not in outside]

    @property
    def levels(self) -> list[Level]:
        """The outcomes at the base on each stress, highest first."""
        in_limit = set(self.limit_tests)
        levels = []
        level = {t: round(s, 9) for t, s in zip(self.usable, levels_of(self.usable), strict=True)}
        with_outcome = [test for test in self.usable if at_base(test) is not AtBase.STOPPED_EARLY]
        with_outcome.sort(key=level.__getitem__, reverse=True)
        for stress, group in groupby(with_outcome, level.__getitem__):
            tests = list(group)
            broken = sum(at_base(test) is AtBase.BROKEN for test in tests)
            levels.append(
                Level(stress, broken, len(tests) - broken, not in_limit.isdisjoint(tests))
            )
        return levels

    @property
    def uses(self) -> list[tuple[FatigueTest, Use, Use]]:
        """Every test, with its use in the limit and in the curve."""
        in_limit = set(self.limit_tests)
        in_curve = set(self.curve.tests) if self.curve else set()
        uses = []
        for test in self.results.tests:
            if reason := left_out_because(test):
                uses.append((test, Use(False, reason), self._without_stress(test, reason)))
            else:
                uses.append((test, self._in_limit(test, in_limit), self._in_curve(test, in_curve)))
        return uses

    def _in_limit(self, test: FatigueTest, used: set[FatigueTest]) -> Use:
        if self.limit_is_reported:
            return Use(False, _("the reported limit is used"))
        if not self.limit_fit:
            return Use(False, _("there is no limit"))
        if test not in used:
            if at_base(test) is AtBase.STOPPED_EARLY:
                return Use(False, _("stopped before the run-out limit"))
            return Use(False, _("outside the staircase"))
        broke_late = _broke(test) and at_base(test) is AtBase.SURVIVED
        if broke_late and self.limit_method != LimitMethod.RANDOM_FATIGUE_LIMIT:
            return Use(True, _("as a run-out: it broke after the run-out limit"))
        if not self.results.limit:
            return Use(True, _("in the bracket only"))
        return Use(True)

    def _in_curve(self, test: FatigueTest, used: set[FatigueTest]) -> Use:
        if not test.cycles:
            return Use(False, _("its life is not recorded"))
        if not self.curve:
            return Use(False, _("there is no curve"))
        if test in used and _broke(test):
            return Use(True)
        if test in used:
            return Use(True, _("as a life not yet ended"))
        if _broke(test):
            return Use(False, _("in the transition zone, not above the highest run-out"))
        return Use(False, _("least squares takes no run-outs"))

    def _without_stress(self, test: FatigueTest, reason: str) -> Use:
        """The use in the curve of a test that no fit against stress can take."""
        strain = self.strain_curve
        if strain is None or test.left_out_because or not test.strain_amplitude:
            return Use(False, reason)
        if not strain.line:
            return Use(False, _("there is no curve"))
        if _broke(test):
            return Use(True, _("in the strain-life line"))
        return Use(False, _("least squares takes no run-outs"))


def _broke(test: FatigueTest) -> bool:
    return test.outcome == FatigueTest.Outcome.FRACTURE
