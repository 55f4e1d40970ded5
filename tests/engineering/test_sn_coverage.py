"""A short run of the coverage simulation. It catches a broken interval, not a slightly thin one."""

import pytest
from scipy import stats

from benchmarks.coverage import FLOOR, SIZES, TRIALS, coverage


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", TRIALS)
def test_coverage_is_not_clearly_below_the_floor(name, size):
    runs = 3 if name == "Random fatigue limit" else 80
    covered, stated = coverage(TRIALS[name], size, runs)
    count = round(stated * runs)
    assert stated >= 0.3
    assert stats.binom.cdf(round(covered * count), count, FLOOR) > 0.02
