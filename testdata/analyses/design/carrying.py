"""Carrying the limits that were measured on a lot to a part of another shape or size.

The handbook estimate is made for each tested batch too. The geometric mean of measured over
estimated is the lot's factor, by which the part's estimate is multiplied. That removes the bias
that the lot gives the estimate, but not the scatter of the method.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from statistics import geometric_mean

from testdata.analyses.comparable import loaded_alike
from testdata.analyses.design.lot_batches import LotBatches, limit_point, under_shear
from testdata.analyses.design.part import Part, stated_rz_um
from testdata.analyses.outcome import attempt, need
from testdata.engineering.design import fkm
from testdata.engineering.design.haigh import Haigh
from testdata.engineering.geometry import Loading, Notch
from testdata.models import Batch


@dataclass(frozen=True)
class BatchRatio:
    """One batch's limit beside its estimate, both with no mean stress."""

    batch: Batch
    measured_mpa: float
    estimated_mpa: float

    @property
    def ratio(self) -> float:
        return self.measured_mpa / self.estimated_mpa


@dataclass(frozen=True)
class Carried:
    used: tuple[BatchRatio, ...]
    less_alike: int
    """How many other batches could have served, but are less like the part."""
    same_kind_of_notch: bool

    @property
    def factor(self) -> float:
        return geometric_mean(each.ratio for each in self.used)

    @property
    def batches(self) -> tuple[Batch, ...]:
        return tuple(each.batch for each in self.used)


def carry(lot_batches: LotBatches, batches: Iterable[Batch]) -> Carried | None:
    """From those of `batches` that are most like the part. None if the estimate covers none."""
    part = lot_batches.part
    covered = []
    for batch in batches:
        compared = attempt(partial(_beside_its_estimate, batch, lot_batches))
        if compared:
            covered.append(compared)
    if not covered:
        return None
    best = max(_likeness(part, each.batch) for each in covered)
    used = tuple(each for each in covered if _likeness(part, each.batch) == best)
    _same_loading, same_kind_of_notch, _same_cycle = best
    return Carried(used, len(covered) - len(used), same_kind_of_notch)


def _likeness(part: Part, batch: Batch) -> tuple[bool, bool, bool]:
    """The kind of loading counts most, then the kind of notch, then the cycle."""
    assert batch.geometry
    ours, theirs = need(part.results.shape), batch.geometry.shape
    same_kind = ours.notch is theirs.notch
    if ours.traits.family is not None:
        same_kind = ours.traits.family is theirs.traits.family
    same_loading = Loading(batch.loading) is part.case.loading
    return same_loading, same_kind, loaded_alike(part.batch, batch)


def _beside_its_estimate(batch: Batch, lot_batches: LotBatches) -> BatchRatio | None:
    """None, or a refusal, where the estimate does not cover the batch."""
    assert batch.geometry
    part, shape = lot_batches.part, batch.geometry.shape
    kt = 1.0 if shape.notch is Notch.NONE else batch.summary.kt
    if kt is None or batch.with_nut:
        return None
    # The specimens had the lot's strength, whatever the user has typed for the part.
    of_the_part = need(part.metal)
    ultimate_mpa = part.lot.ultimate_mpa or of_the_part.ultimate_mpa
    metal = fkm.Metal(of_the_part.group, ultimate_mpa, under_shear(batch))
    # Specimens of unknown roughness count as polished, which gives the smaller factor.
    rz_um = stated_rz_um(batch) or 0
    estimate = fkm.estimate_limit(metal, shape, Loading(batch.loading), kt, rz_um)
    slope = metal.mean_sensitivity
    if metal.shear == part.shear and lot_batches.sensitivity:
        slope = lot_batches.sensitivity.value
    measured_mpa = Haigh.through(limit_point(batch), slope).reversed_mpa
    return BatchRatio(batch, measured_mpa, estimate.limit_mpa)
