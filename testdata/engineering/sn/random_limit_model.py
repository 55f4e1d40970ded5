"""The model of Pascual and Meeker (1999): ln N = β₀ + β₁ ln(S − γ) + σε, with ln γ normal.

Each test's likelihood is an integral over its specimen's own limit γ. Either normal factor can
be far sharper than the other, so the nodes go where both matter, for each test anew. The
variable is t = ln(γ / (S − γ)), in which neither γ → 0 nor γ → S is singular.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, logit

from testdata.engineering.checks import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_LN_SQRT_TWO_PI = np.log(2 * np.pi) / 2
_WINDOW_WIDTH = 45
"""The integral covers z² + ε² up to this above its minimum, where e^−22 of the peak is left."""


class Parameters(NamedTuple):
    beta0: float
    beta1: float
    sigma: float
    mu_gamma: float
    sigma_gamma: float


def log_likelihoods(
    model: Parameters, ln_stress: Floats, ln_life: Floats, runout: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    """For each test the log density of ln N, or log survival, and the 5 derivatives of that."""
    low, high = _window(model, ln_stress, ln_life)
    t = (high + low) / 2 + (high - low) / 2 * _NODES[:, None]
    ln_excess, z, epsilon = _deviates(model, ln_stress, ln_life, t)
    # A fracture contributes the density of its life, and a run-out the chance of a longer one.
    of_life = _log_pdf(epsilon) - np.log(model.sigma)
    hazard = epsilon.copy()
    of_life[:, runout] = log_ndtr(-epsilon[:, runout])
    hazard[:, runout] = np.exp((_log_pdf(epsilon[:, runout]) - of_life[:, runout]).clip(max=50))
    # d ln γ = (S − γ) / S dt
    terms = of_life + _log_pdf(z) + ln_excess - ln_stress
    terms += np.log((high - low).clip(min=1e-300) / (2 * model.sigma_gamma))

    # A specimen whose limit lies above the window outlasts the test for certain.
    top = _deviates(model, ln_stress, ln_life, high)[1]
    beyond = np.where(runout, log_ndtr(-top), -np.inf)
    peak = np.maximum(terms.max(axis=0), beyond)
    share = _WEIGHTS[:, None] * np.exp(terms - peak)
    total = share.sum(axis=0) + np.exp(beyond - peak)
    share /= total
    value = peak + np.log(total)
    edge = np.exp(np.where(runout, (_log_pdf(top) - value).clip(max=50), -np.inf))

    pull = share * hazard
    broke = np.where(runout, 0, 1)
    return value, np.array(
        [
            pull.sum(axis=0) / model.sigma,
            (pull * ln_excess).sum(axis=0) / model.sigma,
            ((pull * epsilon).sum(axis=0) - broke) / model.sigma,
            ((share * z).sum(axis=0) + edge) / model.sigma_gamma,
            ((share * (z**2 - 1)).sum(axis=0) + edge * top) / model.sigma_gamma,
        ]
    )


def _deviates(
    model: Parameters, ln_stress: Floats, ln_life: Floats, t: Floats
) -> tuple[Floats, Floats, Floats]:
    """ln(S − γ), and the standard scores z of the limit and ε of the life."""
    ln_excess = ln_stress - np.log1p(np.exp(t))
    z = (ln_excess + t - model.mu_gamma) / model.sigma_gamma
    return ln_excess, z, (ln_life - model.beta0 - model.beta1 * ln_excess) / model.sigma


def _window(model: Parameters, ln_stress: Floats, ln_life: Floats) -> tuple[Floats, Floats]:
    """The range of t in which neither |z| nor |ε| is large. Both z and −ε rise with t."""

    def at_z(z: Floats | float) -> Floats:
        return _logit_of_exp(model.mu_gamma + model.sigma_gamma * z - ln_stress)

    def at_epsilon(epsilon: Floats | float) -> Floats:
        ln_excess = (ln_life - model.beta0 - model.sigma * epsilon) / model.beta1
        return -_logit_of_exp(ln_excess - ln_stress)

    trials = np.array([at_z(0), at_epsilon(0), np.zeros_like(ln_stress)])
    _ln_excess, z, epsilon = _deviates(model, ln_stress, ln_life, trials)
    radius = np.sqrt((z**2 + epsilon**2).min(axis=0) + _WINDOW_WIDTH)
    low = np.maximum(at_z(-radius), at_epsilon(radius))
    return low, np.minimum(at_z(radius), at_epsilon(-radius))


def _logit_of_exp(ln_share: Floats) -> Floats:
    return logit(np.exp(ln_share.clip(-30, -1e-13)))


def _log_pdf(z: Floats) -> Floats:
    return -(z**2) / 2 - _LN_SQRT_TWO_PI
