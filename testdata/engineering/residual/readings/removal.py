"""The stress that a layer held before the layers above it were removed.

Each function gives the matrix that takes the readings to that stress at the depths a.
"""

from collections.abc import Callable

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.residual.readings.smoothing import smoother


def etched_beam(a: Floats, f: Floats, h: float) -> Floats:
    """(h − a)² f′ − 4 (h − a) f + 2 ∫₀ᵃ f, the bracket of both the strip and the ring."""
    spline, left = smoother(a, f), (h - a)[:, None]
    return left**2 * spline.slope - 4 * left * spline.value + 2 * spline.integral


def xray_cylinder(a: Floats, radius: float, bore_radius: float) -> Floats:
    """σ_z = σ_m − 2 ∫ᵣᴿ σ_m ρ / (ρ² − R_i²) dρ (Moore and Evans)."""
    rho = radius - a
    return np.eye(len(a)) - 2 * _from_surface(rho, lambda rho: rho / (rho**2 - bore_radius**2))


def xray_plate(a: Floats, thickness: float) -> Floats:
    """σ = σ_m + 2 ∫_zᴴ σ_m / ζ dζ − 6 z ∫_zᴴ σ_m / ζ² dζ (Moore and Evans)."""
    z = thickness - a
    force, moment = _from_surface(z, lambda z: 1 / z), _from_surface(z, lambda z: 1 / z**2)
    return np.eye(len(a)) + 2 * force - 6 * z[:, None] * moment


def _from_surface(x: Floats, kernel: Callable[[Floats], Floats]) -> Floats:
    """Row i gives ∫ σ kernel dx from x[i] up to x[0], for σ linear between the points."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    deeper, step = (1 + nodes) / 2, -np.diff(x)[:, None]
    pieces = kernel(x[:-1, None] - step * deeper) * step * weights / 2
    between = np.diag(pieces @ (1 - deeper), -1) + np.diag(np.append(0, pieces @ deeper))
    return np.cumsum(between, axis=0)
