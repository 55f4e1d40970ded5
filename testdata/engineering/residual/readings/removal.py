"""The stress that a layer held before the layers above it were removed.

Each function gives the matrix that takes the readings to that stress at the depths a.
"""

from collections.abc import Callable

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.residual.readings.smoothing import smoother


def etched_beam(a: Floats, f: Floats, h: float) -> Floats:
    """(h − a)² f′ − 4 (h − a) f + 2 ∫₀ᵃ f, the bracket of both the strip and the ring.

    `f` is the deflection or growth after removing `a` of the thickness `h`, and f′ is df/da.
    """
    spline = smoother(a, f)
    remaining = (h - a)[:, None]
    return remaining**2 * spline.slope - 4 * remaining * spline.value + 2 * spline.integral


def xray_cylinder(a: Floats, radius: float, bore_radius: float) -> Floats:
    """σ_z = σ_m − 2 ∫ᵣᴿ σ_m ρ / (ρ² − R_i²) dρ (Moore and Evans).

    σ_m is read on the exposed surface, at the radius r = R − a of a tube whose bore radius is R_i.
    """
    force = _from_surface(radius - a, lambda rho: rho / (rho**2 - bore_radius**2))
    return np.eye(len(a)) - 2 * force


def xray_plate(a: Floats, thickness: float) -> Floats:
    """σ = σ_m + 2 ∫_zᴴ σ_m / ζ dζ − 6 z ∫_zᴴ σ_m / ζ² dζ (Moore and Evans).

    σ_m is read on the exposed face, when z = H − a is left of the plate's thickness H.
    """
    z = thickness - a
    force = _from_surface(z, lambda zeta: 1 / zeta)
    moment = _from_surface(z, lambda zeta: 1 / zeta**2)
    return np.eye(len(a)) + 2 * force - 6 * z[:, None] * moment


def _from_surface(x: Floats, kernel: Callable[[Floats], Floats]) -> Floats:
    """Row i gives ∫ σ kernel dx from x[i] up to x[0], for σ linear between the points.

    x falls with depth. Each step between two points is integrated by a 12-point Gauss rule.
    """
    nodes, weights = np.polynomial.legendre.leggauss(12)
    deeper_share = (1 + nodes) / 2  # How much of σ at a node comes from the step's deeper point.
    step = -np.diff(x)[:, None]
    pieces = kernel(x[:-1, None] - step * deeper_share) * step * weights / 2
    on_shallower = pieces @ (1 - deeper_share)
    on_deeper = pieces @ deeper_share
    by_step = np.diag(on_shallower, -1) + np.diag(np.append(0, on_deeper))
    return np.cumsum(by_step, axis=0)
