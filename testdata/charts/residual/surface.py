"""The treated layer as it was measured: replicates, later states, and other depth profiles."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, number
from testdata.analyses.residual.layer import CaseDepth, Layer
from testdata.analyses.residual.relaxation import LaterState, state_text
from testdata.charts.chart import BLUE, COLOURS, GREY, MARKERS, Axis, Chart, Mark, Series
from testdata.charts.residual.profiles import measured_series, profile_chart
from testdata.engineering.residual.features import Feature
from testdata.models import DepthProfile
from testdata.models.surface import State, SurfaceRecord


def layer_charts(
    layer: Layer, depth_profiles: Sequence[DepthProfile], case: CaseDepth | None
) -> list[Chart]:
    """The stress and each other quantity, in charts that share one scale of depth."""
    charts = [replicates_chart(layer)] if layer.profiles else []
    marks = []
    if layer.depth and not layer.depth.deeper:
        marks.append(Mark(_("Compression ends"), x=layer.depth.value))
    for kind in DepthProfile.Kind:
        if alike := [each for each in depth_profiles if each.kind == kind]:
            charts.append(depth_chart(alike, case, marks))
    if len(charts) < 2:
        return charts
    deepest = max(max(series.x) for chart in charts for series in chart.series)
    shared = Axis(_("Depth, mm"), limits=(0, 1.03 * deepest))
    return [replace(chart, x=shared) for chart in charts]


def replicates_chart(layer: Layer) -> Chart:
    """Each measured profile, and for replicates their mean in the band of their scatter."""
    title = _("Residual stress as measured: %s") % layer.measurements[0].get_place_display()
    series = []
    for index, (measurement, profile) in enumerate(layer.profiles):
        own = measured_series(_name(measurement), profile, link=measurement.get_absolute_url())
        series.append(_with_look(own, index + 1 if layer.mean else index))
    if layer.mean is None:
        return profile_chart(title, series, [])

    depth, mean = layer.mean.profile.depth_mm, layer.mean.profile.stress_mpa
    deviation = layer.mean.deviation_mpa
    band = Series(_("Scatter"), depth, mean + deviation, "band", BLUE, low=mean - deviation)
    line = Series(_("Mean of %d") % len(series), depth, mean, "line", BLUE)
    note = _(
        "The band is one standard deviation to either side of the mean. Both cover only the "
        "depths that every replicate reaches."
    )
    return profile_chart(title, [band, *series, line], [], note)


def depth_chart(
    profiles: Sequence[DepthProfile], case: CaseDepth | None = None, marks: Sequence[Mark] = ()
) -> Chart:
    """Profiles of one quantity. Hardness also shows its limit, and the case depth there."""
    series = []
    for index, each in enumerate(profiles):
        name = _name(each)
        if each.is_later:
            name = f"{name}, {state_text(each)}"
        series.append(_with_look(_points(name, each), index))
    first, own_marks = profiles[0], list(marks)
    if case and first.kind == DepthProfile.Kind.HARDNESS:
        own_marks.append(Mark(_("Limit: %s HV") % number(case.limit_hv), y=case.limit_hv))
        if not case.deeper:  # The marks would crowd each other, and this one matters more here.
            own_marks = [own_marks[-1], Mark(_("Case depth"), x=case.value)]
    x_axis, y_axis = Axis(_("Depth, mm"), zero=True), Axis(str(first.scale.title))
    return Chart(capfirst(first.get_kind_display()), x_axis, y_axis, series, own_marks)


def relaxation_charts(states: Sequence[LaterState]) -> list[Chart]:
    """The profiles of each place in all its states, then what is left against cycles or heat."""
    by_place = defaultdict(list)
    for state in states:
        if state.layer.profiles:
            by_place[state.first.get_place_display()].append(state)
    charts = [_states_chart(place, alike) for place, alike in by_place.items()]
    shares = [_against_cycles(states), _against_heating(states)]
    return charts + [chart for chart in shares if chart.series]


def _states_chart(place: str, states: Sequence[LaterState]) -> Chart:
    layers = [(str(State.AS_TREATED.label), states[0].as_treated)]
    layers += [(state.text, state.layer) for state in states]
    series = []
    for index, (text, layer) in enumerate(layers):
        name = capfirst(text)
        if layer.mean:
            name = _("%(state)s, mean of %(count)d") % {"state": name, "count": len(layer.profiles)}
            series.append(_with_look(measured_series(name, layer.mean.profile), index))
            continue
        for measurement, profile in layer.profiles:
            own = measured_series(name, profile, link=measurement.get_absolute_url())
            series.append(_with_look(own, index))
    return profile_chart(_("The profile in each state: %s") % place, series, [])


def _against_cycles(states: Sequence[LaterState]) -> Chart:
    groups = defaultdict(list)
    for state in states:
        if state.first.cycles:
            groups[_with_unit(state.first.cycling_stress_mpa, _("MPa"))].append(
                (state.first.cycles, state)
            )
    # Whole decades keep the ticks readable where there is only one count of cycles.
    powers = [math.log10(state.first.cycles) for state in states if state.first.cycles] or [0]
    decades = (10.0 ** math.floor(min(powers) - 1), 10.0 ** math.ceil(max(powers) + 0.1))
    x_axis = Axis(_("Cycles"), log=True, limits=decades)
    return _shares_chart(_("What is left after cycling"), x_axis, groups)


def _against_heating(states: Sequence[LaterState]) -> Chart:
    """Against the time where one temperature was held for several, else against temperature."""
    heated = [state for state in states if state.first.state == State.AFTER_HEATING]
    temperatures = {state.first.heating_temperature_c for state in heated}
    times = {state.first.heating_time_h for state in heated}
    by_time = len(times) > len(temperatures) or temperatures == {None}
    groups = defaultdict(list)
    for state in heated:
        temperature, time = state.first.heating_temperature_c, state.first.heating_time_h
        if by_time and time is not None:
            groups[_with_unit(temperature, "°C")].append((time, state))
        elif not by_time and temperature is not None:
            groups[_with_unit(time, _("h"))].append((temperature, state))
    title = _("Heating time, h") if by_time else _("Heating temperature, °C")
    return _shares_chart(_("What is left after heating"), Axis(title), groups)


def _shares_chart(
    title: str, x_axis: Axis, groups: dict[str, list[tuple[float, LaterState]]]
) -> Chart:
    """`groups` has the states under each condition, with their places on the x axis."""
    series: list[Series] = []
    for index, (condition, placed) in enumerate(groups.items()):
        colour = COLOURS[index % len(COLOURS)]
        of_average = [(x, state.average_left) for x, state in placed if state.average_left]
        of_surface = [(x, state.surface_left) for x, state in placed if state.surface_left]
        series += _share_series("σ̄", condition, of_average, colour, "circle")
        series += _share_series(_("Surface stress"), condition, of_surface, colour, "square-open")
    shares = [0, 100, *(share for each in series for share in each.y)]
    y_axis = Axis(_("Share that is left, %"), limits=(1.1 * min(shares), max(shares) + 15))
    marks = [Mark(capfirst(str(State.AS_TREATED.label)), y=100, colour=GREY)]
    note = _("Only measured points are drawn. Whiskers are one standard error.")
    return Chart(title, x_axis, y_axis, series, marks, note)


def _share_series(
    quantity: str, condition: str, points: list[tuple[float, Feature]], colour: str, marker: str
) -> Iterator[Series]:
    if not points:
        return
    name = f"{quantity}, {condition}" if condition else quantity
    shares = np.array([100 * share.value for _x, share in points])
    errors = np.array([100 * (share.error or 0) for _x, share in points])
    x = [x for x, _share in points]
    yield Series(
        name, x, shares, "points", colour, marker, low=shares - errors, high=shares + errors
    )


def _points(name: str, record: DepthProfile) -> Series:
    values = np.array(record.profile["value"])
    links = [record.get_absolute_url()] * len(values) if record.pk else []
    series = Series(name, record.profile["depth_mm"], values, "joined", links=links)
    if "uncertainty" not in record.profile:
        return series
    spread = record.profile["uncertainty"]
    return replace(series, low=values - spread, high=values + spread)


def _name(record: SurfaceRecord) -> str:
    """Within one batch's chart, the label or the specimen is enough."""
    if record.label or not record.specimen:
        if record.pk is None:  # A typed profile has no batch to be named after.
            return record.label or _("Measured residual stress")
        return record.label or str(record)
    return capfirst(_("specimen %s") % record.specimen)


def _with_look(series: Series, index: int) -> Series:
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return replace(series, colour=colour, marker=marker)


def _with_unit(value: float | None, unit: str) -> str:
    return "" if value is None else f"{exact(value)} {unit}"
