"""The S-N curve that a batch's own tests give."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.outcome import Missing, attempt, value_of
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.limits import counted, counted_series, random_limit_of
from testdata.analyses.sn.pooling import pooling_doubts
from testdata.engineering.sn.curve import straight_line
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.random_limit import RandomLimitFit
from testdata.engineering.sn.results import CurveMethod, Trace
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.two_zone import fitted_fractures, survivors, with_knee
from testdata.models import Batch, FatigueTest


@dataclass(frozen=True)
class Curve:
    fit: SnLine | RandomLimitFit
    tests: list[FatigueTest]
    """The tests that the curve was fitted to."""
    doubts: tuple[str, ...]
    """Warnings about pooling these tests."""
    remarks: tuple[str, ...]
    """Warnings about the fit."""
    limit_mpa: float | None
    """The batch's endurance limit, below which the curve gives no life."""
    highest_runout_mpa: float
    """The top of the transition zone, or zero if no run-out counts."""
    end_cycles: float
    """The life up to which the limit holds: the base, or else the longest test."""

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.doubts + self.remarks

    @property
    def method(self) -> Batch.SnMethod:
        return Batch.SnMethod(self.fit.method)

    @property
    def line(self) -> SnLine | None:
        """The fit, if it is a straight line."""
        return self.fit if isinstance(self.fit, SnLine) else None

    def median(self, points: int = 24) -> Trace:
        """The median curve. With a knee it runs down to the limit, and then along it."""
        line = self.line
        if line is None or line.knee_cycles is None:
            return self.fit.traces(points)["p50"]
        knee = line.knee_cycles
        top = line.stress_range_mpa[1]
        stress = [top, line.limit_mpa, line.limit_mpa]
        return Trace(np.array(stress), np.array([line.life(top), knee, max(knee, self.end_cycles)]))


def curve_of(results: BatchResults) -> Curve | Missing:
    """By the batch's stored method, or by the one that suits its tests."""
    return attempt(lambda: fit_curve(results, results.batch.sn_method))


def fit_curve(results: BatchResults, method: str) -> Curve:
    """A two-zone line is joined to the batch's own limit, whichever method gave that."""
    batch = results.batch
    base = batch.base_cycles
    limit = value_of(results.limit)
    series, tests = _with_lives(results, method)
    fit: SnLine | RandomLimitFit
    if method == CurveMethod.RANDOM_FATIGUE_LIMIT:
        fit = random_limit_of(series)
    else:
        fit = with_knee(straight_line(series, method, base), limit, base)
    if fit.method is CurveMethod.TWO_ZONE:
        tests = list(compress(tests, fitted_fractures(series, base)))
    elif fit.method is CurveMethod.LEAST_SQUARES:
        tests = list(compress(tests, ~series.runout))
    remarks = list(fit.notes)
    if lifeless := sum(not test.cycles for test in counted(results.tests)):
        remarks.append(_("Tests without a life are not fitted (%d).") % lifeless)
    if batch.control == Batch.Control.STRAIN:
        remarks.append(
            _("These tests held the strain, so each stress is the metal's stabilised response.")
        )
    return Curve(
        fit,
        tests,
        doubts=tuple(pooling_doubts(batch, results.tests)),
        remarks=tuple(remarks),
        limit_mpa=limit,
        highest_runout_mpa=float(series.stress_mpa[survivors(series, base)].max(initial=0)),
        end_cycles=base or float(series.lives.max()),
    )


def _with_lives(results: BatchResults, method: str) -> tuple[Series, list[FatigueTest]]:
    """The tests that a curve can take.

    The two-zone line is fitted to no run-out, but they mark where its zone ends. For that, one
    without a life has outlasted the base and every other test.
    """
    batch = results.batch
    tests = counted(results.tests)
    series = counted_series(batch, results.tests)
    lives = np.array([test.cycles or 0.0 for test in tests])
    if not lives.any():
        message = _("No test has a life, so there is no curve. The outcomes serve the limit.")
        raise Missing("tests", message, batch)
    if method in ("", CurveMethod.TWO_ZONE):
        lives[series.runout & (lives == 0)] = max(batch.base_cycles or 0, lives.max())
    kept = lives > 0
    return replace(series, cycles=lives).where(kept), list(compress(tests, kept))
