"""A closer look at a batch's residual stress: each measurement, each root, and the whole notch."""

from dataclasses import dataclass
from functools import partial

from django.utils.translation import gettext as _

from testdata.analyses.hardening.prediction import Prediction, predict
from testdata.analyses.hardening.standing import uses_model
from testdata.analyses.notch.concentration import poisson_ratio
from testdata.analyses.outcome import Missing, Value, attempt, need
from testdata.analyses.residual.root_stress import Place, RootStress, choose_measurement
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
    """What the batch would give if it used this measurement."""

    measurement: StressMeasurement
    used: bool
    average: Value | Missing
    prediction: Prediction | Missing | None = None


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


def alternatives(results: BatchResults, prediction: Prediction | Missing) -> list[Alternative]:
    """The measurement in use, then the newest of the others."""

    def alternative(measurement: StressMeasurement) -> Alternative:
        if measurement.component != StressMeasurement.Component.AXIAL:
            reason = Missing("component", _("The criterion takes the axial stress, not the hoop."))
            return Alternative(measurement, False, reason)
        alone = results.variant(measurements=[measurement])
        calibration = None
        if prediction and uses_model(alone) == uses_model(results):
            calibration = prediction.calibration
        predicted = attempt(partial(predict, alone, calibration=calibration))
        used = measurement == results.measurement
        return Alternative(measurement, used, alone.average_stress, predicted)

    ordered = sorted(results.measurements, key=lambda each: (each != results.measurement, -each.pk))
    return [alternative(each) for each in ordered[:MOST_ALTERNATIVES]]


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
        measurement = choose_measurement(m for m in results.measurements if m.place in places)
        if measurement is None:
            return None
        root = results.variant(measurements=[measurement]).root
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
