"""How many blocks of a service load a part lasts, as a median and at a probability of survival."""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats, InputError, require_positive
from testdata.engineering.cycle import Cycle
from testdata.engineering.i18n import gettext as _
from testdata.engineering.service.mean_stress import equivalent_amplitudes, means_at
from testdata.engineering.service.miner import MinerRule, damage_per_cycle, effective_damage_sum
from testdata.engineering.service.spectrum import Spectrum
from testdata.engineering.sn.survival import survival_factor
from testdata.engineering.sn.woehler import WoehlerCurve

LONGEST_LIFE_CYCLES = 1e30
"""A longer life comes from a damage that is zero but for rounding."""


@dataclass(frozen=True)
class Life:
    cycles: float
    blocks: float
    hours: float | None
    """None unless the duration of a block is known."""


@dataclass(frozen=True)
class RuleResult:
    """A life is None where the rule finds no damage."""

    rule: MinerRule
    damage: float
    """Of one block, on the median curve."""
    median: Life | None
    survived: Life | None
    """The life that the asked share of the parts reach."""


@dataclass(frozen=True, eq=False)
class ServiceLoad:
    """One block of a load, with its cycles brought to the stress ratio of an S-N curve."""

    spectrum: Spectrum
    """In MPa, as it was given."""
    amplitudes_mpa: Floats
    """The amplitude of each of its cycles that does the same damage at the curve's ratio."""
    peak_mpa: float
    """The largest stress of either sign."""
    block_hours: float | None

    def life(self, damage: float, damage_sum: float) -> Life | None:
        """The life until blocks of this damage add up to `damage_sum`."""
        block_cycles = self.spectrum.total_cycles
        if damage * LONGEST_LIFE_CYCLES <= block_cycles:
            return None
        blocks = damage_sum / damage
        hours = None if self.block_hours is None else blocks * self.block_hours
        return Life(blocks * block_cycles, blocks, hours)


def service_load(
    spectrum: Spectrum, cycle: Cycle, sensitivity: float | None, block_hours: float | None = None
) -> ServiceLoad:
    """`cycle` is that of the curve, and `sensitivity` the slope M of the Haigh line."""
    if block_hours is not None:
        require_positive(block_hours=block_hours)
    means = spectrum.means
    if means is None:
        means = means_at(cycle, spectrum.amplitudes)
    peak_mpa = float((np.abs(means) + spectrum.amplitudes).max())
    amplitudes_mpa = equivalent_amplitudes(spectrum, cycle, sensitivity)
    return ServiceLoad(spectrum, amplitudes_mpa, peak_mpa, block_hours)


@dataclass(frozen=True, eq=False)
class SpectrumLife:
    """A load on a curve. `scatter` is the deviation of lg S between parts."""

    curve: WoehlerCurve
    load: ServiceLoad
    survival_pct: float
    scatter: float
    given_damage_sum: float | None = None
    """The sum that is taken as failure, in place of the FKM guideline's."""

    def __post_init__(self) -> None:
        if self.given_damage_sum is not None:
            require_positive(damage_sum=self.given_damage_sum)
        largest_mpa = float(self.load.amplitudes_mpa.max())
        one_cycle_mpa = self.curve.limit_mpa * self.curve.knee_cycles ** (1 / self.curve.slope_k)
        if largest_mpa > one_cycle_mpa:
            message = _(
                "By this curve an amplitude of %.4g MPa breaks the part in less than one cycle. "
                "Check the unit of the load."
            )
            raise InputError("amplitudes_mpa", message % largest_mpa)

    @property
    def damage_sum(self) -> float:
        """The sum that is taken as failure."""
        if self.given_damage_sum is not None:
            return self.given_damage_sum
        load = self.load
        return effective_damage_sum(self.curve.slope_k, load.amplitudes_mpa, load.spectrum.counts)

    @property
    def survived_curve(self) -> WoehlerCurve:
        """The curve that the asked share of the parts outlast. It lies 10^(−z s) lower."""
        return self.curve.scaled(survival_factor(self.survival_pct, self.scatter))

    def damages(self, rule: MinerRule, curve: WoehlerCurve | None = None) -> Floats:
        """n / N of each entry of the spectrum, on the median curve unless another is given."""
        per_cycle = damage_per_cycle(curve or self.curve, rule, self.load.amplitudes_mpa)
        return self.load.spectrum.counts * per_cycle

    def by_rule(self, rule: MinerRule) -> RuleResult:
        damage_sum = self.damage_sum
        median_damage = float(self.damages(rule).sum())
        weak_damage = float(self.damages(rule, self.survived_curve).sum())
        return RuleResult(
            rule=rule,
            damage=median_damage,
            median=self.load.life(median_damage, damage_sum),
            survived=self.load.life(weak_damage, damage_sum),
        )
