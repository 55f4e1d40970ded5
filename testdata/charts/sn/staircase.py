"""A batch's amplitudes in the order of testing."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from testdata.analyses.numbers import number
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.pooling import at_base, left_out_because
from testdata.charts.chart import BLUE, GREEN, GREY, ORANGE, Axis, Chart, Series
from testdata.charts.sn.stated import chart_terms, in_terms
from testdata.engineering.sn.base import AtBase
from testdata.models import FatigueTest


def sequence_chart(
    results: BatchResults, only: Sequence[FatigueTest] | None = None
) -> Chart | None:
    """The amplitudes in the order of testing, of all tests or `only` some: the staircase."""
    first_runs = [test for test in results.tests if test.stress_amplitude_mpa and test.run == 1]
    shown = set(only or first_runs)
    numbered = [(order, test) for order, test in enumerate(first_runs, 1) if test in shown]
    if not numbered:
        return None

    def points(name: str, outcome: AtBase | None, colour: str, marker: str) -> Series:
        chosen = [(order, test) for order, test in numbered if _outcome(test) is outcome]
        return Series(
            name,
            [order for order, _test in chosen],
            [test.stress_amplitude_mpa for _order, test in chosen],
            colour=colour,
            marker=marker,
            aside=outcome is None,
            labels=[f"{test} · N = {number(test.cycles, 0)}" for _order, test in chosen],
            links=[test.get_absolute_url() for _order, test in chosen],
        )

    path = [(order, test.stress_amplitude_mpa) for order, test in numbered if _outcome(test)]
    series = [
        Series("", [x for x, _y in path], [y for _x, y in path], "line", GREY, legend=False),
        points(_("Fracture"), AtBase.BROKEN, ORANGE, "x"),
        points(_("Run-out"), AtBase.SURVIVED, BLUE, "circle-open"),
        points(_("Left out"), None, GREY, "square-open"),
    ]
    terms = chart_terms(results.batch)
    if limit := results.limit:
        name = _("Limit: %s MPa") % terms.text(limit.value)
        ends = [numbered[0][0], numbered[-1][0]]
        series.append(Series(name, ends, [limit.value] * 2, "line", GREEN, dashed=True))
    late = any(
        _outcome(test) is AtBase.SURVIVED and test.outcome == test.Outcome.FRACTURE
        for _order, test in numbered
    )
    note = _("A fracture after the run-out limit is shown as a run-out.") if late else ""
    axes = Axis(_("Order of testing"), whole=True), Axis(_("Stress amplitude, MPa"))
    return in_terms(Chart(_("Staircase"), *axes, series, note=note), terms)


def _outcome(test: FatigueTest) -> AtBase | None:
    """The outcome that the limit counts, or None for a test that it leaves out."""
    if left_out_because(test) or at_base(test) is AtBase.STOPPED_EARLY:
        return None
    return at_base(test)
