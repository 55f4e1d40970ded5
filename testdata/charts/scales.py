"""Where a value falls along a chart's axis, and which values get a tick in a report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from testdata.analyses.numbers import exact
from testdata.charts.chart import Axis, Chart

MARGIN = 0.05
"""The fraction of the data's range that is left free at each end of an axis."""
NEAR = 0.5
"""An axis grows by up to this fraction at each end to take in a point that was set aside."""
TICKS = 7
"""The most steps that an axis is divided into."""
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

Tick = tuple[Any, str]
"""A value and its label. One without a label only gets a grid line."""


@dataclass(frozen=True)
class Scale:
    """An axis whose ends are known."""

    axis: Axis
    low: float
    high: float
    """`low` and `high` are the axis's ends, or on a logarithmic axis their logarithms."""
    categories: tuple[str, ...] = ()

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def runs_backwards(self) -> bool:
        limits = self.axis.limits
        return limits is not None and limits[0] > limits[1]

    def place(self, value: Any) -> float | None:
        """The value in the terms of `low` and `high`. None if it cannot be plotted."""
        if not self.axis.categories:
            return _place(self.axis, value)
        if str(value) in self.categories:
            return self.categories.index(str(value))
        return None

    def share(self, value: Any) -> float | None:
        """The value's position on the axis, from 0 to 1. None if it cannot be plotted."""
        place = self.place(value)
        if place is None:
            return None
        share = (place - self.low) / self.span
        return 1 - share if self.runs_backwards else share

    def value_at(self, share: float) -> float:
        """The inverse of `share`, for an axis of numbers."""
        if self.runs_backwards:
            share = 1 - share
        place = self.low + share * self.span
        return 10**place if self.axis.log else place

    def fixed(self) -> Axis:
        """The axis with these ends as its limits, so that further series do not stretch it."""
        if self.axis.categories:
            return self.axis
        return replace(self.axis, limits=(self.value_at(0), self.value_at(1)))

    def is_near(self, value: Any) -> bool:
        share = self.share(value)
        return share is not None and -NEAR <= share <= 1 + NEAR

    def taking_in(self, values: Sequence[Any]) -> "Scale":
        """The scale widened to hold the values."""
        low, high = self.low, self.high
        room = MARGIN * self.span
        for place in map(self.place, values):
            if place is not None and place < self.low:
                low = min(low, place - room)
            elif place is not None and place > self.high:
                high = max(high, place + room)
        return replace(self, low=low, high=high)

    def ticks(self) -> list[Tick]:
        if self.axis.categories:
            return [(name, name) for name in self.categories]
        if not self.axis.log:
            return _even_ticks(self.low, self.high, self.axis.whole)
        if self.span < 1:
            return _even_ticks(10**self.low, 10**self.high)

        powers = range(math.floor(self.low), math.floor(self.high) + 1)
        if len(powers) > TICKS:
            step = math.ceil(len(powers) / TICKS)
            ticks = [_log_tick(1, power, (1,)) for power in powers[::step]]
        else:
            named = (1,) if self.span >= 2 else (1, 2, 5)
            ticks = [_log_tick(digit, power, named) for power in powers for digit in range(1, 10)]
        return [tick for tick in ticks if self.low <= math.log10(tick[0]) <= self.high]


def scales_of(chart: Chart) -> tuple[Scale, Scale]:
    """The chart's two scales. Series that are set aside count only if there are no others."""
    main = [series for series in chart.series if not series.aside]
    aside = [series for series in chart.series if series.aside]
    if not any(len(list(series.x)) for series in main):
        main = chart.series

    xs: list[Any] = [mark.x for mark in chart.marks]
    ys: list[Any] = [mark.y for mark in chart.marks]
    for series in main:
        for column in (series.x, series.left, series.right):
            if column is not None:
                xs.extend(column)
        for column in (series.y, series.low, series.high):
            if column is not None:
                ys.extend(column)
    from_zero = any(series.style in ("area", "bars") for series in main)

    x = scale_of(chart.x, xs)
    y = scale_of(chart.y, ys, from_zero)

    near = []
    for series in aside:
        points = zip(series.x, series.y, strict=False)
        near += [(across, up) for across, up in points if x.is_near(across) and y.is_near(up)]
    return x.taking_in([across for across, _up in near]), y.taking_in([up for _across, up in near])


def scale_of(axis: Axis, values: Sequence[Any], from_zero: bool = False) -> Scale:
    """A scale between the axis's limits if it has them, or else one that fits the values."""
    if axis.categories:
        names = tuple(dict.fromkeys(str(value) for value in values if value is not None))
        return Scale(axis, -0.5, max(len(names), 1) - 0.5, names)

    every_place = (_place(axis, value) for value in axis.limits or values)
    places = [place for place in every_place if place is not None]
    reaches_zero = (axis.zero or from_zero) and not axis.log and not axis.limits
    if reaches_zero or not places:
        places.append(0.0)
    low, high = min(places), max(places)

    if math.isclose(low, high, abs_tol=1e-12):
        room = MARGIN * abs(high) or 1.0
        return Scale(axis, low - room, high + room)
    if axis.limits:
        return Scale(axis, low, high)
    room = MARGIN * (high - low)
    if reaches_zero and low == 0:
        return Scale(axis, low, high + room)
    return Scale(axis, low - room, high + room)


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20 and so on that is no less than this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least)


def _place(axis: Axis, value: Any) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    if not axis.log:
        return float(value)
    return math.log10(value) if value > 0 else None


def _log_tick(digit: int, power: int, named: tuple[int, ...]) -> Tick:
    """The tick at digit · 10^power. It has a label if the digit is one of the `named`."""
    value = digit * 10.0**power
    if digit not in named:
        return value, ""
    if len(named) > 1 and abs(power) < 4:
        return value, exact(value)
    raised = "10" + str(power).translate(_RAISED)
    if digit == 1:
        return value, raised
    return value, f"{digit}·{raised}"


def _even_ticks(low: float, high: float, whole: bool = False) -> list[Tick]:
    least_step = (high - low) / TICKS
    if whole:
        least_step = max(least_step, 1)
    step = round_step(least_step)
    counts = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [(count * step, exact(count * step)) for count in counts]
