"""What the bench advises where the batch's own plan gives no next load, or a poor one."""

from math import isclose

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.analyses.outcome import attempt, need
from testdata.analyses.planning.plan import SeriesPlan
from testdata.analyses.planning.progress import Progress
from testdata.engineering.sn.levels import LEVEL_TOLERANCE
from testdata.engineering.sn.staircase import next_stress
from testdata.models import Batch


class BenchAdvice:
    def __init__(self, progress: Progress) -> None:
        self.progress = progress
        self.batch = progress.batch
        self.terms = progress.terms

    @cached_property
    def plan(self) -> SeriesPlan:
        return SeriesPlan(self.progress.results, archive=self.progress.scatter.archive)

    @cached_property
    def gives_the_start(self) -> bool:
        """Whether the batch has neither a test nor a first stress, and one can be advised."""
        if self.progress.results.tests or self.batch.first_stress_mpa:
            return False
        return bool(self.plan.stairs)

    @cached_property
    def gives_the_step(self) -> bool:
        """Whether the batch has no step, and its tests show none yet."""
        return (
            not self.batch.staircase_step_mpa and len(self.progress.series.levels.stress_mpa) == 1
        )

    def next_amplitude(self) -> float | None:
        if self.gives_the_start:
            return need(self.plan.stairs).first_mpa
        if self.gives_the_step:
            series = self.progress.series
            step = self.plan.step_at(float(series.stress_mpa[-1]))
            return attempt(lambda: next_stress(series, self.plan.step_amplitude(step))) or None
        return None

    def basis(self) -> str:
        """Where an advised load comes from. Empty if the load is the batch's own."""
        if self.gives_the_start:
            first = need(self.plan.first)
            step = need(self.plan.step)
            message = _(
                "The first level of %(level)s is advised. %(basis)s If you use it, the staircase "
                "goes on in steps of %(step)s MPa."
            )
            level = self.terms.level(need(self.plan.stairs).first_mpa)
            return message % {"level": level, "basis": first.basis, "step": exact(step.stated_mpa)}
        if self.gives_the_step:
            step = self.plan.step_at(float(self.progress.series.stress_mpa[-1]))
            advised = _("A step of %s MPa is advised.") % exact(step.stated_mpa)
            return f"{advised} {step.basis}"
        return ""

    def wider_step(self) -> float | None:
        """The level two steps on, in the batch's own stress, while no outcome has changed."""
        amplitude_mpa = self.progress.wider_step(self.batch.step_amplitude_mpa)
        return round(self.terms.stated(amplitude_mpa), 2) if amplitude_mpa else None

    def step_doubt(self) -> str:
        series = self.progress.series
        if len(series):
            return self.progress.step_doubt(float(series.stress_mpa[-1]))
        return self.progress.step_doubt(self.batch.first_amplitude_mpa)

    def adopt_if_followed(self, amplitude_mpa: float | None) -> None:
        """Once the first test runs at the advised level, the advice is the batch's staircase."""
        if not (amplitude_mpa and self.gives_the_start):
            return
        if isclose(amplitude_mpa, need(self.plan.stairs).first_mpa, rel_tol=LEVEL_TOLERANCE):
            batch = Batch.objects.get(pk=self.batch.pk)
            batch.first_stress_mpa = need(self.plan.first).stated_mpa
            batch.staircase_step_mpa = need(self.plan.step).stated_mpa
            batch.save(reason=_("Started at the advised first stress."))
