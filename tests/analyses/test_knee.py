"""A batch's curve with its knee: reading it, and what is built on it."""

import math

import pytest

from testdata.analyses.outcome import Missing, Value
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.curves import curve_of
from testdata.analyses.sn.lines import PowerLine, line_of
from testdata.analyses.sn.lookup import life_at, stress_at
from testdata.analyses.strain.notch_life import KF_ROUTE, Load, NotchLife, life_by_kf
from testdata.charts.sn.curves import overlay_chart, sn_chart
from testdata.engineering.strain.cycle import MeanRule
from testdata.models import Origin
from testdata.reports.subjects import BatchSubject
from tests.analyses.support import knee_batch, strain_only_batch
from tests.factories import make_batch, make_test

pytestmark = pytest.mark.django_db


@pytest.fixture
def results():
    return BatchResults.of(knee_batch())


def test_a_stress_gives_its_life_and_that_life_the_stress(results):
    curve, life = curve_of(results), 5e5 * (400 / 300) ** -8
    point = life_at(curve, 400)
    assert point.cycles == pytest.approx(life)
    assert point.design_cycles < point.cycles_interval[0] < life < point.cycles_interval[1]
    assert stress_at(curve, life).stress_mpa == pytest.approx(400)


def test_near_the_limit_a_life_is_only_a_guide(results):
    point = life_at(curve_of(results), 305)
    assert (point.cycles_interval, point.design_cycles) == (None, None)
    assert "only a guide" in point.warnings[0]


def test_beyond_the_knee_the_stress_is_the_limit(results):
    assert stress_at(curve_of(results), 2e6).stress_mpa == pytest.approx(300)


@pytest.mark.parametrize("method", ["", "least-squares", "likelihood", "random-fatigue-limit"])
def test_no_method_reads_below_the_limit_or_outside_the_tests(method):
    curve = curve_of(BatchResults.of(knee_batch(sn_method=method)))
    for read, value, words in [
        (life_at, 299, "below the endurance limit of 300 MPa"),
        (life_at, 600, "outside the tested range"),
        (stress_at, 100, "outside the tested range"),
        (stress_at, 1e8, "outside the tested range"),
    ]:
        with pytest.raises(Missing, match=words):
            read(curve, value)


def test_the_knee_is_at_the_limit_that_the_batch_uses():
    batch = knee_batch(reported_limit_mpa=290, limit_method="reported")
    knee = curve_of(BatchResults.of(batch)).line.knee_cycles
    assert knee == pytest.approx(5e5 * (290 / 300) ** -8)


@pytest.mark.parametrize("draw", [sn_chart, lambda results: overlay_chart([results])])
def test_the_charts_draw_the_line_down_to_the_knee_and_on_along_the_limit(results, draw):
    median = next(
        each for each in draw(results).series if list(each.y)[:1] == [450] and each.style == "line"
    )
    assert median.y == pytest.approx([450, 300, 300])
    assert median.x == pytest.approx([5e5 * 1.5**-8, 5e5, 3e6])


def test_a_limit_that_is_only_bracketed_is_drawn_as_a_band():
    batch = make_batch()
    for test in [(400, 1e5), (300, 9e5), (250, 3e6, "runout")]:
        make_test(batch, *test)
    band = next(each for each in sn_chart(BatchResults.of(batch)).series if each.style == "band")
    assert (band.low, band.y) == ([250, 250], [300, 300])


def test_the_report_states_the_knee_and_the_strain_life_line(results):
    assert {f.key: f.value for f in BatchSubject(results).figures()}["sn_knee_cycles"] == 5e5
    figures = BatchSubject(BatchResults.of(strain_only_batch())).figures()
    assert {f.key: f.value for f in figures}["strain_slope"] == pytest.approx(-2)


def test_the_line_for_kf_levels_off_at_the_knee(results):
    line = line_of(results)
    assert line.covers(1e6)
    assert [line.stress_mpa(5e5 / 2**8), line.stress_mpa(1e6)] == pytest.approx([600, 300])


@pytest.mark.parametrize("cycles", [1e3, 1e5, 4e5, 9e5])
def test_the_kf_route_divides_the_curve_with_its_knee(cycles):
    smooth = PowerLine(300 * 1e5**0.1, -0.1, Origin.TESTS, limit_mpa=300)
    amplitude = 300 * max((cycles / 1e5) ** -0.1, 1) / 2 ** (math.log10(cycles) / 6)
    assert life_by_kf(smooth, 2, amplitude) == pytest.approx(cycles)


def test_the_kf_route_gives_no_life_below_the_notched_limit(results):
    two = Value(2, Origin.STATED)
    notch = NotchLife(results.batch.lot, two, two, line_of(results), MeanRule.SWT)
    assert "notched endurance limit of 150 MPa" in notch.at(Load(149))[KF_ROUTE].cycles.message
