"""The limit that an allowable stress starts from: tested, typed or, failing those, estimated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from testdata.analyses.comparable import in_like_environments
from testdata.analyses.design.lot_batches import LotBatches
from testdata.analyses.design.part import Part
from testdata.analyses.design.steps import Basis, Step
from testdata.analyses.numbers import exact, number
from testdata.analyses.outcome import Doubt, need
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.survival import strength_of
from testdata.engineering.hardening.weighted import reported_gain_error
from testdata.engineering.notch.kf import LIMIT_CYCLES
from testdata.engineering.sn.results import ONE_SIDED_Z
from testdata.engineering.sn.survival import Strength


@dataclass(frozen=True)
class Start:
    median: Step
    bound: Step
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    strength: Strength | None = None
    """What the tests behind the limit say of its scatter."""
    hardened: bool = False
    """Whether it is the hardened part's own limit, which holds the gain already."""


def known_start(part: Part, lot_batches: LotBatches) -> Start | None:
    """The batch's own limit, or else that of its reference, or else that of a like batch."""
    results, reference = part.results, part.results.reference
    if results.limit:
        return _tested(part, results, results.limit.warnings, results.hardened)
    if reference and (limit := results.reference_limit):
        if not reference.batch.pk:
            return _typed(part, limit.value)
        if in_like_environments(part.batch, reference.batch):
            return _tested(part, reference, limit.warnings)
    if lot_batches.alike:
        alike = BatchResults.of(lot_batches.alike)
        return _tested(part, alike, need(alike.limit).doubts)
    return None


def median_step(basis: Basis, amplitude_mpa: float, *details: str) -> Step:
    return Step(_("Unhardened limit, median"), basis, amplitude_mpa, details=details)


def bound_step(median: Step, amplitude_mpa: float, detail: str) -> Step:
    change = f"× {number(amplitude_mpa / median.amplitude_mpa, 2)}"
    return Step(_("Its lower bound"), median.basis, amplitude_mpa, change, (detail,))


def _typed(part: Part, limit_mpa: float) -> Start:
    median = median_step(Basis.GIVEN, limit_mpa, _("As you gave it."))
    bound = bound_step(median, limit_mpa, _("Its error is not known, so it is taken as exact."))
    assumed = _("Your limit is taken as exact, and as holding for this roughness and mean stress.")
    return Start(median, bound, assumptions=(assumed,))


def _tested(
    part: Part, tested: BatchResults, warnings: tuple[str, ...], hardened: bool = False
) -> Start:
    limit, strength = need(tested.limit), strength_of(tested)
    origin = _("The limit of batch %(batch)s, %(origin)s.")
    origin %= {"batch": tested.batch, "origin": limit.origin.label}
    median = replace(median_step(Basis.MEASURED, limit.value, origin), records=(tested.batch,))
    if hardened:
        median = replace(median, title=_("Hardened limit, median"))
    if strength:
        low, detail = strength.lower_bound(50), _("One-sided, at 95 %, from the tests.")
    elif limit.interval:
        low, detail = limit.interval[0], _("The lower end of its interval.")
    else:
        low = limit.value - ONE_SIDED_Z * reported_gain_error(limit.value)
        detail = _(
            "One-sided, at 95 %. A reported limit is given a standard error of 2.5 MPa or 2 %, "
            "whichever is more."
        )
    doubts = (*warnings, *_about(tested))
    start = Start(median, bound_step(median, low, detail), doubts, (), strength, hardened)
    return _roughened(start, part, tested.batch.roughness_rz_um or 0)


def _about(tested: BatchResults) -> Iterator[Doubt]:
    batch = tested.batch
    if batch.signed_off_at is None:
        yield Doubt(batch, _("Its limit may yet change: the batch is not signed off."))
    if batch.base_cycles and batch.base_cycles < LIMIT_CYCLES:
        yield Doubt(batch, _("Its limit holds for %s cycles only.") % exact(batch.base_cycles))


def _roughened(start: Start, part: Part, tested_rz_um: float) -> Start:
    """For a part that is rougher than the specimens. Those of unknown Rz count as polished."""
    if (rz_um := part.duty.roughness_rz_um or 0) <= max(tested_rz_um, 1):
        return start
    if not (metal := part.metal):
        message = _("The part is rougher than the specimens, and nothing allows for that.")
        return replace(start, warnings=(*start.warnings, message))
    ours, theirs = (metal.surface_factor(each, part.notched) for each in (rz_um, tested_rz_um))
    detail = _("Times %s, by the FKM guideline, because the part is rougher than the specimens.")
    median, bound = (
        replace(step, basis=Basis.ESTIMATED, amplitude_mpa=step.amplitude_mpa * ours / theirs)
        for step in (start.median, start.bound)
    )
    median = replace(median, details=(*median.details, detail % number(ours / theirs, 3)))
    return replace(start, median=median, bound=bound)
