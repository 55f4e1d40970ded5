"""The part that is sized: its records, and what the designer adds to them."""

from dataclasses import dataclass

from django.utils.functional import cached_property
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.comparable import in_air
from testdata.analyses.outcome import Missing, need, outcome
from testdata.analyses.results import BatchResults
from testdata.engineering.checks import InputError
from testdata.engineering.design import fkm
from testdata.engineering.design.fkm import Group
from testdata.engineering.design.haigh import governing_cycle
from testdata.engineering.geometry import Loading, Notch
from testdata.engineering.net_section import stress_per_newton, stress_per_newton_metre
from testdata.models import Batch, Lot
from testdata.models.stating import StatedAs

GROUP_LABELS = {
    Group.STEEL: gettext_lazy("steel"),
    Group.CASE_HARDENING: gettext_lazy("case-hardening or forging steel"),
    Group.STAINLESS: gettext_lazy("stainless steel"),
    Group.ALUMINIUM: gettext_lazy("wrought aluminium"),
}
NOT_WROUGHT = (Lot.ProductForm.CASTING, Lot.ProductForm.SINTERED, Lot.ProductForm.ADDITIVE)
STAINLESS_CHROMIUM_PCT = 10.5
RZ_PER_RA = 7
"""Rz is about 4 to 7 times Ra on a machined surface. The rough end is the safe one for a part."""
USUAL_SURVIVAL_PCT = 99.0
SCATTER_RANGE = (0.005, 0.2)


@dataclass(frozen=True)
class Duty:
    """What the designer asks for. A roughness given here replaces the stored one."""

    survival_pct: float = USUAL_SURVIVAL_PCT
    scatter: float | None = None
    """The deviation of lg S between parts."""
    fkm_group: str = ""
    roughness_rz_um: float | None = None
    stress_amplitude_mpa: float | None = None
    force_amplitude_n: float | None = None
    moment_amplitude_nm: float | None = None
    gain_lower_bound_mpa: float | None = None
    """For a calculation that has no stored batches to predict one from."""
    limit_batch: Batch | None = None
    """The user's choice of the lot's batch that the unhardened limit is taken or carried from."""
    slope_batch: Batch | None = None
    """The user's choice of the lot's batch that shows the effect of a mean stress."""


def stated_rz_um(batch: Batch) -> float | None:
    """The batch's Rz, or else the one that its Ra suggests."""
    if batch.roughness_rz_um is None and batch.roughness_ra_um is not None:
        return RZ_PER_RA * batch.roughness_ra_um
    return batch.roughness_rz_um


class Part:
    """A batch or a typed part, together with the duty that it is sized for."""

    def __init__(self, results: BatchResults, duty: Duty) -> None:
        """Raises `InputError` if the duty contradicts itself or the records."""
        self.results = results
        self.batch = results.batch
        self.duty = duty
        self.lot = self.batch.lot or Lot()
        self.ultimate_mpa = results.strengths.ultimate_mpa
        self.yield_mpa = results.strengths.yield_mpa
        Lot(ultimate_mpa=self.ultimate_mpa, yield_mpa=self.yield_mpa).check_rules()
        if duty.fkm_group:
            group_class = fkm.GROUPS[Group(duty.fkm_group)].material_class
            if group_class != results.scope.material_class:
                message = _("This group is of another class than the material.")
                raise InputError("fkm_group", message)
        self.case = self.batch.load_case()
        if not self.batch.cycle.is_known:
            raise Missing("control", _("Under strain control the mean stress is not known."))
        self.unused_mean = bool(self.batch.mean_stress_mpa) and self.case.mean_stress_mpa is None
        if self.unused_mean and not self.batch.pk:
            message = _("The allowable stress holds either R or the mean constant. Clear one.")
            raise InputError("mean_stress_mpa", message)
        self.cycle = governing_cycle(self.case)
        self.shear = self.case.loading is Loading.TORSION
        self.working_mpa = self._working_amplitude()

    @property
    def notched(self) -> bool:
        return need(self.results.shape).notch is not Notch.NONE

    @property
    def has_mean(self) -> bool:
        return self.cycle.stress_ratio != -1

    @cached_property
    def group(self) -> Group | None:
        """The chosen one, or else the one that the material's class and chromium suggest."""
        if self.duty.fkm_group:
            return Group(self.duty.fkm_group)
        material_class = self.results.scope.material_class
        if material_class == "aluminium":
            return Group.ALUMINIUM
        if material_class != "steel":
            return None
        chromium_pct = (self.lot.mass_pct or {}).get("Cr", 0)
        return Group.STAINLESS if chromium_pct >= STAINLESS_CHROMIUM_PCT else Group.STEEL

    @outcome
    def metal(self) -> fkm.Metal:
        """Refused where the FKM estimate does not hold."""
        if self.group is None or self.lot.product_form in NOT_WROUGHT:
            raise Missing("fkm_group", _("The estimate covers wrought steel and aluminium only."))
        if not in_air(self.batch):
            raise Missing("environment", _("The estimate holds in air only."))
        if self.ultimate_mpa is None:
            raise Missing("ultimate_mpa", _("The estimate needs the ultimate strength."), self.lot)
        metal = fkm.Metal(self.group, self.ultimate_mpa, self.shear)
        metal.check_temperature(self.batch.temperature_c)
        return metal

    @outcome
    def stress_per_load(self) -> float:
        """In MPa for a force of 1 N under axial loading, and otherwise for a moment of 1 N·m."""
        section = need(self.results.shape).net_section()
        if self.case.loading is Loading.AXIAL:
            return stress_per_newton(section)
        return stress_per_newton_metre(section, self.shear)

    def _working_amplitude(self) -> float | None:
        duty = self.duty
        loads = {
            "force_amplitude_n": (StatedAs.FORCE, duty.force_amplitude_n),
            "moment_amplitude_nm": (StatedAs.MOMENT, duty.moment_amplitude_nm),
        }
        amplitude = duty.stress_amplitude_mpa
        for field, (kind, load) in loads.items():
            if load is None:
                continue
            self.batch.check_takes(kind, field)
            if amplitude is not None:
                raise InputError(field, _("Give the working stress or the load, not both."))
            if isinstance(self.stress_per_load, Missing):
                raise InputError(field, self.stress_per_load.message)
            amplitude = load * self.stress_per_load
        return amplitude
