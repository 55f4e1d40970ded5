"""Turning a chart of amplitudes into one of the stress in which its batch is stated."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from testdata.analyses.sn.terms import Terms
from testdata.charts.chart import Chart
from testdata.models import Batch


def chart_terms(batch: Batch) -> Terms:
    """A maximum that may be compressive has no place on a log axis, so the amplitude stands in."""
    terms = Terms(batch)
    return terms if terms.stated(1e-9) > 0 else Terms(Batch(loading=batch.loading))


def in_terms(chart: Chart, terms: Terms) -> Chart:
    """The chart with its vertical axis in the stress that the batch is stated in."""
    if not terms.remark:
        return chart

    def stated(amplitudes: Iterable[Any] | None) -> Any:
        if amplitudes is None:
            return None
        return [one_stated(amplitude) for amplitude in amplitudes]

    def one_stated(amplitude: float | None) -> float | None:
        """None is a gap in a line."""
        return None if amplitude is None else terms.stated(amplitude)

    return replace(
        chart,
        y=replace(chart.y, title=terms.label, limits=stated(chart.y.limits)),
        series=[replace(s, y=stated(s.y), low=stated(s.low)) for s in chart.series],
        note=f"{chart.note} {terms.remark}".strip(),
    )
