"""The new batches of a table of tests, each as it will be stored."""

from dataclasses import replace

from django.utils.translation import gettext as _

from testdata.analyses.results import BatchResults
from testdata.charts.chart import Chart
from testdata.charts.sn.curves import sn_chart
from testdata.exchange.storing.plan import Plan

MOST_BATCHES = 200
MOST_CHARTS = 6
MOST_TESTS = 5000
"""Evaluating more than these would make the preview slow."""


def planned_results(plan: Plan) -> list[BatchResults]:
    """The results of the first batches, as many as can be evaluated quickly."""
    if not plan.parsed.ready:
        return []
    found = []
    test_count = 0
    for batch, tests in plan.tested[:MOST_BATCHES]:
        test_count += len(tests)
        if test_count > MOST_TESTS:
            break
        for number, test in enumerate(tests, 1):
            test.pk = -number  # The analyses tell tests apart by their keys.
        found.append(BatchResults(batch, tests))
    return found


def planned_charts(planned: list[BatchResults]) -> list[Chart]:
    """The first S-N charts. Their points have no links, since no test is stored yet."""
    charts: list[Chart] = []
    for results in planned:
        if len(charts) == MOST_CHARTS:
            break
        if chart := sn_chart(results):
            unlinked = [replace(series, links=()) for series in chart.series]
            charts.append(replace(chart, title=_("S-N curve: %s") % results.batch, series=unlinked))
    return charts
