"""The endurance limit of a series, by the method that suits it or the one asked for."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from testdata.engineering.checks import InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.probit import probit_limit
from testdata.engineering.sn.random_limit import fit_random_limit
from testdata.engineering.sn.results import Limit, LimitMethod
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.staircase import dixon_mood, staircase_tests

ADVISED_TESTS = 15
ADVISED_OF_EACH_OUTCOME = 3


def endurance_limit(
    series: Series, method: LimitMethod | str | None = None, base_cycles: float | None = None
) -> Limit:
    """With too few tests, a chosen `method` raises an error and the default gives a bracket.

    Given `base_cycles`, each test is judged by whether it was still whole at the base.
    """
    if method == LimitMethod.RANDOM_FATIGUE_LIMIT:
        return fit_random_limit(series).limit
    series, counted, notes = _at_base(series, base_cycles)
    stairs = None
    if method != LimitMethod.LIKELIHOOD:
        stairs = staircase_tests(series.where(counted))
    if stairs is not None and not stairs.all():
        counted[counted] = stairs
        notes.append(_("Tests above or below the staircase are left out (%d).") % (~stairs).sum())
    tests = series.where(counted)
    if method:
        result = _by_method(tests, LimitMethod(method))
    else:
        result = _automatic(tests, is_staircase=stairs is not None)
    return replace(
        result,
        bracket_mpa=tests.bracket_mpa,
        left_out=tuple(np.flatnonzero(~counted).tolist()),
        notes=(*result.notes, *notes),
    )


def _at_base(
    series: Series, base_cycles: float | None
) -> tuple[Series, NDArray[np.bool_], list[str]]:
    """The tests as they stood at the base, a mask of those that count, and notes on both."""
    at_base, known = series.at_base(base_cycles)
    notes = []
    if early := np.count_nonzero(~known):
        notes.append(_("Run-outs stopped before the run-out limit are left out (%d).") % early)
    if late := np.count_nonzero(at_base.runout != series.runout):
        notes.append(_("Fractures after the run-out limit count as having reached it (%d).") % late)
    return at_base, known, notes


def _automatic(series: Series, is_staircase: bool) -> Limit:
    if is_staircase:
        method = LimitMethod.STAIRCASE
        reason = _("The tests go up and down in equal steps, which is what Dixon-Mood assumes.")
    else:
        method = LimitMethod.LIKELIHOOD
        reason = _("The tests are no staircase of equal steps; the probit takes any levels.")
    try:
        result = _by_method(series, method)
    except InputError as error:
        result = Limit(notes=(error.message,))
    if _extrapolated(result, series):
        result = Limit(notes=(_extrapolation_note(),))
    if result.limit_mpa is None:
        reason = _("No method gives a limit from these tests.")
    return replace(result, reason=reason)


def _by_method(series: Series, method: LimitMethod) -> Limit:
    _require_both_outcomes(series)
    if series.overlap_mpa < 0:
        note = _(
            "Fractures and run-outs do not overlap, so the limit is only bracketed: between "
            "%(low)g and %(high)g MPa. Go on testing, at or between these stresses."
        )
        low, high = series.bracket_mpa
        return Limit(notes=(note % {"low": low, "high": high},))
    if series.overlap_mpa == 0 and method is LimitMethod.LIKELIHOOD:
        note = _(
            "Fractures and run-outs meet only at %g MPa, so the scatter is unknown and the limit "
            "is only bracketed. Test just above and below that stress."
        )
        return Limit(notes=(note % series.stress_mpa[series.runout].max(),))
    estimator = dixon_mood if method is LimitMethod.STAIRCASE else probit_limit
    result = estimator(series)
    return replace(result, notes=result.notes + _cautions(result, series))


def _require_both_outcomes(series: Series) -> None:
    if not len(series):
        raise InputError("stress_mpa", _("There are no tests yet. Record some."))
    if series.runout.all():
        message = _("No specimen broke, even at %g MPa. Test at a higher stress.")
        raise InputError("runout", message % series.stress_mpa.max())
    if not series.runout.any():
        message = _("Every specimen broke, even at %g MPa. Test at a lower stress.")
        raise InputError("runout", message % series.stress_mpa.min())
    if len(series.levels.stress_mpa) == 1:
        raise InputError("stress_mpa", _("All tests share one stress. Test above and below it."))


def _cautions(result: Limit, series: Series) -> tuple[str, ...]:
    notes = []
    runouts = int(series.runout.sum())
    fractures = len(series) - runouts
    if len(series) < ADVISED_TESTS or min(fractures, runouts) < ADVISED_OF_EACH_OUTCOME:
        message = _(
            "Few tests (fractures: %(fractures)d, run-outs: %(runouts)d). They say little "
            "about the scatter: treat the limit and its interval as provisional. The usual "
            "series would take %(more)d more."
        )
        lacking = 2 * (ADVISED_OF_EACH_OUTCOME - min(fractures, runouts))
        more = max(ADVISED_TESTS - len(series), lacking)
        notes.append(message % {"fractures": fractures, "runouts": runouts, "more": more})
    if _extrapolated(result, series):
        notes.append(_extrapolation_note())
    return tuple(notes)


def _extrapolated(result: Limit, series: Series) -> bool:
    """Whether the limit lies outside the tested stresses."""
    if result.limit_mpa is None:
        return False
    return not series.stress_mpa.min() <= result.limit_mpa <= series.stress_mpa.max()


def _extrapolation_note() -> str:
    return _(
        "The stress at which half the specimens break seems to lie outside the tested range. "
        "Extend the range before you rely on a limit."
    )
