"""How far a series has come: its precision, its aims, and what more specimens would buy."""

from dataclasses import dataclass

from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from testdata.analyses.numbers import exact, number
from testdata.analyses.outcome import Missing, attempt, need
from testdata.analyses.planning.aims import Aim, AimKind, aims_of, proof_of
from testdata.analyses.planning.plan import step_doubt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.archive import outcomes_at_base
from testdata.analyses.sn.survival import Scatter
from testdata.analyses.sn.terms import Terms
from testdata.engineering.sn import planning
from testdata.engineering.sn.archive import Judgement
from testdata.engineering.sn.planning import MOST_TESTS, Stairs
from testdata.engineering.sn.proof import EARLY_CONFIDENCE, FEWEST_TESTS, Proof
from testdata.engineering.sn.results import CONFIDENCE
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.staircase import next_stress

A_FEW_MORE = 4


@dataclass(frozen=True)
class AimState:
    aim: Aim
    title: str
    text: str
    is_met: bool = False
    is_missed: bool = False
    more_tests: int | None = None
    """About how many are still needed, if that can be told."""


class Progress:
    def __init__(self, results: BatchResults) -> None:
        self.results = results
        self.batch = results.batch
        self.terms = Terms(self.batch)
        self.scatter = Scatter(results)

    @cached_property
    def series(self) -> Series:
        """The tests that count. It is empty for a batch without any."""
        series = attempt(lambda: outcomes_at_base(self.results))
        return Series.checked([], []) if isinstance(series, Missing) else series

    def precision_pct(self, more: int = 0) -> float | None:
        """Half the width of the limit's own interval, now or after `more` specimens."""
        limit = self.results.limit
        if not (limit and limit.interval and len(self.series)):
            return None
        precision = planning.precision_of(limit.value, limit.interval)
        return 100 * precision * planning.narrowing(self.series, more)

    @property
    def precision_text(self) -> str:
        now = self.precision_pct()
        if now is None:
            return ""
        message = _(
            "So far the limit is known to ±%(now)s %%. Four more specimens would make that about "
            "±%(then)s %%."
        )
        return message % {"now": number(now, 1), "then": number(self.precision_pct(A_FEW_MORE), 1)}

    @cached_property
    def states(self) -> list[AimState]:
        return [self.state_of(aim) for aim in aims_of(self.batch)]

    @property
    def is_met(self) -> bool:
        return bool(self.states) and all(state.is_met for state in self.states)

    def state_of(self, aim: Aim) -> AimState:
        title = aim.text(self.batch)
        if aim.kind is AimKind.PRECISION:
            return self._precision_state(aim, title)
        proof = proof_of(aim, self.scatter)
        if isinstance(proof, Missing):
            target = attempt(lambda: aim.target(self.results))
            if isinstance(target, Missing):
                return AimState(aim, title, target.message)
            return AimState(aim, title, self._planned_text())
        if proof.is_met:
            text = _("The tests show it with %s %% confidence.") % _percent(proof.confidence)
            return AimState(aim, title, text, is_met=True)
        if proof.is_missed:
            text = _("The tests show that it is missed, with %s %% confidence.")
            return AimState(aim, title, text % _percent(1 - proof.confidence), is_missed=True)
        more = self._tests_to_prove(aim, need(self.scatter.judgement))
        return AimState(aim, title, f"{_open_text(proof)} {_more_text(more)}", more_tests=more)

    def wider_step(self, step_mpa: float | None) -> float | None:
        """The amplitude two steps on, while two or more tests have all ended alike."""
        series = self.series
        if len(series) < 2 or series.runout.any() != series.runout.all():
            return None
        last_change = abs(float(series.stress_mpa[-1] - series.stress_mpa[-2]))
        step_mpa = step_mpa or last_change
        if not step_mpa:
            return None
        return attempt(lambda: next_stress(series, 2 * step_mpa)) or None

    def step_doubt(self, amplitude_mpa: float | None) -> str:
        """About the batch's own step, while it can still be changed at little cost."""
        step_mpa = self.batch.step_amplitude_mpa
        if not (amplitude_mpa and step_mpa) or len(self.series) >= FEWEST_TESTS:
            return ""
        return step_doubt(self.batch, Stairs(amplitude_mpa, step_mpa), self.scatter.archive)

    def _precision_state(self, aim: Aim, title: str) -> AimState:
        now = self.precision_pct()
        if now is None:
            return AimState(aim, title, self._planned_text())
        if now <= aim.value:
            text = _("It is known to ±%s %%.") % number(now, 1)
            return AimState(aim, title, text, is_met=True)
        for more in range(1, MOST_TESTS + 1):
            if (self.precision_pct(more) or now) <= aim.value:
                return AimState(aim, title, _more_text(more), more_tests=more)
        return AimState(aim, title, _more_text(None))

    def _planned_text(self) -> str:
        """For a series that does not locate its limit yet."""
        planned = self.batch.planned_tests
        if planned and planned > len(self.series):
            return _more_text(planned - len(self.series))
        return _("The tests give no limit yet.")

    def _tests_to_prove(self, aim: Aim, judgement: Judgement) -> int | None:
        """If the limit is what it now seems to be, and the staircase goes on."""
        count = len(self.series)
        limit_mpa = (
            self.scatter.strength.limit_mpa if self.scatter.strength else judgement.median_mpa
        )
        step_mpa = self.batch.step_amplitude_mpa
        step_mpa = step_mpa or planning.advised_step(limit_mpa, judgement.expectation)

        def needed(more: int) -> float:
            return CONFIDENCE if count + more == self.batch.planned_tests else EARLY_CONFIDENCE

        target = aim.target(self.results)
        stairs = Stairs(limit_mpa, step_mpa)
        more = planning.specimens_for_proof(
            target, stairs, limit_mpa, judgement.likelihood, judgement.expectation, needed
        )
        return None if more is None else max(more, FEWEST_TESTS - count)


def _open_text(proof: Proof) -> str:
    if not proof.has_enough_tests:
        return _("Fewer than %d tests prove nothing.") % FEWEST_TESTS
    if proof.needed == CONFIDENCE:
        message = _("The tests show it with %s %% confidence, and a proof takes 95 %%.")
    else:
        message = _(
            "The tests show it with %s %% confidence. A proof takes 95 %% at the planned number "
            "of tests, and 99 %% at any other."
        )
    return message % _percent(proof.confidence)


def _more_text(more: int | None) -> str:
    if more is None:
        return _("Even %d more specimens are unlikely to reach this aim.") % MOST_TESTS
    message = ngettext(
        "It takes about %d more specimen.", "It takes about %d more specimens.", more
    )
    return message % more


def _percent(confidence: float) -> str:
    """Rounded down, so that a confidence that falls short never reads as enough."""
    return exact(min(int(1000 * confidence), 999) / 10)
