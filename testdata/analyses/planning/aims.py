"""What a series is meant to show, and whether its tests show it yet."""

from dataclasses import dataclass
from enum import StrEnum

from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, mpa
from testdata.analyses.outcome import Missing, attempt, need, value_of
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.survival import Scatter
from testdata.analyses.sn.terms import Terms
from testdata.engineering.hardening.weighted import reported_gain_error
from testdata.engineering.sn.proof import Proof, Target, prove
from testdata.engineering.sn.results import Z
from testdata.models import Batch, Requirement
from testdata.models.confinement import informing


class AimKind(StrEnum):
    PRECISION = "precision"
    LIMIT = "limit"
    GAIN = "gain"


@dataclass(frozen=True)
class Aim:
    kind: AimKind
    value: float
    """A precision in per cent, or an amplitude or gain in MPa."""
    survival_pct: float = 50
    """The share of the specimens that must survive the amplitude."""

    def text(self, batch: Batch) -> str:
        if self.kind is AimKind.PRECISION:
            return _("Find the limit to ±%s %%") % exact(self.value)
        if self.kind is AimKind.GAIN:
            return _("Prove a gain of at least %s MPa") % mpa(self.value)
        level = Terms(batch).level(self.value)
        if self.survival_pct == 50:
            return _("Prove a limit of at least %s") % level
        words = {"share": exact(self.survival_pct), "level": level}
        return _("Prove that %(share)s %% of the specimens survive %(level)s") % words

    def target(self, results: BatchResults) -> Target:
        """What must be proven. Raises `Missing` for a gain whose reference has no limit yet."""
        if self.kind is not AimKind.GAIN:
            return Target(self.value, self.survival_pct)
        reference = need(results.reference_limit)
        if reference.interval:
            # The gain fails if the reference is higher than it seems, so the upper end counts.
            error_mpa = (reference.interval[1] - reference.value) / Z
        else:
            error_mpa = reported_gain_error(reference.value)
        return Target(max(reference.value + self.value, 0), error_mpa=error_mpa)


def aim_of(requirement: Requirement) -> Aim | None:
    """None for a requirement that a staircase cannot prove."""
    least = requirement.at_least
    if least is None:
        return None
    if requirement.kind == Requirement.Kind.GAIN:
        return Aim(AimKind.GAIN, least)
    if requirement.kind in (Requirement.Kind.LIMIT, Requirement.Kind.SURVIVAL) and least > 0:
        return Aim(AimKind.LIMIT, least, requirement.survival_pct or 50)
    return None


def aims_of(batch: Batch) -> list[Aim]:
    """Those that the batch states, and what its project requires of it."""
    aims = []
    if batch.aim_precision_pct:
        aims.append(Aim(AimKind.PRECISION, batch.aim_precision_pct))
    if batch.aim_amplitude_mpa:
        aims.append(Aim(AimKind.LIMIT, batch.aim_amplitude_mpa, batch.aim_survival_pct or 50))
    if batch.aim_gain_mpa is not None:
        aims.append(Aim(AimKind.GAIN, batch.aim_gain_mpa))
    for requirement in informing(batch.requirements.all(), batch.confined_to):
        if aim := aim_of(requirement):
            aims.append(aim)
    return list(dict.fromkeys(aims))


def proof_of(aim: Aim, scatter: Scatter) -> Proof | Missing:
    """Whether the batch's tests prove a limit, a survival value or a gain."""

    def judge() -> Proof:
        batch = scatter.batch
        target = aim.target(scatter.results)
        finished = batch.signed_off_at is not None
        measured_mpa = value_of(scatter.results.limit) if scatter.tested else None
        return prove(target, need(scatter.judgement), batch.planned_tests, finished, measured_mpa)

    return attempt(judge)
