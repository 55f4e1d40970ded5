"""The new batches of a table of tests, each as it will be stored."""

from dataclasses import replace
from itertools import islice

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
    room, found = MOST_TESTS, []
    for batch, tests in plan.tested[:MOST_BATCHES] if plan.parsed.ready else ():
        if (room := room - len(tests)) < 0:
            break
        for number, test in enumerate(tests, 1):
            test.pk = -number  # The analyses tell tests apart by their keys.
        found.append(BatchResults(batch, tests))
    return found


def planned_charts(planned: list[BatchResults]) -> list[Chart]:
    drawn = ((each.batch, sn_chart(each)) for each in planned)
    return [
        replace(
            chart,
            title=_("S-N curve: %s") % batch,
            series=[replace(s, links=()) for s in chart.series],
        )
        for batch, chart in islice((pair for pair in drawn if pair[1]), MOST_CHARTS)
        if chart
    ]
