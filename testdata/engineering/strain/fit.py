"""Cyclic and strain-life constants from strain-controlled tests, as lines in log-log."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import linear_regression

import numpy as np
from numpy.typing import ArrayLike, NDArray

from testdata.engineering.checks import Floats, InputError, finite_array, require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.strain.cyclic import CyclicCurve, require_modulus_above
from testdata.engineering.strain.life import StrainLife

MAX_STRAIN = 0.2
NOISY_PLASTIC_STRAIN = 1e-4
ADVISED_TESTS = 6


class Dependent(StrEnum):
    """The variable whose squared residuals are minimised."""

    LIFE = "life"
    AMPLITUDE = "amplitude"


@dataclass(frozen=True, eq=False)
class StrainLifeFit:
    life: StrainLife
    cyclic: CyclicCurve
    plastic_strain: Floats
    """Of each test: as it was measured, or else ε − σ/E."""
    in_plastic_fit: NDArray[np.bool_]
    cycles_range: tuple[float, float]
    notes: tuple[str, ...]


def fit_strain_life(
    strain: ArrayLike,
    stress_mpa: ArrayLike,
    cycles: ArrayLike,
    modulus_mpa: float,
    dependent: Dependent | str = Dependent.LIFE,
    plastic_strain: Sequence[float | None] | None = None,
    measured_modulus_mpa: Sequence[float | None] | None = None,
) -> StrainLifeFit:
    """From the stabilised amplitudes and the lives of specimens that failed.

    A test's plastic strain amplitude is its entry in `plastic_strain`. Without one it is ε − σ/E,
    with the test's entry in `measured_modulus_mpa`, or else with `modulus_mpa`.
    """
    total, stress, lives = _checked(strain=strain, stress_mpa=stress_mpa, cycles=cycles)
    require_positive(modulus_mpa=modulus_mpa)
    require_modulus_above(modulus_mpa, stress.max())
    if total.max() > MAX_STRAIN:
        raise InputError("strain", _("Give strain as a ratio, not in per cent: 0.005, not 0.5."))
    moduli = _measured_or(
        "measured_modulus_mpa", measured_modulus_mpa, np.full(len(total), modulus_mpa)
    )
    if (moduli <= stress).any():
        raise InputError("measured_modulus_mpa", _("Give each modulus in MPa, not in GPa."))
    plastic = _measured_or("plastic_strain", plastic_strain, total - stress / moduli)
    if (plastic > total).any():
        raise InputError("plastic_strain", _("It exceeds the total strain amplitude. Check both."))
    used = plastic > 1e-9 * total  # above zero by more than rounding
    if used.sum() < 2:
        message = _(
            "Fewer than two tests have a plastic strain, ε − σ/E, above zero. "
            "Check the modulus, or test at larger strains."
        )
        raise InputError("strain", message)
    dependent = Dependent(dependent)
    sigma_f, b = _power_law("stress_mpa", stress, lives, dependent)
    epsilon_f, c = _power_law("strain", plastic[used], lives[used], dependent)
    n_prime, lg_k = linear_regression(*np.log10([plastic[used], stress[used]]).tolist())
    if not (0.001 <= n_prime < 1 and lg_k < np.log10(modulus_mpa) and sigma_f < modulus_mpa):
        raise _implausible_constants()
    return StrainLifeFit(
        life=StrainLife(modulus_mpa, sigma_f, b, epsilon_f, c),
        cyclic=CyclicCurve(modulus_mpa, 10**lg_k, n_prime),
        plastic_strain=plastic,
        in_plastic_fit=used,
        cycles_range=(float(lives.min()), float(lives.max())),
        notes=_cautions(plastic, used, b, c),
    )


def _checked(**columns: ArrayLike) -> list[Floats]:
    arrays = [finite_array(field, values) for field, values in columns.items()]
    for field, array in zip(columns, arrays, strict=True):
        if len(array) != len(arrays[0]) or (array <= 0).any():
            raise InputError(field, _("Give every test a strain, a stress and a life above zero."))
    if len(arrays[0]) < 2:
        raise InputError("strain", _("A fit needs at least two tests, at different strains."))
    return arrays


def _measured_or(field: str, measured: Sequence[float | None] | None, others: Floats) -> Floats:
    """Each test's measured value or, where it has none, its entry in `others`."""
    if measured is None:
        return others
    if len(measured) != len(others):
        raise InputError(field, _("Give one entry for every test."))
    values = np.array(measured, dtype=float)  # None becomes NaN.
    return np.where(np.isnan(values), others, values)


def _power_law(
    field: str, amplitude: Floats, cycles: Floats, dependent: Dependent
) -> tuple[float, float]:
    """The coefficient and exponent of amplitude = coefficient · (2N)^exponent."""
    x = np.log10(2 * cycles)
    y = np.log10(amplitude)
    if np.ptp(y) < 1e-9:
        raise InputError(field, _("All tests share one amplitude. Test at a second strain."))
    if np.ptp(x) < 1e-9 or np.corrcoef(x, y)[0, 1] > -1e-9:
        raise InputError(
            "cycles", _("In these tests life does not fall as the amplitude rises. Check them.")
        )
    if dependent is Dependent.LIFE:
        exponent = 1 / linear_regression(y.tolist(), x.tolist()).slope
    else:
        exponent = linear_regression(x.tolist(), y.tolist()).slope
    lg_coefficient = float(y.mean() - exponent * x.mean())  # Either line passes through the means.
    if abs(lg_coefficient) > 30:
        raise _implausible_constants()
    return 10**lg_coefficient, exponent


def _implausible_constants() -> InputError:
    message = _(
        "These tests give constants that no metal has. Check the stresses and the modulus, "
        "or test over a wider range of strain."
    )
    return InputError("stress_mpa", message)


def _cautions(plastic: Floats, used: NDArray[np.bool_], b: float, c: float) -> tuple[str, ...]:
    notes = []
    if not used.all():
        notes.append(
            _("Tests with no plastic strain (%d) count only for the elastic line.") % (~used).sum()
        )
    if plastic[used].min() < NOISY_PLASTIC_STRAIN:
        message = _(
            "A plastic strain below 0.0001 is mostly measuring error, yet it pulls hard on "
            "c and n′. Consider excluding that test."
        )
        notes.append(message)
    if used.sum() < ADVISED_TESTS:
        notes.append(
            _("Fewer than %d tests with plastic strain: the constants are provisional.")
            % ADVISED_TESTS
        )
    if not (-0.2 <= b <= -0.03 and -1 <= c <= -0.3):
        notes.append(_("For most metals b is −0.2 to −0.03 and c is −1 to −0.3. Check the tests."))
    return tuple(notes)
