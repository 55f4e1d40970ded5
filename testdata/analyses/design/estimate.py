"""The limit of a part that nobody has tested, and a bound that allows for the estimate's misses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from testdata.analyses.choosing import Pick, unsigned_doubts
from testdata.analyses.design.carrying import Carried, carry
from testdata.analyses.design.lot_batches import LotBatches, limit_mpa
from testdata.analyses.design.part import GROUP_LABELS, RZ_PER_RA, Part, stated_rz_um
from testdata.analyses.design.start import Start, bound_step, median_step
from testdata.analyses.design.steps import Basis, Step
from testdata.analyses.numbers import listed, mpa, number
from testdata.analyses.outcome import Missing, attempt, need
from testdata.engineering.design import fkm
from testdata.engineering.design.haigh import Haigh
from testdata.engineering.i18n import symbols
from testdata.models import Batch

USUAL_RZ_UM = 25
"""Ordinary turning."""
LARGEST_MM = 50
"""Twice the largest part that the estimate was checked on."""
USUAL_RATIOS = (0.65, 1.65)
"""Measured over estimated limits. The published ones run from 0.75 to 1.5."""


@dataclass(frozen=True)
class Reversed:
    """The part's limit with no mean stress."""

    limit_mpa: float
    details: tuple[str, ...]
    carried_from: tuple[Batch, ...] = ()
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    picks: tuple[Pick[Batch], ...] = ()


def estimated_start(part: Part, lot_batches: LotBatches) -> Start:
    """Carried from the lot's tests where it has any, and otherwise by the guideline alone."""
    start = attempt(lambda: _estimated_start(part, lot_batches))
    if isinstance(start, Missing):
        message = _("No tested limit of the unhardened part is known. %s") % start.message
        message = " ".join([message, *_passed_over(lot_batches)])
        raise Missing(start.field, message, start.record)
    return start


def _estimated_start(part: Part, lot_batches: LotBatches) -> Start:
    found = _of_like_batch(lot_batches) or _from_estimate(part, lot_batches)
    median = _median_step(found)
    slope = 0.0
    picks = found.picks
    if part.has_mean:
        if part.yield_mpa is None:
            message = _("At a mean stress the estimate needs the yield strength.")
            raise Missing("yield_mpa", message, part.lot)
        sensitivity = lot_batches.sensitivity
        if sensitivity is None:
            assert isinstance(part.metal, Missing)
            raise part.metal
        slope = sensitivity.value
        line = _("The mean stress acts by the Haigh line of slope M = %(slope)s (%(basis)s).")
        line %= {"slope": number(slope, 3), "basis": sensitivity.basis.label}
        records = tuple(dict.fromkeys(median.records + sensitivity.batches))
        median = replace(median, details=(*median.details, line), records=records)
        if sensitivity.pick:
            picks += (sensitivity.pick,)
    median = replace(median, details=(*median.details, *(each.text for each in picks)))
    median = replace(median, amplitude_mpa=Haigh(found.limit_mpa, slope).amplitude(part.cycle))
    low_mpa = Haigh(found.limit_mpa / fkm.OVERESTIMATE, slope).amplitude(part.cycle)
    detail = _(
        "The fully reversed limit is divided by %s, because such estimates are up to a third above "
        "the published limits. Those are too few to give this bound a confidence."
    )
    bound = bound_step(median, low_mpa, detail % number(fkm.OVERESTIMATE))
    warnings = (*found.warnings, *unsigned_doubts(found.carried_from))
    if found.carried_from and all(each.signed_off_at for each in found.carried_from):
        warnings += tuple(_passed_over(lot_batches))
    return Start(median, bound, warnings, found.assumptions, picks=picks)


def _median_step(found: Reversed) -> Step:
    if not found.carried_from:
        return median_step(Basis.ESTIMATED, found.limit_mpa, *found.details)
    title = _("Unhardened limit, carried from %s") % listed(found.carried_from)
    return Step(title, Basis.CARRIED, found.limit_mpa, "", found.details, found.carried_from)


def _passed_over(lot_batches: LotBatches) -> list[str]:
    """Names the lot's tests that would count if a curator signed them off."""
    if lot_batches.chosen or not lot_batches.unsigned:
        return []
    message = _(
        "These batches of the lot are not used, because they are not signed off: %s. Have them "
        "signed off, or choose one of them for the unhardened limit."
    )
    return [message % listed(lot_batches.unsigned)]


def fkm_limit(part: Part, carried_from: Sequence[Batch] = ()) -> float:
    """The median by the guideline alone, or as carried from just these batches."""
    reversed_mpa = _by_fkm(part).limit_mpa
    carried = carry(LotBatches(part), carried_from)
    if carried:
        reversed_mpa *= carried.factor
    return Haigh(reversed_mpa, need(part.metal).mean_sensitivity).amplitude(part.cycle)


def _of_like_batch(lot_batches: LotBatches) -> Reversed | None:
    """A batch of the part's own shape needs no estimate, only the Haigh line."""
    picked = lot_batches.fully_reversed
    if picked is None:
        return None
    batch = picked.taken
    detail = _("Batch %(batch)s has a fully reversed limit of %(limit)s MPa.")
    detail %= {"batch": batch, "limit": mpa(limit_mpa(batch))}
    assumed = _("The part is taken to be no rougher than the specimens.")
    return Reversed(limit_mpa(batch), (detail,), (batch,), (assumed,), picks=(picked,))


def _from_estimate(part: Part, lot_batches: LotBatches) -> Reversed:
    estimated = _by_fkm(part)
    carried = carry(lot_batches, lot_batches.serving)
    if carried is None and lot_batches.chosen:
        message = _("The estimate does not cover batch %s, so its limit cannot be carried over.")
        raise Missing("limit_batch", message % lot_batches.chosen)
    if carried is None:
        # Tests that await their sign-off still say more of the lot than a handbook does.
        carried = carry(lot_batches, lot_batches.unsigned)
    if carried is None:
        return estimated
    return Reversed(
        limit_mpa=estimated.limit_mpa * carried.factor,
        details=(*estimated.details, *_carrying_details(carried, estimated.limit_mpa)),
        carried_from=carried.batches,
        assumptions=(*estimated.assumptions, *_carrying_assumptions(carried)),
        warnings=(*estimated.warnings, *_carrying_doubts(carried)),
    )


def _carrying_details(carried: Carried, estimate_mpa: float) -> Iterator[str]:
    line = _("Batch %(batch)s: measured %(measured)s MPa, estimated %(estimated)s MPa.")
    for each in carried.used:
        limits = {"measured": mpa(each.measured_mpa), "estimated": mpa(each.estimated_mpa)}
        yield line % {"batch": each.batch, **limits}
    product = f"{mpa(estimate_mpa)} · {number(carried.factor, 3)}"
    product += f" = {mpa(estimate_mpa * carried.factor)}"
    yield _("The estimate times the geometric mean of measured over estimated: %s") % product


def _carrying_assumptions(carried: Carried) -> Iterator[str]:
    message = _(
        "The lot's tested limits are %s times their handbook estimates, and the part's estimate "
        "is scaled by the same factor."
    )
    yield message % number(carried.factor, 2)
    if carried.less_alike:
        message = _("Other batches of the lot, less like the part in loading or notch: %d.")
        yield message % carried.less_alike
    unknown = [batch for batch in carried.batches if stated_rz_um(batch) is None]
    if unknown:
        yield _("Specimens of unknown roughness count as polished: %s.") % listed(unknown)


def _carrying_doubts(carried: Carried) -> Iterator[str]:
    if carried.factor > 1 and not carried.same_kind_of_notch:
        yield _(
            # xgettext:no-python-format
            "The estimate is raised by tests on another kind of notch. On published batches that "
            "gave a limit 53 % too high, which is more than the bound allows for. Test this kind."
        )
    message = _(
        "The limit of batch %(batch)s is %(times)s times its estimate, which is unusual. Check "
        "the batch and the lot's ultimate strength."
    )
    lowest, highest = USUAL_RATIOS
    for each in carried.used:
        if not lowest <= each.ratio <= highest:
            yield message % {"batch": each.batch, "times": number(each.ratio, 2)}


def _by_fkm(part: Part) -> Reversed:
    metal = need(part.metal)
    shape = need(part.results.shape)
    if part.case.with_nut:
        raise Missing("with_nut", _("The estimate does not cover the load of a nut on its thread."))
    kt = need(part.results.kt).value if part.notched else 1.0
    rz_um, assumptions = _roughness(part)
    estimate = fkm.estimate_limit(metal, shape, part.case.loading, kt, rz_um)
    words = {"group": GROUP_LABELS[metal.group], "strength": mpa(metal.ultimate_mpa)}
    if not part.duty.fkm_group:
        assumptions += (_("The FKM group is taken as “%(group)s”.") % words,)
    support = number(estimate.support, 3)
    surface = number(estimate.surface_factor, 3)
    factors = _("Support n = %(n)s at a stress gradient of %(G)s per mm; surface factor K = %(K)s.")
    product = f"{mpa(estimate.material_limit_mpa)} · {support} · {surface} / {number(kt, 3)}"
    details = (
        _("By the FKM guideline, for %(group)s of %(strength)s MPa.") % words,
        factors % {"n": support, "G": number(estimate.gradient_per_mm, 3), "K": surface},
        symbols("σW n K / Kt = ") + f"{product} = {mpa(estimate.limit_mpa)}",
    )
    return Reversed(estimate.limit_mpa, details, (), assumptions, tuple(_doubts(part)))


def _roughness(part: Part) -> tuple[float, tuple[str, ...]]:
    """Rz in µm, and what was assumed to get it."""
    if part.duty.roughness_rz_um is not None:
        return part.duty.roughness_rz_um, ()
    rz_um = stated_rz_um(part.batch)
    if rz_um is None:
        message = _("No roughness is given, so Rz = %d µm is assumed, as after ordinary turning.")
        return USUAL_RZ_UM, (message % USUAL_RZ_UM,)
    if part.batch.roughness_rz_um is None:
        return rz_um, (_("Rz is taken as %d times Ra.") % RZ_PER_RA,)
    return rz_um, ()


def _doubts(part: Part) -> Iterator[str]:
    shape = need(part.results.shape)
    if part.group is not fkm.Group.STEEL or part.shear:
        yield _(
            "The estimate has been checked only on ordinary steels in tension and bending. "
            "Here it may miss by more than its bound allows for. Test a batch of this lot."
        )
    if max(shape.section_diameter_mm or 0, shape.thickness_mm or 0) > LARGEST_MM:
        yield _(
            "The estimate has been checked only on sections up to 25 mm. Thick ones are weaker: "
            "use strengths that were measured at this size."
        )
