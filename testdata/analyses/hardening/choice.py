"""The stored treatments on one part: as tested on it, or else predicted as for any other part."""

import math
from copy import copy
from dataclasses import dataclass, replace
from functools import partial

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.choosing import Pick, for_its_limit, pick
from testdata.analyses.given import Given
from testdata.analyses.hardening.calibration import calibrate
from testdata.analyses.hardening.prediction import Prediction, predict
from testdata.analyses.hardening.standing import uses_model
from testdata.analyses.hardening.stock import Option, Stock
from testdata.analyses.hardening.tested import Tested, from_tests
from testdata.analyses.hardening.transfer import (
    doubts_of_its_batch,
    on_the_part,
    with_its_replicates,
)
from testdata.analyses.hardening.verdict import roller_misses, shot_may_miss
from testdata.analyses.notch.concentration import poisson_ratio
from testdata.analyses.outcome import Missing, attempt, need
from testdata.analyses.residual.root_stress import RootStress
from testdata.analyses.results import BatchResults
from testdata.engineering.geometry import GROOVES
from testdata.engineering.hardening import ranking
from testdata.engineering.hardening.calibration import Estimate
from testdata.engineering.hardening.layer import LayerDepth, layer_depth
from testdata.models import Batch, Material, StressMeasurement
from testdata.models.confinement import project_among


@dataclass(frozen=True)
class Preferences:
    """What the user has chosen, where the ranking would otherwise choose by its rules."""

    reference_limit_mpa: float | None = None
    reference: Batch | None = None
    measurement: StressMeasurement | None = None
    """The one that stands for its treatment."""
    tested: Batch | None = None
    """The one whose tests stand for its treatment."""
    by_lower_bound: bool = False


@dataclass(frozen=True, eq=False)
class Predicted:
    """What a treatment's measured residual stress would give the part."""

    option: Option
    measurement: StressMeasurement
    """The stored one that stands for the option, together with its replicates."""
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


@dataclass(frozen=True, eq=False)
class Entry:
    """One place in the ranking. It has tests, a prediction or both, and the tests decide."""

    predicted: Predicted | None
    tested: Tested | None

    @property
    def _deciding(self) -> Tested | Prediction:
        if self.tested:
            return self.tested
        assert self.predicted
        return self.predicted.prediction

    @property
    def gain(self) -> Estimate:
        return self._deciding.gain

    @property
    def limit(self) -> Estimate | Missing:
        return self._deciding.limit

    @property
    def option(self) -> Tested | Option:
        """Names the treatment, and says whether the notch is made before or after it."""
        if self.predicted:
            return self.predicted.option
        assert self.tested
        return self.tested

    @property
    def may_miss_the_root(self) -> bool:
        """Whether the gain counts on a shot that may be too coarse for the notch."""
        if self.tested or not self.predicted:
            return False
        return shot_may_miss(self.predicted.prediction.results)


def too_close(a: Estimate, b: Estimate) -> bool:
    """Whether the 95 % interval of the difference of two gains holds zero.

    Gains are compared, not limits, because an error in the unhardened limit is common to both.
    """
    if a.high is None or b.high is None:
        return False
    return abs(a.value - b.value) <= math.hypot(a.high - a.value, b.high - b.value)


class Choice:
    """`part` is an unsaved batch. Raises `InputError` if nothing can be said of such a part.

    Unless the part says when its notch is made, each treatment is tried before and after.
    """

    def __init__(self, material: Material, part: Batch, preferences: Preferences) -> None:
        self.part = copy(part)
        self.preferences = preferences
        given = Given(material_class=material.material_class)
        bare = BatchResults(part, given=given)
        self.geometry = need(bare.geometry)
        need(bare.loading_class)
        # Naming a confidential project's record puts the part inside that project.
        project = project_among(
            part.lot, preferences.reference, preferences.measurement, preferences.tested
        )
        self.part.confined_to = project
        self.stock = Stock(
            material, self.geometry, part.notch_made, preferences.measurement, project
        )
        if part.lot and part.lot.material != material:
            raise Missing("lot", _("This lot is not of %s. Choose another, or none.") % material)
        if part.lot and part.lot.is_synthetic and not self.stock.synthetic:
            raise Missing("lot", _("A synthetic lot cannot be mixed with real measurements."))
        self.reference_pick = self._pick_reference()
        self.results = BatchResults(self.part, reference=self._reference(), given=given)
        hardened = self.stock.hardened_batches(part)
        self.tested = from_tests(self.results, hardened, preferences.tested)
        # A stress from the treated-notch model has a calibration of its own.
        self._calibrations = {
            modelled: attempt(partial(calibrate, self.results, modelled))
            for modelled in (False, True)
        }
        if not self.tested and not any(self._calibrations.values()):
            need(self._calibrations[False])

    @cached_property
    def ranked(self) -> list[Entry]:
        tested = {(each.treatment, each.notch_made): each for each in self.tested}
        entries = []
        for each in self._tried:
            if isinstance(each, Predicted):
                own_tests = tested.pop((each.option.treatment, each.option.notch_made), None)
                entries.append(Entry(each, own_tests))
        entries += [Entry(None, each) for each in tested.values()]
        return sorted(entries, key=self._merit, reverse=True)

    @property
    def refused(self) -> list[Refusal]:
        return [each for each in self._tried if isinstance(each, Refusal)]

    def against_notch_depth(self, predicted: Predicted) -> tuple[ranking.DepthGain, ...]:
        """Empty unless the layer can be cut to another depth."""
        shape, layer = self.geometry.shape, predicted.layer
        if layer is None or layer.treated or shape.notch not in GROOVES:
            return ()
        psi = predicted.prediction.calibration.psi
        poisson = poisson_ratio(self.part.lot)
        curve = partial(ranking.gain_against_notch_depth, shape, layer, psi, None, poisson)
        return attempt(curve) or ()

    def layer_for(self, predicted: Predicted, wanted_gain_mpa: float) -> LayerDepth | Missing:
        """How deep the treatment's layer would have to reach to give this gain."""
        shape, layer = self.geometry.shape, predicted.layer
        if layer is None:
            return Missing("place", _("It takes a profile from a witness or a smooth surface."))
        psi = predicted.prediction.calibration.psi
        metal = (poisson_ratio(self.part.lot), self.results.strengths.true_fracture_mpa)
        return attempt(partial(layer_depth, shape, layer, psi, wanted_gain_mpa, *metal))

    def _merit(self, entry: Entry) -> tuple[bool, float]:
        """A gain that may never reach the root ranks below every other."""
        if not entry.limit and self.results.reference_limit:
            return False, -math.inf  # Its tension leaves no limit.
        estimate = entry.limit or entry.gain
        value = estimate.value
        if self.preferences.by_lower_bound and estimate.lower_bound is not None:
            value = estimate.lower_bound
        return not entry.may_miss_the_root, value

    def _pick_reference(self) -> Pick[Batch] | None:
        """The unhardened batch that is like the part, unless the user has typed the limit."""
        chosen = self.preferences.reference
        if self.preferences.reference_limit_mpa is not None:
            if chosen:
                raise Missing("reference", _("Type the limit or choose its batch, not both."))
            return None
        like = self.stock.references(self.part)
        if chosen and chosen not in like:
            message = _(
                "This batch differs from the part in material, sizes, loading or temperature, or "
                "only one of them is synthetic. Choose another, or none."
            )
            raise Missing("reference", message)
        if self.part.lot_id is not None:
            like = [each for each in like if each.lot_id == self.part.lot_id or each == chosen]
        role = _("Batch for the unhardened limit")
        return pick(map(for_its_limit, like), role, "reference", chosen)

    def _reference(self) -> BatchResults | None:
        """The part takes its base from a stored reference, and its lot too if it names none."""
        if self.preferences.reference_limit_mpa is not None:
            unhardened = copy(self.part)
            unhardened.reported_limit_mpa = self.preferences.reference_limit_mpa
            return BatchResults(unhardened)
        if self.reference_pick is None:
            return None
        results = BatchResults.of(self.reference_pick.taken)
        self.part.lot = self.part.lot or results.batch.lot
        self.part.base_cycles = results.batch.base_cycles
        return results

    @cached_property
    def _tried(self) -> list[Predicted | Refusal]:
        return [self._try(option) for option in self.stock.options]

    def _try(self, option: Option) -> Predicted | Refusal:
        """By the best measurement that gives a prediction, or else with the best one's refusal."""
        refusals = []
        for measurement in option.measurements:
            prediction = attempt(partial(self._predict, measurement, option.notch_made))
            if isinstance(prediction, Prediction):
                return Predicted(option, measurement, prediction)
            refusals.append(Refusal(option, measurement, prediction))
            if measurement == self.preferences.measurement:
                break  # No other may stand in for the user's choice.
        return refusals[0]

    def _predict(self, measurement: StressMeasurement, notch_made: str) -> Prediction:
        part = copy(self.part)
        part.notch_made = notch_made
        part.treatment = measurement.batch.treatment
        transferred = [
            on_the_part(each, self.geometry) for each in with_its_replicates(measurement)
        ]
        results = self.results.variant(batch=part, measurements=transferred)
        if roller_misses(results):
            raise Missing(
                "", _("Its roller is blunter than this notch, and cannot touch the root.")
            )
        prediction = predict(results, calibration=need(self._calibrations[uses_model(results)]))
        return replace(
            prediction, cautions=(*prediction.cautions, *doubts_of_its_batch(measurement))
        )
