"""The bench, the staircase chart, the crack depth and the summary count tests as the limit does."""

import pytest

from testdata.analyses.results import BatchResults
from testdata.analyses.sn.bench import next_amplitude
from testdata.charts.sn.staircase import sequence_chart
from testdata.models import BatchSummary
from tests.analyses.support import staircase
from tests.factories import make_batch, make_test

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("cycles", "outcome", "following", "drawn_as"),
    [
        (3e6, "fracture", 190, "Fracture"),
        (4e6, "fracture", 210, "Run-out"),
        (3e6, "runout", 210, "Run-out"),
        (1e6, "runout", 200, "Left out"),
    ],
)
def test_the_bench_and_the_chart_follow_the_outcome_at_the_base(
    cycles, outcome, following, drawn_as
):
    batch = make_batch(staircase_step_mpa=10)
    make_test(batch, 200, cycles, outcome)
    results = BatchResults.of(batch)
    assert next_amplitude(results) == following
    assert [each.name for each in sequence_chart(results).series if each.name and each.x] == [
        drawn_as
    ]


@pytest.mark.parametrize(
    ("first", "second", "mean"),
    [
        ({}, {}, 0.5),
        ({"crack_depth_mm": 0.7}, {}, 0.5),
        ({}, {"outcome": "invalid"}, 0.3),
        ({}, {"exclusion_reason": "overheated"}, 0.3),
        ({"outcome": "invalid"}, {}, 0.3),
        ({"exclusion_reason": "wrong load"}, {}, 0.3),
        ({"mean_stress_mpa": 150}, {}, 0.3),
    ],
)
def test_a_crack_counts_once_and_only_after_a_runout_that_counts(first, second, mean):
    batch, runout = make_batch(), {"cycles": 3e6, "outcome": "runout"}
    make_test(batch, crack_depth_mm=0.3, **runout)
    specimen = make_test(batch, **runout | first).specimen
    make_test(batch, 300, specimen=specimen, run=2, crack_depth_mm=0.7, **second)
    assert BatchResults.of(batch).crack_depth.value == pytest.approx(mean)
    assert BatchSummary.objects.get(batch=batch).crack_depth_mm == pytest.approx(mean)


def test_a_crack_in_a_runout_stopped_early_is_doubted():
    batch = make_batch()
    make_test(batch, cycles=1e6, outcome="runout", crack_depth_mm=0.3)
    assert "may still have been growing" in BatchResults.of(batch).crack_depth.doubts[0]


def test_the_summary_leaves_out_tests_at_another_mean_stress():
    batch = staircase(make_batch(), 200)
    make_test(batch, 190, 5e4, mean_stress_mpa=80)
    make_test(batch, 180, 3e6, "runout", mean_stress_mpa=80)  # With both, the limit would be 197.
    assert BatchSummary.objects.get(batch=batch).limit_mpa == 200
