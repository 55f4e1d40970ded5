"""The stored treatments on one part, each predicted as any other part is."""

import math
from copy import copy
from dataclasses import dataclass
from functools import partial

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.given import Given
from testdata.analyses.hardening.calibration import calibrate
from testdata.analyses.hardening.prediction import Prediction, predict
from testdata.analyses.hardening.stock import Option, Stock, same_geometry
from testdata.analyses.notch.concentration import poisson_ratio
from testdata.analyses.outcome import Missing, attempt, need
from testdata.analyses.residual.root_stress import Place, RootStress
from testdata.analyses.results import BatchResults
from testdata.engineering.geometry import GROOVES
from testdata.engineering.hardening import ranking
from testdata.engineering.hardening.calibration import Estimate
from testdata.engineering.hardening.layer import LayerDepth, layer_depth
from testdata.models import Batch, Material, StressMeasurement


@dataclass(frozen=True, eq=False)
class Entry:
    option: Option
    measurement: StressMeasurement
    """The stored one that stands for the option."""
    prediction: Prediction

    @property
    def root(self) -> RootStress:
        return need(self.prediction.results.root)

    @property
    def layer(self) -> ranking.Candidate | None:
        """The hardened layer, if it was measured away from any notch."""
        root = self.root
        if not root.measured:
            return None
        return ranking.Candidate("", root.measured, root.witness, root.treated)


@dataclass(frozen=True, eq=False)
class Refusal:
    option: Option
    measurement: StressMeasurement
    reason: Missing


def too_close(a: Estimate, b: Estimate) -> bool:
    """Whether the 95 % interval of the difference of two gains holds zero.

    Gains are compared, not limits, because an error in the unhardened limit is common to both.
    """
    if a.high is None or b.high is None:
        return False
    return abs(a.value - b.value) <= math.hypot(a.high - a.value, b.high - b.value)


class Choice:
    """`part` is an unsaved batch. Raises `InputError` if the part can have no prediction.

    Unless the part says when its notch is made, each treatment is tried before and after.
    """

    def __init__(
        self,
        material: Material,
        part: Batch,
        reference_limit_mpa: float | None = None,
        reference: Batch | None = None,
        by_lower_bound: bool = False,
    ) -> None:
        self.part = copy(part)
        self.by_lower_bound = by_lower_bound
        given = Given(material_class=material.material_class)
        bare = BatchResults(part, given=given)
        self.geometry = need(bare.geometry)
        need(bare.loading_class)
        self.stock = Stock(material, self.geometry, part.notch_made)
        if part.lot and part.lot.material != material:
            raise Missing("lot", _("This lot is not of %s. Choose another, or none.") % material)
        if part.lot and part.lot.is_synthetic and not self.stock.synthetic:
            raise Missing("lot", _("A synthetic lot cannot be mixed with real measurements."))
        unhardened = self._reference(reference_limit_mpa, reference)
        self.results = BatchResults(self.part, reference=unhardened, given=given)
        self.calibration = calibrate(self.results)

    @cached_property
    def ranked(self) -> list[Entry]:
        def merit(entry: Entry) -> float:
            estimate = entry.prediction.limit or entry.prediction.gain
            bound = estimate.lower_bound if self.by_lower_bound else None
            if not entry.prediction.limit and self.results.reference_limit:
                return -math.inf  # its tension leaves no limit
            return estimate.value if bound is None else bound

        entries = [each for each in self._tried if isinstance(each, Entry)]
        return sorted(entries, key=merit, reverse=True)

    @property
    def refused(self) -> list[Refusal]:
        return [each for each in self._tried if isinstance(each, Refusal)]

    def against_notch_depth(self, entry: Entry) -> tuple[ranking.DepthGain, ...]:
        """Empty unless the entry's layer can be cut to another depth."""
        shape, poisson = self.geometry.shape, poisson_ratio(self.part.lot)
        if entry.layer is None or entry.layer.treated or shape.notch not in GROOVES:
            return ()
        psi = self.calibration.psi
        curve = partial(ranking.gain_against_notch_depth, shape, entry.layer, psi, None, poisson)
        return attempt(curve) or ()

    def layer_for(self, entry: Entry, wanted_gain_mpa: float) -> LayerDepth | Missing:
        if entry.layer is None:
            return Missing("place", _("It takes a profile from a witness or a smooth surface."))
        lot, shape, psi = self.part.lot, self.geometry.shape, self.calibration.psi
        metal = (poisson_ratio(lot), self.results.strengths.true_fracture_mpa)
        search = partial(layer_depth, shape, entry.layer, psi, wanted_gain_mpa, *metal)
        return attempt(search)

    def _reference(self, limit_mpa: float | None, chosen: Batch | None) -> BatchResults | None:
        """The typed limit, else the chosen batch, else the best known that is like the part."""
        part = self.part
        if limit_mpa is not None:
            if chosen:
                raise Missing("reference", _("Type the limit or choose its batch, not both."))
            twin = copy(part)
            twin.reported_limit_mpa = limit_mpa
            return BatchResults(twin)
        like = self.stock.references(part)
        if chosen and chosen not in like:
            message = _(
                "This batch differs from the part in material, sizes, loading or temperature, or "
                "only one of them is synthetic. Choose another, or none."
            )
            raise Missing("reference", message)
        of_the_lot = (batch for batch in like if part.lot_id in (None, batch.lot_id))
        if (batch := chosen or next(of_the_lot, None)) is None:
            return None
        results = BatchResults.of(batch)
        part.lot, part.base_cycles = part.lot or results.batch.lot, batch.base_cycles
        return results

    @cached_property
    def _tried(self) -> list[Entry | Refusal]:
        return [self._try(option) for option in self.stock.options if option.measurements]

    def _try(self, option: Option) -> Entry | Refusal:
        refusals = []
        for measurement in option.measurements:
            prediction = attempt(partial(self._predict, measurement, option.notch_made))
            if isinstance(prediction, Prediction):
                return Entry(option, measurement, prediction)
            refusals.append(Refusal(option, measurement, prediction))
        return refusals[0]

    def _predict(self, measurement: StressMeasurement, notch_made: str) -> Prediction:
        part = copy(self.part)
        part.notch_made, part.treatment = notch_made, measurement.batch.treatment
        results = self.results.variant(batch=part, measurements=[self._on_the_part(measurement)])
        return predict(
            results, calibration=None if results.root and results.root.treated else self.calibration
        )

    def _on_the_part(self, measurement: StressMeasurement) -> StressMeasurement:
        """Another batch's smooth bar is a witness for this part, in a copy that is never stored."""
        batch = measurement.batch
        if measurement.place == Place.WITNESS:
            return measurement
        if batch.geometry is None:
            message = _("Its batch has no geometry, so what it was measured on is not known.")
            raise Missing("geometry", message, batch)
        if measurement.place == Place.ROOT:
            if same_geometry(self.geometry, batch.geometry):
                return measurement
            message = _("This is the stress at the root of %s, and holds for that shape alone.")
            raise Missing("place", message % batch.geometry)
        bar, witness = batch.geometry.shape, copy(measurement)
        witness.place = Place.WITNESS
        for size in ("outer_diameter_mm", "bore_mm"):
            value = need(attempt(partial(bar.need, size), batch.geometry))
            setattr(witness, f"witness_{size}", value)
        return witness
