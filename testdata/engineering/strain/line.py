"""Life against the total strain amplitude as a straight line, for tests that record no stress."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares
from scipy.special import stdtrit

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.regression import FLATTEST_SLOPE, fit_fractures, with_cautions
from testdata.engineering.sn.results import Trace
from testdata.engineering.sn.series import Series


def strain_line(strain: Floats, cycles: Floats) -> SnLine:
    """lg N = intercept + slope · lg ε by least squares (ASTM E739), from specimens that failed.

    The statistics are those of an S-N line, so the result has the strain in place of the stress.
    """
    if len(strain) < 2 or np.ptp(np.log10(strain)) < 1e-6:
        raise InputError("strain", _("A strain-life line needs fractures at two strains or more."))
    line = fit_fractures(Series(strain, np.zeros(len(strain), bool), cycles))
    if line.slope > FLATTEST_SLOPE:
        message = _("In these tests life does not fall as the amplitude rises. Check them.")
        raise InputError("cycles", message)
    if line.slope_is_lost:
        note = _("The slope is lost in the scatter. Test over a wider range of strain.")
        return replace(line, notes=(note,))
    line = with_cautions(line)
    if bends_as_usual(strain, cycles):
        return replace(line, notes=tuple(note for note in line.notes if note != line.misfit))
    return line


def bends_as_usual(strain: Floats, cycles: Floats) -> bool:
    """Whether life grows clearly faster at low strain, as it does where the elastic part rules.

    This is a one-sided test, at 5 %, of the square term in lg N = a + b lg ε + c (lg ε)².
    """
    x = np.log10(strain)
    freedom = len(x) - 3
    if freedom < 1 or len(np.unique(x.round(2))) < 3:
        return False
    powers = np.vander(x - x.mean(), 3)
    coefficients, *_rest = np.linalg.lstsq(powers, np.log10(cycles))
    residuals = np.log10(cycles) - powers @ coefficients
    variance = residuals @ residuals / freedom * np.linalg.inv(powers.T @ powers)[0, 0]
    return bool(coefficients[0] > max(stdtrit(freedom, 0.95) * np.sqrt(variance), 1e-6))


def bent_curve(strain: Floats, cycles: Floats) -> Trace:
    """The median curve ε = A N^b + B N^c over the tested lives, by least squares in lg ε.

    This is the form of Coffin, Manson and Basquin. Total strains alone do not tell its two terms
    apart well, so the exponents are kept within those of metals, and only the curve is given.
    """
    middle = np.exp(np.log(cycles).mean())

    def strain_at(lives: Floats, constants: Floats) -> Floats:
        ln_elastic, b, ln_plastic, c = constants
        ln_life = np.log(lives / middle)
        return np.exp(ln_elastic + b * ln_life) + np.exp(ln_plastic + c * ln_life)

    half = np.log(strain).mean() - np.log(2)
    fit = least_squares(
        lambda constants: np.log(strain_at(cycles, constants) / strain),
        [half, -0.1, half, -0.6],
        bounds=([-np.inf, -0.25, -np.inf, -1.2], [np.inf, -0.03, np.inf, -0.3]),
    )
    lives = np.geomspace(cycles.min(), cycles.max(), 60)
    return Trace(stress_mpa=strain_at(lives, fit.x), cycles=lives)
