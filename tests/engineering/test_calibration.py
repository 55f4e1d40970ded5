"""The fits on sums against SciPy's regression on the points themselves."""

import numpy as np
import pytest
from scipy import stats

from testdata.engineering.geometry import Notch
from testdata.engineering.hardening.calibration import Estimate, Sums, fit_line, fit_mean
from testdata.engineering.hardening.published import published_psi
from testdata.engineering.hardening.scatter import Way, describe, leave_one_out
from testdata.engineering.loading import LoadCase, LoadingClass

BENDING = LoadingClass.of(Notch.U, LoadCase.of("bending", -1))
KT = np.linspace(2, 3.2, 12)
PSI = 0.55 - 0.07 * KT + np.random.default_rng(1).normal(0, 0.015, 12)


def test_each_batch_is_predicted_by_a_line_through_the_others():
    fit = fit_line(Sums.leaving_each_out(PSI, KT), KT)
    for i in range(len(KT)):
        x, y = np.delete(KT, i), np.delete(PSI, i)
        line = stats.linregress(x, y)
        scatter = np.std(y - line.intercept - line.slope * x, ddof=2)
        variance = scatter**2 * (1 + 1 / 11) + (line.stderr * (KT[i] - x.mean())) ** 2
        assert fit.psi[i] == pytest.approx(line.intercept + line.slope * KT[i])
        assert fit.deviation[i] == pytest.approx(variance**0.5)


def test_the_mean_has_the_textbook_prediction_error():
    fit = fit_mean(Sums(12, PSI.sum(), PSI @ PSI))
    assert fit.deviation == pytest.approx(np.std(PSI, ddof=1) * (13 / 12) ** 0.5)


def test_student_quantiles_match_the_table():
    estimate = Estimate.student(100, 1, 10)
    assert (estimate.low, estimate.lower_bound) == pytest.approx((97.772, 98.188), abs=1e-3)


def test_one_batch_in_twenty_falls_below_its_lower_bound():
    rng, below = np.random.default_rng(2), 0
    for _ in range(400):
        psi = 0.55 - 0.07 * KT + rng.normal(0, 0.015, 12)
        below += leave_one_out(100 * psi, np.full(12, -100.0), KT, BENDING)[-1].below_lower_bound
    assert below / 4800 == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize(
    ("kt", "default"),
    [
        (KT[:9], Way.LINE),
        (KT[:8], Way.MEAN),
        (np.array([2.5] * 11 + [3.0]), Way.MEAN),
        (KT[:4], Way.MEAN),
        (KT[:3], Way.CONSTANT),
    ],
)
def test_the_default_way_follows_the_number_and_spread_of_the_others(kt, default):
    n = len(kt)
    assert leave_one_out(100 * PSI[:n], np.full(n, -100.0), kt, BENDING)[-1].way == default


def test_the_confidence_interval_of_the_mean():
    expected = stats.ttest_1samp(PSI, 0).confidence_interval()
    assert describe(PSI).mean_interval == pytest.approx(tuple(expected))


def test_one_value_has_no_scatter():
    assert describe(PSI[:1]).cv_pct is None
    assert describe(PSI[:0]) is None


@pytest.mark.parametrize(
    ("notch", "case", "kt", "psi"),
    [
        (Notch.U, LoadCase.of("bending", -1), 2.8, 0.36),
        (Notch.U, LoadCase.of("bending", -1), 4, 0.288),
        (Notch.THREAD, LoadCase.of("axial", 0, with_nut=True), None, 0.11),
        (Notch.THREAD, LoadCase.of("axial", None, 330), None, 0.06),
    ],
)
def test_published_values(notch, case, kt, psi):
    assert published_psi(LoadingClass.of(notch, case), kt).psi == pytest.approx(psi)


@pytest.mark.parametrize("case", [LoadCase.of("torsion", -1), LoadCase.of("axial", -1)])
def test_other_classes_have_no_published_value(case):
    assert published_psi(LoadingClass.of(Notch.U, case)) is None
