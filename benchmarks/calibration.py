"""How often the 95 % lower bound of a predicted gain holds, in simulated labs.

    python -m benchmarks.calibration

Each lab measures its limits by short staircases, which are evaluated as real ones are. The bound
is then set against the true gain of a new part.
"""

from functools import cache
from itertools import product

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.hardening.calibration import lower_bound
from testdata.engineering.hardening.weighted import Evidence, calibrated
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.series import Series

BATCHES = (5, 15, 50)
SCATTERS = (0.015, 0.03, 0.06)
"""The true scatter of ψ between batches: as published, and twice and four times that."""
TWINS = (1, 3)
"""How many hardened batches share one reference batch."""
LIMIT_MPA, STEP_MPA, SPECIMEN_DEVIATION_MPA, SPECIMENS = 150, 7.5, 7.5, 10
STRESS_ERROR_MPA = 5
FAINT_SHARE = 0.2
"""Of the batches, this share has a σ̄ within 10 MPa of zero."""


@cache
def staircases(count: int = 400) -> Floats:
    """The miss and the stated standard error of each staircase that gave a limit."""
    rng = np.random.default_rng(0)
    found = []
    for _ in range(count):
        level = LIMIT_MPA + rng.uniform(-STEP_MPA, STEP_MPA)
        levels, whole = [], []
        for strength in rng.normal(LIMIT_MPA, SPECIMEN_DEVIATION_MPA, SPECIMENS):
            levels.append(level)
            whole.append(strength > level)
            if whole[-1]:
                level += STEP_MPA
            else:
                level -= STEP_MPA
        if limit := endurance_limit(Series.checked(levels, whole)).estimate:
            found.append((limit.value - LIMIT_MPA, limit.standard_error))
    return np.array(found)


def coverage(batches: int, scatter: float, twins: int, labs: int) -> float:
    """The share of new parts whose true gain is above its bound, among labs that give one."""
    rng = np.random.default_rng(batches)
    held = []

    def true_psi(kt: Floats) -> Floats:
        return 0.5 - 0.055 * kt + rng.normal(0, scatter, len(kt))

    for _ in range(labs):
        kt = rng.uniform(2, 3.2, batches)
        reference = np.arange(batches) // twins
        faint = rng.random(batches) < FAINT_SHARE
        stress = np.where(faint, rng.uniform(-10, 10, batches), rng.uniform(-350, -60, batches))
        miss, error = rng.choice(staircases(), batches).T
        reference_miss, reference_error = rng.choice(staircases(), batches)[reference].T
        gain = -true_psi(kt) * stress + miss - reference_miss
        measured = stress + rng.normal(0, STRESS_ERROR_MPA, batches)
        errors = np.hypot(error, reference_error), np.full(batches, STRESS_ERROR_MPA)
        shared = reference.astype(float), reference_error
        evidence = Evidence(-gain / measured, measured, *errors, kt, *shared)
        if regression := calibrated(evidence):
            new = rng.uniform(2, 3.2, 20)
            fit = regression.at(new)
            held.append(true_psi(new) >= lower_bound(fit.psi, fit.deviation, fit.freedom))
    return float(np.mean(held))


if __name__ == "__main__":
    print("Scatter of ψ, batches on one reference, then coverage in % for", BATCHES, "batches")
    for true_scatter, sharing in product(SCATTERS, TWINS):
        shares = (coverage(count, true_scatter, sharing, 2000) for count in BATCHES)
        print(true_scatter, sharing, *(f"{100 * share:.1f}" for share in shares))
