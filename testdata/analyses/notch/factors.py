"""Kf of a notched batch: measured against a smooth batch, and estimated."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from testdata.analyses.choosing import Pick, for_its_limit, pick, ranked
from testdata.analyses.comparable import Aspect, compare, differences
from testdata.analyses.numbers import mpa
from testdata.analyses.outcome import Doubt, Missing, Value, need, outcome
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.limits import ratio_between
from testdata.engineering.geometry import PLANE_BENDING, Loading, Notch
from testdata.engineering.notch.estimates import KfEstimate, NotchedPart, estimate_kf
from testdata.engineering.notch.kf import sensitivity
from testdata.models import Batch, Material
from testdata.models.confinement import project_of_part


@dataclass(frozen=True)
class Judged:
    estimate: KfEstimate
    error_pct: float | None
    """Relative to the measured Kf."""


def smooth_partners(notched: BatchResults, *meant: Aspect) -> list[Batch]:
    """The lot's smooth batches that differ from this one only in shape, or as `meant`."""
    allowed = {Aspect.SHAPE, *meant}
    informing = (None, project_of_part(notched.batch))
    return [
        smooth
        for smooth in notched.smooth_batches
        if smooth.confined_to in informing
        and all(aspect in allowed for aspect, _sentence in differences(notched.batch, smooth))
    ]


def smooth_limit_warnings(results: BatchResults, limit_mpa: float) -> list[Doubt]:
    """A warning if a notched limit exceeds that of the lot's smooth metal.

    The best untreated batch and the best one that is treated alike are consulted. The part's
    smooth surface may be either, so only a limit above both is doubted.
    """
    notched = results.batch
    partners = smooth_partners(results, Aspect.TREATMENT, Aspect.BASE)
    consulted = []
    for treatment_id in {None, notched.treatment_id}:
        order = ranked(for_its_limit(e) for e in partners if e.treatment_id == treatment_id)
        if order:
            consulted.append(order[0].record)
    strongest = max(consulted, key=lambda each: each.summary.limit_mpa or 0, default=None)
    if strongest is None or limit_mpa <= (strongest.summary.limit_mpa or 0):
        return []
    message = _(
        "A notched limit of %(limit)s MPa exceeds the %(smooth)s MPa of the smooth batch "
        "%(batch)s. Check both: such a part would more likely break away from its notch."
    )
    smooth_mpa = strongest.summary.limit_mpa
    words = {"limit": mpa(limit_mpa), "smooth": mpa(smooth_mpa), "batch": strongest}
    return [Doubt(notched, message % words)]


class NotchFactors:
    """A notched batch against the `smooth` one that the user chose, or else the best partner."""

    def __init__(self, notched: BatchResults, smooth: BatchResults | None = None) -> None:
        self.notched = notched
        self.batch = notched.batch
        chosen = smooth.batch if smooth else None
        self.partner = self._pick_partner(chosen)
        if smooth is None and self.partner:
            smooth = BatchResults.of(self.partner.taken)
        self.smooth = smooth

    def _pick_partner(self, chosen: Batch | None) -> Pick[Batch] | None:
        """The user may also choose a batch that is no exact match. `pair` then judges it."""
        partners = smooth_partners(self.notched)
        if chosen and chosen not in partners:
            partners.append(chosen)
        # A higher smooth limit gives a higher Kf.
        candidates = [for_its_limit(each, higher_is_safer=True) for each in partners]
        return pick(candidates, _("Smooth batch"), "smooth", chosen)

    @outcome
    def pair(self) -> tuple[BatchResults, BatchResults]:
        """The smooth and the notched batch, if they are alike in all but the notch."""
        if self.smooth is None:
            message = _(
                "No smooth batch has this lot, treatment, loading and run-out limit. Choose one."
            )
            raise Missing("smooth", message)
        smooth, notched = self.smooth.batch, self.batch
        if need(self.smooth.shape).notch is not Notch.NONE:
            raise Missing("smooth", _("Batch %s is not smooth.") % smooth, smooth)
        if need(self.notched.shape).notch is Notch.NONE:
            raise Missing("notched", _("Batch %s has no notch.") % notched, notched)
        if smooth.confined_to not in (None, project_of_part(notched)):
            message = _("Batch %s is confidential, so it is a partner only inside its project.")
            raise Missing("smooth", message % smooth, smooth)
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
        working = kf.working
        if self.partner and self.partner.others:
            working = f"{working}. {self.partner.text}"
        return replace(kf, working=working, warnings=(*doubts, *kf.warnings))

    @property
    def warnings(self) -> list[str]:
        lots = {each.batch.lot for each in (self.smooth, self.notched) if each and each.batch.lot}
        warnings = [_("Lot %s is not approved.") % lot for lot in lots if lot.approved_at is None]
        if self.measured:
            warnings += self.measured.doubts
        warnings += self.notched.strength_notes("yield_mpa", "ultimate_mpa")
        if self.batch.treatment_id:
            warnings.append(_("The estimates take no account of the surface treatment."))
        return warnings

    @property
    def q(self) -> float | None:
        """The notch sensitivity that the measured Kf implies."""
        kt, kf = self.notched.kt, self.measured
        if not kt or not kf:
            return None
        return sensitivity(kt.value, kf.value)

    @outcome
    def estimates(self) -> list[Judged]:
        lot = self.batch.lot
        if lot is None:
            raise Missing("lot", _("The batch has no lot. Choose one."), self.batch)
        kt = need(self.notched.kt).value
        part = NotchedPart(
            shape=need(self.notched.shape),
            loading=Loading(self.batch.loading),
            kt=kt,
            steel=self.notched.material_class == Material.Class.STEEL,
            yield_mpa=self.notched.strengths.yield_mpa,
            ultimate_mpa=self.notched.strengths.ultimate_mpa,
            q=self.notched.lot_here.lot.notch_sensitivity,
            plane_bending=self.batch.loading == PLANE_BENDING,
        )
        return [Judged(each, self._error_pct(each)) for each in estimate_kf(part)]

    def _error_pct(self, estimate: KfEstimate) -> float | None:
        if not self.measured or estimate.kf is None:
            return None
        return 100 * (estimate.kf / self.measured.value - 1)
