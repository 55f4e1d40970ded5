"""A whole report: the answer and its pictures first, then what they rest on."""

from collections.abc import Iterable, Iterator

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.design.allowable import DISCLAIMER, Allowable
from testdata.analyses.hardening.verdict import Support
from testdata.analyses.hardening.working import working
from testdata.analyses.numbers import MISSING, mpa, number
from testdata.analyses.reported import batch_comparisons
from testdata.analyses.results import BatchResults
from testdata.charts.chart import Chart
from testdata.charts.design.haigh import haigh_chart
from testdata.charts.hardening.gain import gain_chart
from testdata.models import SavedReport, Source
from testdata.reports import frame, inputs
from testdata.reports.document import (
    Block,
    Charts,
    Document,
    Items,
    Paragraph,
    Section,
    Table,
)
from testdata.reports.photos import photo_sections
from testdata.reports.project import AnySubject, ProjectSubject
from testdata.reports.project_contents import project_document
from testdata.reports.results import (
    assumption_sections,
    fatigue_charts,
    figure_blocks,
    warning_sections,
)
from testdata.reports.service import ServiceSubject, service_results, service_sections
from testdata.reports.subjects import DesignSubject, PredictionSubject, Subject
from testdata.reports.surface import surface_charts, surface_sections

MAX_MEMBERS = 100


def document_of(subject: AnySubject, edition: frame.Edition) -> Document:
    if isinstance(subject, ProjectSubject):
        return project_document(subject, edition)
    batch, title = subject.batch, edition.title
    material = batch.lot.material if batch.lot else None
    part = [material, batch.geometry, batch.treatment, batch.loading_text]
    named = subject.title if title not in ("", subject.title) else ""
    kind = {
        SavedReport.Kind.BATCH: _("Fatigue test report"),
        SavedReport.Kind.PREDICTION: _("Prediction of the gain from hardening"),
        SavedReport.Kind.SERVICE_LIFE: _("Life under a service load"),
    }[subject.kind]
    confidential = any(record.confined_to is not None for record in subject.records())
    return Document(
        head=frame.head_of(subject.source, edition),
        kind=kind,
        title=title or subject.title,
        summary=" · ".join(map(str, filter(None, [named, *part]))),
        cautions=subject.cautions(),
        sections=list(_sections(subject, edition.notes)),
        closing=frame.closing_of([subject.results], edition),
        imprint=frame.imprint_of(edition, confidential),
    )


def _sections(subject: Subject, notes: str) -> Iterator[Section]:
    remarks = list(warning_sections(subject.warnings()))
    if notes:
        remarks.append(Section(_("Notes"), [Paragraph(notes)]))
    if isinstance(subject, ServiceSubject):
        yield service_results(subject)
        yield from remarks
        yield from service_sections(subject)
    elif isinstance(subject, DesignSubject):
        yield from _design_sections(subject, remarks)
    else:
        yield from _batch_sections(subject, remarks)


def _batch_sections(subject: Subject, remarks: list[Section]) -> Iterator[Section]:
    """The curve and what was measured come first, and what is derived by formulas last."""
    results, figures = subject.results, subject.figures()
    charts = fatigue_charts(subject.evaluation)
    yield Section("", [Charts(charts[:1], wide=True)])
    yield Section(_("Results"), figure_blocks([each for each in figures if each.is_measured]))
    yield from remarks
    yield _charts([*charts[1:], *surface_charts(results)])
    yield from inputs.part_sections(subject.batch)
    yield from surface_sections(results)
    yield inputs.tests_section(subject.evaluation)
    yield from photo_sections(results.tests)
    if derived := [each for each in figures if not each.is_measured]:
        yield Section(_("Derived values"), figure_blocks(derived))
    yield from assumption_sections(results)
    yield from _comparisons(results)
    yield inputs.sources_section(subject.records())
    yield from frame.machines_sections([results])


def _design_sections(subject: DesignSubject, remarks: list[Section]) -> Iterator[Section]:
    results, sources = subject.results, subject.records()
    yield _design_results(subject)
    yield from remarks
    if isinstance(subject, PredictionSubject):
        yield _charts([gain_chart(subject.prediction), *surface_charts(results)])
        yield from _prediction_sections(subject)
        if survey := subject.prediction.calibration.survey:
            sources += Source.objects.filter(pk__in=survey.batches.values("source"))
    else:
        yield _charts(surface_charts(results))
    if subject.allowable:
        yield _allowable_section(subject.allowable)
    yield from inputs.part_sections(subject.batch)
    yield from surface_sections(results)
    if results.tests:
        yield inputs.tests_section(subject.evaluation)
        yield from photo_sections(results.tests)
    yield inputs.sources_section(sources)


def _design_results(subject: DesignSubject) -> Section:
    blocks = figure_blocks(subject.figures(), predicted=True)
    if isinstance(subject, PredictionSubject):
        verdict = subject.prediction.verdict
        # Any other verdict heads the page, among the cautions.
        within = []
        if verdict.support is Support.WITHIN:
            within = [f"{verdict.support.label}.", *verdict.reasons]
        if sentences := [*within, *verdict.assumptions]:
            blocks.insert(0, Paragraph(" ".join(sentences)))
    return Section(_("Results"), blocks)


def _charts(wanted: Iterable[Chart | None]) -> Section:
    return Section("", [Charts(list(filter(None, wanted)))])


def _prediction_sections(subject: PredictionSubject) -> Iterator[Section]:
    steps = [(step.result, "\n".join(step.details)) for step in working(subject.prediction)]
    yield Section(_("Working"), [Items(steps, numbered=True)])
    if members := subject.members:
        rows = [
            [each.name, number(each.kt, 2), mpa(each.average_stress_mpa), number(each.psi, 3)]
            for each in members[:MAX_MEMBERS]
        ]
        table = Table([_("Batch"), _("Kt"), _("σ̄, MPa"), "ψ̄"], rows, "tnnn")
        blocks = [table, *inputs.cut_short(MAX_MEMBERS, len(members))]
        yield Section(_("The batches that ψ̄ comes from"), blocks)


def _allowable_section(allowable: Allowable) -> Section:
    steps = [(step.result, "\n".join(step.details)) for step in allowable.steps]
    picks = [pick.text for pick in allowable.start.picks]
    remarks = " ".join(filter(None, [*picks, *allowable.assumptions, allowable.remedy]))
    blocks: list[Block] = [
        Paragraph(str(DISCLAIMER)),
        Items(steps, numbered=True),
        Paragraph(remarks),
    ]
    return Section(_("Allowable stress"), [*blocks, Charts([haigh_chart(allowable)])])


def _comparisons(results: BatchResults) -> Iterator[Section]:
    rows = []
    for each in batch_comparisons(results):
        computed = agreement = MISSING
        if each.computed:
            computed = number(each.computed.value, each.computed_decimals)
            agreement = _("differs") if each.differs else _("agrees")
        name = f"{capfirst(str(each.quantity))}\n{each.note}".strip()
        reported = number(each.reported, each.decimals)
        rows.append([name, str(each.source), reported, computed, agreement])
    if rows:
        head = [_("Quantity"), _("Source"), _("Reported"), _("Computed"), _("Agreement")]
        yield Section(_("Reported and computed"), [Table(head, rows, "wtnnt")])
