"""Speed and agreement beside pyLife, on the same data in one process.

    python -m benchmarks.pylife_peer [LAMINATE.csv]

pyLife is installed with the tests' tools, by `python run.py test --version`.
The optional file has a header, then stress, life and "Failed" or not; without it the random
fatigue limit runs on 125 simulated tests. Exits 1 if a target is missed.
"""

import argparse
import csv
import importlib
import sys
import time
import timeit
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.coverage import random_limit_lives
from testdata.engineering.design.fkm import GROUPS, Group, Metal
from testdata.engineering.design.haigh import mean_factor
from testdata.engineering.service.miner import MinerRule, damage_per_cycle
from testdata.engineering.service.spectrum import count_cycles
from testdata.engineering.sn.limit import endurance_limit
from testdata.engineering.sn.random_limit import fit_random_limit
from testdata.engineering.sn.series import Series
from testdata.engineering.sn.woehler import WoehlerCurve
from testdata.engineering.strain.cyclic import CyclicCurve
from testdata.engineering.strain.local import local_strain

PYLIFE_GROUPS = {
    Group.STEEL: "Steel",
    Group.CASE_HARDENING: "CaseHard_Steel",
    Group.STAINLESS: "Stainless_Steel",
    Group.ALUMINIUM: "Al_wrought",
}


def race(*runners: Callable[[], Any], rounds: int = 15) -> list[float]:
    """The least processor seconds of each. They take turns, so a busy spell hits them alike."""
    timers = [timeit.Timer(runner, timer=time.process_time) for runner in runners]
    return np.min([[min(t.repeat(3, 1)) for t in timers] for _ in range(rounds)], axis=0).tolist()


def compare(name: str, ours: Callable[[], Any], peer: Callable[[], Any], target: float) -> bool:
    our_time, peer_time = race(ours, peer)
    difference = np.abs(ours() / peer() - 1).max()
    print(
        f"{name}: {1e3 * our_time:.2f} ms against {1e3 * peer_time:.1f} ms, "
        f"{peer_time / our_time:.1f} times as fast (target {target}); "
        f"results differ by {difference:.1e}"
    )
    return bool(peer_time / our_time >= target and difference < 1e-4)


def probit() -> bool:
    """Every level has both outcomes or lies above them, so both sides count all 40 tests."""
    pandas = importlib.import_module("pandas")
    woehler = importlib.import_module("pylife.materialdata.woehler")
    stress = np.repeat([280.0, 295, 310, 325, 340], 8)
    runout = np.tile(np.arange(8), 5) >= np.repeat([1, 3, 6, 8, 8], 8)
    lives = 1e6 * (stress / 300) ** -8 * np.random.default_rng(1).lognormal(0, 0.3, 40)
    cycles = np.where(runout, 1e7, lives)
    table = pandas.DataFrame({"load": stress, "cycles": cycles, "fracture": ~runout})
    return compare(
        "Probit limit, 40 tests",
        lambda: endurance_limit(Series.checked(stress, runout), "likelihood").limit_mpa,
        lambda: woehler.MaxLikeInf(table).analyze().SD,
        target=50,
    )


def neuber() -> bool:
    """With its shape factor K_p equal to Kt, the extended rule is `neuber-plastic`."""
    laws = importlib.import_module("pylife.materiallaws.notch_approximation_law")
    constants = (185_000, 1006, 0.16)  # E, K′ and n′
    kt = 3.1
    nominal = np.linspace(10, 300, 100_000)
    curve = CyclicCurve(*constants)
    law = laws.ExtendedNeuber(*constants, K_p=kt)
    return compare(
        "Neuber's rule, 100,000 loads",
        lambda: local_strain("neuber-plastic", nominal, kt, curve).stress_mpa,
        lambda: law.stress(kt * nominal),
        target=10,
    )


def fkm_chain() -> bool:
    """The local limit of 4,000 seeded parts: every group, stress type, gradient and mean stress."""
    pandas = importlib.import_module("pandas")
    peer = importlib.import_module("pylife.strength.fkm_linear.fkm_linear_factors")
    rng = np.random.default_rng(1)
    count = 500
    worst = 0.0
    for (group, name), shear in product(PYLIFE_GROUPS.items(), (False, True)):
        strength = rng.uniform(*GROUPS[group].ultimate_mpa, count)
        rz, gradient = 10 ** rng.uniform((0, -2), (2.3, 1.9), (count, 2)).T
        lowest_mean = 0 if shear else -3
        stress_type = "shear" if shear else "normal"
        mean = rng.uniform(lowest_mean, 5, count)
        settings: dict[str, Any] = {
            "fkm_chapter": "chap4",
            "MatGroupFKM": name,
            "sup_method": "Stieler",
            "MatGroupFKM_Temp": None,
            "Profile": "Rod",
            "Diameter": 20.0,
            "Condition": None,
        }
        parts = pandas.DataFrame(
            {"Rm": strength, "Rz": rz, "G0": gradient, "meanstress": mean, "amplitude": 1.0}
            | {"S_Type": stress_type, "Temperature": 20, "Kf_method": "Table"}
            | dict.fromkeys(["Finish", "GJL_Mat", "HardProc"])
        )
        for step in (peer.calc_input_parameters_material, peer.calc_input_parameters_stress):
            parts = step(pandas.Series(settings), parts)
        for part in peer.fatigue_limit_local_chap4(parts).itertuples():
            metal = Metal(group, part.Rm, shear)
            ours = metal.limit_mpa * metal.support(part.G0) * metal.surface_factor(part.Rz)
            ours *= mean_factor(metal.mean_sensitivity, part.meanstress)
            worst = max(worst, abs(ours / part.SDFKM - 1))
    print(f"FKM limit, {8 * count} parts: results differ by {worst:.1e}")
    return worst < 1e-4


def service_load() -> bool:
    """A history of a million samples of white noise, which has a cycle for every three of them."""
    pandas = importlib.import_module("pandas")
    counting = importlib.import_module("pylife.stress.rainflow")
    importlib.import_module("pylife.strength.fatigue")  # It adds `fatigue` to pandas' objects.
    history = np.random.default_rng(1).normal(20, 60, 1_000_000)

    def count_by_peer() -> Any:
        """Its closed cycles, and half a cycle for each range that stays open."""
        detector = counting.FourPointDetector(recorder=counting.LoopValueRecorder())
        detector.process(history)
        closed = np.abs(detector.recorder.values_to - detector.recorder.values_from)
        still_open = np.abs(np.diff(detector.residuals))
        counts = np.concatenate([np.ones(len(closed)), np.full(len(still_open), 0.5)])
        return np.concatenate([closed, still_open]) / 2, counts

    ours = count_cycles(history, repeats=False)
    amplitudes, counts = count_by_peer()
    our_halves = np.sort(np.repeat(ours.amplitudes, (2 * ours.counts).astype(int)))
    peer_halves = np.sort(np.repeat(amplitudes, (2 * counts).astype(int)))
    same_cycles = np.array_equal(our_halves, peer_halves)

    curve = WoehlerCurve(limit_mpa=120, knee_cycles=2e6, slope_k=6.5)
    peer_curve = pandas.Series({"SD": 120.0, "ND": 2e6, "k_1": 6.5}).fatigue
    peer_spectrum = pandas.DataFrame({"amplitude": amplitudes, "cycles": counts})
    worst = 0.0
    for rule in MinerRule:
        damage = ours.counts @ damage_per_cycle(curve, rule, ours.amplitudes)
        by_rule = getattr(peer_curve, f"miner_{rule.value}")()
        worst = max(worst, abs(damage / by_rule.damage(peer_spectrum).sum() - 1))

    our_time, peer_time = race(lambda: count_cycles(history, False), count_by_peer, rounds=2)
    print(
        f"Rainflow, a million samples: {our_time:.2f} s (target 1), {our_time / peer_time:.1f} "
        f"times pyLife's; the same {ours.total_cycles:g} cycles: {same_cycles}; "
        f"damage by the three rules differs by {worst:.1e}"
    )
    return bool(same_cycles and worst < 1e-9 and our_time <= 1)


def random_limit(path: Path | None) -> bool:
    if path:
        stress, cycles, outcome = np.array(list(csv.reader(path.read_text().splitlines()))[1:]).T
        series = Series.checked(stress, outcome != "Failed", cycles)
    else:
        series = random_limit_lives(np.random.default_rng(1), 125)
    (seconds,) = race(lambda: fit_random_limit(series), rounds=2)
    fit = fit_random_limit(series)
    values = {"ln L": fit.log_likelihood} | fit.model._asdict()
    print(f"Random fatigue limit, {len(series)} tests: {seconds:.2f} s (target 0.5)")
    print("  " + ", ".join(f"{name} {value:.3f}" for name, value in values.items()))
    return seconds <= 0.5


def main() -> int:
    parser = argparse.ArgumentParser(description="Speed and agreement beside pyLife.")
    parser.add_argument("laminate", nargs="?", type=Path)
    path = parser.parse_args().laminate
    try:
        print("pyLife", importlib.import_module("pylife").__version__)
    except ModuleNotFoundError:
        parser.error("pyLife is missing. Run this with the Python of the tests, in .venv.")
    return int(not all([probit(), neuber(), fkm_chain(), service_load(), random_limit(path)]))


if __name__ == "__main__":
    sys.exit(main())
