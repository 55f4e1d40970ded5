"""The life of a notch by the local-strain rules and by Kf(N), for any load."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Missing, Value, attempt, need
from testdata.analyses.sn.lines import PowerLine
from testdata.analyses.strain.constants import cyclic_curve, strain_life
from testdata.engineering.notch.kf import LIMIT_CYCLES
from testdata.engineering.strain.cycle import LocalCycle, MeanRule, local_cycle
from testdata.engineering.strain.local import Rule
from testdata.models import Lot, Origin

KF_ROUTE = "kf"
BELOW_LIMIT = "limit_mpa"
"""The field of the refusal by which the Kf(N) route predicts no fracture."""
ROUTES: dict[str, Any] = {
    Rule.NEUBER: gettext_lazy("Neuber"),
    Rule.NEUBER_PLASTIC: gettext_lazy("Neuber, plastic section"),
    Rule.GLINKA: gettext_lazy("Glinka"),
    Rule.GLINKA_CORRECTED: gettext_lazy("Glinka, corrected"),
    KF_ROUTE: gettext_lazy("Kf(N) route"),
}


@dataclass(frozen=True)
class Load:
    """The nominal stresses on the net section."""

    amplitude_mpa: float
    mean_mpa: float = 0.0


@dataclass(frozen=True)
class Life:
    """What one route gives at one load. The Kf(N) route has no local cycle."""

    cycles: float | Missing
    local: LocalCycle | None = None
    notes: tuple[str, ...] = ()


def basquin_line(lot: Lot) -> PowerLine:
    """The smooth S-N line that the lot's constants imply: S = σf′ (2N)^b."""
    if lot.sigma_f_mpa is None or lot.b is None:
        message = _("It needs a smooth S-N line: that of a like smooth batch, or σf′ and b.")
        raise Missing("sigma_f_mpa", message, lot)
    return PowerLine(lot.sigma_f_mpa * 2**lot.b, lot.b, Origin.FORMULA)


def life_by_kf(smooth: PowerLine, kf: float, amplitude_mpa: float) -> float:
    """The life N at which the smooth curve divided by Kf(N) falls to this amplitude.

    Kf(N) = N^growth up to 10⁶ cycles and Kf beyond. Below the notched limit N is infinite.
    """
    if smooth.limit_mpa and kf * amplitude_mpa <= smooth.limit_mpa:
        return math.inf
    at_full_kf = smooth.cycles(kf * amplitude_mpa)
    if at_full_kf >= LIMIT_CYCLES:
        return at_full_kf
    growth = math.log(kf) / math.log(LIMIT_CYCLES)
    notched = [PowerLine(smooth.coefficient_mpa, smooth.exponent - growth, Origin.FORMULA)]
    if smooth.limit_mpa and growth:
        # Between the smooth knee and 10⁶ cycles only the growth of Kf(N) lowers the curve.
        notched.append(PowerLine(smooth.limit_mpa, -growth, Origin.FORMULA))
    return max(line.cycles(amplitude_mpa) for line in notched)


class NotchLife:
    """A route that lacks an input does not stop the others. The lot need not be stored."""

    def __init__(
        self,
        lot: Lot,
        kt: Value | Missing,
        kf: Value | Missing,
        smooth_line: PowerLine | Missing,
        mean_rule: MeanRule,
    ) -> None:
        self.lot, self.kt, self.kf = lot, kt, kf
        self.smooth_line, self.mean_rule = smooth_line, mean_rule
        self._curve = attempt(partial(cyclic_curve, lot))
        self._life_curve = attempt(partial(strain_life, lot))
        self._known: dict[Load, dict[str, Life]] = {}

    def at(self, load: Load) -> dict[str, Life]:
        """By route, in the order of `ROUTES`."""
        if load not in self._known:
            lives: dict[str, Life] = {}
            for route in ROUTES:
                life = attempt(partial(self._by_route, route, load))
                lives[route] = Life(life) if isinstance(life, Missing) else life
            self._known[load] = lives
        return self._known[load]

    def _by_route(self, route: str, load: Load) -> Life:
        ultimate = self.lot.ultimate_mpa
        if ultimate and load.amplitude_mpa + abs(load.mean_mpa) >= ultimate:
            message = _("The peak nominal stress reaches the ultimate strength. Lower the load.")
            raise Missing("amplitude_mpa", message)
        return self._by_kf(load) if route == KF_ROUTE else self._by_strain(Rule(route), load)

    def _by_strain(self, rule: Rule, load: Load) -> Life:
        curve, kt = need(self._curve), need(self.kt).value
        local = local_cycle(rule, load.amplitude_mpa, load.mean_mpa, kt, curve, self.lot.yield_mpa)
        mean_rule = self.mean_rule if load.mean_mpa else None
        cycles = attempt(lambda: local.life(need(self._life_curve), mean_rule))
        return Life(cycles, local, local.notes)

    def _by_kf(self, load: Load) -> Life:
        if load.mean_mpa:
            message = _("This route holds for fully reversed loads only, not at a mean stress.")
            raise Missing("mean_mpa", message)
        line, kf = need(self.smooth_line), need(self.kf).value
        if kf < 1:
            raise Missing("kf", _("This Kf is below 1, so it describes no notch. Choose another."))
        cycles = life_by_kf(line, kf, load.amplitude_mpa)
        if cycles < 1:
            raise Missing("amplitude_mpa", _("The load lies above the smooth S-N line."))
        if line.limit_mpa and math.isinf(cycles):
            message = _(
                "The amplitude is at or below the notched endurance limit of %s MPa, which is the "
                "smooth limit divided by Kf. This route gives no life there."
            )
            raise Missing(BELOW_LIMIT, message % mpa(line.limit_mpa / kf))
        notes = list(line.warnings)
        if cycles > LIMIT_CYCLES and line.limit_mpa is None:
            notes.append(_("Beyond 10⁶ cycles Kf is held, and the line runs on with no limit."))
        if not line.covers(cycles):
            notes.append(_("The smooth line is extended beyond the lives of its tests."))
        return Life(cycles, notes=tuple(notes))
