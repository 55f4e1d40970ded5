"""A smoothing spline, as matrices that act on the readings, so that their errors can follow."""

from dataclasses import dataclass

import numpy as np
import scipy  # It loads `scipy.interpolate` on first use, which spares most commands half a second.

from testdata.engineering.checks import Floats

DEGREE = 5
PENALISED = 3
"""The third derivative, so that the slope of the readings may still change at the surface."""
MOST_PIECES = 40
LEAST_FREEDOM = 8
"""Degrees of freedom that smoothing must leave, or it takes a sparsely read peak for noise."""


@dataclass(frozen=True, eq=False)
class Smoother:
    """Each matrix takes the readings to a property of the spline f − f(0) at their depths."""

    value: Floats
    slope: Floats
    integral: Floats


def smoother(depth: Floats, readings: Floats) -> Smoother:
    """Minimise Σ (f − reading)² + λ ∫ f‴², with λ by restricted maximum likelihood.

    The depths start at 0. The spline is fitted over x = depth / last depth, as a least-squares
    problem with the penalty's rows stacked below the readings' rows. SciPy's own smoothing spline
    is cubic, which forces f″ to zero at the surface, and gives no matrix for the errors to follow.
    """
    span = depth[-1]
    x = depth / span
    break_count = min(len(x), MOST_PIECES + 1)
    breaks = np.unique(np.quantile(x, np.linspace(0, 1, break_count)).round(3))
    knots = np.pad(breaks, DEGREE, "edge")
    basis = scipy.interpolate.BSpline(knots, np.eye(len(breaks) + DEGREE - 1), DEGREE)
    design = basis(x)
    roughness = _roughness(basis, breaks)
    target = np.append(readings - readings[0], np.zeros(len(roughness)))

    def stacked(log_weight: float) -> Floats:
        return np.vstack([design, np.exp(log_weight / 2) * roughness])

    def deviance(log_weight: float) -> float:
        """−2 ln L but for a constant. The last pivot is the root of the penalised misfit."""
        system = np.column_stack([stacked(log_weight), target])
        pivots = np.log(np.diag(np.linalg.qr(system, mode="r")) ** 2 + np.finfo(float).tiny)
        rank = design.shape[1] - PENALISED
        return float((len(x) - PENALISED) * pivots[-1] + pivots[:-1].sum() - rank * log_weight)

    # Start from the likeliest ln λ, and lower it until the spline has enough freedom.
    log_weights = np.arange(0, -40, -0.5)
    likeliest = min(log_weights, key=deviance)
    wanted_freedom = min(LEAST_FREEDOM, len(x) - 0.001)
    for log_weight in log_weights[log_weights <= likeliest]:
        q, r = np.linalg.qr(stacked(log_weight))
        freedom = np.sum(q[: len(x)] ** 2)  # The trace of the hat matrix.
        if freedom >= wanted_freedom:
            break
    fit = np.linalg.solve(r, q[: len(x)].T)  # It takes the readings to the spline's coefficients.
    area = basis.antiderivative()
    return Smoother(
        value=(design - design[0]) @ fit,
        slope=basis(x, 1) @ fit / span,
        integral=(area(x) - area(0) - np.outer(x, design[0])) @ fit * span,
    )


def _roughness(basis: "scipy.interpolate.BSpline", breaks: Floats) -> Floats:
    """R with |R c|² = ∫ f‴², by a Gauss rule that is exact on each piece."""
    nodes, weights = np.polynomial.legendre.leggauss(DEGREE - PENALISED + 1)
    half = np.diff(breaks)[:, None] / 2
    places = breaks[:-1, None] + half * (1 + nodes)
    return np.sqrt(half * weights).reshape(-1, 1) * basis(places.ravel(), PENALISED)
