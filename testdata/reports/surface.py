"""What a report states of a treated surface: its layer, its relaxation, and every measurement."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.hardening.stress_study import alternatives
from testdata.analyses.numbers import exact, mpa, number
from testdata.analyses.outcome import attempt
from testdata.analyses.residual.layer import case_depth, with_error
from testdata.analyses.residual.relaxation import relaxation, share_text
from testdata.analyses.results import BatchResults
from testdata.charts.chart import Chart
from testdata.charts.residual.chain import cross_check_chart
from testdata.charts.residual.profiles import root_chart
from testdata.charts.residual.surface import layer_charts, relaxation_charts
from testdata.models import DepthProfile, StressMeasurement
from testdata.reports.document import Block, Charts, Facts, Paragraph, Section, Table
from testdata.reports.inputs import cut_short, record_facts

MAX_POINTS = 300
MAX_PROFILES = 30
POINTS_IN_A_ROW = 10


def surface_charts(results: BatchResults) -> Iterator[Chart | None]:
    """The layer as it was measured, and then the stress under the root."""
    charts = layer_charts(results.layer, results.depth_profiles, results.case_depth or None)
    under_root = root_chart(results)
    root = results.root
    drawn_as_measured = root and root.profile and not root.steps and not root.replicates
    if under_root and drawn_as_measured:
        charts = charts[1:]  # The chart of the root already shows this one profile.
    yield under_root
    yield from charts
    yield cross_check_chart(results)


def surface_sections(results: BatchResults) -> Iterator[Section]:
    """The overviews first, and then each measurement with its points."""
    rows = alternatives(results)
    if len(rows) > 1:
        yield _overview(results)
    yield from _relaxation(results)
    for row in rows:
        yield measurement_section(row.measurement)
    for record in results.depth_profiles[:MAX_PROFILES]:
        yield depth_profile_section(record)
    if note := cut_short(MAX_PROFILES, len(results.depth_profiles)):
        yield Section("", note)


def measurement_section(measurement: StressMeasurement) -> Section:
    blocks: list[Block] = [Facts(record_facts(measurement, "batch", "label", "profile"))]
    if profile := attempt(measurement.measured_profile):
        from_readings = measurement.readings is not None
        # Typed values keep every digit, and computed ones get those that they deserve.
        depth_text: Callable[[float], str] = number if from_readings else exact
        value_text: Callable[[float], str] = mpa if from_readings else exact
        lines = {
            _("Depth, mm"): map(depth_text, profile.depth_mm),
            _("Stress, MPa"): map(value_text, profile.stress_mpa),
        }
        if profile.uncertainty_mpa is not None:
            lines[_("Uncertainty, MPa")] = map(mpa, profile.uncertainty_mpa)
        blocks += _points(lines)
        if from_readings:
            blocks.append(Paragraph(_("These points are computed from raw readings."), quiet=True))
    if measurement.pk is None:
        return Section(_("Residual stress"), blocks)
    return Section(_("Residual stress: %s") % measurement, blocks)


def depth_profile_section(record: DepthProfile) -> Section:
    facts = record_facts(record, "batch", "label", "profile")
    if case := case_depth([record]):
        facts.append((", ".join([str(case.label), _("mm")]), with_error(case, 2)))
    lines = {
        _("Depth, mm"): map(exact, record.profile["depth_mm"]),
        str(record.scale.title): map(exact, record.profile["value"]),
    }
    if "uncertainty" in record.profile:
        lines["±"] = map(exact, record.profile["uncertainty"])
    return Section(_("Depth profile: %s") % record, [Facts(facts), *_points(lines)])


def _overview(results: BatchResults) -> Section:
    head = [
        _("Measurement"),
        _("σ̄, MPa"),
        _("Surface stress, MPa"),
        _("Peak compression, MPa"),
        _("Depth of the peak, mm"),
        _("Depth of compression, mm"),
    ]
    rows = []
    for each in alternatives(results):
        use = _("In σ̄.") if each.used else each.why_unused
        rows.append(
            [
                f"{each.measurement}\n{each.description}\n{use}",
                with_error(each.average, 1),
                with_error(each.layer.surface_stress, 0),
                with_error(each.layer.peak_stress, 0),
                with_error(each.layer.peak_depth, 3),
                with_error(each.layer.depth, 3),
            ]
        )
    note = _(
        "σ̄ is under the notch root, and the other stresses and depths are at the place of "
        "measuring. ± is one standard deviation."
    )
    blocks: list[Block] = [Table(head, rows, "Wnnnnn"), Paragraph(note, quiet=True)]
    blocks += cut_short(len(rows), len(results.measurements))
    return Section(_("What each measurement gives"), blocks)


def _relaxation(results: BatchResults) -> Iterator[Section]:
    states = relaxation(results)
    if not states:
        return
    head = [_("State"), _("σ̄, MPa"), _("σ̄ left, per cent"), _("Surface stress left, per cent")]
    rows = [
        [
            f"{capfirst(state.text)}, {state.first.get_place_display()}",
            with_error(state.average, 1),
            share_text(state.average_left),
            share_text(state.surface_left),
        ]
        for state in states
    ]
    note = _(
        "Each state is compared with the surface as treated, so a share needs such a measurement. "
        "These are measured values: no law of relaxation is fitted."
    )
    table = Table(head, rows, "Wnnn")
    yield Section(
        _("Relaxation"), [table, Paragraph(note, quiet=True), Charts(relaxation_charts(states))]
    )


def _points(lines: Mapping[str, Iterable[str]]) -> list[Block]:
    """Tables that run across the page, with the depths as their head."""
    texts = {label: list(values) for label, values in lines.items()}
    count = max(len(values) for values in texts.values())
    blocks: list[Block] = []
    for start in range(0, min(count, MAX_POINTS), POINTS_IN_A_ROW):
        part = slice(start, start + POINTS_IN_A_ROW)
        head, *rows = [[label, *values[part]] for label, values in texts.items()]
        blocks.append(Table(head, rows, "t" + "n" * (len(head) - 1)))
    return blocks + cut_short(MAX_POINTS, count)
