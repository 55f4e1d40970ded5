"""Batches whose results are known by hand."""

from scipy.optimize import brentq

from testdata.analyses.design.allowable import Allowable
from testdata.analyses.design.part import Duty, Part
from testdata.analyses.hardening.prediction import predict
from testdata.analyses.outcome import attempt
from testdata.analyses.results import BatchResults
from testdata.models import Batch
from testdata.models.writing import write_transaction
from tests.factories import make_batch, make_geometry, make_measurement, make_test, make_twin

E, SF, B, EF, C = 200_000, 1000, -0.1, 0.5, -0.5
N, K = B / C, SF / EF ** (B / C)
CONSTANTS = {"k_prime_mpa": K, "n_prime": N, "sigma_f_mpa": SF, "b": B, "epsilon_f": EF, "c": C}


def strain(stress):
    return stress / E + (stress / K) ** (1 / N)


def neuber(nominal):
    return brentq(lambda stress: stress * strain(stress) - (3 * nominal) ** 2 / E, 1, K)


def strain_batch(lot, **fields):
    """Tests that lie exactly on the curves of `CONSTANTS`."""
    defaults = {"geometry": make_geometry(notch="none"), "loading": "axial", "control": "strain"}
    batch = make_batch(lot=lot, **defaults | fields)
    for cycles in (300, 3000, 30_000):
        stress = SF * (2 * cycles) ** B
        make_test(batch, stress, cycles, strain_amplitude=strain(stress))
    return batch


@write_transaction()
def staircase(batch, middle, **fields):
    """Dixon-Mood by hand: fractures at +10, 0, +10, 0 give a limit of `middle`."""
    for offset, broke in [(10, True), (0, True), (-10, False), (0, False)] * 2:
        outcome = {"cycles": 1e6 - 9e3 * offset} if broke else {"cycles": 3e6, "outcome": "runout"}
        make_test(batch, middle + offset, **outcome, **fields)
    return batch


@write_transaction()
def knee_batch(**fields):
    """A line of slope −8 that meets a staircase's limit of 300 MPa at 500,000 cycles."""
    batch = make_batch(**fields)
    for stress, factor in [(s, f) for s in (350, 400, 450) for f in (0.8, 1.25)]:
        make_test(batch, stress, factor * 5e5 * (stress / 300) ** -8)
    for stress, broke in [(310, True), (300, True), (290, False), (300, False)] * 2:
        make_test(batch, stress, *([5e5 * (stress / 300) ** -8] if broke else [3e6, "runout"]))
    return batch


@write_transaction()
def strain_only_batch(**fields):
    """Lives around N = 0.1 / ε² and one run-out, with no stresses."""
    batch = make_batch(**{"loading": "axial", "control": "strain"} | fields)
    for amplitude, factor in [(a, f) for a in (0.002, 0.005, 0.01) for f in (0.8, 1.25)]:
        make_test(batch, None, factor * 0.1 / amplitude**2, strain_amplitude=amplitude)
    make_test(batch, None, 3e6, "runout", strain_amplitude=0.001)
    return batch


def allowable_of(batch, **duty):
    """The allowable stress of a stored batch, or the `Missing` that says why it has none."""
    results = BatchResults.of(batch)
    prediction = attempt(lambda: predict(results))
    return attempt(lambda: Allowable(Part(results, Duty(**duty)), prediction))


def like_a1(stress, gain, **fields):
    reference = Batch.objects.get(code="A1").reference
    twin = make_twin(reference, reported_limit_mpa=reference.reported_limit_mpa + gain, **fields)
    make_measurement(twin, reported_average_stress_mpa=stress)
    return twin


def pair(reference=None, **fields):
    """A hardened batch within the published evidence, and its reference."""
    reference = make_batch(reported_limit_mpa=110, **reference or {})
    twin = make_twin(reference, reported_limit_mpa=146, **fields)
    make_measurement(twin)
    return twin
