"""The tables, charts and warnings in which every kind of report gives its results."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from testdata.analyses.results import BatchResults
from testdata.analyses.sn.evaluation import Evaluation
from testdata.charts.chart import Chart
from testdata.charts.sn.curves import sn_chart, strain_chart
from testdata.charts.sn.staircase import sequence_chart
from testdata.models import Batch
from testdata.reports.document import Block, Items, Paragraph, Section, Table
from testdata.reports.figures import Figure


def figure_blocks(figures: Sequence[Figure], predicted: bool = False) -> list[Block]:
    """A table of the figures, without the columns that none fills, and a note on how to read it."""
    if not figures:
        return []
    columns = [
        (_("Quantity"), "w", [each.label for each in figures]),
        (_("Value"), "b", [each.value_text for each in figures]),
    ]
    if any(each.low is not None for each in figures):
        # xgettext:no-python-format
        columns.append((_("95 % interval"), "n", [each.interval_text for each in figures]))
    bounded = any(each.lower_bound is not None for each in figures)
    if bounded:
        columns.append((_("Lower bound"), "n", [each.bound_text for each in figures]))
    columns.append((_("Method"), "W", [each.method for each in figures]))
    head, kinds, cells = zip(*columns, strict=True)
    table = Table(head, list(zip(*cells, strict=True)), "".join(kinds))

    notes = []
    if any(each.key.endswith("limit_mpa") for each in figures):
        notes.append(_("A limit is a median amplitude: half of the parts fail at it."))
    if bounded and predicted:
        notes.append(
            _(
                "The lower bound is one-sided, at 95 %, and is for the median part. "
                "It is no design stress: the scatter "
                "between parts and a safety factor come on top."
            )
        )
    elif bounded:
        notes.append(_("A lower bound is one-sided, with a confidence of 95 per cent."))
    if not notes:
        return [table]
    return [table, Paragraph(" ".join(notes), quiet=True)]


def fatigue_charts(evaluation: Evaluation) -> list[Chart]:
    """The batch's curves, and its staircase if the limit comes from one."""
    results = evaluation.results
    charts = [sn_chart(results, evaluation.curve), strain_chart(results)]
    if evaluation.limit_method == Batch.LimitMethod.STAIRCASE:
        charts.append(sequence_chart(results, evaluation.limit_tests))
    return [chart for chart in charts if chart]


def warning_sections(warnings: Sequence[str]) -> Iterator[Section]:
    if warnings:
        yield Section(_("Warnings"), [Items([("", warning) for warning in warnings])])


def assumption_sections(results: BatchResults) -> Iterator[Section]:
    if results.root and results.root.steps:
        assumptions = [("", each) for each in results.root.steps.assumptions]
        yield Section(_("Assumptions behind the stress under the root"), [Items(assumptions)])
