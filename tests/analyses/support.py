"""Batches whose results are known by hand."""

from scipy.optimize import brentq

from tests.factories import make_batch, make_geometry, make_test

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


def staircase(batch, middle, **fields):
    """Dixon-Mood by hand: fractures at +10, 0, +10, 0 give a limit of `middle`."""
    for offset, broke in [(10, True), (0, True), (-10, False), (0, False)] * 2:
        outcome = {"cycles": 1e6 - 9e3 * offset} if broke else {"cycles": 3e6, "outcome": "runout"}
        make_test(batch, middle + offset, **outcome, **fields)
    return batch
