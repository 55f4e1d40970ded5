"""What the bench shows: the specimen that is next, its load, and the tests so far."""

from collections.abc import Iterator
from functools import partial
from math import isclose
from typing import Any

from django.http import QueryDict
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.planning.progress import Progress
from testdata.analyses.sn.bench import is_staircase, next_amplitude, tested_levels
from testdata.analyses.sn.evaluation import Evaluation
from testdata.analyses.sn.running import lapsed_among
from testdata.analyses.sn.terms import Terms, setting_for
from testdata.charts.chart import Chart
from testdata.charts.sn.curves import sn_chart, strain_chart
from testdata.charts.sn.staircase import sequence_chart
from testdata.engineering.checks import InputError
from testdata.models import Batch, FatigueTest, Machine, Source, Specimen, StartedTest
from testdata.models.keys import parse_key
from testdata.pages.batch.bench_advice import BenchAdvice
from testdata.pages.batch.bench_form import MOST_RUNS, STRAIN, LoadForm
from testdata.pages.batch.bench_table import BenchTable
from testdata.pages.batch.started import finished_text, listed, running_rows
from testdata.pages.batch.views import BatchPage

PLANS = {"staircase": _("Staircase"), "levels": _("Finite-life levels")}
SAME_LEVEL = 0.05
"""A planned finite-life level this near to a tested one adds nothing."""
MOST_CHOICES = 24
"""How many specimens, or levels, are offered as buttons."""


class BenchPage(BatchPage):
    """The URL may name the `specimen`, its `run` and the `start` that is to be finished.

    It may also name the `plan` by which the next load is chosen.
    """

    template_name = "batch/bench.html"
    action = "change"

    def get_template_names(self) -> list[str]:
        partial = "HX-Request" in self.request.headers
        return ["batch/bench_panel.html"] if partial else super().get_template_names()

    @cached_property
    def plan(self) -> str:
        """Empty unless the user chose one."""
        plan = self.request.GET.get("plan", "")
        return plan if plan in PLANS else ""

    @cached_property
    def staircase(self) -> bool:
        if self.plan:
            return self.plan == "staircase"
        return is_staircase(self.results) or self.advice.gives_the_start

    @cached_property
    def progress(self) -> Progress:
        return Progress(self.results)

    @cached_property
    def advice(self) -> BenchAdvice:
        return BenchAdvice(self.progress)

    @property
    def advises(self) -> bool:
        """Whether the form is for the staircase's next specimen."""
        is_retest = self.asked is not None and self.asked.run > 1
        return self.staircase and not self.running and not is_retest

    def address(self, **query: Any) -> str:
        given = {name: value for name, value in {"plan": self.plan, **query}.items() if value}
        return f"{reverse('batch-bench', args=[self.record.pk])}?{urlencode(given)}".rstrip("?")

    @cached_property
    def running(self) -> list[StartedTest]:
        return listed(StartedTest.running().filter(specimen__batch=self.record))

    @cached_property
    def untested(self) -> list[str]:
        """The first labels that are free to start. The last may be one that is still to be made."""
        free = self.record.specimens.filter(Specimen.UNMEASURED, tests=None, starts=None)
        labels = list(free.values_list("label", flat=True)[:MOST_CHOICES])
        return labels or Specimen.next_labels(self.record, 1)

    def running_rows(self) -> list[tuple[StartedTest, str, str]]:
        return running_rows(self.running)

    def lapsed(self) -> list[Machine]:
        names = [each.machine for each in self.running]
        if self.record.source.kind != Source.Kind.PUBLISHED:
            names.append(self.record.machine)
        return lapsed_among(names)

    def subject_of(self, label: str, run: int = 1) -> FatigueTest:
        """The unsaved test of this run, with the load that it was started at, if it was."""
        specimen = self.record.specimens.filter(label=label).first()
        if specimen is None:
            return FatigueTest(specimen=Specimen(batch=self.record, label=label), run=run)
        start = specimen.starts.filter(run=run).first()
        if start:
            return start.as_test()
        return FatigueTest(specimen=specimen, run=run)

    def subject_in(self, data: QueryDict) -> FatigueTest:
        """The test that a form was filled in for. The form itself reports a faulty label or run."""
        return self.subject_of(_label_in(data), _run_in(data) or 1)

    @cached_property
    def asked(self) -> FatigueTest | None:
        """The test that the URL names. Without a run, that is the one that runs, or the first."""
        label = _label_in(self.request.GET)
        if not label:
            return None
        run = _run_in(self.request.GET)
        if run is None:
            running = StartedTest.running().filter(
                specimen__batch=self.record, specimen__label=label
            )
            run = running.values_list("run", flat=True).first() or 1
        return self.subject_of(label, run)

    def next_subject(self) -> FatigueTest:
        """The one that the URL asks for, or else the one that has run longest, or the next."""
        if self.asked:
            return self.asked
        if self.running:
            return self.running[0].as_test()
        return self.subject_of(self.untested[0])

    @cached_property
    def obstacle(self) -> Missing | None:
        """Why the test that the URL names cannot be recorded. The link may be an old one.

        The bench then shows no form, since what is typed must never go to another specimen.
        """
        if self.asked is None or self.request.method == "POST":
            return None
        specimen = self.asked.specimen
        if not specimen.pk:
            if specimen.label in self.untested and self.asked.run == 1:
                return None
            return Missing("specimen", gettext("This batch has no specimen %s.") % specimen)
        tests = {test.run: test for test in specimen.tests.all()}
        if stored := tests.get(self.asked.run):
            return Missing("specimen", finished_text(stored), stored)
        start_key = parse_key(self.request.GET.get("start"))
        if start_key and not specimen.starts.filter(pk=start_key).exists():
            message = gettext("The start of specimen %s has been deleted, so it is not running.")
            return Missing("start", message % specimen, specimen)
        outcomes = {run: test.outcome for run, test in tests.items()}
        try:
            FatigueTest.check_run(self.asked.run, "", outcomes)
        except InputError as error:
            return Missing(error.field, error.message, specimen)
        return None

    def proposal(self, test: FatigueTest) -> dict[str, float | None]:
        """The load for the next specimen. A staircase has none while its last test still runs."""
        if test.run > 1:
            return {}  # A re-test is no part of the plan.
        if self.record.control == Batch.Control.STRAIN:
            tests = self.results.tests
            return {STRAIN: tests[-1].strain_amplitude} if tests else {}
        if self.staircase and any(start.run == 1 for start in self.running):
            return {}
        amplitude = next_amplitude(self.results, self.staircase)
        if self.staircase and not amplitude:
            amplitude = self.advice.next_amplitude()
        if not amplitude:
            return {}
        load: dict[str, float | None] = {"aim": round(amplitude, 2)}
        if setting := attempt(partial(setting_for, test.specimen, amplitude)):
            load[setting.field] = setting.value
        return load

    def plans(self) -> Iterator[tuple[Any, str, bool]]:
        """Each plan's name, its address, and whether it is in use."""
        for plan, name in PLANS.items():
            kept = {name: self.request.GET.get(name) for name in ("specimen", "run", "start")}
            address = self.address(plan=plan, **kept)
            yield name, address, self.staircase == (plan == "staircase")

    def levels(self) -> list[tuple[float, int]]:
        """In the batch's own stress, each with the number of its tests."""
        stated = Terms(self.record).stated
        found = tested_levels(self.results, MOST_CHOICES // 2)
        if self.record.curve_wanted and self.advice.plan.stairs:
            tested = [amplitude for amplitude, _count in found]
            for level in self.advice.plan.levels_mpa:
                if not any(isclose(level, each, rel_tol=SAME_LEVEL) for each in tested):
                    found.append((level, 0))
            found.sort(reverse=True)
        return [(round(stated(amplitude), 2), count) for amplitude, count in found]

    def choices(self) -> list[tuple[str, str]]:
        return [(label, self.address(specimen=label)) for label in self.untested]

    def retests(self) -> list[tuple[str, str]]:
        """The specimens that ran out and stand idle, each with the address of its next run."""
        last_runs = {test.specimen_id: test for test in self.results.tests}
        busy = {start.specimen_id for start in self.running}
        found = []
        for key, test in last_runs.items():
            if test.outcome == test.Outcome.RUNOUT and key not in busy:
                label = test.specimen.label
                found.append((label, self.address(specimen=label, run=test.run + 1)))
        return found[-MOST_CHOICES:]

    def chart(self) -> Chart | None:
        if self.staircase:
            return sequence_chart(self.results, Evaluation(self.results).near_the_limit)
        return strain_chart(self.results) or sn_chart(self.results)

    def table(self) -> BenchTable:
        return BenchTable(self.results, self.request.GET.get("page"))


def _label_in(data: QueryDict) -> str:
    return data.get("specimen", "").replace("\0", "").strip()


def _run_in(data: QueryDict) -> int | None:
    run = parse_key(data.get("run"))
    return min(run, MOST_RUNS) if run else None


class LoadReadout(BenchPage):
    """The stresses under a load that is being typed, or the load for a stress."""

    def get_template_names(self) -> list[str]:
        return ["batch/bench_readout.html"]

    def get(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        subject = self.subject_in(request.GET)
        if subject.specimen.pk:
            subject = subject.specimen.tests.filter(run=subject.run).first() or subject
        form = LoadForm(request.GET, subject=subject)
        form.is_valid()
        return self.render_to_response({"form": form, "record": self.record})
