"""Kf of a notched batch: measured against a smooth batch, and estimated."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from testdata.analyses.comparable import Aspect, compare, differences
from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Doubt, Missing, Value, need, outcome
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.limits import ratio_between
from testdata.engineering.geometry import PLANE_BENDING, Loading, Notch
from testdata.engineering.notch.estimates import KfEstimate, NotchedPart, estimate_kf
from testdata.engineering.notch.kf import sensitivity
from testdata.models import Batch, Material


@dataclass(frozen=True)
class Judged:
    estimate: KfEstimate
    error_pct: float | None
    """Relative to the measured Kf."""


def smooth_partners(notched: BatchResults, *meant: Aspect) -> list[Batch]:
    """The lot's smooth batches that differ from this one only in shape, or as `meant`."""
    allowed, batch = {Aspect.SHAPE, *meant}, notched.batch
    return [e for e in notched.smooth_batches if dict(differences(batch, e)).keys() <= allowed]


def smooth_limit_warnings(results: BatchResults, limit_mpa: float) -> list[Doubt]:
    """If a notched limit exceeds that of the lot's smooth batches, untreated or treated alike."""
    notched, alike = results.batch, smooth_partners(results, Aspect.TREATMENT, Aspect.BASE)
    partners = [each for each in alike if each.treatment_id in (None, notched.treatment_id)]
    best = max(partners, key=lambda each: each.summary.limit_mpa or 0, default=None)
    if best is None or limit_mpa <= (best.summary.limit_mpa or 0):
        return []
    message = _(
        "A notched limit of %(limit)s MPa exceeds the %(smooth)s MPa of the smooth batch "
        "%(batch)s. Check both: such a part would more likely break away from its notch."
    )
    words = {"limit": mpa(limit_mpa), "smooth": mpa(best.summary.limit_mpa), "batch": best}
    return [Doubt(notched, message % words)]


class NotchFactors:
    def __init__(self, notched: BatchResults, smooth: BatchResults | None = None) -> None:
        self.notched = notched
        self.batch = notched.batch
        if smooth is None and (partners := smooth_partners(notched)):
            smooth = BatchResults.of(partners[0])
        self.smooth = smooth

    @outcome
    def pair(self) -> tuple[BatchResults, BatchResults]:
        """The smooth and the notched batch, if they are alike in all but the notch."""
        if self.smooth is None:
            message = _("No smooth batch has this lot, treatment, loading and base. Choose one.")
            raise Missing("smooth", message)
        smooth, notched = self.smooth.batch, self.batch
        if need(self.smooth.shape).notch is not Notch.NONE:
            raise Missing("smooth", _("Batch %s is not smooth.") % smooth, smooth)
        if need(self.notched.shape).notch is Notch.NONE:
            raise Missing("notched", _("Batch %s has no notch.") % notched, notched)
        if not (smooth.lot and notched.lot):
            raise Missing("smooth", _("The two batches must be of one material."), smooth)
        smooth.load_case()  # refuses a loading that is not stated
        self._compare(smooth, Aspect.BASE)
        return self.smooth, self.notched

    def _compare(self, smooth: Batch, *also_meant: Aspect) -> list[Doubt]:
        tolerated = (Aspect.LOT, Aspect.TREATMENT)
        return compare(self.batch, smooth, "smooth", (Aspect.SHAPE, *also_meant), tolerated)

    @outcome
    def measured(self) -> Value:
        smooth, notched = need(self.pair)
        doubts = self._compare(smooth.batch)
        kf = ratio_between(need(smooth.limit), need(notched.limit))
        doubts += smooth_limit_warnings(notched, need(notched.limit).value)
        return replace(kf, warnings=(*doubts, *kf.warnings))

    @property
    def warnings(self) -> list[str]:
        lots = {each.batch.lot for each in (self.smooth, self.notched) if each and each.batch.lot}
        warnings = [_("Lot %s is not approved.") % lot for lot in lots if lot.approved_at is None]
        warnings += self.measured.doubts if self.measured else ()
        if self.batch.treatment_id:
            warnings.append(_("The estimates take no account of the surface treatment."))
        return warnings

    @property
    def q(self) -> float | None:
        """The notch sensitivity that the measured Kf implies."""
        kt, kf = self.notched.kt, self.measured
        return sensitivity(kt.value, kf.value) if kt and kf else None

    @outcome
    def estimates(self) -> list[Judged]:
        if (lot := self.batch.lot) is None:
            raise Missing("lot", _("The batch has no lot. Choose one."), self.batch)
        kt = need(self.notched.kt).value
        part = NotchedPart(
            shape=need(self.notched.shape),
            loading=Loading(self.batch.loading),
            kt=kt,
            steel=self.notched.material_class == Material.Class.STEEL,
            yield_mpa=self.notched.strengths.yield_mpa,
            ultimate_mpa=self.notched.strengths.ultimate_mpa,
            q=lot.notch_sensitivity,
            plane_bending=self.batch.loading == PLANE_BENDING,
        )
        kf = self.measured
        return [
            Judged(each, 100 * (each.kf / kf.value - 1) if kf and each.kf else None)
            for each in estimate_kf(part)
        ]
