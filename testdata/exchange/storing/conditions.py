"""Splitting a series whose tests were not all run alike, so that no batch pools unlike tests."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import median_low
from typing import Any

from django.utils.translation import gettext as _

from testdata.engineering.hardening.scope import BAND_C, at_room_temperature
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import add_note
from testdata.exchange.reading.kinds.fatigue import TESTS
from testdata.exchange.reading.kinds.fields import Field
from testdata.exchange.reading.kinds.vocabulary import NO_TREATMENT
from testdata.exchange.storing.machines import MACHINE, machine_of_batch
from testdata.exchange.storing.plan import Plan, Row
from testdata.models import Geometry
from testdata.models.machine import name_key

RATIO = "stress_ratio"
SPLITTING = (
    *("material", "lot", "lot_condition", "heat_treatment", "orientation"),
    *(key for key in TESTS.keys(Geometry).values() if key != "geometry_notes"),
    *("treatment", "notch_made", "loading", RATIO, "batch_mean_stress_mpa", "with_nut", "control"),
    *("temperature_c", "environment"),
)
"""Tests that differ in one of these belong to different batches."""
SAME_RATIO = 0.02
LEAST_TESTS = 3
"""Mean stresses imply a ratio only if each ratio is shared by about this many tests."""


def split(plan: Plan, name: str, numbers: list[int]) -> Iterator[tuple[str, list[int]]]:
    """Each group of like rows, with a name that says what sets it apart."""
    rows = [plan.rows[number] for number in numbers]
    keys = [key for key in SPLITTING if any(key in row for row in rows)] if plan.borrowed else []
    for key in keys:
        _fill_blanks(rows, key)
    if not plan.parsed.is_export and plan.destination.stress_ratio is None and _imply_ratio(rows):
        keys.append(RATIO)
    classes = {key: _classes(key, rows) for key in keys}
    differing = {key: of for key, of in classes.items() if len({of(r.get(key)) for r in rows}) > 1}
    if not differing:
        yield name, numbers
        return
    groups = defaultdict(list)
    for number, row in zip(numbers, rows, strict=True):
        groups[tuple(of(row.get(key)) for key, of in differing.items())].append(number)
    fields = [plan.fields[key] for key in differing]
    message = _("Rows that differ in %s were put into different batches.")
    plan.warn(message % listed(f"“{field.label}”" for field in fields))
    names: set[str] = set()
    for count, group in enumerate(groups.values(), 1):
        words = (_word(field, plan.rows[group[0]].get(field.key)) for field in fields)
        named = ", ".join(filter(None, [name, *words]))
        if len(named) > 100 or named in names:
            named = f"{named[:90]} ({count})"
        names.add(named)
        yield named, group


def settle_shared(plan: Plan, numbers: list[int]) -> None:
    """Leaves in the first row what the batch will state. What varies stays with each test."""
    rows = [plan.rows[number] for number in numbers]
    if len(rows) == 1:
        return
    for field in plan.borrowed:
        if field.key == MACHINE:
            rows[0][MACHINE] = machine_of_batch(rows, blanks_are_meant=plan.parsed.is_export)
            continue
        stated = (row[field.key] for row in reversed(rows) if field.key in row)
        values = list({_spelt_alike(each): each for each in stated}.values())  # the first spelling
        if len(values) > 1:
            for row in (row for row in rows if field.key in row):
                add_note(row, "notes", f"{field.header}: {_text(row[field.key])}")
            plan.warn(
                _("“%s” varies within a batch, so it went into the tests' notes.") % field.label
            )
            if field.key not in SPLITTING:
                rows[0].pop(field.key, None)
            elif field.dimension:
                rows[0][field.key] = median_low(values)
        elif values:
            rows[0][field.key] = values[0]


def _fill_blanks(rows: list[Row], key: str) -> None:
    """A lone value holds for the series, but a blank beside a treatment means none."""
    stated = [row[key] for row in rows if key in row]
    only_on_top = len(stated) == 1 and key in rows[0]
    if len(set(stated)) == 1 and (key != "treatment" or only_on_top):
        for row in rows:
            row[key] = stated[0]


def _imply_ratio(rows: list[Row]) -> bool:
    """Gives the rows the R that follows from their mean stresses, if a few ratios cover all."""
    ends = ("mean_stress_mpa", "stress_amplitude_mpa")
    if not all(ends[0] in row and ends[1] in row and RATIO not in row for row in rows):
        return False
    cycles = [(row[ends[0]], row[ends[1]]) for row in rows]
    if not all(mean + a for mean, a in cycles):
        return False
    ratios = [round((mean - a) / (mean + a), 2) for mean, a in cycles]
    has_one_mean = len({mean for mean, _amplitude in cycles}) == 1
    if has_one_mean and len(set(ratios)) > 1:
        return False  # It is the mean stress that was held.
    if len(set(map(_clusters(ratios, SAME_RATIO), ratios))) > max(1, len(rows) / LEAST_TESTS):
        return False
    for row, ratio in zip(rows, ratios, strict=True):
        row[RATIO] = ratio
    return True


def _classes(key: str, rows: list[Row]) -> Callable[[Any], Any]:
    """A function that gives like values of this field the same result."""
    values = [row[key] for row in rows if key in row]
    if key == RATIO:
        return _clusters(values, SAME_RATIO)
    if key == "temperature_c":
        # Room temperature is in no cluster, so it is like a temperature that is not stated.
        return _clusters([each for each in values if not at_room_temperature(each)], BAND_C / 2)
    if key == "treatment":
        return {each: each.casefold() for each in set(values) if not NO_TREATMENT.get(each)}.get
    return _spelt_alike


def _spelt_alike(value: Any) -> Any:
    return name_key(value) if isinstance(value, str) else value


def _clusters(values: list[float], width: float) -> Callable[[Any], Any]:
    """A function that gives each of the values the least one of its cluster, and others None."""
    starts: dict[float, float] = {}
    start = -float("inf")
    for value in sorted(set(values)):
        if value - start > width + 1e-9:
            start = value
        starts[value] = start
    return starts.get


def _word(field: Field, value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if field.key in (RATIO, "temperature_c"):
        return f"R = {value:g}" if field.key == RATIO else f"{value:g} °C"
    return f"{field.label} {_text(value)}"


def _text(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)
