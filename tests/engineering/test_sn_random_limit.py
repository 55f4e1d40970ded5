"""The random fatigue limit against adaptive quadrature and simulated specimens."""

import math

import numpy as np
import pytest
from scipy import integrate, special

from benchmarks.coverage import random_limit_lives
from testdata.engineering.checks import InputError
from testdata.engineering.sn.curve import sn_curve
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.random_limit_model import Parameters, log_likelihoods
from testdata.engineering.sn.series import Series

SERIES = random_limit_lives(np.random.default_rng(5), 60)
TESTS = np.log(SERIES.stress_mpa), np.log(SERIES.cycles), SERIES.runout


@pytest.fixture(scope="module")
def fit():
    return sn_curve(SERIES, "random-fatigue-limit")


def by_quadrature(model, ln_stress, ln_life, runout):
    """The paper's integral over the standard score of ln γ."""

    def integrand(z):
        excess = math.exp(ln_stress) - math.exp(model.mu_gamma + model.sigma_gamma * z)
        e = (ln_life - model.beta0 - model.beta1 * math.log(excess)) / model.sigma
        life = special.ndtr(-e) if runout else math.exp(-e * e / 2) / model.sigma / math.tau**0.5
        return life * math.exp(-z * z / 2) / math.tau**0.5

    top = min((ln_stress - model.mu_gamma) / model.sigma_gamma, 12)
    value = integrate.quad(integrand, -12, top, points=np.linspace(-11, top - 0.01, 30), limit=200)
    return math.log(value[0] + runout * special.ndtr(-top))


@pytest.mark.parametrize(("sigma", "sigma_gamma"), [(0.3, 0.04), (0.02, 0.1), (0.8, 0.002)])
def test_likelihood_and_gradient_whichever_scatter_is_sharper(sigma, sigma_gamma):
    model = Parameters(22, -2, sigma, math.log(300), sigma_gamma)
    tests = np.log([310, 310, 360, 500]), np.log([1e7, 5e6, 1e6, 1e5]), np.arange(4) == 0
    values, gradient = log_likelihoods(model, *tests)
    exact = [by_quadrature(model, *test) for test in zip(*tests, strict=True)]
    assert values == pytest.approx(exact, abs=1e-5)
    for slopes, step in zip(gradient, 1e-6 * np.eye(5), strict=True):
        up, down = (log_likelihoods(Parameters(*(model + s)), *tests)[0] for s in (step, -step))
        assert slopes == pytest.approx((up - down) / 2e-6, rel=1e-3, abs=1e-3)


def test_the_fit_is_a_maximum_near_the_truth(fit):
    exact = sum(by_quadrature(fit.model, *test) for test in zip(*TESTS, strict=True))
    assert fit.log_likelihood == pytest.approx(exact, abs=1e-4)
    assert log_likelihoods(fit.model, *TESTS)[1].sum(axis=1) == pytest.approx(0, abs=0.02)
    assert fit.model == pytest.approx((22, -2, 0.3, math.log(300), 0.04), rel=0.4)
    assert fit.limit.interval_mpa[0] < 300 < fit.limit.interval_mpa[1]


def test_quantile_curves_against_simulated_specimens(fit):
    beta0, beta1, sigma, mu_gamma, sigma_gamma = fit.model
    epsilon, z = np.random.default_rng(0).normal(size=(2, 200_000, 1))
    traces = fit.traces(points=3)
    excess = np.exp((np.log(traces["p50"].cycles) - beta0 - sigma * epsilon) / beta1)
    quantiles = np.quantile(np.exp(mu_gamma + sigma_gamma * z) + excess, [0.1, 0.5, 0.9], axis=0)
    assert np.array([t.stress_mpa for t in traces.values()]) == pytest.approx(quantiles, rel=1e-3)


def test_a_runout_at_a_very_low_stress_barely_moves_the_limit(fit):
    series = Series.checked([*SERIES.stress_mpa, 20], [*SERIES.runout, 1], [*SERIES.cycles, 1e7])
    result = endurance_limit(series, "random-fatigue-limit")
    assert result.limit_mpa == pytest.approx(fit.limit.limit_mpa, rel=1e-4)


def test_a_straight_line_has_no_limit():
    stress = np.repeat([200.0, 250, 300, 400], 3)
    series = Series.checked(stress, [0] * 12, 1e20 * stress**-6 * np.tile([0.7, 1, 1.4], 4))
    result = endurance_limit(series, "random-fatigue-limit")
    assert result.limit_mpa is None
    assert "does not level off" in result.notes[-1]


@pytest.mark.parametrize(
    ("stress", "runout", "cycles", "words"),
    [
        ([200, 250, 300] * 3, [1] * 9, [1e7] * 9, "at least 8 fractures"),
        ([200, 300] * 5, [0] * 10, [1e6, 1e5] * 5, "on 3 stress levels"),
        ([200, 250, 300] * 3, [0] * 9, [1e5] * 9, "same life"),
        ([200, 250, 300] * 3, [0] * 9, [1e5, 2e5, 5e5] * 3, "does not fall"),
    ],
)
def test_refusals(stress, runout, cycles, words):
    with pytest.raises(InputError, match=words):
        sn_curve(Series.checked(stress, runout, cycles), "random-fatigue-limit")
