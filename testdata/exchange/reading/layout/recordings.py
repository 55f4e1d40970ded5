"""Recognises what a machine recorded of one specimen, which is no table of tests or lots.

The rows of such a file are moments of one test. They would pass for as many fractures or
materials, so the file is refused before any question could lead the user on.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import Cell, Grid, is_number, number_in, text_of
from testdata.exchange.reading.base.limits import HEAD_ROWS, MAX_COLUMNS, UnreadableError
from testdata.exchange.reading.kinds.vocabulary import OUTCOMES
from testdata.exchange.reading.phrases.channels import Channel, channel_of, cycle_in

_LEAST_ROWS = 5
_LEAST_CURVE_ROWS = 8
_SAMPLE_ROWS = 40
_HEADER_ROWS = 3
_MOMENT = re.compile(r"\d:\d\d|(?:cycle|цикл|zyklus) ?\d", re.IGNORECASE)
"""A time of day or a cycle, which a machine may write as text."""
_OF_A_SUMMARY = re.compile(
    r"life|Nf\b|to fail|to fract|run.?out|censor|outcome|result|долговеч|разруш|руйнув|результат"
    r"|bruch|durchl|ergebnis|yield|ultimate|tensile str|limit|предел|streckgr|festigkeit"
    r"|thousand|million|10\^|10[³⁴⁵⁶⁻]|тыс|млн|\blg|\blog",
    re.IGNORECASE,
)
"""Words that only a table with a row for each test or lot has in its header."""
_LOADS = {Channel.FORCE, Channel.STRESS}
_RUNNING = {Channel.TIME, Channel.STRAIN, Channel.EXTENSION, Channel.TRAVEL}


def refuse_recordings(grid: Grid) -> None:
    start = _first_run_of_numbers(grid)
    if start is None:
        return
    headers = _headers_above(grid, start)
    head = [row for row in grid[start : start + _SAMPLE_ROWS] if _is_sample(row)]
    if any(map(_OF_A_SUMMARY.search, headers)) or _names_things(head):
        return
    # A curve starts with noise and a log with one loop, so rows from all over it are needed too.
    stride = max(1, (len(grid) - start) // _SAMPLE_ROWS)
    spread = [row for row in grid[start::stride] if _is_sample(row)]
    if _is_cycle_log(headers, head) or _is_cycle_log(headers, spread):
        raise UnreadableError(
            _(
                "This seems to be the cycle log of one specimen: its rows count the cycles of one "
                "test, and are not the lives of many. Add it to its batch, under “Cycle logs”. "
                "If the rows are tests after all, add a column with the outcome of each."
            )
        )
    if _is_curve(headers, spread) or (_starts_with_a_clock(head) and not _counters(headers, head)):
        raise UnreadableError(
            _(
                "This seems to be the curve of one specimen, such as a tensile record: its rows "
                "are moments of one test, and are not tests, materials or lots. On its lot's page, "
                "choose “Add a tensile record”."
            )
        )


def _first_run_of_numbers(grid: Grid) -> int | None:
    """The index of the first of several rows of numbers in succession."""
    run: list[int] = []
    for index, row in enumerate(grid[: 2 * HEAD_ROWS]):
        if _is_sample(row):
            run.append(index)
        elif any(row):
            run = []
        if len(run) == _LEAST_ROWS:
            return run[0]
    return None


def _is_sample(row: Sequence[Cell]) -> bool:
    return sum(map(is_number, row[:MAX_COLUMNS])) >= 2


def _headers_above(grid: Grid, start: int) -> list[str]:
    """For each column, the names and units in the rows above the numbers."""
    width = min(sum(cell != "" for cell in grid[start]), MAX_COLUMNS)
    rows: list[Sequence[Cell]] = []
    for row in reversed([row for row in grid[:start] if any(row)][-_HEADER_ROWS:]):
        is_header = len(row) >= width and (_has_channels(row) or not _is_sample(row))
        if rows and (_has_channels(rows[0]) or not is_header):
            break
        rows.insert(0, row)
    return [
        " ".join(text_of(row[index]) for row in rows if index < len(row)).strip()
        for index in range(min(max(map(len, rows), default=0), MAX_COLUMNS))
    ]


def _has_channels(row: Sequence[Cell]) -> bool:
    names = (text_of(cell) for cell in row[:MAX_COLUMNS])
    return sum(len(name) > 2 and channel_of(name) is not None for name in names) >= 2


def _names_things(rows: Grid) -> bool:
    """Whether a column gives outcomes, or gives most rows a name of their own."""
    for index in range(min(max(map(len, rows)), MAX_COLUMNS)):
        cells = [row[index] for row in rows if index < len(row) and row[index] != ""]
        words = [text_of(cell) for cell in cells if not is_number(cell)]
        names = {word for word in words if not _MOMENT.search(word)}
        outcomes = [word for word in words if OUTCOMES.get(word)]
        if len(outcomes) > 1 or len(names) > len(rows) / 2:
            return True
    return False


def _is_cycle_log(headers: list[str], rows: Grid) -> bool:
    channels = [channel_of(header) for header in headers]
    if set(channels).isdisjoint({*_LOADS, Channel.STRAIN}):
        return False
    if channels.count(None) > 1 and Channel.CYCLE not in channels:
        return False  # Beside other unknown columns, an N may only number the rows.
    counters = _counters(headers, rows)
    if not counters:
        return False
    if all(map(_counts_up, counters)):
        return True
    loads = [index for index, channel in enumerate(channels) if channel in _LOADS]
    return any(_holds_its_load(counters[0], _numbers(rows, index)) for index in loads)


def _holds_its_load(cycles: list[float], loads: list[float]) -> bool:
    """Tests that last many times as long need less load. In one test it only drifts."""
    if len(cycles) != len(loads) or len(cycles) < _LEAST_ROWS or cycles != sorted(set(cycles)):
        return False
    late = 3 * len(cycles) // 4  # Still before the load drops at the end of the life.
    drifts = len(set(loads)) > len(loads) / 2
    return drifts and cycles[late] >= 30 * cycles[0] and abs(loads[late]) >= 0.95 * abs(loads[0])


def _counters(headers: list[str], rows: Grid) -> list[list[float]]:
    """The columns of cycles that change. A machine also writes a constant one into a curve."""
    indexes = [i for i, header in enumerate(headers) if channel_of(header) is Channel.CYCLE]
    indexes = indexes or [i for i, header in enumerate(headers) if header.upper() == "N"]
    counters = []
    for index in indexes:
        found = (cycle_in(row[index]) for row in rows if index < len(row))
        cycles = [cycle for cycle in found if cycle is not None]
        if len(set(cycles)) > 1:
            counters.append(cycles)
    return counters


def _counts_up(cycles: list[float]) -> bool:
    """Whether these are cycles at which a rig logs, which lives in ascending order are not."""
    rising = cycles[:1]
    for count in cycles[1:]:
        if count < rising[-1]:
            break  # The next specimen's log may follow.
        rising.append(count)
    if len(rising) < _LEAST_ROWS:
        return False
    if rising[_LEAST_ROWS - 1] <= 20:
        return True  # Every early cycle is logged, or many points of each.
    steps = Counter(later - earlier for earlier, later in pairwise(rising) if later > earlier)
    if not steps:
        return False
    step, times = steps.most_common(1)[0]
    is_regular = times >= max(_LEAST_ROWS - 1, 0.7 * steps.total())
    if is_regular and (step <= 5000 or times >= 9):
        return True
    is_round = all(count == float(f"{count:.1g}") for count in rising[:_LEAST_ROWS])
    return is_round and rising[0] <= 10  # As in 1, 10, 100 or 10, 20, 50.


def _is_curve(headers: list[str], rows: Grid) -> bool:
    """Whether one column runs on while the load changes smoothly."""
    if len(rows) < _LEAST_CURVE_ROWS or _counters(headers, rows):
        return False
    channels = [channel_of(header) for header in headers]
    runs_on = any(
        _runs_on(_numbers(rows, index))
        for index, channel in enumerate(channels)
        if channel in _RUNNING
    )
    has_load = any(
        _is_smooth(_numbers(rows, index))
        for index, channel in enumerate(channels)
        if channel in _LOADS
    )
    has_amplitudes = any(re.search("(?i)ampl|ампл|range|Δ[σε]|[σε]a", each) for each in headers)
    return runs_on and has_load and not has_amplitudes


def _starts_with_a_clock(rows: Grid) -> bool:
    """Many even steps of fractions in the first column are times, whatever the header says."""
    times = _numbers(rows, 0)
    if len(times) < _SAMPLE_ROWS / 2 or all(time.is_integer() for time in times):
        return False
    steps = [later - earlier for earlier, later in pairwise(times)]
    return min(steps) > 0 and max(steps) < 1.5 * min(steps)


def _runs_on(values: list[float]) -> bool:
    steps = [abs(later) - abs(earlier) for earlier, later in pairwise(values)]
    return len(values) >= _LEAST_CURVE_ROWS and sum(step > 0 for step in steps) >= 0.8 * len(steps)


def _is_smooth(values: list[float]) -> bool:
    """Whether the values make small steps, and cover most of the way from zero to their peak."""
    if len(values) < _LEAST_CURVE_ROWS:
        return False
    span = max(values) - min(values)
    steps = [abs(later - earlier) for earlier, later in pairwise(values)]
    return span > 0.6 * max(map(abs, values)) and median(steps) <= 0.2 * span


def _numbers(rows: Grid, index: int) -> list[float]:
    found = (number_in(row[index]) for row in rows if index < len(row))
    return [number for number in found if number is not None]
