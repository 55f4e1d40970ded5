"""What the bench shows: the specimen that is next, its load, and the tests so far."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django.http import QueryDict
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _

from testdata.analyses.outcome import attempt
from testdata.analyses.sn.bench import is_staircase, next_amplitude, tested_levels
from testdata.analyses.sn.evaluation import Evaluation
from testdata.analyses.sn.running import lapsed_among
from testdata.analyses.sn.terms import Terms, setting_for
from testdata.charts.chart import Chart
from testdata.charts.sn.curves import sn_chart, strain_chart
from testdata.charts.sn.staircase import sequence_chart
from testdata.models import Batch, FatigueTest, Machine, Specimen, StartedTest
from testdata.models.keys import parse_key
from testdata.pages.batch.bench_form import STRAIN, LoadForm
from testdata.pages.batch.bench_table import BenchTable
from testdata.pages.batch.started import listed, running_rows
from testdata.pages.batch.views import BatchPage

PLANS = {"staircase": _("Staircase"), "levels": _("Finite-life levels")}
MOST_CHOICES = 24
"""How many specimens, or levels, are offered as buttons."""


class BenchPage(BatchPage):
    """The URL may name the `specimen`, and the `plan` by which the next load is chosen."""

    template_name = "batch/bench.html"
    action = "change"

    def get_template_names(self) -> list[str]:
        partial = "HX-Request" in self.request.headers
        return ["batch/bench_panel.html"] if partial else super().get_template_names()

    @cached_property
    def plan(self) -> str:
        """Empty unless the user chose one."""
        return plan if (plan := self.request.GET.get("plan")) in PLANS else ""

    @cached_property
    def staircase(self) -> bool:
        return self.plan == "staircase" if self.plan else is_staircase(self.results)

    def address(self, **query: Any) -> str:
        given = {name: value for name, value in {"plan": self.plan, **query}.items() if value}
        return f"{reverse('batch-bench', args=[self.record.pk])}?{urlencode(given)}".rstrip("?")

    @cached_property
    def running(self) -> list[StartedTest]:
        return listed(StartedTest.running().filter(specimen__batch=self.record))

    @cached_property
    def untested(self) -> list[str]:
        """The first labels that are free to start. The last may be one that is still to be made."""
        free = self.record.specimens.filter(tests=None, starts=None)
        labels = list(free.values_list("label", flat=True)[:MOST_CHOICES])
        return labels or Specimen.next_labels(self.record, 1)

    def running_rows(self) -> list[tuple[StartedTest, str, str]]:
        return running_rows(self.running)

    def lapsed(self) -> list[Machine]:
        return lapsed_among([self.record.machine, *(each.machine for each in self.running)])

    def subject_of(self, label: str, run: int = 1) -> FatigueTest:
        """The unsaved test of this run, with the load that it was started at, if it was."""
        specimen = self.record.specimens.filter(label=label).first()
        start = specimen and specimen.starts.filter(run=run).first()
        if start:
            return start.as_test()
        return FatigueTest(specimen=specimen or Specimen(batch=self.record, label=label), run=run)

    def subject_in(self, data: QueryDict) -> FatigueTest:
        """The test that a form was filled in for. The form itself reports a faulty label or run."""
        label = data.get("specimen", "").replace("\0", "").strip()
        return self.subject_of(label, min(parse_key(data.get("run")) or 1, 1000))

    def next_subject(self) -> FatigueTest:
        """The one that the URL asks for, or else the one that has run longest, or the next."""
        asked = self.request.GET.get("specimen", "").replace("\0", "")
        if start := next((each for each in self.running if each.specimen.label == asked), None):
            return start.as_test()
        waiting = self.record.specimens.filter(label=asked, tests=None)
        if asked and (asked in self.untested or waiting.exists()):
            return self.subject_of(asked)
        return self.running[0].as_test() if self.running else self.subject_of(self.untested[0])

    def proposal(self, specimen: Specimen) -> dict[str, float | None]:
        """The load for the next specimen. A staircase has none while its last test still runs."""
        if self.record.control == Batch.Control.STRAIN:
            tests = self.results.tests
            return {STRAIN: tests[-1].strain_amplitude if tests else None}
        if self.staircase and self.running:
            return {}
        amplitude = next_amplitude(self.results, self.staircase)
        setting = attempt(partial(setting_for, specimen, amplitude)) if amplitude else None
        aim = {"aim": amplitude and round(amplitude, 2)}
        return aim | {setting.field: setting.value} if setting else aim

    def plans(self) -> Iterator[tuple[Any, str, bool]]:
        """Each plan's name, its address, and whether it is in use."""
        for plan, name in PLANS.items():
            address = self.address(plan=plan, specimen=self.request.GET.get("specimen"))
            yield name, address, self.staircase == (plan == "staircase")

    def levels(self) -> list[tuple[float, int]]:
        """In the batch's own stress, each with the number of its tests."""
        stated = Terms(self.record).stated
        found = tested_levels(self.results, MOST_CHOICES // 2)
        return [(round(stated(amplitude), 2), count) for amplitude, count in found]

    def choices(self) -> list[tuple[str, str]]:
        return [(label, self.address(specimen=label)) for label in self.untested]

    def chart(self) -> Chart | None:
        if self.staircase:
            return sequence_chart(self.results, Evaluation(self.results).near_the_limit)
        return strain_chart(self.results) or sn_chart(self.results)

    def table(self) -> BenchTable:
        return BenchTable(self.results, self.request.GET.get("page"))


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
