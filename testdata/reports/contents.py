"""A whole report: the answer and its pictures first, then what they rest on."""

from collections.abc import Iterable, Iterator

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata import __version__
from testdata.analyses.design.allowable import DISCLAIMER, Allowable
from testdata.analyses.hardening.verdict import Support
from testdata.analyses.hardening.working import working
from testdata.analyses.numbers import MISSING, mpa, number
from testdata.analyses.reported import batch_comparisons
from testdata.analyses.results import BatchResults
from testdata.analyses.signed import departure
from testdata.charts.chart import Chart
from testdata.charts.design.haigh import haigh_chart
from testdata.charts.hardening.gain import gain_chart
from testdata.charts.sn.curves import sn_chart, strain_chart
from testdata.charts.sn.staircase import sequence_chart
from testdata.models import Batch, SavedReport, Source
from testdata.reports import inputs
from testdata.reports.document import (
    Block,
    Charts,
    Document,
    Facts,
    Items,
    Paragraph,
    Section,
    Table,
)
from testdata.reports.photos import photo_sections
from testdata.reports.service import ServiceSubject, service_results, service_sections
from testdata.reports.subjects import DesignSubject, PredictionSubject, Subject
from testdata.reports.surface import surface_charts, surface_sections

MAX_MEMBERS = 100


def document_of(subject: Subject, title: str = "", notes: str = "", saver: str = "") -> Document:
    """With a `saver` it is a saved report, and otherwise a print of today's records."""
    batch = subject.batch
    words = {"version": __version__, "time": timezone.localtime().strftime("%Y-%m-%d %H:%M %Z")}
    status = [(_("Program"), f"Notchbook {__version__}")]
    if batch.pk:
        signed = inputs.who_and_when(batch, "signed_off")
        if departure(subject.results):
            signed = _("%s, but with other results than these") % signed
        status.insert(0, (_("Batch signed off"), signed))
    if saver:
        status.append((_("Report saved"), f"{saver}, {words['time']}"))
        imprint = _("Notchbook %(version)s · saved %(time)s")
    else:
        imprint = _("Notchbook %(version)s · printed %(time)s, not saved")
    material = batch.lot.material if batch.lot else None
    part = [material, batch.geometry, batch.treatment, batch.loading_text]
    named = subject.title if title not in ("", subject.title) else ""
    kind = {
        SavedReport.Kind.BATCH: _("Fatigue test report"),
        SavedReport.Kind.PREDICTION: _("Prediction of the gain from hardening"),
        SavedReport.Kind.SERVICE_LIFE: _("Life under a service load"),
    }[subject.kind]
    return Document(
        kind=kind,
        title=title or subject.title,
        summary=" · ".join(map(str, filter(None, [named, *part]))),
        cautions=subject.cautions(),
        sections=list(_sections(subject, notes)),
        status=Facts(status),
        imprint=imprint % words,
    )


def _sections(subject: Subject, notes: str) -> Iterator[Section]:
    results, sources = subject.results, subject.records()
    if isinstance(subject, ServiceSubject):
        yield service_results(subject)
    else:
        yield _results(subject)
    if warnings := subject.warnings():
        yield Section(_("Warnings"), [Items([("", warning) for warning in warnings])])
    if notes:
        yield Section(_("Notes"), [Paragraph(notes)])
    if isinstance(subject, ServiceSubject):
        yield from service_sections(subject)
        return
    if isinstance(subject, PredictionSubject):
        yield _charts([gain_chart(subject.prediction), *surface_charts(results)])
        yield from _prediction_sections(subject)
        if survey := subject.prediction.calibration.survey:
            sources += Source.objects.filter(pk__in=survey.batches.values("source"))
    elif isinstance(subject, DesignSubject):
        yield _charts(surface_charts(results))
    else:
        curve = sn_chart(results, subject.evaluation.curve)
        yield _charts([curve, strain_chart(results), _staircase(subject), *surface_charts(results)])
        if results.root and results.root.steps:
            assumptions = [("", each) for each in results.root.steps.assumptions]
            yield Section(_("Assumptions behind the stress under the root"), [Items(assumptions)])
        yield from _comparisons(results)
    if subject.allowable:
        yield _allowable_section(subject.allowable)
    yield from inputs.part_sections(subject.batch)
    yield from surface_sections(results)
    if results.tests or not isinstance(subject, DesignSubject):
        yield inputs.tests_section(subject.evaluation)
        yield from photo_sections(results.tests)
    yield inputs.sources_section(sources)


def _results(subject: Subject) -> Section:
    figures = subject.figures()
    bounded = any(each.lower_bound is not None for each in figures)
    # xgettext:no-python-format
    interval = _("95 % interval")
    head = [_("Quantity"), _("Value"), interval]
    rows = [[each.label, each.value_text, each.interval_text] for each in figures]
    kinds = "wbn"
    if bounded:
        head.append(_("Lower bound"))
        kinds += "n"
    for row, each in zip(rows, figures, strict=True):
        if bounded:
            row.append(each.bound_text)
        row.append(each.method)
    note = [_("A limit is a median amplitude: half of the parts fail at it.")]
    if bounded and isinstance(subject, DesignSubject):
        note.append(
            _(
                "The lower bound is one-sided, at 95 %, and is for the median part. "
                "It is no design stress: the scatter "
                "between parts and a safety factor come on top."
            )
        )
    elif bounded:
        note.append(_("A lower bound is one-sided, with a confidence of 95 per cent."))
    table = Table([*head, _("Method")], rows, kinds + "W")
    blocks: list[Block] = [table, Paragraph(" ".join(note), quiet=True)]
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


def _staircase(subject: Subject) -> Chart | None:
    if subject.evaluation.limit_method != Batch.LimitMethod.STAIRCASE:
        return None
    return sequence_chart(subject.results, subject.evaluation.limit_tests)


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
