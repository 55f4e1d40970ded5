"""A testing machine's record of one specimen, with what was read from it."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, mpa
from testdata.charts.chart import BLUE, GREEN, GREY, ORANGE, PINK, Axis, Chart, Mark, Series
from testdata.engineering.checks import Floats
from testdata.engineering.rigs.tensile import PROOF_STRAIN, Point
from testdata.exchange.rigs.logs import CycleLog
from testdata.exchange.rigs.tensile import TensileRecord

_HARDENING_POINTS = 400
_LOOP_POINTS = 400


def peaks_chart(log: CycleLog) -> Chart:
    """Both peaks of every cycle, with the level at which the life ends."""
    peaks = log.peaks
    series = [
        Series(_("Maximum"), peaks.cycle, peaks.max_stress_mpa, "joined", BLUE),
        Series(_("Minimum"), peaks.cycle, peaks.min_stress_mpa, "joined", ORANGE, "square"),
    ]
    marks = [Mark(_("Half life"), x=log.life / 2)]
    if log.drop and log.shows_the_life:
        level = _("Drop of %s per cent") % exact(log.load_drop_pct)
        marks += [Mark(_("Life"), x=log.life, colour=GREEN), Mark(level, y=log.drop.level_mpa)]
    axes = Axis(_("Cycle"), zero=True), Axis(_("Stress, MPa"), zero=True)
    return Chart(_("Peak stresses"), *axes, series, marks)


def hardening_chart(log: CycleLog) -> Chart:
    """The amplitude on a logarithmic axis of cycles, which shows hardening or softening."""
    peaks = log.peaks
    rows = np.flatnonzero(peaks.cycle > 0)
    note = _("A rising curve is cyclic hardening, and a falling one softening.")
    if len(rows) > _HARDENING_POINTS:
        # Every early cycle is drawn, and then ever fewer, until the drop at the end needs more.
        early = np.geomspace(1, len(rows), _HARDENING_POINTS).astype(int) - 1
        late = np.linspace(0, len(rows) - 1, _HARDENING_POINTS).astype(int)
        rows = rows[np.union1d(early, late)]
    amplitude = (peaks.max_stress_mpa[rows] - peaks.min_stress_mpa[rows]) / 2
    at_half = [log.life / 2], [log.half_life.stress_amplitude_mpa]
    series = [
        Series(_("Stress amplitude"), peaks.cycle[rows], amplitude, "line", BLUE),
        Series(_("Half life"), *at_half, colour=GREEN, marker="diamond"),
    ]
    axes = Axis(_("Cycle"), log=True), Axis(_("Stress amplitude, MPa"))
    return Chart(_("Hardening curve"), *axes, series, note=note)


def loops_chart(log: CycleLog) -> Chart | None:
    """The first loop, the last and the one at half life in colour, and the others in grey."""
    if not log.loops:
        return None
    colours = {log.loops[0].cycle: ORANGE, log.loops[-1].cycle: PINK, log.stable_cycle: BLUE}
    others: list[Series] = []
    coloured = []
    for loop in log.loops:
        step = max(1, len(loop.strain) // _LOOP_POINTS)
        tips = [loop.stress_mpa.argmin(), loop.stress_mpa.argmax()]
        rows = np.union1d(np.arange(0, len(loop.strain), step), tips)
        name = _("Cycle %s") % exact(loop.cycle)
        series = Series(name, 100 * loop.strain[rows], loop.stress_mpa[rows], "line", GREY)
        if loop.cycle in colours:
            coloured.append(replace(series, colour=colours[loop.cycle]))
        else:
            others.append(replace(series, legend=False, keys=[_("Other loops")]))
    keys = list(coloured)
    if others:
        keys.append(replace(others[0], name=_("Other loops"), legend=True, keys=()))
    axes = Axis(_("Strain, %")), Axis(_("Stress, MPa"))
    note = _("A loop's width at its mean stress is the range of the plastic strain.")
    return Chart(_("Hysteresis loops"), *axes, others + coloured, note=note, keys=keys)


def tensile_charts(record: TensileRecord) -> list[Chart]:
    """The whole curve, and its start with the line of E and the yield strength."""
    stress = record.stress_mpa
    line = record.tensile.line
    stress_axis = Axis(_("Stress, MPa"), zero=True)
    if record.strain is None or line is None:
        along = np.arange(1.0, len(stress) + 1)
        along_axis = Axis(_("Point of the record"))
    else:
        along = 100 * (record.strain - line.slack)
        along_axis = Axis(_("Strain, %"))
    top = stress.argmax()
    whole = [
        Series(_("Record"), along, stress, "line", BLUE),
        _marked("Rm", along[top], stress[top], PINK),
    ]
    charts = [Chart(_("Tensile curve"), along_axis, stress_axis, whole)]
    if line is not None:
        charts.insert(0, _start_chart(record, along, along_axis))
    return charts


def _start_chart(record: TensileRecord, per_cent: Floats, strain_axis: Axis) -> Chart:
    tensile = record.tensile
    line = tensile.line
    assert line is not None
    stress = record.stress_mpa
    name = "ReH" if tensile.upper_yield else _("Rp0.2")
    point: Point | None = tensile.upper_yield or tensile.proof
    highest = point.stress_mpa if point else tensile.ultimate_mpa
    reach = 1.1 * highest
    last_strain = 100 * (reach / line.modulus_mpa + 2 * PROOF_STRAIN)
    beyond = np.flatnonzero(per_cent > last_strain)
    end = beyond[0] if beyond.size else len(stress)

    def along_line(label: str, stresses: list[float], offset: float, colour: str) -> Series:
        strains = [100 * (each / line.modulus_mpa + offset) for each in stresses]
        return Series(label, strains, stresses, "line", colour, dashed=True)

    fitted = along_line(_("Range for E"), [line.from_mpa, line.to_mpa], 0, ORANGE)
    series = [
        Series(_("Record"), per_cent[:end], stress[:end], "line", BLUE),
        along_line(_("Line of E"), [0, reach], 0, GREY),
        replace(fitted, style="joined", dashed=False, marker="square"),
    ]
    if point is tensile.proof:
        series.append(along_line(_("Moved by 0.002"), [0, reach], PROOF_STRAIN, GREEN))
    if point:
        series.append(_marked(name, 100 * (point.strain - line.slack), point.stress_mpa, GREEN))
    note = _("The slack at the start is taken out of the strain.")
    axes = strain_axis, Axis(_("Stress, MPa"), zero=True)
    return Chart(_("Elastic line and yield"), *axes, series, note=note)


def _marked(name: str, x: float, stress_mpa: float, colour: str) -> Series:
    label = _("%(name)s = %(stress)s MPa") % {"name": name, "stress": mpa(stress_mpa)}
    return Series(label, [float(x)], [float(stress_mpa)], colour=colour, marker="diamond")
