"""A notched batch's measured lives beside the predicted ones, and its source's printed strains."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from statistics import geometric_mean

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Missing, Value, attempt, need, outcome, value_of
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.limits import counted
from testdata.analyses.sn.lines import PowerLine, line_doubts, line_of
from testdata.analyses.sn.pooling import criteria, planned_mean, pooling_doubts
from testdata.analyses.strain.constants import SYMBOLS
from testdata.analyses.strain.estimates import Estimated, estimated
from testdata.analyses.strain.notch_life import (
    BELOW_LIMIT,
    KF_ROUTE,
    ROUTES,
    Life,
    Load,
    NotchLife,
    basquin_line,
)
from testdata.engineering.geometry import Loading, Notch
from testdata.engineering.notch.kf import LIMIT_CYCLES
from testdata.engineering.strain.cycle import MeanRule
from testdata.models import FatigueTest, Origin, ReportedValue

MEASURED = "measured"
Kind = ReportedValue.Kind


@dataclass(frozen=True)
class Score:
    """How one route did on the fractures. A ratio above 1 is a life predicted too long."""

    route: str
    ratios: list[float]

    @property
    def typical(self) -> float:
        return geometric_mean(self.ratios)

    def within(self, factor: float) -> int:
        return sum(1 / factor <= ratio <= factor for ratio in self.ratios)


@dataclass(frozen=True)
class PrintedStrains:
    test: FatigueTest
    neuber: ReportedValue | None
    glinka: ReportedValue | None
    elastic: float | None
    """The elastic strain Kt S / E. The local strain cannot be less."""

    @property
    def faults(self) -> list[str]:
        """The contradictions that neither rounding nor any cyclic constants could explain."""
        faults = []
        if self.neuber and self.glinka and _largest_unrounded(self.neuber) <= self.glinka.value:
            faults.append(_("Neuber below Glinka"))
        if self.neuber and self.elastic and _largest_unrounded(self.neuber) < self.elastic:
            faults.append(_("Neuber below the elastic strain"))
        if self.glinka and self.elastic and _largest_unrounded(self.glinka) < self.elastic:
            faults.append(_("Glinka below the elastic strain"))
        return faults


def _largest_unrounded(printed: ReportedValue) -> float:
    return printed.value + 10**-printed.decimals / 2


class BatchLife:
    """The life of a stored batch's notch by each route, and what the batch's own tests say."""

    def __init__(
        self,
        results: BatchResults,
        kf_name: str,
        mean_rule: MeanRule,
        estimate: bool = False,
        smooth: BatchResults | None = None,
    ) -> None:
        """`kf_name` is `MEASURED`, an estimate's name, or empty for the first that has a value.

        With `estimate`, estimates stand in for the cyclic constants that the lot lacks.
        `smooth` is the user's choice of the smooth batch that Kf and the smooth line come from.
        """
        self.results = results
        self.batch = results.batch
        self.kf_name = kf_name
        self.mean_rule = mean_rule
        self.estimate = estimate
        self.factors = NotchFactors(results, smooth)

    @property
    def treated(self) -> bool:
        """No route allows for a treatment, so its lives are then not those of this batch."""
        return self.results.hardened

    def own_life(self, amplitude_mpa: float) -> Life:
        """The median life on the batch's own S-N line, which holds any effect of a treatment."""
        line = attempt(partial(line_of, self.results))
        limit_mpa = value_of(self.results.limit)
        if limit_mpa and amplitude_mpa <= limit_mpa:
            message = _(
                "The amplitude is at or below this batch's own endurance limit of %s MPa, so half "
                "or more of its specimens run out."
            )
            return Life(Missing(BELOW_LIMIT, message % mpa(limit_mpa)))
        if isinstance(line, Missing):
            return Life(line)
        cycles = line.cycles(amplitude_mpa)
        notes = [_("From its own S-N line (%s).") % line.origin.label]
        if not line.covers(cycles):
            notes.append(_("The line is extended beyond the lives of its tests."))
        return Life(cycles, notes=tuple(notes))

    @outcome
    def notch(self) -> NotchLife:
        batch = self.batch
        if need(self.results.shape).notch is Notch.NONE:
            raise Missing("batch", _("Batch %s has no notch.") % batch)
        if batch.load_case().loading is Loading.TORSION:
            raise Missing("batch", _("These rules hold for tension and bending, not for torsion."))
        if planned_mean(batch, 1) is None:
            raise Missing("batch", _("Under strain control the mean stress is not known."))
        if batch.lot is None:
            raise Missing("lot", _("The batch has no lot. Choose one."), batch)
        lot = self.results.lot_here.lot
        if self.estimate and self.estimates:
            lot = self.estimates.lot
        line = self.partner_line or attempt(partial(basquin_line, lot))
        return NotchLife(lot, self.results.kt, self.kf, line, self.mean_rule)

    @cached_property
    def estimates(self) -> Estimated | Missing | None:
        lot = self.batch.lot
        if lot is None:
            return None
        return estimated(lot, self.results.material_class, self.batch.temperature_c)

    @outcome
    def partner_line(self) -> PowerLine:
        """The S-N line of the smooth batch that matches this one."""
        smooth, _notched = need(self.factors.pair)
        return line_of(smooth)

    @outcome
    def kf(self) -> Value:
        factors, name = self.factors, self.kf_name
        if name == MEASURED or (not name and factors.measured):
            return need(factors.measured)
        estimates = [judged.estimate for judged in need(factors.estimates)]
        if name:
            estimates = [each for each in estimates if each.name == name]
        for estimate in estimates:
            if estimate.kf is not None:
                working = f"{estimate.title}: {estimate.formula}"
                doubts = (estimate.note,) if estimate.note else ()
                return Value(estimate.kf, Origin.FORMULA, working, warnings=doubts)
        raise Missing("kf", estimates[0].note, self.batch.lot)

    def load(self, amplitude_mpa: float) -> Load:
        return Load(amplitude_mpa, planned_mean(self.batch, amplitude_mpa) or 0.0)

    @cached_property
    def tested(self) -> list[tuple[FatigueTest, dict[str, Life]]]:
        """The tests that count, highest stress first, each with its predicted lives."""
        tests = sorted(counted(self.results.tests), key=lambda t: -(t.stress_amplitude_mpa or 0))
        return [(t, need(self.notch).at(self.load(t.stress_amplitude_mpa or 0))) for t in tests]

    @property
    def scores(self) -> list[Score]:
        ratios = defaultdict(list)
        for test, lives in self.tested:
            for route, life in lives.items():
                if test.outcome == test.Outcome.FRACTURE and test.cycles and life.cycles:
                    ratios[route].append(life.cycles / test.cycles)
        return [Score(route, ratios[route]) for route in ROUTES if route in ratios]

    @cached_property
    def printed(self) -> list[PrintedStrains]:
        """A row for each test and each source that printed its local strains."""
        kinds = (Kind.STRAIN_NEUBER, Kind.STRAIN_GLINKA)
        by_test: dict[int | None, dict[int, dict[str, ReportedValue]]] = defaultdict(dict)
        for value in self.batch.reported_values.filter(test__isnull=False, kind__in=kinds):
            by_test[value.test_id].setdefault(value.source_id, {})[value.kind] = value
        rows = []
        for test in self.results.tests:
            for values in by_test[test.pk].values():
                neuber = values.get(Kind.STRAIN_NEUBER)
                glinka = values.get(Kind.STRAIN_GLINKA)
                rows.append(PrintedStrains(test, neuber, glinka, self._elastic_strain(test)))
        return rows

    def _elastic_strain(self, test: FatigueTest) -> float | None:
        kt, lot = self.results.kt, self.results.lot_here.lot
        if kt and lot.modulus_mpa and test.stress_amplitude_mpa:
            return kt.value * test.stress_amplitude_mpa / lot.modulus_mpa
        return None

    @property
    def warnings(self) -> list[str]:
        batch, tests = self.batch, self.results.tests
        warnings = pooling_doubts(batch, tests) + line_doubts(self.results)
        if self.factors.smooth and isinstance(self.factors.measured, Missing):
            warnings.append(_("Kf is not measured. %s") % self.factors.measured.message)
        if self.kf:
            warnings += self.kf.doubts
        warnings += self.results.lot_here.notes(*SYMBOLS, "yield_mpa", "ultimate_mpa")
        if self.treated:
            message = _(
                "The local-strain rules and the estimates of Kf take no account of the surface "
                "treatment. Its residual stress can change the life many times over."
            )
            warnings.append(message)
        to_crack = criteria(tests) == [FatigueTest.Criterion.CRACK]
        if to_crack and not self.load(1).mean_mpa:
            message = _(
                "The Kf(N) route gives the life to fracture, but these tests ended at a small "
                "crack. Expect it to predict longer lives than were measured."
            )
            warnings.append(message)
        if tests and not to_crack:
            message = _(
                "The local-strain rules give the life to a small crack. Tests run to "
                "fracture also count its growth, which at a sharp notch is most of the life."
            )
            warnings.append(message)
        missed = self._fractures_below_the_limit()
        if missed:
            message = _(
                "The Kf(N) route predicts no fracture for tests that broke (%d). That is unsafe, "
                "and its score leaves them out."
            )
            warnings.append(message % missed)
        if self.kf and self.kf.origin is Origin.LIMITS:
            warnings.append(
                _("Kf is measured on this batch, so the Kf(N) route is no independent prediction.")
            )
            if not math.isclose(batch.base_cycles or 0, LIMIT_CYCLES):
                warnings.append(_("Kf at the batch's run-out limit is taken as Kf at 10⁶ cycles."))
        return warnings

    def _fractures_below_the_limit(self) -> int:
        if not self.notch:
            return 0
        broken = (lives for test, lives in self.tested if test.outcome == test.Outcome.FRACTURE)
        predicted = (lives[KF_ROUTE].cycles for lives in broken)
        return sum(isinstance(each, Missing) and each.field == BELOW_LIMIT for each in predicted)
