"""A project's report for its customer: the verdicts first, then the measurements behind them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.hardening.working import working
from testdata.analyses.numbers import MISSING, exact
from testdata.analyses.requirements import RULE, summary_of
from testdata.analyses.sn.limits import counted
from testdata.charts.chart import COLOURS, Axis, Chart, bar
from testdata.charts.residual.surface import layer_charts
from testdata.charts.sn.curves import overlay_chart
from testdata.reports import frame, inputs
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
from testdata.reports.figures import Figure, figure
from testdata.reports.photos import photo_sections
from testdata.reports.project import Part, ProjectSubject
from testdata.reports.results import (
    assumption_sections,
    fatigue_charts,
    figure_blocks,
    warning_sections,
)
from testdata.reports.subjects import BatchSubject, PredictionSubject
from testdata.reports.surface import surface_sections

MOST_CURVES = 8
"""One chart of more batches' tests could not be read, so their limits are drawn instead."""


def project_document(subject: ProjectSubject, edition: frame.Edition) -> Document:
    project = subject.source
    return Document(
        head=frame.head_of(project, edition),
        kind=_("Fatigue test report"),
        title=edition.title or subject.title,
        summary="",
        cautions=subject.cautions(),
        sections=list(_sections(subject, edition)),
        closing=frame.closing_of(subject.results, edition),
        imprint=frame.imprint_of(edition, project.confidential),
    )


def _sections(subject: ProjectSubject, edition: frame.Edition) -> Iterator[Section]:
    if subject.judged:
        yield _requirements(subject)
    if edition.notes:
        yield Section(_("Conclusion"), [Paragraph(edition.notes)])
    if Part.COMPARISON in subject.parts:
        yield _comparison(subject)
    yield from warning_sections(subject.warnings())

    chapters: dict[Part, Callable[[ProjectSubject], Iterator[Section]]] = {
        Part.MATERIAL: _materials,
        Part.TREATMENT: _treatments,
        Part.RESIDUAL: _residual_stresses,
        Part.TESTS: _tests,
        Part.PHOTOS: _photos,
        Part.PREDICTIONS: _predictions,
        Part.FORMULAS: _formulas,
    }
    for part, sections_of in chapters.items():
        if part not in subject.parts:
            continue
        sections = [replace(each, level=each.level + 1) for each in sections_of(subject)]
        if sections:
            yield Section(str(part.label), [])
            yield from sections
    yield from frame.machines_sections(subject.results)


def _requirements(subject: ProjectSubject) -> Section:
    rows = []
    bases = []
    for number, judged in enumerate(subject.judged, 1):
        requirement = judged.requirement
        rows.append(
            [
                str(number),
                f"{requirement.quantity}\n{requirement.notes}".strip(),
                str(judged.subject or MISSING),
                requirement.bounds,
                judged.result,
                str(judged.verdict.label),
            ]
        )
        bases.append(f"{number}. {judged.basis}")
    head = ["№", _("Requirement"), _("Batch or lot"), _("Required"), _("Result"), _("Verdict")]
    blocks: list[Block] = [
        Paragraph(summary_of(subject.judged), strong=True),
        Table(head, rows, "nWwnns"),
        Paragraph("\n".join(bases), quiet=True),
        Paragraph(str(RULE), quiet=True),
    ]
    return Section(_("Requirements"), blocks)


def _comparison(subject: ProjectSubject) -> Section:
    heading = str(Part.COMPARISON.label)
    if not subject.batches:
        return Section(heading, [Paragraph(_("The report has no batches."))])
    batches = [each.batch for each in subject.batches]
    conditions = {
        _("Material"): [str(batch.lot or MISSING) for batch in batches],
        _("Geometry"): [str(batch.geometry or MISSING) for batch in batches],
        _("Loading"): [batch.loading_text or MISSING for batch in batches],
        _("Temperature, °C"): [exact(batch.temperature_c) for batch in batches],
        _("Environment"): [batch.environment or MISSING for batch in batches],
        _("Run-out limit, cycles"): [exact(batch.base_cycles) for batch in batches],
    }
    # What all batches share is said once, and what differs stands beside each.
    shared = [
        (label, texts[0])
        for label, texts in conditions.items()
        if len(set(texts)) == 1 and texts[0] != MISSING
    ]
    differing = {label: texts for label, texts in conditions.items() if len(set(texts)) > 1}

    rows = []
    for index, each in enumerate(subject.batches):
        lines = [str(each.batch.treatment or _("no treatment"))]
        lines += [f"{label}: {texts[index]}" for label, texts in differing.items()]
        limit = figure("limit_mpa", each.results.limit)
        gain = figure("gain_mpa", each.results.gain)
        tests = str(len(counted(each.results.tests)))
        rows.append([str(each.batch), "\n".join(lines), tests, _cell(limit), _cell(gain)])
    head = [
        _("Batch"),
        _("Treatment and conditions") if differing else _("Treatment"),
        _("Tests counted"),
        _("Endurance limit (amplitude), MPa"),
        _("Gain Δσ, MPa"),
    ]
    note = _(
        # xgettext:no-python-format
        "A limit is a median amplitude: half of the specimens fail at it. A gain is measured "
        "against the batch's unhardened reference. Below each value is its 95 % interval; a value "
        "that is only reported has none."
    )
    blocks: list[Block] = [Facts(shared), Table(head, rows, "wWnnn"), Paragraph(note, quiet=True)]
    if chart := _comparison_chart(subject):
        blocks.append(Charts([chart], wide=True))
    return Section(heading, blocks)


def _cell(value: Figure) -> str:
    if value.low is None:
        return value.value_text
    return f"{value.value_text}\n{value.interval_text}"


def _comparison_chart(subject: ProjectSubject) -> Chart | None:
    if len(subject.batches) <= MOST_CURVES:
        curves = overlay_chart(subject.results)
        if curves:
            return curves
    bars = []
    for results in subject.results:
        if limit := results.limit:
            bars.append(bar(str(results.batch), limit.value, COLOURS[0], limit.interval))
    if not bars:
        return None
    axes = Axis("", categories=True), Axis(_("Stress amplitude, MPa"))
    return Chart(_("Endurance limits"), *axes, bars)


def _materials(subject: ProjectSubject) -> Iterator[Section]:
    for lot in subject.lots:
        yield Section(str(lot), [Facts(inputs.lot_facts(lot))])


def _treatments(subject: ProjectSubject) -> Iterator[Section]:
    """Batches that were treated alike share one description."""
    alike: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for each in subject.batches:
        if each.batch.treatment:
            facts = tuple(inputs.treatment_facts(each.batch))
            alike.setdefault(facts, []).append(str(each.batch))
    for facts, names in alike.items():
        yield Section(_("Batches: %s") % ", ".join(names), [Facts(facts)])


def _residual_stresses(subject: ProjectSubject) -> Iterator[Section]:
    for each in subject.batches:
        results = each.results
        if not (results.measurements or results.depth_profiles):
            continue
        blocks = figure_blocks([value for value in each.figures() if value.is_of_the_layer])
        charts = layer_charts(results.layer, results.depth_profiles, results.case_depth or None)
        blocks.append(Charts(charts, wide=len(charts) == 1))
        yield Section(_("Batch %s") % each.batch, blocks)
        yield from _under(surface_sections(results))


def _tests(subject: ProjectSubject) -> Iterator[Section]:
    for each in subject.batches:
        strengths = [value for value in each.figures() if value.is_a_strength]
        blocks = figure_blocks(strengths)
        blocks.append(Charts(fatigue_charts(each.evaluation)))
        yield Section(_("Batch %s") % each.batch, blocks)
        listing = inputs.tests_section(each.evaluation)
        details = [
            Section(_("Geometry"), [Facts(inputs.geometry_facts(each.batch.geometry))]),
            Section(_("Conditions"), [Facts(inputs.condition_facts(each.batch))]),
            replace(listing, heading=_("Single tests")),
        ]
        yield from _under(iter(details))


def _photos(subject: ProjectSubject) -> Iterator[Section]:
    tests = [test for results in subject.results for test in results.tests]
    for section in photo_sections(tests, name_batches=True):
        yield replace(section, heading="")


def _predictions(subject: ProjectSubject) -> Iterator[Section]:
    for each in subject.predictions:
        if isinstance(each, PredictionSubject):
            yield Section(_("Batch %s") % each.batch, _prediction_blocks(subject, each))
        else:
            batch, missing = each
            refusal = _("No prediction: %s") % missing.message
            yield Section(_("Batch %s") % batch, [Paragraph(refusal)])


def _prediction_blocks(subject: ProjectSubject, each: PredictionSubject) -> list[Block]:
    verdict = each.prediction.verdict
    blocks: list[Block] = [
        Paragraph(f"{capfirst(verdict.support.label)}.", strong=True),
        Paragraph(" ".join([*verdict.reasons, *verdict.assumptions])),
        *figure_blocks(each.gain_figures(), predicted=True),
    ]
    if Part.FORMULAS in subject.parts:
        steps = [(step.result, "\n".join(step.details)) for step in working(each.prediction)]
        blocks.append(Items(steps, numbered=True))
    return blocks


def _formulas(subject: ProjectSubject) -> Iterator[Section]:
    for each in subject.batches:
        if derived := _derived(each):
            yield Section(_("Batch %s") % each.batch, figure_blocks(derived))
            yield from _under(assumption_sections(each.results))


def _derived(each: BatchSubject) -> list[Figure]:
    return [value for value in each.figures() if not value.is_measured]


def _under(sections: Iterator[Section]) -> Iterator[Section]:
    """As parts of the batch's section before them."""
    for section in sections:
        yield replace(section, level=section.level + 1)
