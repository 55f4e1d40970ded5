"""Splitting a series whose tests were not all run alike, so that no batch pools unlike tests."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import median_low
from typing import Any

from django.utils.translation import gettext as _

from testdata.engineering.hardening.scope import BAND_C, at_room_temperature
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import add_note
from testdata.exchange.reading.kinds.fatigue import CONDITIONS
from testdata.exchange.reading.kinds.fields import Field
from testdata.exchange.reading.kinds.vocabulary import NO_TREATMENT
from testdata.exchange.reading.rows.cycles import is_strain_controlled
from testdata.exchange.reading.rows.ratios import nominal_ratios, ratio_of, rounded_ratio
from testdata.exchange.reading.rows.series import comparable
from testdata.exchange.storing.machines import MACHINE, machine_of_batch
from testdata.exchange.storing.plan import Plan, Row

RATIO = "stress_ratio"
MEAN_SCATTER = 0.03
"""A measured mean stress may miss the one that was set by this share of the amplitude."""
LEAST_TESTS = 3
"""Mean stresses imply a ratio only if each ratio is shared by about this many tests."""


def split(plan: Plan, name: str, numbers: list[int]) -> Iterator[tuple[str, list[int]]]:
    """Each group of like rows, with a name that says what sets it apart."""
    rows = [plan.rows[number] for number in numbers]
    if not plan.parsed.is_export:
        _settle_ratios(plan, rows)
    stated = set().union(*rows)
    keys = [key for key in CONDITIONS if key in stated and key in plan.fields]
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
        values = list({comparable(each): each for each in stated}.values())  # the first spelling
        if len(values) > 1:
            for row in (row for row in rows if field.key in row):
                add_note(row, "notes", f"{field.header}: {_text(row[field.key])}")
            plan.warn(
                _("“%s” varies within a batch, so it went into the tests' notes.") % field.label
            )
            if field.key not in CONDITIONS:
                rows[0].pop(field.key, None)
            elif field.dimension:
                rows[0][field.key] = median_low(values)
        elif values:
            rows[0][field.key] = values[0]


def _settle_ratios(plan: Plan, rows: list[Row]) -> None:
    """Gives tests whose ratios differ only as measurements do the one ratio that was meant."""
    nominal = nominal_ratios(row[RATIO] for row in rows if RATIO in row)
    if not nominal and plan.destination.stress_ratio is None:
        if _imply_ratio(rows):
            ratios = listed(dict.fromkeys(f"{row[RATIO]:g}" for row in rows))
            plan.warn(_("R was worked out from the stresses: %s.") % ratios)
        return
    for row in rows:
        if RATIO in row and nominal[row[RATIO]] != row[RATIO]:
            add_note(row, "notes", f"R = {row[RATIO]:g}")
            row[RATIO] = nominal[row[RATIO]]
            message = _("Ratios that scatter around %g were taken as that. The notes keep each.")
            plan.warn(message % row[RATIO])


def _imply_ratio(rows: list[Row]) -> bool:
    """Gives the rows the R that follows from their mean stresses, if a few ratios cover all."""
    if not all("mean_stress_mpa" in row and "stress_amplitude_mpa" in row for row in rows):
        return False
    means = [row["mean_stress_mpa"] for row in rows]
    amplitudes = [row["stress_amplitude_mpa"] for row in rows]
    if any(means) and any(map(is_strain_controlled, rows)):
        return False
    ratios = []
    for mean, amplitude in zip(means, amplitudes, strict=True):
        ratio = ratio_of(mean - amplitude, mean + amplitude)
        if ratio is None:
            return False
        ratios.append(round(ratio, 3))
    nominal = nominal_ratios(ratios)
    count = len(set(nominal.values()))
    scatter = MEAN_SCATTER * max(amplitudes)
    if max(map(abs, means)) > scatter:
        is_exactly_held = len(set(means)) == 1 and len(nominal) > 1
        is_nearly_held = max(means) - min(means) <= scatter and count > 1
        if is_exactly_held or is_nearly_held:
            return False  # It is the mean stress that the tests share.
    if count > max(1, len(rows) / LEAST_TESTS):
        return False
    for row, ratio in zip(rows, ratios, strict=True):
        row[RATIO] = rounded_ratio(nominal[ratio])
    return True


def _classes(key: str, rows: list[Row]) -> Callable[[Any], Any]:
    """A function that gives like values of this field the same result."""
    values = [row[key] for row in rows if key in row]
    if key == "temperature_c":
        # Room temperature is in no cluster, so it is like a temperature that is not stated.
        return _clusters([each for each in values if not at_room_temperature(each)], BAND_C / 2)
    if key == "treatment":
        return {each: comparable(each) for each in set(values) if not NO_TREATMENT.get(each)}.get
    return comparable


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
