"""S-N charts: of one batch, and of several laid over each other."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from testdata.analyses.numbers import life_text, mpa
from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.sn.curves import Curve, curve_of
from testdata.analyses.sn.limits import counted, limit_from_tests
from testdata.analyses.sn.lines import line_doubts, reported_line
from testdata.analyses.sn.pooling import criteria, left_out_because
from testdata.analyses.sn.strain_curves import strain_curve_of
from testdata.analyses.sn.terms import Terms
from testdata.charts.chart import (
    BLUE,
    COLOURS,
    GREEN,
    GREY,
    MARKERS,
    ORANGE,
    PINK,
    SKY,
    Axis,
    Chart,
    Series,
)
from testdata.charts.sn.stated import chart_terms, in_terms
from testdata.engineering.sn.line import SnLine
from testdata.engineering.sn.random_limit import RandomLimitFit
from testdata.engineering.sn.results import Trace
from testdata.models import FatigueTest

ARROW = 1.45
"""A run-out's arrow ends at this multiple of its cycles."""
STRESS, STRAIN = "stress_amplitude_mpa", "strain_amplitude"
"""The fields of a test that a chart can plot against its life."""
Outcome = FatigueTest.Outcome


def sn_chart(results: BatchResults, curve: Curve | Missing | None = None) -> Chart | None:
    """Every test, the fitted curves and any reported line. `curve` saves fitting it again."""
    tests = _plottable(results.tests)
    reported = list(reported_series(results, _("Reported line"), PINK))
    if not tests and not reported:
        return None
    if curve is None:
        curve = curve_of(results)
    traces = _traces(curve)
    broken, whole = by_outcome(counted(tests))
    points = [
        *_fractures(broken),
        *runout_series(_("Run-out"), whole, BLUE),
        _left_out(filter(left_out_because, tests), STRESS),
    ]
    terms = chart_terms(results.batch)
    limit = list(_limit(results, _("Limit: %s MPa"), GREEN, terms.text))
    if not limit:
        limit = list(_bracket(results, terms))
    limit += _knee(curve)
    series = [*_fitted(traces), *reported, *limit, *points]
    notes = [*curve.doubts, curve.fit.misfit] if curve else []
    notes += line_doubts(results)
    if curve and curve.line and curve.line.rough:
        notes.append(_("The slope is rough: too few specimens broke above the run-outs."))
    if curve and curve.line and curve.line.slope_is_lost:
        notes.append(_("The slope is lost in the scatter, so only the median curve is drawn."))
    if "design" in traces:
        # xgettext:no-python-format
        notes.append(_("With 95 % confidence, 90 % of specimens outlast the design curve."))
    chart = life_chart(_("S-N curve"), series, [*reported, *limit, *points], _joined(notes))
    return in_terms(chart, terms)


def strain_chart(results: BatchResults) -> Chart | None:
    """The tests and the line against the strain amplitude, if the batch has such a curve."""
    curve = strain_curve_of(results)
    if curve is None:
        return None
    broken, whole = by_outcome([test for test in curve.tests if not test.left_out_because])
    left_out = [test for test in curve.tests if test.left_out_because]
    points = [
        *_fractures(broken, STRAIN),
        *runout_series(_("Run-out"), whole, BLUE, amplitude=STRAIN),
        _left_out(left_out, STRAIN),
    ]
    notes = list(curve.warnings)
    if curve.bent:
        traces = {"p50": curve.bent}
        notes.insert(0, _("The curve has the form of Coffin, Manson and Basquin."))
    else:
        traces = _trusted_traces(curve.line) if curve.line else {}
    chart = life_chart(_("Strain-life curve"), [*_fitted(traces), *points], points, _joined(notes))
    return replace(chart, y=replace(chart.y, title=_("Strain amplitude ε, mm/mm")))


def overlay_chart(compared: Sequence[BatchResults]) -> Chart | None:
    """Each batch's tests, median curve, reported line and limit in a colour of its own."""
    framed: list[Series] = []
    medians = []
    several_loadings = len({each.batch.loading_text for each in compared}) > 1
    real_and_synthetic = len({each.batch.is_synthetic for each in compared}) > 1
    notes = [
        _("Solid: fitted median curves. Dashed: reported lines, and limits at the run-out limit.")
    ]
    for index, (results, colour) in enumerate(zip(compared, cycle(COLOURS))):
        batch = results.batch
        broken, whole = by_outcome(counted(_plottable(results.tests)))
        details = []
        if several_loadings:
            details.append(batch.loading_text)
        if batch.is_synthetic and real_and_synthetic:
            details.append(_("synthetic"))
        if FatigueTest.Criterion.CRACK in criteria(broken):
            details.append(_("to a crack"))
        name = _joined([str(batch), *details], " · ")
        # Once the colours repeat, the markers shift, so that no pair of the two does.
        marker = MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]
        own = [
            points_of(name, broken, colour=colour, marker=marker),
            *runout_series(name, whole, colour, legend=not broken),
            *reported_series(results, _("%s: reported line") % batch, colour),
        ]
        if any(each.x for each in own):
            framed += [*own, *(replace(s, legend=False) for s in _limit(results, "%s", colour))]
        curve = curve_of(results)
        median = _traces(curve).get("p50")
        if curve and median:
            medians.append(_line(name, median, colour, legend=False))
            if curve.fit.misfit:
                notes.append(f"{batch}: {curve.fit.misfit}")
            if curve.line and (curve.line.rough or curve.line.slope_is_lost):
                notes.append(_("The slope of %s is rough.") % batch)
    if not framed:
        return None
    synthetic = all(each.batch.is_synthetic for each in compared)
    title = _("S-N curves (synthetic)") if synthetic else _("S-N curves")
    return life_chart(title, medians + framed, framed, _joined(notes))


def life_chart(title: str, series: list[Series], framed: list[Series], note: str = "") -> Chart:
    """Log-log axes around `framed`, since the bounds of a poor fit can span many decades."""
    # Tests that are left out set the axes only where nothing else does.
    framed = [each for each in framed if list(each.x) and not each.aside] or framed
    cycles = [x for each in framed for x in each.x if x]
    stress = [y for each in framed for y in each.y if y]
    x = Axis(_("Life N, cycles"), log=True, limits=(min(cycles) / 3, max(cycles) * 1.5))
    y = Axis(_("Stress amplitude, MPa"), log=True, limits=(min(stress) / 1.06, max(stress) * 1.06))
    return Chart(title, x, y, [each for each in series if list(each.x)], note=note)


def by_outcome(tests: Sequence[FatigueTest]) -> tuple[list[FatigueTest], list[FatigueTest]]:
    """The fractures, and the run-outs."""
    return (
        [test for test in tests if test.outcome == Outcome.FRACTURE],
        [test for test in tests if test.outcome == Outcome.RUNOUT],
    )


def fracture_name(broken: Sequence[FatigueTest]) -> str:
    return _("Crack") if criteria(broken) == [FatigueTest.Criterion.CRACK] else _("Fracture")


def _fractures(broken: Sequence[FatigueTest], amplitude: str = STRESS) -> Iterator[Series]:
    """Each stated origin has its own marker."""
    labels = dict(FatigueTest.FractureOrigin.choices)
    for origin, marker in zip(["", *labels], ["x", *MARKERS], strict=False):
        if own := [test for test in broken if test.fracture_origin == origin]:
            name = _joined([fracture_name(broken), str(labels.get(origin, ""))], ", ")
            yield points_of(name, own, amplitude, colour=ORANGE, marker=marker)


def _left_out(tests: Iterable[FatigueTest], amplitude: str) -> Series:
    return points_of(_("Left out"), tests, amplitude, colour=GREY, marker="square-open", aside=True)


def points_of(
    name: str, tests: Iterable[FatigueTest], amplitude: str = STRESS, **look: Any
) -> Series:
    """A point for each test, linked to it and labelled with why it is left out, if it is."""
    chosen = list(tests)
    labels = []
    for test in chosen:
        # A fit against stress has more reasons to leave a test out than one against strain.
        reason = left_out_because(test) if amplitude == STRESS else test.left_out_because
        labels.append(_joined([str(test), reason, test.notes[:80]], " · "))
    return Series(
        name,
        [test.cycles for test in chosen],
        [getattr(test, amplitude) for test in chosen],
        labels=labels,
        links=[test.get_absolute_url() for test in chosen],
        **look,
    )


def runout_series(
    name: str,
    tests: Sequence[FatigueTest],
    colour: str,
    legend: bool = True,
    amplitude: str = STRESS,
) -> list[Series]:
    """Hollow points, each with an arrow towards the life that it did not reach."""
    stops = sorted({(test.cycles or 0, getattr(test, amplitude)) for test in tests})
    shafts_x = [x for cycles, _stress in stops for x in (cycles, ARROW * cycles, None)]
    shafts_y = [y for _cycles, stress in stops for y in (stress, stress, None)]
    points = points_of(name, tests, amplitude, colour=colour, marker="circle-open", legend=legend)
    heads_x = [ARROW * cycles for cycles, _stress in stops]
    heads_y = [stress for _cycles, stress in stops]
    return [
        Series("", shafts_x, shafts_y, "line", colour, keys=[name]),
        Series("", heads_x, heads_y, "points", colour, "triangle-right", keys=[name]),
        replace(points, labels=[f"{label} · {Outcome.RUNOUT.label}" for label in points.labels]),
    ]


def _joined(texts: Iterable[str], between: str = " ") -> str:
    return between.join(filter(None, texts))


def _plottable(tests: Sequence[FatigueTest]) -> list[FatigueTest]:
    return [test for test in tests if test.stress_amplitude_mpa and test.cycles]


def _traces(curve: Curve | Missing) -> dict[str, Trace]:
    """The fitted curves by name, or none if the fit gives none."""
    if not curve:
        return {}
    traces = attempt(lambda: _trusted_traces(curve.fit))
    if not traces:
        return {}
    if curve.line:
        return traces | {"p50": curve.median()}
    return traces


def _trusted_traces(fit: SnLine | RandomLimitFit) -> dict[str, Trace]:
    """Only the median of a line whose slope is lost: its bounds would only look precise."""
    traces = fit.traces(points=24)
    if isinstance(fit, SnLine) and fit.slope_is_lost:
        return {"p50": traces["p50"]}
    return traces


def _knee(curve: Curve | Missing) -> Iterator[Series]:
    line = curve.line if curve else None
    if line and line.knee_cycles and not line.slope_is_lost:
        name = _("Knee: %s cycles") % life_text(line.knee_cycles)
        yield Series(name, [line.knee_cycles], [line.limit_mpa], "points", GREEN, "diamond-open")


def _line(name: str, trace: Trace, colour: str, **look: Any) -> Series:
    return Series(name, trace.cycles.tolist(), trace.stress_mpa.tolist(), "line", colour, **look)


def _fitted(traces: dict[str, Trace]) -> Iterator[Series]:
    if "lower" in traces:
        # The band is wide in life, not in stress: its outline goes up one side and down the other.
        lower, upper = traces["lower"], traces["upper"]
        cycles = np.append(lower.cycles, upper.cycles[::-1]).tolist()
        stress = np.append(lower.stress_mpa, upper.stress_mpa[::-1]).tolist()
        yield Series(_("95 % band"), cycles, stress, "region", BLUE)
    if "p50" in traces:
        yield _line(_("Median curve"), traces["p50"], BLUE)
    if "p10" in traces:
        yield _line(_("10 % and 90 % fracture"), traces["p10"], SKY, dashed=True)
        yield _line(_("10 % and 90 % fracture"), traces["p90"], SKY, dashed=True, legend=False)
    if "design" in traces:
        yield _line(_("Design curve"), traces["design"], GREY)


def reported_series(results: BatchResults, name: str, colour: str) -> Iterator[Series]:
    """From the shortest tested life, or a thousandth of the base, up to the base."""
    if line := reported_line(results.batch):
        end = results.batch.base_cycles or 1e6
        start = min([end / 1000, *(test.cycles for test in results.tests if test.cycles)])
        stress = [line.stress_mpa(start), line.stress_mpa(end)]
        yield Series(name, [start, end], stress, "line", colour, dashed=True)


def _limit(
    results: BatchResults, name: str, colour: str, text: Callable[[float], str] = mpa
) -> Iterator[Series]:
    lives = [test.cycles for test in results.tests if test.cycles]
    limit = results.limit
    base = results.batch.base_cycles or max(lives, default=0)
    if limit and base:
        ends = [base / 3, base * 2]
        level = [limit.value, limit.value]
        yield Series(name % text(limit.value), ends, level, "line", colour, dashed=True)


def _bracket(results: BatchResults, terms: Terms) -> Iterator[Series]:
    """Where the outcomes do not overlap, the limit is only known to lie between two stresses."""
    fit = attempt(lambda: limit_from_tests(results.batch, results.tests))
    low, high = fit.bracket_mpa if fit else (None, None)
    base = results.batch.base_cycles or max((t.cycles or 0 for t in results.tests), default=0)
    if low and high and base:
        ends = {"low": terms.text(low), "high": terms.text(high)}
        name = _("Limit: between %(low)s and %(high)s MPa") % ends
        yield Series(name, [base / 3, base * 2], [high] * 2, "band", GREEN, low=[low] * 2)
