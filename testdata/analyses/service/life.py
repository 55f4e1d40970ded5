"""The life under a service load, with its doubts. Page, report and calculation all read it here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.design.part import USUAL_SURVIVAL_PCT
from testdata.analyses.numbers import exact, life_text, mpa, number
from testdata.analyses.outcome import Alarm, Missing
from testdata.analyses.service.curve import PartCurve
from testdata.engineering.design.fkm import SHEAR
from testdata.engineering.geometry import Loading
from testdata.engineering.service.life import RuleResult, SpectrumLife, service_load
from testdata.engineering.service.mean_stress import needs_sensitivity
from testdata.engineering.service.miner import MinerRule
from testdata.engineering.service.spectrum import Spectrum
from testdata.engineering.sn.survival import ASSUMED_SCATTER

RULE_LABELS = {
    MinerRule.HAIBACH: gettext_lazy("Haibach's rule"),
    MinerRule.ELEMENTARY: gettext_lazy("Elementary rule"),
    MinerRule.ORIGINAL: gettext_lazy("Original rule"),
}
RULE_MEANINGS = {
    MinerRule.HAIBACH: gettext_lazy("Cycles below the limit count with the flatter slope 2k − 1."),
    MinerRule.ELEMENTARY: gettext_lazy("Cycles below the limit count with the same slope k."),
    MinerRule.ORIGINAL: gettext_lazy("Cycles below the limit do not count."),
}
DISCLAIMER = gettext_lazy(
    "This is no certified design check. Miner's sum ignores the order of the cycles, and real "
    "lives can differ from it several times over."
)


@dataclass(frozen=True)
class Service:
    """What the designer asks for."""

    rule: MinerRule = MinerRule.HAIBACH
    survival_pct: float = USUAL_SURVIVAL_PCT
    scatter: float | None = None
    """The deviation of lg S between parts."""
    damage_sum: float | None = None
    """The sum that is taken as failure, in place of the FKM guideline's."""
    block_hours: float | None = None


class ServiceLife:
    """`spectrum` is one block, in nominal MPa. Raises `InputError` if there is no answer."""

    def __init__(self, curve: PartCurve, spectrum: Spectrum, service: Service) -> None:
        self.curve = curve
        self.service = service
        if curve.loading is not Loading.AXIAL and spectrum.means is not None:
            # The far side of a bent part has the opposite mean, and shear has no sign.
            spectrum = replace(spectrum, means=np.abs(spectrum.means))
        self.load = service_load(spectrum, curve.cycle, curve.sensitivity, service.block_hours)
        self._refuse_a_load_that_breaks_at_once()
        self.sums = SpectrumLife(
            curve.woehler, self.load, service.survival_pct, self.scatter, service.damage_sum
        )
        # Without an endurance limit, no cycle can be said to lie below it.
        rules = list(RULE_LABELS) if curve.has_limit else [MinerRule.ELEMENTARY]
        self.by_rule = {rule: self.sums.by_rule(rule) for rule in rules}
        self.rule = service.rule if curve.has_limit else MinerRule.ELEMENTARY

    @property
    def result(self) -> RuleResult:
        """By the rule that the answer leads with."""
        return self.by_rule[self.rule]

    @property
    def scatter(self) -> float:
        """Tests never lower it: parts in service scatter more than one batch of specimens."""
        if self.service.scatter is not None:
            return self.service.scatter
        return max(self.curve.woehler.scatter or 0, ASSUMED_SCATTER)

    @property
    def failure_criterion(self) -> str:
        """Which damage sum was taken as failure, and why."""
        if self.service.damage_sum is not None:
            return _("Failure is taken at a damage sum of %s, as you gave it.") % exact(
                self.service.damage_sum
            )
        message = _(
            "Failure is taken at a damage sum of %s, which the FKM guideline gives for a "
            "spectrum of this shape."
        )
        return message % number(self.sums.damage_sum, 2)

    @cached_property
    def assumptions(self) -> tuple[str, ...]:
        return (
            *self.curve.assumptions,
            *self._mean_stress_assumptions(),
            self._scatter_assumption(),
            self.failure_criterion,
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        found = [*self._strength_warnings(), *self._rule_warnings(), *self.curve.warnings]
        return tuple(dict.fromkeys(found))

    def _in_this_loading(self, strength_mpa: float) -> float:
        """A strength in tension as the nominal stress that reaches it: in torsion, a shear."""
        if self.curve.loading is Loading.TORSION:
            return strength_mpa * SHEAR
        return strength_mpa

    def _refuse_a_load_that_breaks_at_once(self) -> None:
        ultimate_mpa = self.curve.ultimate_mpa
        if ultimate_mpa is not None and self.load.peak_mpa > ultimate_mpa:
            message = _(
                "The load reaches %(peak)s MPa, above the ultimate strength of %(ultimate)s MPa, "
                "so the part has no fatigue life. Check the unit of the load."
            )
            stresses = {"peak": mpa(self.load.peak_mpa), "ultimate": mpa(ultimate_mpa)}
            raise Missing("amplitudes_mpa", message % stresses)

    def _strength_warnings(self) -> Iterator[str]:
        curve, load = self.curve, self.load
        if curve.yield_mpa is None:
            message = _("The yield strength is not known. Check that it is above %s MPa.")
            yield message % mpa(load.peak_mpa / self._in_this_loading(1))
        elif load.peak_mpa > self._in_this_loading(curve.yield_mpa):
            message = _(
                "The load reaches %(peak)s MPa, and the part yields at %(strength)s MPa. An S-N "
                "curve does not hold for such cycles, so do not rely on this life."
            )
            strength = self._in_this_loading(curve.yield_mpa)
            stresses = {"peak": mpa(load.peak_mpa), "strength": mpa(strength)}
            yield Alarm(_("Above yield"), message % stresses)

        if curve.highest_tested_mpa is None:
            return
        above = load.amplitudes_mpa > curve.highest_tested_mpa * (1 + 1e-9)
        damages = self.sums.damages(self.rule)
        if damages[above].any():
            message = _(
                "Of each block, %(count)s cycles lie above %(tested)s MPa, the highest amplitude "
                "that the tests cover. They do %(share)s %% of the damage, by an extension of the "
                "curve that no test supports."
            )
            yield message % {
                "count": exact(float(load.spectrum.counts[above].sum()), 6),
                "tested": mpa(curve.highest_tested_mpa),
                "share": number(100 * damages[above].sum() / damages.sum(), 0),
            }

    def _rule_warnings(self) -> Iterator[str]:
        if not self.curve.has_limit:
            yield _(
                "The tests show no endurance limit, so only the elementary rule applies: the "
                "curve is taken to go on falling."
            )
        below = self.load.amplitudes_mpa < self.curve.woehler.limit_mpa
        cautious = self.by_rule.get(MinerRule.HAIBACH)
        mixed = below.any() and not below.all()
        if self.rule is MinerRule.ORIGINAL and mixed and cautious and cautious.median:
            message = _(
                "The original rule ignores the cycles below the limit, which is unsafe once "
                "larger ones occur. Haibach's rule gives a median life of %s cycles."
            )
            yield message % life_text(cautious.median.cycles)
        if self.service.scatter is not None and self.service.scatter < ASSUMED_SCATTER:
            yield _("Your scatter is below the usual %s.") % number(ASSUMED_SCATTER)

    def _mean_stress_assumptions(self) -> Iterator[str]:
        spectrum = self.load.spectrum
        if spectrum.means is None:
            yield _(
                "The programme gives no mean stresses, so its cycles are taken to have the "
                "curve's own stress ratio or mean."
            )
        elif needs_sensitivity(spectrum, self.curve.cycle):
            message = _(
                "Each cycle is brought to the curve's stress ratio along the Haigh line, with a "
                "mean-stress sensitivity M of %(slope)s (%(basis)s)."
            )
            slope = number(self.curve.sensitivity, 3)
            yield message % {"slope": slope, "basis": self.curve.sensitivity_basis.label}
            if self.curve.loading is not Loading.AXIAL:
                yield _("In bending and torsion, a mean of either sign counts as tension.")

    def _scatter_assumption(self) -> str:
        if self.service.scatter is not None:
            origin = _("The deviation s of lg S is your own.")
        elif self.scatter > ASSUMED_SCATTER:
            origin = _("The deviation s of lg S is that of the tests around the curve.")
        else:
            origin = _("The deviation s of lg S is assumed.")
        message = _(
            "For a survival of %(percent)s %%, the curve's stresses are lowered by 10^(−z s) "
            "with s = %(scatter)s. The error of the fitted curve itself is not included."
        )
        words = {"percent": exact(self.service.survival_pct), "scatter": number(self.scatter, 3)}
        return f"{message % words} {origin}"
