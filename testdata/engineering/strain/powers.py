"""Solving a sum of two powers, which is the form of every notch rule and strain-life curve."""

import numpy as np
from numpy.typing import ArrayLike

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _


def solve_powers(ln_a: Floats, p: float, ln_b: Floats, q: float) -> Floats:
    """ln x with (x / a)^p + (x / b)^q = 1, for exponents of one sign.

    The unknown is the logarithm of the first term, in which the logarithm of the sum is convex.
    Halley's method starts where the larger term is 1, and triples the correct digits in each step.
    """
    # With u the logarithm of the first term, the second is exp(ratio · u + offset).
    gap = ln_a - ln_b
    ratio = q / p
    offset = q * gap
    ln_first = np.minimum(-p * gap, 0)
    for _iteration in range(100):
        second = np.exp(ratio * ln_first + offset)
        total = np.exp(ln_first) + second
        miss = np.log(total)
        # The first and second derivatives of that logarithm with respect to u.
        rise = (ratio - 1) * second / total
        slope = 1 + rise
        curvature = rise * (ratio - 1 - rise)
        ln_first -= miss / (slope - miss * curvature / (2 * slope))
        if np.abs(miss).max(initial=0) < 1e-5:  # The last step has cubed this error.
            return ln_a + ln_first / p
    raise FloatingPointError(p, q)


def amplitudes(field: str, values: ArrayLike) -> Floats:
    """A number or an array of any shape, each finite and not negative."""
    array = np.asarray(values, float)
    if not ((array >= 0) & (array < np.inf)).all():
        raise InputError(field, _("An amplitude is a finite number, zero or more. Check its sign."))
    return array


def ln_amplitude(amplitude: Floats) -> Floats:
    """A logarithm that stays finite at zero. The caller must replace the result there."""
    return np.log(np.maximum(amplitude, np.finfo(float).tiny))
