"""Reading and drawing a cycle log of a million rows.

    python -m benchmarks.rig_log

The log has the peaks of force and strain of every cycle, and one spike that the chart must keep.
It is read in a process of its own, so that the memory is that of reading and drawing alone.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import django
import numpy as np

ROWS = 1_000_000
LIFE = 980_000
SPIKE_CYCLE = 654_321
AREA_MM2 = 50


def write_log(path: Path) -> None:
    cycle = np.arange(1, ROWS + 1)
    noise = np.random.default_rng(0).normal(0, 0.02, (2, ROWS))
    high = 15 * np.interp(cycle, [1, 100, 950_000, LIFE, ROWS], [0.9, 1, 1, 0.75, 0.4]) + noise[0]
    high[SPIKE_CYCLE - 1] = 20
    strain = np.full(ROWS, 0.2)
    header = "Total Cycles,Time (s),Load:Maximum (kN),Load:Minimum (kN),"
    header += "Strain:Maximum (%),Strain:Minimum (%)"
    table = np.column_stack([cycle, cycle / 10, high, noise[1] - 15, strain, -strain])
    np.savetxt(path, table, "%d,%.1f,%.4f,%.4f,%.4f,%.4f", header=header, comments="")


def measure(name: str) -> dict[str, float]:
    django.setup()
    from testdata.charts.framing import framed
    from testdata.charts.plotly_figure import page_data
    from testdata.charts.rigs import hardening_chart, peaks_chart
    from testdata.exchange.rigs.logs import CycleLog
    from testdata.exchange.rigs.recording import Setup
    from testdata.models import Attachment

    def evaluated() -> CycleLog:
        return CycleLog(Attachment(file=name), None, 25, Setup(area_mm2=AREA_MM2))

    def clocks() -> Any:
        """The time on the wall, and that of the processor, which other work does not lengthen."""
        return np.array([time.perf_counter(), time.process_time()])

    start = clocks()
    evaluated()
    read = clocks()
    log = evaluated()  # A page evaluates the log anew, from the numbers that were kept.
    charts = [framed(peaks_chart(log)), framed(hardening_chart(log))]
    sent = json.dumps([page_data(chart, name) for chart in charts], default=str)
    reading_s, reading_cpu_s = read - start
    drawing_s, drawing_cpu_s = clocks() - read
    return {
        "reading, s": reading_s,
        "reading, processor s": reading_cpu_s,
        "evaluating again and drawing, s": drawing_s,
        "evaluating again and drawing, processor s": drawing_cpu_s,
        "peak memory, MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        "sent to the browser, kB": len(sent) / 1000,
        f"life (made as {LIFE})": log.life,
        "highest stress drawn (the spike is 400 MPa)": max(charts[0].chart.series[0].y),
    }


def main() -> None:
    if len(sys.argv) > 1:
        for label, value in measure(sys.argv[1]).items():
            print(f"{label}: {value:.6g}")
        return
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {
            "NOTCHBOOK_DATA_DIR": folder,
            "DJANGO_SETTINGS_MODULE": "fatigue_site.settings",
        }
        path = Path(folder, "uploads", "log.csv")
        path.parent.mkdir()
        write_log(path)
        print(f"{ROWS} rows, {path.stat().st_size / 1e6:.0f} MB", flush=True)
        command = [sys.executable, "-m", "benchmarks.rig_log", path.name]
        subprocess.run(command, env=environment, check=True)


if __name__ == "__main__":
    main()
