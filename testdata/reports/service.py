"""The report of a life under a service load."""

from collections.abc import Iterator

from django.core.files.base import ContentFile
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, mpa
from testdata.analyses.outcome import Missing, Value
from testdata.analyses.service.answer import Answer, cycles_text, duration_text
from testdata.analyses.service.life import DISCLAIMER, RULE_LABELS
from testdata.analyses.sn.designer import designer_rows
from testdata.charts.service.load import service_charts
from testdata.models import Record, SavedReport
from testdata.reports import inputs
from testdata.reports.document import Block, Charts, Facts, Items, Paragraph, Section, Table
from testdata.reports.figures import Figure
from testdata.reports.subjects import Subject

MOST_LEVELS = 60
"""Of a block programme, in the PDF."""


class ServiceSubject(Subject):
    """What the Service life page answers."""

    kind = SavedReport.Kind.SERVICE_LIFE

    def __init__(
        self, answer: Answer, query: dict[str, str], load_file: ContentFile | None
    ) -> None:
        """`query` asks the page for this answer again, with `load_file` if the load is long."""
        super().__init__(answer.part.results)
        self.answer = answer
        self.query = query
        self.load_file = load_file
        self.title = _("Service life of %s") % self._part_name()

    def _part_name(self) -> str:
        if self.batch.pk:
            return str(self.batch)
        if self.answer.life.curve.measured_on is None:
            return _("a part with a typed curve")
        return str(self.batch.geometry)

    @cached_property
    def values(self) -> dict[str, Value | Missing]:
        return {}

    def figures(self) -> list[Figure]:
        life = self.answer.life
        result = life.result
        rule = f"{RULE_LABELS[life.rule]}."
        figures = []
        for key, reached, method in (
            ("service_median_cycles", result.median, rule),
            ("service_survived_cycles", result.survived, f"{self.answer.survival_label}."),
        ):
            cycles = float(f"{reached.cycles:.3g}") if reached else None
            figures.append(Figure(key, cycles, method=f"{method} {duration_text(reached)}"))
        failure = Figure("damage_sum", life.sums.damage_sum, method=life.failure_criterion)
        return [*figures, failure]

    def remarks(self) -> Iterator[str]:
        yield from self.answer.warnings

    def records(self) -> list[Record]:
        curve = self.answer.life.curve
        found = [*super().records(), *curve.records]
        if curve.measured_on:
            found += [curve.measured_on.batch, curve.measured_on.batch.source]
            found += curve.measured_on.tests
        return list(dict.fromkeys(found))


def service_results(subject: ServiceSubject) -> Section:
    answer = subject.answer
    life = answer.life
    lives = [
        (label, f"{cycles_text(reached)}. {duration_text(reached)}")
        for label, reached in (
            (_("Median life"), life.result.median),
            (answer.survival_label, life.result.survived),
        )
    ]
    picks = [pick.text for pick in life.curve.picks]
    basis = [f"{RULE_LABELS[life.rule]}.", life.failure_criterion, life.curve.origin, *picks]
    blocks: list[Block] = [
        Facts(lives),
        Paragraph(" ".join(basis)),
        Paragraph(str(DISCLAIMER), quiet=True),
    ]
    return Section(_("Results"), blocks)


def service_sections(subject: ServiceSubject) -> Iterator[Section]:
    """The pictures, and then what the life rests on."""
    answer = subject.answer
    life = answer.life
    head, rows = answer.rule_table()
    yield Section("", [Charts(service_charts(answer))])
    yield Section(_("The life by each rule"), [Table(head, rows, "Wnnn")])
    yield Section(_("The load"), list(_load_blocks(subject)))
    curve = Facts(list(designer_rows(life.curve.woehler, life.curve.has_limit)))
    assumptions = Items([("", sentence) for sentence in life.assumptions])
    yield Section(_("The curve, and what is assumed"), [curve, assumptions])
    if life.curve.measured_on:
        yield from inputs.part_sections(subject.batch)
        yield inputs.sources_section(subject.records())


def _load_blocks(subject: ServiceSubject) -> Iterator[Block]:
    answer = subject.answer
    yield Paragraph(" ".join([answer.block, *answer.remarks]))
    if answer.history_mpa is not None:
        return
    spectrum = answer.life.load.spectrum
    columns = {
        _("Amplitude, MPa"): list(map(mpa, spectrum.amplitudes[:MOST_LEVELS].tolist())),
        _("Cycles"): list(map(exact, spectrum.counts[:MOST_LEVELS].tolist())),
    }
    if spectrum.means is not None:
        columns[_("Mean stress, MPa")] = list(map(mpa, spectrum.means[:MOST_LEVELS].tolist()))
    yield Table(list(columns), list(zip(*columns.values(), strict=True)), "n" * len(columns))
    yield from inputs.cut_short(MOST_LEVELS, len(spectrum.counts))
