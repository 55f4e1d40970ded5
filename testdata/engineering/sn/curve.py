"""The S-N curve of a series, by the method that suits it or the one asked for."""

from dataclasses import replace

from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.random_limit import RandomLimitFit, fit_random_limit
from testdata.engineering.sn.regression import censored_likelihood, least_squares
from testdata.engineering.sn.results import CurveMethod
from testdata.engineering.sn.series import Series


def sn_curve(series: Series, method: CurveMethod | str | None = None) -> SnLine | RandomLimitFit:
    """Either result has `method`, `reason`, `notes`, `strength()` and `traces()`."""
    if method == CurveMethod.RANDOM_FATIGUE_LIMIT:
        return fit_random_limit(series)
    return sn_line(series, method)


def sn_line(series: Series, method: CurveMethod | str | None = None) -> SnLine:
    if method:
        fits = {
            CurveMethod.LEAST_SQUARES: least_squares,
            CurveMethod.LIKELIHOOD: censored_likelihood,
        }
        return fits[CurveMethod(method)](series)
    if series.runout.any():
        reason = _("There are run-outs, and the likelihood counts them as lives not yet ended.")
        return replace(censored_likelihood(series), reason=reason)
    reason = _("Every specimen broke, so least squares uses all the tests.")
    return replace(least_squares(series), reason=reason)
