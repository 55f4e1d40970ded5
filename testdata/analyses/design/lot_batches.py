"""The lot's own tested batches, which come before any handbook estimate."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Exists, OuterRef
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.choosing import Pick, for_its_limit, pick, ranked
from testdata.analyses.comparable import (
    at_like_temperatures,
    in_like_environments,
    loaded_alike,
    same_shape,
)
from testdata.analyses.design.part import Part
from testdata.analyses.design.steps import Basis
from testdata.analyses.outcome import Missing, attempt, need, value_of
from testdata.engineering.cycle import Stresses
from testdata.engineering.design.haigh import governing_cycle, measured_sensitivity
from testdata.engineering.geometry import Loading
from testdata.engineering.notch.kf import LIMIT_CYCLES
from testdata.models import Batch
from testdata.models.confinement import informing, project_of_part

SAME_KT = 0.03
LEAST_MEAN = 0.3
"""A slope to a limit whose mean stress is less than this share of it would be noise."""


@dataclass(frozen=True)
class Sensitivity:
    """M: the slope of the Haigh line."""

    value: float
    basis: Basis
    batches: tuple[Batch, ...] = ()
    pick: Pick[Batch] | None = None
    """Of the batch that was tested at a mean stress."""


def limit_mpa(batch: Batch) -> float:
    return batch.summary.limit_mpa or 0


def limit_point(batch: Batch) -> Stresses:
    """The batch's limit with its mean stress, on the side of the section that governs."""
    return governing_cycle(batch.load_case()).at(limit_mpa(batch))


def under_shear(batch: Batch) -> bool:
    return batch.loading == Loading.TORSION


class LotBatches:
    """A batch's limit is taken as it stands once it is signed off, or if the user chooses it.

    Raises `Missing` if the user has chosen a batch that cannot serve.
    """

    def __init__(self, part: Part) -> None:
        self.part = part
        self.batch = part.batch
        self.chosen = part.duty.limit_batch
        if self.chosen and self.chosen not in self.untreated:
            message = _(
                "Batch %s cannot give this part's limit. That takes an untreated batch of the "
                "part's lot, tested in the same environment and at the same temperature, with a "
                "limit at 10⁶ cycles or more. Choose another, or none."
            )
            raise Missing("limit_batch", message % self.chosen)

    @cached_property
    def tested(self) -> list[Batch]:
        """All that have a limit under the part's conditions, unless a curator has left them out."""
        if self.batch.lot_id is None:
            return []
        batches = informing(Batch.objects.all(), project_of_part(self.batch))
        found = (
            batches.filter(
                lot=self.batch.lot_id,
                geometry__isnull=False,
                left_out_reason="",
                summary__limit_mpa__isnull=False,
            )
            .annotate(is_reference=Exists(batches.filter(reference=OuterRef("pk"))))
            .select_related("summary")
            # The batches share these few records, which a join would build again for each row.
            .prefetch_related("source", "lot__source", "lot__material", "geometry")
            .prefetch_related("treatment__steps")
            .order_by("code", "pk")
        )
        return [each for each in found if self._under_like_conditions(each)]

    @cached_property
    def untreated(self) -> list[Batch]:
        """Those that are not hardened, and were tested to a base near the limit."""
        return [
            each
            for each in self.tested
            if _is_untreated(each) and (each.base_cycles or math.inf) >= LIMIT_CYCLES
        ]

    @property
    def serving(self) -> list[Batch]:
        """The untreated batches that a limit may be taken or carried from."""
        if self.chosen:
            return [each for each in self.untreated if each == self.chosen]
        return [each for each in self.untreated if each.signed_off_at]

    @property
    def unsigned(self) -> list[Batch]:
        """The other untreated batches that are not signed off yet."""
        return [e for e in self.untreated if e.signed_off_at is None and e.pk != self.batch.pk]

    @cached_property
    def alike(self) -> Pick[Batch] | None:
        """Of the part's shape and loading."""
        return self._pick_limit(e for e in self._of_this_shape if loaded_alike(e, self.batch))

    @cached_property
    def fully_reversed(self) -> Pick[Batch] | None:
        """Of the part's shape and kind of loading, but with no mean stress."""
        wanted = _fully_reversed(self.batch)
        return self._pick_limit(e for e in self._of_this_shape if loaded_alike(e, wanted))

    @cached_property
    def sensitivity(self) -> Sensitivity | None:
        """The slope between two of the lot's batches, or else the guideline's estimate."""
        chosen = self.part.duty.slope_batch
        partners = {}
        for batch in self.untreated:
            may_serve = batch.signed_off_at or batch == chosen
            if not (may_serve and self._shows_a_slope(batch)):
                continue
            if partner := self._reversed_partner(batch):
                partners[batch] = partner
        candidates = map(for_its_limit, partners)
        picked = pick(candidates, _("Batch for the effect of mean stress"), "slope_batch", chosen)
        if picked:
            partner = partners[picked.taken]
            slope = measured_sensitivity(limit_mpa(partner), limit_point(picked.taken))
            return Sensitivity(slope, Basis.MEASURED, (partner, picked.taken), picked)
        if self.part.metal:
            return Sensitivity(self.part.metal.mean_sensitivity, Basis.ESTIMATED)
        return None

    def has_the_parts_shape(self, other: Batch) -> bool:
        """Sizes that are not stated could hide another notch, so Kt must agree as well."""
        results = self.part.results
        if other.geometry is None or not same_shape(need(results.shape), other.geometry.shape):
            return False
        if not self.part.notched:
            return True
        ours, theirs = value_of(results.kt), other.summary.kt
        if ours is None or theirs is None:
            return False
        return math.isclose(ours, theirs, rel_tol=SAME_KT)

    @cached_property
    def _of_this_shape(self) -> list[Batch]:
        return [each for each in self.untreated if self.has_the_parts_shape(each)]

    def _pick_limit(self, fitting: Iterable[Batch]) -> Pick[Batch] | None:
        """Batches that are not signed off are offered as the others, but never taken unasked."""
        batches = list(fitting)
        if not set(batches).intersection(self.serving):
            return None
        candidates = map(for_its_limit, batches)
        return pick(candidates, _("Batch for the unhardened limit"), "limit_batch", self.chosen)

    def _shows_a_slope(self, batch: Batch) -> bool:
        if batch.with_nut or under_shear(batch) != self.part.shear:
            return False
        point = limit_point(batch)
        return (point.mean_mpa or 0) >= LEAST_MEAN * point.amplitude_mpa

    def _reversed_partner(self, batch: Batch) -> Batch | None:
        """The best signed-off batch that differs from this one only in having no mean stress."""
        wanted = _fully_reversed(batch)
        order = ranked(
            for_its_limit(each, higher_is_safer=True)
            for each in self.untreated
            if each.signed_off_at
            and each.geometry_id == batch.geometry_id
            and loaded_alike(each, wanted)
        )
        return order[0].record if order else None

    def _under_like_conditions(self, other: Batch) -> bool:
        if other.is_synthetic and not self.part.results.synthetic:
            return False
        return (
            bool(attempt(other.load_case))
            and other.cycle.is_known
            and in_like_environments(self.batch, other)
            and at_like_temperatures(self.batch, other)
        )


def _fully_reversed(batch: Batch) -> Batch:
    """An unsaved batch under the same kind of loading, with no mean stress."""
    return Batch(loading=batch.loading, with_nut=batch.with_nut, stress_ratio=-1)


def _is_untreated(batch: Batch) -> bool:
    """A finish or a residual stress is accepted only in a batch that the lab uses as a reference.

    Any other batch with a σ̄ may be a hardened one whose treatment was not recorded.
    """
    if batch.reference_id or (batch.treatment and batch.treatment.hardens):
        return False
    if batch.is_reference:  # type: ignore[attr-defined]
        return True
    return batch.treatment is None and batch.summary.average_stress_mpa is None
