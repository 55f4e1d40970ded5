"""The probit limit: P(fracture) = Φ((lg S − lg limit) / scatter), by maximum likelihood."""

import math
from functools import partial

import numpy as np

from testdata.engineering.checks import InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.interval import median_interval
from testdata.engineering.sn.newton import log_cdf_sum, maximise
from testdata.engineering.sn.results import Limit, LimitMethod
from testdata.engineering.sn.series import Series

MAX_SCATTER = 0.5
"""A larger deviation of lg S, a factor of 3 in strength, cannot come from like specimens."""


def probit_limit(series: Series) -> Limit:
    """Fractures and run-outs must overlap in stress, or the likelihood has no maximum."""
    x = np.log10(series.stress_mpa)
    centre = (x[series.runout].max() + x[~series.runout].min()) / 2
    # The slope has the sign of this difference, because the likelihood is concave.
    if x[~series.runout].mean() > x[series.runout].mean():
        sign = np.where(series.runout, -1.0, 1.0)
        design = np.column_stack([sign, sign * (x - centre)])
        (offset, slope), _information = maximise(partial(log_cdf_sum, design), [0, 0])
        if slope > 1 / MAX_SCATTER:
            limit = float(10 ** (centre - offset / slope))
            scatter = float(1 / slope)
            interval = median_interval(series, limit, scatter)
            deviation = math.log(10) * scatter * limit
            return Limit(LimitMethod.LIKELIHOOD, limit, interval, scatter, deviation)
    message = _(
        "Fractures do not become clearly more frequent as the stress rises. "
        "Check the outcomes, or test at higher and lower stresses."
    )
    raise InputError("runout", message)
