"""Two independent batches: the difference (the gain) and ratio (Kf) of limits, and of slopes.

The distances from each limit to the ends of its own interval add in quadrature, so an interval
can stay asymmetric (the MOVER method of Zou and Donner, 2008).
"""

import math
from collections.abc import Callable

from scipy.special import stdtrit

from testdata.engineering.checks import require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.results import TAIL, Estimate


def limit_gain(limit: Estimate, reference: Estimate) -> Estimate:
    """limit − reference, in MPa."""
    require_positive(limit_mpa=limit.value, reference_limit_mpa=reference.value)
    return _difference(limit, reference)


def limit_ratio(smooth: Estimate, notched: Estimate) -> Estimate:
    """Kf = smooth / notched."""
    require_positive(smooth_limit_mpa=smooth.value, notched_limit_mpa=notched.value)
    ratio = smooth.value / notched.value
    intervals = [limit.interval for limit in (smooth, notched) if limit.interval is not None]
    if any(low <= 0 for low, _high in intervals):
        return Estimate(ratio, notes=(_("No interval: that of one limit reaches down to zero."),))
    logarithm = _difference(_mapped(math.log, smooth), _mapped(math.log, notched))
    return Estimate(ratio, _mapped(math.exp, logarithm).interval, logarithm.notes)


def slope_difference(line: SnLine, other: SnLine) -> Estimate:
    """line.slope − other.slope, with Welch's interval, which lets the two scatters differ."""
    value = line.slope - other.slope
    if line.uncertainty is None or other.uncertainty is None:
        return Estimate(value)
    # The variance of each slope, with its degrees of freedom.
    parts = [
        (each.deviation**2 * each.slope_leverage, each.dof)
        for each in (line.uncertainty, other.uncertainty)
    ]
    variance = sum(part for part, _dof in parts)
    dof = variance**2 / sum(part**2 / dof for part, dof in parts)
    half = float(stdtrit(dof, 1 - TAIL)) * math.sqrt(variance)
    return Estimate(value, (value - half, value + half))


def _difference(a: Estimate, b: Estimate) -> Estimate:
    value = a.value - b.value
    if a.interval is None or b.interval is None:
        note = _("No interval: a limit that is only reported has an unknown uncertainty.")
        return Estimate(value, notes=(note,))
    low = value - math.hypot(a.value - a.interval[0], b.interval[1] - b.value)
    high = value + math.hypot(a.interval[1] - a.value, b.value - b.interval[0])
    if low > 0 or high < 0:
        return Estimate(value, (low, high))
    note = _("The two limits do not differ by more than their uncertainty.")
    return Estimate(value, (low, high), (note,))


def _mapped(rising: Callable[[float], float], estimate: Estimate) -> Estimate:
    """The estimate on another scale. A rising function keeps the ends of its interval in order."""
    if estimate.interval is None:
        return Estimate(rising(estimate.value))
    low, high = estimate.interval
    return Estimate(rising(estimate.value), (rising(low), rising(high)))
