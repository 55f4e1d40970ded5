"""Fitting the random fatigue limit, with a profile-likelihood interval for the median limit."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize
from scipy.optimize.elementwise import find_root
from scipy.special import stdtrit

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.line import positive_lg
from testdata.engineering.sn.misfit import fracture_scores, misfit_p_value, stop_cycles
from testdata.engineering.sn.random_limit_model import Parameters, log_likelihoods
from testdata.engineering.sn.regression import least_squares
from testdata.engineering.sn.results import (
    PERCENTS,
    TAIL,
    CurveMethod,
    Interval,
    Limit,
    LimitMethod,
    Trace,
    normal_quantile,
)
from testdata.engineering.sn.series import Series

MIN_FRACTURES = 8
MIN_LEVELS = 3
MAX_TESTS = 2000

# The search runs on five nearly uncorrelated numbers, with S the highest stress of a fracture:
# ln N at S, ln(−d ln N / d ln S) at S, ln σ, median γ / S, and ln(σ_γ · median γ / S).
_LOWER = np.array([-50, math.log(0.1), math.log(0.01), 0.02, math.log(1e-4)])
_UPPER = np.array([50, math.log(500), math.log(10), 0.995, math.log(0.5)])
_SIGMA, _GAMMA, _SPREAD = 2, 3, 4


@dataclass(frozen=True)
class RandomLimitFit:
    """The fitted model, with the endurance limit that it implies."""

    model: Parameters
    log_likelihood: float
    """This is the likelihood of ln N, so unlike β₀ it does not depend on the unit of life."""
    limit: Limit
    cycles_range: Interval
    notes: tuple[str, ...]
    method: CurveMethod = CurveMethod.RANDOM_FATIGUE_LIMIT
    reason: str = ""
    misfit: str = ""
    """How the curve misses the fractures systematically, if it does. `notes` says it too."""

    def strength(self, cycles: ArrayLike, probability: float = 0.5) -> Floats:
        """The stress that breaks this share of specimens within `cycles`."""
        beta0, beta1, sigma, mu_gamma, sigma_gamma = self.model
        ln_life = math.log(10) * positive_lg("cycles", cycles)

        def ln_stress_at(score: float) -> Floats:
            ln_excess = (ln_life - beta0 - sigma * score) / beta1
            return np.logaddexp(mu_gamma + sigma_gamma * score, ln_excess)

        def surplus(ln_stress: Floats, ln_life: Floats) -> Floats:
            runout = np.ones(ln_stress.size, bool)
            survival = log_likelihoods(self.model, ln_stress.ravel(), ln_life.ravel(), runout)[0]
            return survival.reshape(ln_stress.shape) - math.log1p(-probability)

        score = abs(normal_quantile(probability)) + 1
        bracket = ln_stress_at(-score), ln_stress_at(score)
        root = find_root(surplus, bracket, args=(ln_life,), tolerances={"xatol": 1e-10})
        if not np.all(root.success):
            raise InputError("cycles", _("The model gives no stress here. Check the lives."))
        return np.exp(root.x)

    def traces(self, points: int = 40) -> dict[str, Trace]:
        """`p10`, `p50` and `p90` over the tested lives."""
        cycles = np.geomspace(*self.cycles_range, points)
        return {f"p{p}": Trace(self.strength(cycles, p / 100), cycles) for p in PERCENTS}


def fit_random_limit(series: Series) -> RandomLimitFit:
    """The fit of greatest likelihood. It has several peaks, so the search starts eight times."""
    _require_enough(series)
    search = _Search(series)
    lowest = least_squares(series).stress_range_mpa[0] / search.top_mpa
    starts = [start for share in (0.3, 0.7, 0.9, 0.98) for start in search.starts(share * lowest)]
    ln_likelihood, best = max(map(search.maximise, starts), key=lambda fit: fit[0])
    model = search.model(best)
    notes = []
    misfit = _misfit(model, series)
    if misfit:
        notes.append(misfit)
    if np.isclose(best, _LOWER, atol=0.5)[[_SIGMA, _SPREAD]].any():
        message = _(
            "These tests cannot tell the scatter of life from that of the limit. "
            "Do not rely on σ, σ_γ or the outer curves; test more specimens."
        )
        notes.append(message)
    if interval := search.interval(ln_likelihood, best):
        median = math.exp(model.mu_gamma)
        notes.append(
            _("This limit is for unlimited life, so it lies below the one at the run-out limit.")
        )
        if median < series.stress_mpa.min():
            notes.append(_("It lies below every tested stress and rests on the curve's shape."))
        scatter = model.sigma_gamma / math.log(10)
        deviation = model.sigma_gamma * median
        method = LimitMethod.RANDOM_FATIGUE_LIMIT
        limit = Limit(method, median, interval, scatter, deviation, notes=tuple(notes))
    else:
        notes.append(
            _("The curve does not level off clearly, so it gives no limit. Test at lower stresses.")
        )
        limit = Limit(notes=tuple(notes))
    lives = float(series.lives.min()), float(series.lives.max())
    limit = replace(limit, bracket_mpa=series.bracket_mpa)
    return RandomLimitFit(model, ln_likelihood, limit, lives, tuple(notes), misfit=misfit)


def _misfit(model: Parameters, series: Series) -> str:
    broken = series.where(~series.runout)

    def ln_broken_by(cycles: Floats | float) -> Floats:
        ln_life = np.log(np.broadcast_to(cycles, len(broken)))
        unended = np.ones(len(broken), bool)
        ln_survival = log_likelihoods(model, np.log(broken.stress_mpa), ln_life, unended)[0]
        return np.log((-np.expm1(ln_survival)).clip(min=1e-300))

    by_stop = ln_broken_by(stop_cycles(series)) if series.runout.any() else 0.0
    scores = fracture_scores(ln_broken_by(broken.lives), by_stop)
    p_value = misfit_p_value(broken.stress_mpa, scores, fitted=0)
    message = _(
        "The curve misses the fractures systematically (p = %.2g). Do not rely on lives read "
        "from it."
    )
    return "" if p_value is None else message % p_value


def _require_enough(series: Series) -> None:
    fractures = series.levels.fractures
    if fractures.sum() < MIN_FRACTURES or np.count_nonzero(fractures) < MIN_LEVELS:
        message = _(
            "The random fatigue limit needs at least %(fractures)d fractures on %(levels)d "
            "stress levels. Test more specimens, or choose another method."
        )
        raise InputError("stress_mpa", message % {"fractures": MIN_FRACTURES, "levels": MIN_LEVELS})
    if len(series) > MAX_TESTS:
        raise InputError("stress_mpa", _("Give at most %d tests.") % MAX_TESTS)
    if least_squares(series).scatter is None:
        raise InputError("cycles", _("These lives have no scatter. Enter the measured ones."))


class _Search:
    """The likelihood of one series, as a function of the five search coordinates."""

    def __init__(self, series: Series) -> None:
        self.ln_stress = np.log(series.stress_mpa)
        self.ln_life = np.log(series.lives)
        self.runout = series.runout
        self.top_mpa = float(series.stress_mpa[~series.runout].max())

    def model(self, point: Floats) -> Parameters:
        ln_life, ln_slope, ln_sigma, gamma, ln_spread = point.tolist()
        beta1 = -math.exp(ln_slope) * (1 - gamma)
        beta0 = ln_life - beta1 * math.log(self.top_mpa * (1 - gamma))
        mu_gamma = math.log(self.top_mpa * gamma)
        return Parameters(beta0, beta1, math.exp(ln_sigma), mu_gamma, math.exp(ln_spread) / gamma)

    def cost(self, point: Floats) -> tuple[float, Floats]:
        """−ln L per test, and its gradient by the chain rule."""
        model = self.model(point)
        gamma = point[_GAMMA]
        values, slopes = log_likelihoods(model, self.ln_stress, self.ln_life, self.runout)
        d_beta0, d_beta1, d_sigma, d_mu, d_spread = slopes.mean(axis=1)
        d_slope = model.beta1 * (d_beta1 - d_beta0 * math.log(self.top_mpa * (1 - gamma)))
        d_spread *= model.sigma_gamma
        d_gamma = (model.beta1 * d_beta0 - d_slope) / (1 - gamma) + (d_mu - d_spread) / gamma
        gradient = [d_beta0, d_slope, d_sigma * model.sigma, d_gamma, d_spread]
        return -values.mean(), -np.array(gradient)

    def starts(self, gamma: float) -> list[Floats]:
        """Two starting points at this limit: one with the scatter in the life, one in the limit."""
        x = np.log((np.exp(self.ln_stress[~self.runout]) / self.top_mpa - gamma) / (1 - gamma))
        y = self.ln_life[~self.runout]
        beta1, ln_life = np.polyfit(x, y, 1)
        sigma = max(np.std(y - ln_life - beta1 * x), 0.02)
        slope = max(-beta1 / (1 - gamma), 1)
        return [
            np.array([ln_life, np.log(slope), np.log(sigma * part), gamma, np.log(spread)])
            for part, spread in ((1, 0.01), (0.3, sigma / slope))
        ]

    def maximise(self, start: Floats, gamma: float | None = None) -> tuple[float, Floats]:
        """The greatest ln L near `start` and its place, with the median limit held if given."""
        bounds = np.column_stack([_LOWER, _UPPER])
        tolerance = 1e-12
        if gamma is not None:
            bounds[_GAMMA] = gamma
            tolerance = 1e-6  # The ends of an interval need fewer digits than the peak.
        found = minimize(
            self.cost,
            start.clip(*bounds.T),
            jac=True,
            method="SLSQP",
            bounds=bounds,
            options={"ftol": tolerance, "maxiter": 300},
        )
        return float(-found.fun * len(self.runout)), found.x

    def interval(self, ln_likelihood: float, best: Floats) -> Interval | None:
        """Where the profile likelihood has fallen by n/2 ln(1 + t² / ν), with ν = n − 5.

        That drop is exact for a linear model and tends to χ²/2. None if an end is open.
        """
        count = int((~self.runout).sum())
        drop = count / 2 * math.log1p(stdtrit(count - 5, 1 - TAIL) ** 2 / (count - 5))
        peak = best[_GAMMA]
        # Start both scatters well above their lower bounds, where their gradients vanish.
        start = np.maximum(best, _LOWER + np.array([0, 0, 2.5, 0, 4.5]))

        @cache
        def margin(gamma: float) -> float:
            fall = 0 if gamma == peak else ln_likelihood - self.maximise(start, gamma)[0]
            return math.sqrt(max(fall, 0)) - math.sqrt(drop)

        ends = []
        for edge in (_LOWER[_GAMMA], _UPPER[_GAMMA]):
            outward = (peak + (edge - peak) * share for share in (0.1, 0.3, 0.6, 1))
            outside = next((gamma for gamma in outward if margin(gamma) > 0), None)
            if outside is None:
                return None
            ends.append(self.top_mpa * brentq(margin, peak, outside, xtol=1e-4))
        return ends[0], ends[1]
