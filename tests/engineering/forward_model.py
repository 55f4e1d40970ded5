"""Readings of a known stress, from a model that rebalances what is left after every removal."""

import numpy as np
import pytest

E, NU, H, LENGTH, DIAMETER = 200_000.0, 0.3, 3.0, 60.0, 48.0
DEPTH = np.linspace(0, 0.8, 21)


def peened(a):
    return -600 * np.exp(-(((a - 0.12) / 0.22) ** 2))


def rolled(a):
    return -350 * np.exp(-a / 0.3)


def fibres(top, bottom):
    """Gauss points in depth, with their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(80)
    return top + (bottom - top) * (1 + nodes) / 2, weights * (bottom - top) / 2


def relaxed(stress, removed):
    """The line in depth that a free beam sheds, to have no force and no moment."""
    a, weights = fibres(removed, H)
    return np.polynomial.Polynomial.fit(a, stress(a), 1, w=np.sqrt(weights)).convert()


def balanced(stress):
    """With no net force, as in a tube's wall, which may well hold a moment."""
    a, weights = fibres(0, H)
    return lambda depth: stress(depth) - weights @ stress(a) / H


def curvatures(stress, depth):
    """Toward a convex etched face: on cutting the beam free, and from then on."""
    total = np.array([relaxed(stress, a).coef[1] / E for a in [0, *depth]])
    return total[0], total[1:] - total[0]


AXIAL, HOOP = balanced(peened), balanced(rolled)


def strip(stress=AXIAL, depth=DEPTH):
    first, further = curvatures(stress, depth)
    return {
        "kind": "strip",
        "youngs_modulus_mpa": E,
        "thickness_mm": H,
        "length_mm": LENGTH,
        "curvature_per_mm": first,
        "depth_mm": list(depth),
        "deflection_mm": list(further * LENGTH**2 / 8),
    }


def ring_and_strip(depth=DEPTH):
    """Cutting a narrow piece out frees the stress across it, and Poisson's effect follows."""
    first, further = curvatures(lambda a: HOOP(a) - NU * AXIAL(a), depth)
    return strip(lambda a: AXIAL(a) - NU * HOOP(a), depth) | {
        "kind": "ring-and-strip",
        "mean_diameter_mm": DIAMETER,
        "slit_growth_mm": -first * DIAMETER**2 / 2,
        "growth_mm": list(-further * DIAMETER**2 / 2),
    }


def assert_recovers(profile, stress, share=0.02):
    known = stress(profile.depth_mm)
    assert profile.stress_mpa == pytest.approx(known, abs=share * np.abs(known).max())
