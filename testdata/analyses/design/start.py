"""The limit that an allowable stress starts from: tested, typed or, failing those, estimated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from testdata.analyses.choosing import Pick, unsigned_doubts
from testdata.analyses.comparable import in_like_environments
from testdata.analyses.design.lot_batches import LotBatches, limit_mpa
from testdata.analyses.design.part import Part, stated_rz_um
from testdata.analyses.design.steps import Basis, Step
from testdata.analyses.numbers import exact, mpa, number
from testdata.analyses.outcome import Doubt, Missing, need
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.survival import Scatter
from testdata.engineering.hardening.weighted import reported_gain_error
from testdata.engineering.notch.kf import LIMIT_CYCLES
from testdata.engineering.sn.results import ONE_SIDED_Z
from testdata.models import Batch


@dataclass(frozen=True)
class Start:
    """The first two steps to an allowable stress, and what they rest on."""

    median: Step
    bound: Step
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    scatter: Scatter | None = None
    """Of the batch that gave the limit, if one did."""
    hardened: bool = False
    """Whether it is the hardened part's own limit, which holds the gain already."""
    picks: tuple[Pick[Batch], ...] = ()
    """The batches that were taken where several could serve."""


def known_start(part: Part, lot_batches: LotBatches) -> Start | None:
    """The batch's own limit, or else that of its reference, or else that of a like batch."""
    start = _own_start(part)
    if start and lot_batches.chosen:
        message = _(
            "This part's limit is known already, so no other batch can give it. Clear this."
        )
        raise Missing("limit_batch", message)
    if start is None and lot_batches.alike:
        return _of_like_batch(part, lot_batches.alike)
    return start


def left_out_doubts(part: Part) -> Iterator[Doubt]:
    """Why the batch's own limit, or its reference's, was passed over."""
    message = _(
        "A curator has left this batch out: “%(reason)s” So its limit of %(limit)s MPa is not used."
    )
    for results in (part.results, part.results.reference):
        if results and results.limit and results.batch.left_out_reason:
            words = {"reason": results.batch.left_out_reason, "limit": mpa(results.limit.value)}
            yield Doubt(results.batch, message % words)


def _own_start(part: Part) -> Start | None:
    """From the batch or its reference. A typed limit is the limit of an unsaved reference."""
    results = part.results
    if results.limit and not part.batch.left_out_reason:
        return _tested(part, results, results.limit.warnings, results.hardened)
    reference, limit = results.reference, results.reference_limit
    if reference is None or not limit or reference.batch.left_out_reason:
        return None
    if not reference.batch.pk:
        return _typed(limit.value)
    if not in_like_environments(part.batch, reference.batch):
        return None
    return _tested(part, reference, limit.warnings)


def _of_like_batch(part: Part, picked: Pick[Batch]) -> Start:
    alike = BatchResults.of(picked.taken)
    start = _tested(part, alike, need(alike.limit).doubts)
    message = _(
        "It is like the part too, and its limit of %s MPa is below the bound that is used here. "
        "Find out why, or choose that batch."
    )
    lower = [
        Doubt(other.record, message % mpa(limit_mpa(other.record)))
        for other in picked.others
        if other.signed_off and limit_mpa(other.record) < start.bound.amplitude_mpa
    ]
    median = replace(start.median, details=(*start.median.details, picked.text))
    return replace(start, median=median, warnings=(*start.warnings, *lower), picks=(picked,))


def median_step(basis: Basis, amplitude_mpa: float, *details: str) -> Step:
    return Step(_("Unhardened limit, median"), basis, amplitude_mpa, details=details)


def bound_step(median: Step, amplitude_mpa: float, detail: str) -> Step:
    change = f"× {number(amplitude_mpa / median.amplitude_mpa, 2)}"
    return Step(_("Its lower bound"), median.basis, amplitude_mpa, change, (detail,))


def _typed(typed_mpa: float) -> Start:
    median = median_step(Basis.GIVEN, typed_mpa, _("As you gave it."))
    bound = bound_step(median, typed_mpa, _("Its error is not known, so it is taken as exact."))
    assumed = _("Your limit is taken as exact, and as holding for this roughness and mean stress.")
    return Start(median, bound, assumptions=(assumed,))


def _tested(
    part: Part, tested: BatchResults, warnings: tuple[str, ...], hardened: bool = False
) -> Start:
    limit = need(tested.limit)
    scatter = Scatter(tested)
    origin = _("The limit of batch %(batch)s, %(origin)s.")
    origin %= {"batch": tested.batch, "origin": limit.origin.label}
    median = replace(median_step(Basis.MEASURED, limit.value, origin), records=(tested.batch,))
    if hardened:
        median = replace(median, title=_("Hardened limit, median"))
    if scatter.strength:
        low = scatter.strength.lower_bound(50)
        detail = _("One-sided, at 95 %, from the tests.")
    elif limit.interval:
        low, _high = limit.interval
        detail = _("The lower end of its interval.")
    else:
        low = limit.value - ONE_SIDED_Z * reported_gain_error(limit.value)
        detail = _(
            "One-sided, at 95 %. A reported limit is given a standard error of 2.5 MPa or 2 %, "
            "whichever is more."
        )
    doubts = (*warnings, *_about(tested), *scatter.doubts)
    start = Start(median, bound_step(median, low, detail), doubts, (), scatter, hardened)
    return _roughened(start, part, stated_rz_um(tested.batch) or 0)


def _about(tested: BatchResults) -> Iterator[Doubt]:
    batch = tested.batch
    yield from unsigned_doubts([batch])
    if batch.base_cycles and batch.base_cycles < LIMIT_CYCLES:
        yield Doubt(batch, _("Its limit holds for %s cycles only.") % exact(batch.base_cycles))


def _roughened(start: Start, part: Part, tested_rz_um: float) -> Start:
    """For a part that is rougher than the specimens. Those of unknown Rz count as polished."""
    rz_um = part.duty.roughness_rz_um or stated_rz_um(part.batch) or 0
    if rz_um <= max(tested_rz_um, 1):
        return start
    metal = part.metal
    if not metal:
        message = _(
            "The part is rougher than the specimens, and nothing allows for that. Finish it as "
            "finely, or test specimens that are as rough."
        )
        return replace(start, warnings=(*start.warnings, message))
    ours, theirs = (metal.surface_factor(each, part.notched) for each in (rz_um, tested_rz_um))
    detail = _("Times %s, by the FKM guideline, because the part is rougher than the specimens.")
    median, bound = (
        replace(step, basis=Basis.ESTIMATED, amplitude_mpa=step.amplitude_mpa * ours / theirs)
        for step in (start.median, start.bound)
    )
    median = replace(median, details=(*median.details, detail % number(ours / theirs, 3)))
    return replace(start, median=median, bound=bound)
