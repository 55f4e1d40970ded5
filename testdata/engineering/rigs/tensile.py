"""Young's modulus, the yield strength and the ultimate strength from a tensile curve."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import linregress

from testdata.engineering.checks import Floats, InputError, finite_array
from testdata.engineering.i18n import decimals
from testdata.engineering.i18n import gettext as _

PROOF_STRAIN = 0.002
METAL_MODULI_MPA = (12_000, 700_000)
"""From a little below that of lead to that of a hard metal."""

_LEAST_POINTS = 10
_LEAST_FITTED = 4
_RANGE_TOPS = (0.4, 0.3, 0.22, 0.16, 0.12, 0.09)
"""Shares of the greatest stress up to which E may be fitted, each time from a quarter of it."""
_LATEST_UPPER_YIELD = 0.004
"""A fall after more plastic strain than this is a pause of the machine, or necking."""


@dataclass(frozen=True)
class ElasticLine:
    """σ = E (ε − slack). The slack is the strain that takes up the play of the grips."""

    modulus_mpa: float
    slack: float
    from_mpa: float
    to_mpa: float
    relative_error: float
    """The standard error of the modulus, as a share of it."""

    def plastic_strain(self, strain: Floats, stress_mpa: Floats) -> Floats:
        return strain - self.slack - stress_mpa / self.modulus_mpa


@dataclass(frozen=True)
class Point:
    strain: float
    stress_mpa: float


@dataclass(frozen=True)
class Tensile:
    ultimate_mpa: float
    line: ElasticLine | None = None
    """None if the record has no strain, and then so are the two yield points."""
    proof: Point | None = None
    """Rp0.2."""
    upper_yield: Point | None = None
    notes: tuple[str, ...] = ()

    @property
    def is_like_a_metal(self) -> bool:
        low, high = METAL_MODULI_MPA
        return self.line is None or low <= self.line.modulus_mpa <= high


def evaluate_tensile(
    stress_mpa: ArrayLike,
    strain: ArrayLike | None = None,
    from_mpa: float | None = None,
    to_mpa: float | None = None,
) -> Tensile:
    """From engineering stresses and strains, in the order in which they were recorded.

    E is the slope between the stresses `from_mpa` and `to_mpa`: by default from 10 to 40 % of the
    greatest stress, or lower if the curve bends before that. Rp0.2 is where that line, moved by a
    strain of 0.002, meets the curve. The upper yield is the peak before the stress first falls by
    more than its noise. Rm is the greatest stress.
    """
    stress = finite_array("stress_mpa", stress_mpa)
    require_tensile(stress)
    ultimate = float(stress.max())
    notes = []
    if stress.argmax() == len(stress) - 1:
        notes.append(
            _("The stress still rises at the record's end. Rm holds only if the specimen broke.")
        )
    if strain is None:
        return Tensile(ultimate, notes=tuple(notes))
    strains = finite_array("strain", strain)
    if len(strains) != len(stress):
        raise InputError("strain", _("Give one strain for every stress."))
    if strains[stress.argmax()] > 2:
        raise InputError("strain", _("Give strain as a ratio, not in per cent: 0.005, not 0.5."))

    if from_mpa is None and to_mpa is None:
        line = _straight_part(strains, stress)
    else:
        top = _RANGE_TOPS[0] * ultimate if to_mpa is None else to_mpa
        bottom = top / 4 if from_mpa is None else from_mpa
        line = _fitted(strains, stress, bottom, top)
    proof = _proof_point(strains, stress, line)
    upper_yield = _upper_yield(strains, stress, line)
    notes += _cautions(line, proof)
    return Tensile(ultimate, line, proof, upper_yield, tuple(notes))


def require_tensile(stress: Floats) -> None:
    """Refuses a record that is not one pull. It may be of forces as well as of stresses."""
    if len(stress) < _LEAST_POINTS:
        message = _("A tensile record needs at least %d points.") % _LEAST_POINTS
        raise InputError("stress_mpa", message)
    greatest = stress.max()
    if greatest <= 0 or stress.min() < -0.2 * greatest:
        raise InputError(
            "stress_mpa", _("The load goes into compression, as no tensile test's does.")
        )
    if stress[0] > 0.5 * greatest:
        raise InputError("stress_mpa", _("The load does not start near zero."))


def _straight_part(strain: Floats, stress: Floats) -> ElasticLine:
    """Takes a lower range if its line is clearly steeper, which shows that yield came early."""
    tops = [share * stress.max() for share in _RANGE_TOPS]
    try:
        line = _fitted(strain, stress, tops[0] / 4, tops[0])
    except InputError:
        line = _fitted(strain, stress, 0, 0.6 * stress.max())  # A coarse record needs more room.
    for top in tops[1:]:
        try:
            lower = _fitted(strain, stress, top / 4, top)
        except InputError:
            break
        if lower.modulus_mpa > line.modulus_mpa * (1.02 + 3 * lower.relative_error):
            line = lower
    return line


def _fitted(strain: Floats, stress: Floats, from_mpa: float, to_mpa: float) -> ElasticLine:
    """The line through the first rise from one stress to the other."""
    if not from_mpa < to_mpa <= stress.max():
        message = _("The range must rise, and end below the greatest stress of %s MPa.")
        raise InputError("to_mpa", message % decimals(f"{stress.max():.4g}"))
    end = int(np.argmax(stress >= to_mpa))
    before = np.flatnonzero(stress[:end] < from_mpa)
    start = before[-1] + 1 if before.size else 0
    if end - start < _LEAST_FITTED or np.ptp(stress[start:end]) == 0:
        message = _("Fewer than %d points lie in the range for E. Widen it.") % _LEAST_FITTED
        raise InputError("to_mpa", message)
    # The points were picked by their stress, so the strain is the dependent variable.
    fit = linregress(stress[start:end], strain[start:end])
    if fit.slope <= 0:
        message = _("The strain does not rise with the stress. Check its column.")
        raise InputError("strain", message)
    return ElasticLine(
        modulus_mpa=float(1 / fit.slope),
        slack=float(fit.intercept),
        from_mpa=float(from_mpa),
        to_mpa=float(to_mpa),
        relative_error=float(fit.stderr / fit.slope),
    )


def _proof_point(strain: Floats, stress: Floats, line: ElasticLine) -> Point | None:
    """None if the specimen broke, or the strain was no longer measured, before it got there."""
    start = int(np.argmax(stress >= line.to_mpa))
    plastic = line.plastic_strain(strain, stress)
    beyond = start + np.flatnonzero(plastic[start:] >= PROOF_STRAIN)
    if not beyond.size or beyond[0] == 0:
        return None
    pair = slice(beyond[0] - 1, beyond[0] + 1)
    if stress[beyond[0]] < 0.7 * stress[: beyond[0]].max():
        return None  # The load is gone, so this strain is the gap of the fracture.
    return Point(
        float(np.interp(PROOF_STRAIN, plastic[pair], strain[pair])),
        float(np.interp(PROOF_STRAIN, plastic[pair], stress[pair])),
    )


def _upper_yield(strain: Floats, stress: Floats, line: ElasticLine) -> Point | None:
    start = int(np.argmax(stress >= line.to_mpa))
    highest = np.maximum.accumulate(stress)
    least_fall = max(8 * _noise(stress), 0.005 * stress.max())
    # While the specimen is unloaded on purpose, its strain goes back too.
    is_stretching = strain >= np.maximum.accumulate(strain) - least_fall / line.modulus_mpa / 2
    has_fallen = (highest - stress > least_fall) & is_stretching
    falls = start + np.flatnonzero(has_fallen[start:])
    if not falls.size:
        return None
    peak = int(stress[: falls[0]].argmax())
    plastic = line.plastic_strain(strain, stress)
    carries_on = stress[peak:] > 0.7 * stress[peak]
    flow = plastic[peak:][carries_on].max() - plastic[peak]
    if plastic[peak] > _LATEST_UPPER_YIELD or flow < PROOF_STRAIN:
        return None
    return Point(float(strain[peak]), float(stress[peak]))


def _noise(stress: Floats) -> float:
    """The standard deviation of the noise, from the median size of the second differences."""
    return float(1.4826 * np.median(np.abs(np.diff(stress, 2))) / np.sqrt(6))


def _cautions(line: ElasticLine, proof: Point | None) -> list[str]:
    notes = []
    low, high = METAL_MODULI_MPA
    if not low <= line.modulus_mpa <= high:
        message = _(
            "No metal has a modulus of %s GPa. Check the section, the gauge length and the unit of "
            "the strain, and that the strain is not the travel of the crosshead."
        )
        notes.append(message % decimals(f"{line.modulus_mpa / 1000:.3g}"))
    if line.relative_error > 0.02:
        notes.append(_("The points scatter widely about the line for E. Try another range."))
    if proof is None:
        notes.append(_("The record ends before a plastic strain of 0.002, so it gives no Rp0.2."))
    elif line.to_mpa > 0.9 * proof.stress_mpa:
        notes.append(_("The range for E reaches into yielding, which makes E too low. Lower it."))
    return notes
