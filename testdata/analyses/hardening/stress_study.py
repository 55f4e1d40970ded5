"""A closer look at a batch's residual stress: each measurement, each root, and the whole notch."""

from dataclasses import dataclass
from functools import partial

from django.utils.translation import gettext as _

from testdata.analyses.hardening.prediction import Prediction, predict
from testdata.analyses.hardening.standing import uses_model
from testdata.analyses.notch.concentration import poisson_ratio
from testdata.analyses.outcome import Missing, Value, attempt, need, worded_for
from testdata.analyses.residual.layer import Layer
from testdata.analyses.residual.relaxation import state_text
from testdata.analyses.residual.root_stress import Place, RootStress
from testdata.analyses.residual.selection import can_serve, select, why_unused
from testdata.analyses.results import BatchResults
from testdata.engineering.fem.kt import stress_concentration
from testdata.engineering.geometry import Loading
from testdata.engineering.hardening.criterion import gain
from testdata.engineering.residual.chain import Root
from testdata.engineering.residual.stress_map import StressMap, stress_map
from testdata.models import StressMeasurement

MOST_ALTERNATIVES = 30


@dataclass(frozen=True)
class Alternative:
    """What one measurement gives alone, and how the batch uses it."""

    measurement: StressMeasurement
    layer: Layer
    average: Value | Missing
    why_unused: str
    """Empty if σ̄ rests on it."""
    odd: bool
    has_rivals: bool
    """Whether both it and another could serve, so that the user has a choice."""
    gain_mpa: float | None

    @property
    def used(self) -> bool:
        return not self.why_unused

    @property
    def description(self) -> str:
        """Its place, state, specimen and direction, as far as its name does not give them."""
        measurement = self.measurement
        words = [state_text(measurement)]
        if measurement.label:
            words.insert(0, measurement.get_place_display())
            if measurement.specimen:
                words.append(_("specimen %s") % measurement.specimen)
        if measurement.component != StressMeasurement.Component.AXIAL:
            words.append(measurement.get_component_display())
        return " · ".join(words)

    @property
    def remarks(self) -> list[str]:
        """What is said of its own σ̄. For one that is used, the batch's σ̄ has said it."""
        if self.used or self.measurement.component != StressMeasurement.Component.AXIAL:
            return []
        if isinstance(self.average, Missing):
            return [self.average.message]
        return worded_for(self.measurement.batch, self.average.warnings)


@dataclass(frozen=True)
class ThreadRoot:
    stress: Root
    governs: bool
    kt: float | None
    gain_mpa: float | None


@dataclass(frozen=True)
class CrossCheck:
    """The stress measured at a batch's root, and that computed from its witness or smooth bar."""

    measured: RootStress
    computed: RootStress

    @property
    def error_mpa(self) -> float:
        """The computed σ̄ less the measured one. Below zero, the model promises too much."""
        return need(self.computed.average).value - need(self.measured.average).value


def alternatives(
    results: BatchResults, prediction: Prediction | Missing | None = None
) -> list[Alternative]:
    """The measurements in use, then the other axial ones, then the hoop stresses."""
    selection = results.selection
    odd = results.root.odd if results.root else ()

    def alternative(measurement: StressMeasurement) -> Alternative:
        reason = why_unused(measurement, selection)
        average: Value | Missing = Missing("component", reason)
        if measurement.component == StressMeasurement.Component.AXIAL:
            average = results.replicate(measurement).average
        return Alternative(
            measurement=measurement,
            layer=Layer([measurement]),
            average=average,
            why_unused=reason,
            odd=measurement in odd,
            has_rivals=can_serve(measurement) and len(selection.used + selection.passed_over) > 1,
            gain_mpa=_gain_from(measurement, results, prediction),
        )

    def order(measurement: StressMeasurement) -> tuple[bool, bool]:
        is_hoop = measurement.component != StressMeasurement.Component.AXIAL
        return measurement not in selection.used, is_hoop

    ordered = sorted(results.measurements, key=order)
    return [alternative(each) for each in ordered[:MOST_ALTERNATIVES]]


def _gain_from(
    measurement: StressMeasurement, results: BatchResults, prediction: Prediction | Missing | None
) -> float | None:
    """The gain that would be predicted if the batch had only this measurement."""
    if prediction is None or not can_serve(measurement):
        return None
    alone = results.variant(measurements=[measurement])
    calibration = None
    if prediction and uses_model(alone) == uses_model(results):
        calibration = prediction.calibration
    predicted = attempt(partial(predict, alone, calibration=calibration))
    return predicted.gain.value if predicted else None


def thread_roots(results: BatchResults, prediction: Prediction | Missing) -> list[ThreadRoot]:
    """Empty unless the stress under a thread was computed."""
    steps = results.root.steps if results.root else None
    if steps is None or len(steps.roots) == 1:
        return []
    batch = results.batch
    kts = None
    if batch.loading:
        poisson = poisson_ratio(batch.lot)
        kts = stress_concentration(need(results.shape), Loading(batch.loading), poisson).root_kts
    roots = []
    for index, root in enumerate(steps.roots):
        kt = kts[index] if kts else None
        gain_mpa = None
        if prediction:
            gain_mpa = gain(prediction.calibration.psi, root.average_stress_mpa)
        roots.append(ThreadRoot(root, root.number == steps.governing_root, kt, gain_mpa))
    return roots


def map_of(results: BatchResults) -> StressMap | None:
    """Only a stress that was computed from a profile away from the notch has one."""
    root = results.root
    if not root or root.measured is None:
        return None
    poisson = poisson_ratio(results.batch.lot)
    return stress_map(need(results.shape), root.measured, root.witness, poisson, root.treated)


def cross_check(results: BatchResults) -> CrossCheck | None:
    """None unless one measurement at the root and one away from it each give a σ̄."""

    def best(*places: str) -> RootStress | None:
        used = select(each for each in results.measurements if each.place in places).used
        root = attempt(partial(results.root_of, used))
        if root and root.average:
            return root
        return None

    measured = best(Place.ROOT)
    if measured is None:
        return None
    computed = best(Place.SMOOTH, Place.WITNESS)
    if computed is None:
        return None
    return CrossCheck(measured, computed)
