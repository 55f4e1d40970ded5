"""The lot's own unhardened batches, which come before any estimate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Q
from django.utils.functional import cached_property

from testdata.analyses.comparable import Aspect, differences, in_like_environments, loaded_alike
from testdata.analyses.design.part import Part
from testdata.analyses.design.steps import Basis
from testdata.analyses.outcome import attempt, need, value_of
from testdata.engineering.design.haigh import measured_sensitivity
from testdata.engineering.geometry import Loading, Notch
from testdata.engineering.notch.kf import LIMIT_CYCLES
from testdata.models import Batch

SAME_KT = 0.03
LEAST_MEAN = 0.3
"""A slope to a limit whose mean stress is less than this share of it would be noise."""
_REVERSED = Q(stress_ratio=-1) | Q(stress_ratio=None, mean_stress_mpa=0)
_TENSILE = Q(stress_ratio__gt=-1, stress_ratio__lt=1) | Q(stress_ratio=None, mean_stress_mpa__gt=0)


@dataclass(frozen=True)
class Sensitivity:
    """M: the slope of the Haigh line."""

    value: float
    basis: Basis
    batches: tuple[Batch, ...] = ()


def limit_mpa(batch: Batch) -> float:
    return batch.summary.limit_mpa or 0


class LotBatches:
    """Only signed-off batches count. Of several that fit, the one with the lowest limit does."""

    def __init__(self, part: Part) -> None:
        self.part, self.batch = part, part.batch

    @cached_property
    def alike(self) -> Batch | None:
        """Of the part's shape and loading."""
        return next((e for e in self._of_this_shape if loaded_alike(e, self.batch)), None)

    @cached_property
    def fully_reversed(self) -> Batch | None:
        """Of the part's shape and kind of loading, but with no mean stress."""
        loading, nut = self.batch.loading, self.batch.with_nut
        wanted = Batch(loading=loading, with_nut=nut, stress_ratio=-1)
        return next((each for each in self._of_this_shape if each.is_loaded_like(wanted)), None)

    @cached_property
    def smooth(self) -> Batch | None:
        """Fully reversed, under normal stress or shear as the part is."""
        found = self._where(_REVERSED, geometry__notch=Notch.NONE)
        return next((e for e in found if (e.loading == Loading.TORSION) == self.part.shear), None)

    @cached_property
    def sensitivity(self) -> Sensitivity | None:
        """The steepest slope between two of the lot's batches, or else the estimated one."""
        if measured := max(self._slopes(), key=lambda each: each.value, default=None):
            return measured
        metal = self.part.metal
        return Sensitivity(metal.mean_sensitivity, Basis.ESTIMATED) if metal else None

    def _slopes(self) -> Iterator[Sensitivity]:
        for batch in self._where(_TENSILE, geometry__isnull=False, with_nut=False):
            point = batch.cycle.at(limit_mpa(batch))
            shear = batch.loading == Loading.TORSION
            if shear != self.part.shear or (point.mean_mpa or 0) < LEAST_MEAN * limit_mpa(batch):
                continue
            alike = {"geometry": batch.geometry_id, "loading": batch.loading, "with_nut": False}
            for other in self._where(_REVERSED, **alike):
                slope = measured_sensitivity(limit_mpa(other), point)
                yield Sensitivity(slope, Basis.MEASURED, (other, batch))

    @cached_property
    def _of_this_shape(self) -> list[Batch]:
        """Sizes that are not stated could hide another notch, so Kt must agree as well."""
        results, kt = self.part.results, value_of(self.part.results.kt)
        found = self._where(Q(), geometry__notch=need(results.shape).notch)
        return [
            each
            for each in found
            if Aspect.SHAPE not in dict(differences(self.batch, each))
            and (
                not self.part.notched
                or math.isclose(each.summary.kt or 0, kt or math.inf, rel_tol=SAME_KT)
            )
        ]

    def _where(self, condition: Q, **lookups: object) -> list[Batch]:
        """Those that were tested as the part is used, and to a base near the limit."""
        if self.batch.lot_id is None:
            return []
        found = Batch.objects.filter(
            condition,
            lot=self.batch.lot_id,
            treatment=None,
            reference=None,
            left_out_reason="",
            signed_off_at__isnull=False,
            summary__limit_mpa__isnull=False,
            summary__average_stress_mpa=None,
            **lookups,
        ).exclude(base_cycles__lt=LIMIT_CYCLES)
        found = found.select_related("summary", "source", "lot__source", "geometry")
        return [each for each in found.order_by("summary__limit_mpa", "pk") if self._fits(each)]

    def _fits(self, other: Batch) -> bool:
        return (
            bool(attempt(other.load_case))
            and (self.part.results.synthetic or not other.is_synthetic)
            and in_like_environments(self.batch, other)
            and Aspect.TEMPERATURE not in dict(differences(self.batch, other))
        )
