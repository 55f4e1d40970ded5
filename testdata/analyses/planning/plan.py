"""The plan of a series: its first load and step, its specimens, and how long they will take."""

from copy import copy
from dataclasses import dataclass
from functools import partial

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, number
from testdata.analyses.outcome import Missing, attempt, need, outcome
from testdata.analyses.planning.aims import Aim, AimKind, aims_of
from testdata.analyses.planning.expected import ExpectedLimit, expected_limit
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.archive import Archive
from testdata.analyses.sn.terms import LOADS, Terms, setting_for
from testdata.engineering.geometry import Loading
from testdata.engineering.sn import planning
from testdata.engineering.sn.effort import (
    SPECIMENS_A_LEVEL,
    finite_life_levels,
    machine_days,
    rough_life,
)
from testdata.engineering.sn.limit import ADVISED_TESTS
from testdata.engineering.sn.outcomes import Likelihood
from testdata.engineering.sn.planning import Stairs
from testdata.engineering.sn.proof import FEWEST_TESTS
from testdata.models import Batch, Specimen


@dataclass(frozen=True)
class Advice:
    """A stress in the batch's own terms, as its first stress and step are stored."""

    stated_mpa: float
    basis: str


@dataclass(frozen=True)
class Need:
    aim: Aim
    tests: int | Missing


class SeriesPlan:
    """What the batch states comes first. The rest is advised, and nothing is stored."""

    def __init__(
        self, results: BatchResults, like: Batch | None = None, archive: Archive | None = None
    ) -> None:
        self.results = results
        self.batch = results.batch
        self.terms = Terms(self.batch)
        self.like = like
        self.archive = archive or Archive.like(results)

    @outcome
    def expected(self) -> ExpectedLimit:
        if self.batch.control == Batch.Control.STRAIN:
            raise Missing("control", _("Strain-controlled tests give no endurance limit."))
        return expected_limit(self.results, self.like)

    @outcome
    def first(self) -> Advice:
        if self.batch.first_stress_mpa and self.batch.control != Batch.Control.STRAIN:
            return Advice(self.batch.first_stress_mpa, _("As you gave it."))
        expected = need(self.expected)
        stated_mpa = self.terms.stated(expected.amplitude_mpa)
        if self.batch.stress_ratio is not None:
            stated_mpa = abs(stated_mpa)  # A first stress has no sign, even all in compression.
        return Advice(float(f"{stated_mpa:.3g}"), expected.basis)

    @outcome
    def step(self) -> Advice:
        if self.batch.staircase_step_mpa:
            return Advice(self.batch.staircase_step_mpa, _("As you gave it."))
        return self.step_at(need(self._first_amplitude_mpa))

    def step_at(self, amplitude_mpa: float) -> Advice:
        """The step that suits a limit at this amplitude."""
        step_mpa = planning.advised_step(amplitude_mpa, self.archive.expectation)
        if self.archive.count:
            message = _("It is one deviation of the signed-off like batches (%(kind)s: %(count)d).")
            basis = message % {"kind": self.archive.kind, "count": self.archive.count}
        else:
            basis = _(
                "It is an estimate, a twentieth of the limit, since no like batch is signed off."
            )
        return Advice(planning.round_step(self.terms.spread(step_mpa) or step_mpa), basis)

    def step_amplitude(self, step: Advice) -> float | None:
        stepped = copy(self.batch)
        stepped.staircase_step_mpa = step.stated_mpa
        return stepped.step_amplitude_mpa

    @outcome
    def stairs(self) -> Stairs:
        first_mpa = need(self._first_amplitude_mpa)
        step_mpa = self.step_amplitude(need(self.step))
        if not step_mpa or step_mpa >= first_mpa / 2:
            raise Missing(
                "staircase_step_mpa", _("The step is too large for these stresses. Reduce it.")
            )
        return Stairs(first_mpa, step_mpa)

    @property
    def limit_mpa(self) -> float:
        """The amplitude that the plan counts on: the expected limit, or else the first level."""
        return self.expected.amplitude_mpa if self.expected else need(self.stairs).first_mpa

    @cached_property
    def needs(self) -> list[Need]:
        """How many tests each aim takes, counted from the first."""
        return [Need(aim, attempt(partial(self._tests_for, aim))) for aim in aims_of(self.batch)]

    @cached_property
    def staircase_tests(self) -> int:
        """Enough for every aim that is within reach. Without one, the usual number."""
        return max((each.tests for each in self.needs if each.tests), default=ADVISED_TESTS)

    @property
    def precision_pct(self) -> float | None:
        """What to expect of the staircase. None if it may well give no limit."""
        precision = self._precisions[self.staircase_tests - 1]
        return 100 * float(precision) if precision < 0.5 else None

    @property
    def runouts(self) -> int:
        """A staircase keeps to the limit, where half of the specimens run out."""
        return self.staircase_tests // 2

    @cached_property
    def levels_mpa(self) -> list[float]:
        """The finite-life levels as amplitudes, highest first. Empty unless a curve is wanted."""
        if not self.batch.curve_wanted:
            return []
        shear = self.batch.loading == Loading.TORSION
        strengths = self.results.strengths
        strength_mpa = strengths.yield_mpa or strengths.ultimate_mpa
        levels = attempt(
            lambda: finite_life_levels(self.limit_mpa, self.batch.cycle, strength_mpa, shear)
        )
        if isinstance(levels, Missing):
            return []
        return [self.terms.amplitude(float(f"{self.terms.stated(each):.3g}")) for each in levels]

    @property
    def specimens(self) -> int:
        return self.staircase_tests + SPECIMENS_A_LEVEL * len(self.levels_mpa)

    @outcome
    def machine_days(self) -> float:
        """On one machine that never stands still."""
        batch = self.batch
        if not batch.base_cycles:
            raise Missing("base_cycles", _("The machine-days need the run-out limit."), batch)
        if not batch.frequency_hz:
            raise Missing("frequency_hz", _("The machine-days need the frequency."), batch)
        fractures = self.staircase_tests - self.runouts
        cycles = self.runouts * batch.base_cycles + fractures * rough_life(1, batch.base_cycles)
        for level in self.levels_mpa:
            cycles += SPECIMENS_A_LEVEL * rough_life(level / self.limit_mpa, batch.base_cycles)
        return machine_days(cycles, batch.frequency_hz)

    def load_text(self, amplitude_mpa: float) -> str:
        """The force or moment on a specimen of the geometry's sizes, if the batch is set by one."""
        if self.batch.stated_field not in LOADS:
            return ""
        setting = attempt(lambda: setting_for(Specimen(batch=self.batch), amplitude_mpa))
        return setting.text if setting else ""

    @property
    def warnings(self) -> list[str]:
        found = [step_doubt(self.batch, need(self.stairs), self.archive)]
        if self.batch.curve_wanted and not self.levels_mpa:
            found.append(
                _("The limit is so near the material's strength that no finite-life level fits.")
            )
        return [each for each in found if each]

    @outcome
    def _first_amplitude_mpa(self) -> float:
        started = copy(self.batch)
        started.first_stress_mpa = need(self.first).stated_mpa
        if not started.first_amplitude_mpa or started.first_amplitude_mpa <= 0:
            message = _("This first stress gives no amplitude. Check the batch's R or mean stress.")
            raise Missing("stress_ratio", message, self.batch)
        return started.first_amplitude_mpa

    @cached_property
    def _precisions(self) -> list[float]:
        return planning.expected_precisions(need(self.stairs), self.archive.expectation).tolist()

    def _tests_for(self, aim: Aim) -> int:
        stairs = need(self.stairs)
        expectation = self.archive.expectation
        if aim.kind is AimKind.PRECISION:
            count = planning.specimens_for_precision(aim.value / 100, stairs, expectation)
            advice = _("Ask for less, or take a finer step.")
        else:
            target = aim.target(self.results)
            nothing_yet = Likelihood.before_any_test(stairs.first_mpa)
            count = planning.specimens_for_proof(
                target, stairs, self.limit_mpa, nothing_yet, expectation
            )
            advice = _("The expected limit of %s leaves too little margin.")
            advice %= self.terms.level(self.limit_mpa)
        if count is None:
            message = _("Even %d specimens are unlikely to reach this aim.") % planning.MOST_TESTS
            raise Missing("", f"{message} {advice}")
        return max(count, FEWEST_TESTS)


def step_doubt(batch: Batch, stairs: Stairs, archive: Archive) -> str:
    """Warns of a step that does not suit the expected scatter, before specimens are spent on it."""
    terms = Terms(batch)
    advised_mpa = planning.advised_step(stairs.first_mpa, archive.expectation)
    if stairs.step_mpa < planning.FINEST_STEP * advised_mpa:
        message = _(
            "The step of %(step)s MPa is too fine for the scatter that is expected, so the "
            "staircase will wander and bound little. About %(advised)s MPa suits it."
        )
    elif stairs.step_mpa > planning.COARSEST_STEP * advised_mpa:
        message = _(
            "The step of %(step)s MPa is too coarse for the scatter that is expected, so the "
            "outcomes will only alternate. About %(advised)s MPa suits it."
        )
    else:
        return ""
    advised = planning.round_step(terms.spread(advised_mpa) or advised_mpa)
    return message % {"step": number(terms.spread(stairs.step_mpa)), "advised": exact(advised)}
