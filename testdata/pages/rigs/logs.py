"""One test's cycle log: what it gives, and taking that into the test."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.numbers import exact, number
from testdata.charts.chart import Chart
from testdata.charts.rigs import hardening_chart, loops_chart, peaks_chart
from testdata.exchange.rigs.logs import CycleLog, runs_of, usual_drop_pct
from testdata.exchange.rigs.recording import Recording
from testdata.models import Attachment, Batch, FatigueTest, Specimen
from testdata.pages.rigs.base import AcceptPage, EvaluationPage
from testdata.pages.rigs.forms import LogForm


class LogPage(EvaluationPage):
    kind = Attachment.Kind.CYCLE_LOG

    @cached_property
    def runs(self) -> list[FatigueTest]:
        owner = self.record.record
        if isinstance(owner, FatigueTest):
            return [owner]
        return runs_of(owner) if isinstance(owner, Specimen) else []

    @cached_property
    def batch(self) -> Batch | None:
        return self.runs[0].specimen.batch if self.runs else self.record.batches().first()

    def make_form(self, recording: Recording) -> LogForm:
        query = self.request.GET.copy()
        if not query.get("load_drop_pct"):
            query["load_drop_pct"] = exact(usual_drop_pct(self.batch))
        return LogForm(query, recording=recording, runs=self.runs)

    def evaluate(self, form: LogForm) -> CycleLog:
        given = form.cleaned_data
        log = CycleLog(
            self.record,
            form.test(),
            given["load_drop_pct"],
            form.setup(),
            given["outcome"],
            given["loop_cycle"],
        )
        if log.shows_the_life:
            del form.fields["outcome"]
        if not log.loops:
            del form.fields["loop_cycle"]
        return log


class LogDetail(LogPage):
    template_name = "rigs/log.html"

    def figures(self) -> Iterator[tuple[str, str, str, str]]:
        """Each tile's label, number, unit and explanation."""
        log = self.evaluation
        logged = exact(log.peaks.last_cycle)
        if log.shows_the_life:
            note = _("By a drop in load of %(drop)s per cent. The log runs to cycle %(last)s.")
            note %= {"drop": exact(log.load_drop_pct), "last": logged}
            yield _("Life N, cycles"), exact(log.life), "", note
        else:
            yield _("Last logged cycle"), logged, "", ""
        found = log.half_life
        note = _("At half life, from %(low)s to %(high)s MPa.") % {
            "low": number(found.min_stress_mpa, 1),
            "high": number(found.max_stress_mpa, 1),
        }
        yield _("Stress amplitude"), number(found.stress_amplitude_mpa, 1), _("MPa"), note
        yield _("Mean stress"), number(found.mean_stress_mpa, 1), _("MPa"), ""
        if found.strain_amplitude is not None:
            yield _("Strain amplitude"), exact(100 * found.strain_amplitude, 3), "%", ""
        if log.plastic_strain_amplitude is not None:
            plastic = exact(100 * log.plastic_strain_amplitude, 3)
            yield _("Plastic strain amplitude"), plastic, "%", _("Half the width of the loop.")

    def charts(self) -> list[Chart | None]:
        log = self.evaluation
        return [peaks_chart(log), hardening_chart(log), loops_chart(log)]

    def loop_rows(self) -> Iterator[list[str]]:
        for loop in self.evaluation.loops:
            stresses = number(loop.max_stress_mpa, 1), number(loop.min_stress_mpa, 1)
            strains = number(100 * loop.strain_range, 3), number(100 * loop.plastic_strain_range, 3)
            yield [exact(loop.cycle), *stresses, *strains]


class AcceptLog(AcceptPage, LogPage):
    title = gettext_lazy("Take the log's values into the test")

    def has_permission(self) -> bool:
        return self.may("change", FatigueTest)

    @property
    def explanation(self) -> str:
        if not self.offers():
            return self.refusal or _("With these choices, the log gives the test nothing new.")
        text = _("They go into the test of specimen %s, whose history keeps what it had before.")
        return " ".join([text % self.evaluation.test, *self.evaluation.warnings])

    def offers(self) -> dict[str, str]:
        if not self.evaluation:
            return {}
        return {offer.key: str(offer) for offer in self.evaluation.offers}

    def perform(self, form: Any) -> HttpResponse:
        test = self.evaluation.accept(form.cleaned_data["take"])
        return self.done(_("Saved %s.") % test, test)
