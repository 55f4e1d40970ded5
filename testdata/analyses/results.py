"""Everything that follows from one batch's records. Pages, API and summaries all read it here."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from django.db.models import QuerySet, prefetch_related_objects
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.comparable import Aspect, compare
from testdata.analyses.given import NOTHING_GIVEN, Given, Strengths, strengths_of
from testdata.analyses.notch.concentration import kt_of, poisson_ratio
from testdata.analyses.numbers import mpa, number
from testdata.analyses.outcome import Doubt, Missing, Value, attempt, need, outcome, value_of
from testdata.analyses.properties.temperature import LotAtTemperature
from testdata.analyses.residual.layer import CaseDepth, Layer, as_treated_traverses, case_depth
from testdata.analyses.residual.replicates import Replicate, combined
from testdata.analyses.residual.root_stress import RootStress, root_stress
from testdata.analyses.residual.selection import Selection, select
from testdata.analyses.sn.cracks import crack_depth_of
from testdata.analyses.sn.fetching import tests_by_batch
from testdata.analyses.sn.limits import gain_between, limit_of
from testdata.engineering.geometry import Loading, Notch, Shape
from testdata.engineering.hardening.criterion import (
    critical_depth,
    measured_psi,
    psi_interval,
    strength_warning,
)
from testdata.engineering.hardening.scope import Scope
from testdata.engineering.hardening.weighted import reported_gain_error
from testdata.engineering.loading import LoadingClass
from testdata.models import (
    Batch,
    DepthProfile,
    FatigueTest,
    Geometry,
    Lot,
    Origin,
    StressMeasurement,
)

RELATED = ("source", "lot__source", "lot__material", "geometry", "treatment")
FOR_BADGES = ("geometry__source", "treatment__source", "summary")


class BatchResults:
    """Each result is computed when first asked for, from the inputs of the constructor alone.

    The records need not be saved, so a typed part takes the same path as a stored batch. Do not
    assign to an instance, since it keeps what it has computed: ask for a `variant`.
    """

    def __init__(
        self,
        batch: Batch,
        tests: Sequence[FatigueTest] = (),
        measurements: Sequence[StressMeasurement] = (),
        reference: Self | None = None,
        given: Given = NOTHING_GIVEN,
    ) -> None:
        self.batch = batch
        self.tests = tests
        self.measurements = measurements
        self.reference = reference
        self.given = given
        self._original: Self | None = None
        self._replicates: dict[int, Replicate] = {}

    def variant(
        self,
        *,
        batch: Batch | None = None,
        measurements: Sequence[StressMeasurement] | None = None,
        given: Given | None = None,
    ) -> Self:
        """The results with the named inputs replaced, and the others kept."""
        if measurements is None:
            measurements = self.measurements
        variant = type(self)(
            batch or self.batch, self.tests, measurements, self.reference, given or self.given
        )
        variant._original = self
        return variant

    @classmethod
    def of(cls, batch: Batch) -> Self:
        return cls.of_many(Batch.objects.filter(pk=batch.pk))[0]

    @classmethod
    def of_many(cls, batches: QuerySet[Batch], numbers_only: bool = False) -> list[Self]:
        """The results of these batches, in a few queries however many there are.

        `numbers_only` leaves out the linked records that only a page's badges need.
        """
        wanted = dict(batches.values_list("pk", "reference"))
        keys = {*wanted, *wanted.values()} - {None}
        related = RELATED if numbers_only else (*RELATED, *FOR_BADGES)
        loaded = Batch.objects.select_related(*related).order_by().in_bulk(keys)
        if numbers_only:
            prefetch_related_objects(list(loaded.values()), "treatment__steps", "depth_profiles")
        tests = tests_by_batch(loaded)
        measurements = defaultdict(list)
        measured = StressMeasurement.objects.filter(batch__in=loaded)
        for each in measured.select_related("source", "specimen").order_by("pk"):
            each.batch = loaded[each.batch_id]
            measurements[each.batch_id].append(each)
        results = {pk: cls(batch, tests[pk], measurements[pk]) for pk, batch in loaded.items()}
        found = [results[pk] for pk in wanted if pk in results]  # unless deleted just now
        for own in found:
            if own.batch.reference_id in results:
                own.reference = results[own.batch.reference_id]
                own.batch.reference = own.reference.batch
        return found

    @property
    def synthetic(self) -> bool:
        """Whether any made-up record went into these results."""
        used: list[Batch | Lot | StressMeasurement | None]
        used = [self.batch, self.batch.lot, *self.selection.used]
        if self.reference:
            used.append(self.reference.batch)
        return any(each.is_synthetic for each in used if each and each.pk)

    @property
    def hardened(self) -> bool:
        """Whether gain and residual stress are worth asking about."""
        batch = self.batch
        given = batch.treatment_id or batch.reference_id or batch.reported_gain_mpa is not None
        return bool(given or self.measurements)

    @property
    def material_class(self) -> str:
        """The given class, or else that of the lot's material. Empty if neither states one."""
        if self.given.material_class or self.batch.lot is None:
            return self.given.material_class
        return self.batch.lot.material.material_class

    @cached_property
    def lot_here(self) -> LotAtTemperature:
        """The lot's values at the batch's temperature."""
        return LotAtTemperature(self.batch.lot or Lot(), self.batch.temperature_c)

    @cached_property
    def strengths(self) -> Strengths:
        return strengths_of(self.lot_here.lot, self.given)

    def strength_notes(self, *names: str) -> list[str]:
        """Whether those that are not typed were measured at the batch's temperature."""
        return self.lot_here.notes(*(name for name in names if not getattr(self.given, name)))

    @cached_property
    def smooth_batches(self) -> list[Batch]:
        """Those of the same lot that have a limit, unless a curator has left them out."""
        if self.batch.lot_id is None:
            return []
        if self._original and self._original.batch.lot_id == self.batch.lot_id:
            return self._original.smooth_batches  # One query serves hundreds of variants.
        smooth = Batch.objects.filter(lot=self.batch.lot_id, geometry__notch=Notch.NONE)
        with_limit = smooth.filter(summary__limit_mpa__isnull=False, left_out_reason="")
        if not with_limit.exists():  # Most lots have none, and the wide query is slow to build.
            return []
        return list(with_limit.select_related("summary", "source", "lot__source", "geometry"))

    @property
    def scope(self) -> Scope:
        return Scope.of(self.material_class, self.batch.temperature_c)

    @outcome
    def geometry(self) -> Geometry:
        if self.batch.geometry is None:
            raise Missing("geometry", _("The batch has no geometry. Choose one."), self.batch)
        return self.batch.geometry

    @outcome
    def shape(self) -> Shape:
        return need(self.geometry).shape

    @outcome
    def loading_class(self) -> LoadingClass:
        return LoadingClass.of_shape(need(self.shape), self.batch.load_case())

    @outcome
    def kt(self) -> Value:
        geometry = need(self.geometry)
        if not self.batch.loading:
            raise Missing("loading", _("The loading is not given. Choose one."), self.batch)
        return kt_of(geometry, Loading(self.batch.loading), poisson_ratio(self.batch.lot))

    @outcome
    def limit(self) -> Value:
        limit = limit_of(self.batch, self.tests)
        if not self.batch.left_out_reason:
            return limit
        message = _("A curator has left this batch out: “%s”") % self.batch.left_out_reason
        return replace(limit, warnings=(Doubt(self.batch, message), *limit.warnings))

    @outcome
    def reference_doubts(self) -> list[Doubt]:
        """Refuses a reference that is not this part, unhardened and tested alike."""
        if self.reference is None:
            raise Missing("reference", _("No reference batch is chosen."), self.batch)
        twin = self.reference.batch
        treated = twin.treatment.hardens if twin.treatment else twin.reference_id is not None
        if treated:
            message = _(
                "Reference batch %s is itself treated, so it gives no unhardened limit. Choose "
                "another or, if its treatment does not harden, record that treatment's steps."
            )
            raise Missing("reference", message % twin, self.batch)
        meant = (Aspect.TREATMENT, Aspect.SYNTHETIC)
        tolerated = (Aspect.LOT, Aspect.BASE)
        return compare(self.batch, twin, "reference", meant, tolerated)

    @outcome
    def reference_limit(self) -> Value:
        doubts = need(self.reference_doubts)
        assert self.reference
        limit, twin = self.reference.limit, self.reference.batch
        if isinstance(limit, Missing):
            raise Missing("", _("Reference batch %s has no limit yet.") % twin, twin)
        return replace(limit, records=(twin,), warnings=(*doubts, *limit.doubts))

    @outcome
    def gain(self) -> Value:
        if self.batch.reported_gain_mpa is not None and not (self.limit and self.reference_limit):
            return Value(self.batch.reported_gain_mpa, Origin.REPORTED)
        reference = need(self.reference_limit)
        return replace(gain_between(need(self.limit), reference), records=reference.records)

    @outcome
    def formula_depth(self) -> Value:
        shape = need(self.shape)
        if shape.traits.family is None:
            raise Missing("notch", _("Only a groove, thread or fillet has a critical depth."))
        diameter = need(attempt(lambda: shape.need("section_diameter_mm"), self.batch.geometry))
        bore = need(attempt(lambda: shape.need("bore_mm"), self.batch.geometry))
        working = _("t = 0.0216 D [1 − 0.04 (d/D)² − 0.54 (d/D)³], D = %(D)s mm, d = %(d)s mm") % {
            "D": number(diameter),
            "d": number(bore),
        }
        return Value(
            critical_depth(diameter, bore), Origin.FORMULA, working, (need(self.geometry),)
        )

    @outcome
    def crack_depth(self) -> Value:
        return crack_depth_of(self.batch, self.tests)

    @property
    def critical_depth(self) -> Value | Missing:
        return self.crack_depth if self.batch.use_crack_depth else self.formula_depth

    @cached_property
    def selection(self) -> Selection:
        return select(self.measurements)

    @property
    def measurement(self) -> StressMeasurement | None:
        """The one that σ̄ rests on, or the first of its replicates."""
        return self.selection.used[0] if self.selection.used else None

    def replicate(self, measurement: StressMeasurement) -> Replicate:
        """What an axial measurement alone gives under the root, whatever its state."""
        key = id(measurement)  # An unsaved record has no hash.
        if key not in self._replicates:
            batch, shape, depth = self.batch, self.shape, self.critical_depth
            treated = self.given.treated_notch
            root = attempt(lambda: root_stress(batch, measurement, shape, depth, treated), batch)
            self._replicates[key] = Replicate(measurement, root)
        return self._replicates[key]

    def root_of(self, measurements: Sequence[StressMeasurement]) -> RootStress:
        """What measurements of one place and state give together."""
        if not measurements:
            message = _("No axial residual stress is recorded as treated. Add a measurement.")
            raise Missing("measurements", message, self.batch)
        if not measurements[0].state:  # It is taken alone, and with only its points' own error.
            return need(self.replicate(measurements[0]).root)
        return combined(self.batch, [self.replicate(each) for each in measurements])

    @outcome
    def root(self) -> RootStress:
        return self.root_of(self.selection.used)

    @cached_property
    def stress_doubts(self) -> tuple[Doubt, ...]:
        """About the choice among the stress measurements, their agreement and their sizes."""
        doubts = []
        if self.selection.question:
            doubts.append(Doubt(self.batch, self.selection.question))
        if self.root:
            doubts += [*self.root.replicate_doubts, *self.root.size_doubts]
        return tuple(doubts)

    @cached_property
    def layer(self) -> Layer:
        """From the profiles behind σ̄. If σ̄ is only reported, from any others as treated."""
        with_points = select(each for each in self.measurements if each.has_points)
        return Layer(with_points.used or self.selection.used)

    @cached_property
    def depth_profiles(self) -> list[DepthProfile]:
        return list(self.batch.depth_profiles.all()) if self.batch.pk else []

    @cached_property
    def traverses(self) -> list[DepthProfile]:
        return as_treated_traverses(self.depth_profiles)

    @outcome
    def case_depth(self) -> CaseDepth:
        return need(case_depth(self.traverses))

    @outcome
    def average_stress(self) -> Value:
        average = need(need(self.root).average)
        warnings = (*self.strength_doubts, *self.stress_doubts, *average.warnings)
        return replace(average, warnings=tuple(dict.fromkeys(warnings)))

    @cached_property
    def strength_doubts(self) -> tuple[Doubt, ...]:
        """If the stress under the root is more than the metal can hold."""
        if not self.root:
            return ()
        metal = strengths_of(self.batch.lot, self.given)  # It was measured at room temperature.
        text = strength_warning(self.root.peak_mpa, metal.ultimate_mpa, metal.true_fracture_mpa)
        return (Doubt(self.batch, text),) if text else ()

    @outcome
    def surface_stress(self) -> Value:
        return need(need(self.root).surface)

    @outcome
    def psi(self) -> Value:
        return self._psi("ψ̄ = Δσ / −σ̄", need(self.average_stress))

    @outcome
    def psi_surface(self) -> Value:
        return self._psi("ψ = Δσ / −σ(0)", need(self.surface_stress))

    def _psi(self, formula: str, stress: Value) -> Value:
        gain = need(self.gain)
        psi = measured_psi(gain.value, stress.value)
        if psi is None:
            raise Missing("profile", _("ψ is undefined at zero residual stress."))
        working = f"{formula} = {mpa(gain.value)} / {mpa(-stress.value)}"
        interval = None
        if gain.interval:
            stress_error = stress.standard_error or 0.0
            interval = psi_interval(gain.value, gain.interval, stress.value, stress_error)
        error = None
        if stress.standard_error:
            gain_error = gain.standard_error or reported_gain_error(value_of(self.reference_limit))
            error = math.hypot(gain_error, psi * stress.standard_error) / abs(stress.value)
        warnings = gain.warnings + stress.doubts
        return Value(psi, Origin.FORMULA, working, (), error, interval, warnings)
