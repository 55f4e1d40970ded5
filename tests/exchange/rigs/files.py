"""Synthetic files in the layouts of testing machines, made from curves with known properties."""

import numpy as np

AREA = 13 * 5


def tensile_curve(modulus=200_000, proof=500, exponent=12, ultimate=650, points=400):
    """Ramberg and Osgood's curve, whose plastic strain is 0.002 at `proof`, and then a neck."""
    stress = np.linspace(0, ultimate, points)
    strain = stress / modulus + 0.002 * (stress / proof) ** exponent
    neck = np.linspace(0, 1, 21)[1:]
    return np.r_[strain, strain[-1] * (1 + 0.3 * neck)], np.r_[stress, ultimate * (1 - 0.2 * neck)]


def peaks(life=1000, amplitude=300):
    """The tensile peak hardens, holds, and falls through three quarters just before `life`."""
    cycle = np.arange(1.0, 1.03 * life)
    high = amplitude * np.interp(cycle, [1, 20, 0.9 * life, life - 0.5, 1.03 * life], SHAPE)
    low = -amplitude * np.interp(cycle, [1, 20], [0.8, 1])
    return cycle, high, low


SHAPE = [0.8, 1, 1, 0.75, 0.4]


def loop(amplitude=300, plastic=0.001, modulus=200_000, points=48):
    """An ellipse that is 2 × `plastic` wide at zero stress."""
    angle = np.linspace(0, 2 * np.pi, points, endpoint=False)
    stress = amplitude * np.sin(angle)
    return stress / modulus - plastic * np.cos(angle), stress


def lines(*columns, separator=","):
    return [separator.join(f"{value:.7g}" for value in row) for row in zip(*columns, strict=True)]


def wavematrix_trends(life=1000):
    cycle, high, low = peaks(life)
    strain = np.full(len(cycle), 0.4)
    channels = {"Position": "mm", "Load": "kN", "Strain": "%"}
    header = ["Total Cycles", "Elapsed Cycles", "PC:Cycle Start Time (s)"]
    for name, unit in channels.items():
        header += [f'"{name}(8800 (0,1):{name}):{end} ({unit})"' for end in ("Maximum", "Minimum")]
    forces = high * AREA / 1000, low * AREA / 1000
    rows = lines(cycle, cycle % 400, cycle, strain + 40, 40 - strain, *forces, strain, -strain)
    rows = [rows[0] + ",13,5", *(row + ",," for row in rows[1:])]
    return "\r\n".join([",".join([*header, "width", "thickness"]), *rows]).encode("utf-8-sig")


def wavematrix_tensile(**properties):
    strain, stress = tensile_curve(**properties)
    header = (
        'Total Time (s),Total Cycles,"Position(8800 (0,1):Position) (mm)",'
        '"Load(8800 (0,1):Load) (kN)","Strain(8800 (0,1):Transverse Strain) (%)",'
        '"Strain(8800 (0,1):Axial Strain) (%)",width,thickness'
    )
    ones = np.ones(len(stress))
    rows = lines(
        ones.cumsum(), ones, 40 + 90 * strain, stress * AREA / 1000, -30 * strain, 100 * strain
    )
    return "\n".join([header, rows[0] + ",13,5", *(row + ",," for row in rows[1:])]).encode()


def mts(life=200):
    """Peaks and valleys in blocks of 50 cycles, and a loop after each. The diameter is 10 mm."""
    kilonewtons = np.pi * 25 / 1000
    cycle, high, low = peaks(life)
    text = [
        "MTS793|MPT|DEU|1|2|,|.|:|49|1|1|A",
        "",
        "Bediener Information\t\t\tZeit:\t33,7\ts\t01.09.2014 13:25:39",
        "Prüfer : \tXX",
        "Probenbezeichnung :  \tB 7",
        "Durchmesser :\t10,0",
    ]
    for start in range(0, len(cycle), 50):
        part = slice(start, start + 50)
        forces = np.column_stack([high[part], low[part]]).ravel() * kilonewtons
        segments = 2 * start + 1 + np.arange(len(forces))
        text += ["", "Datenerfassung\t\t\tZeit:\t320,02\ts\t01.09.2014 13:30:25"]
        text += ["Ch 1 Kraft Sollwert\tCh 1 Kraft\tCh 1 Zähler", "kN\tkN\tsegments"]
        rows = lines(forces.round(), forces, segments, separator="\t")
        strain, stress = loop()
        rows += ["", f"Gespeichert bei:\t{start + 50}\tZyklus\t\tGespeichert für:\t2\tsegments"]
        rows += ["Laufzeit\tCh 1 Kraft\tCh 1 Dehnung\t1281068", "s\tkN\tmm/mm\tmm"]
        rows += lines(np.arange(48), stress * kilonewtons, strain, strain, separator="\t")
        text += [row.replace(".", ",") for row in rows]
    return "\r\n".join(text).encode("cp1252")


def labelled_loops(life=1000):
    """Loops of a few cycles, each under a label, with a strain that names no unit."""
    text = ["Cycle Label,Data State,Elapsed Time Sec,Strain,Stress Mpa,Count,Sample"]
    for cycle in (1, 10, 100, life // 2, life):
        label = f"50% Nf: Cycle {cycle}" if cycle == life // 2 else f"Cycle {cycle}"
        strain, stress = loop(plastic=0.0004 if cycle == life // 2 else 0.001)
        rows = lines(np.arange(48), strain, stress, np.arange(48))
        text += [f"{label},Pass,{row},43-6" for row in rows]
    return "\n".join(text).encode()


def plain_log(life=1000, rows=None):
    header = '"Cycle","Max Stress Mpa","Min Stress Mpa","Stress Ratio","Time Max Stress Sec"'
    cycle, high, low = peaks(life)
    return "\n".join([header, *lines(cycle, high, low, -high / low, cycle)[:rows]]).encode()
