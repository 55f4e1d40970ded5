"""A table of points or of raw readings to stress measurements."""

from bisect import bisect_left
from collections import defaultdict
from typing import Any

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.profile import Profile, checked_depths
from testdata.engineering.residual.readings import reading_kinds
from testdata.exchange.reading.kinds.residual import PROFILE, READINGS
from testdata.exchange.storing.destination import MEASUREMENT
from testdata.exchange.storing.plan import Plan, Row, values_of
from testdata.exchange.storing.sources import Sources
from testdata.exchange.storing.targets import find_targets
from testdata.models import Batch, StressMeasurement
from testdata.models.keys import parse_key

POINT = ("depth_mm", "stress_mpa", "uncertainty_mpa")
KEYS = PROFILE.keys(StressMeasurement)
_IDENTITY = ("series", "measurement_number", *(KEYS[n] for n in ("label", "place", "component")))


def plan_profiles(plan: Plan) -> None:
    """Plan the measurements. If one batch takes all rows, each series is a measurement in it."""
    sources = Sources(plan)
    for batch, numbers in find_targets(plan, sources):
        groups = defaultdict(list)
        for number in numbers:
            groups[tuple(map(plan.rows[number].get, _IDENTITY))].append(number)
        preferred = any(each.preferred for each in _stored_measurements(batch))
        for group in sorted(groups.values(), key=lambda group: _position(plan.rows[group[0]])):
            values = _described(plan, group)
            if values.get("preferred") and preferred:
                plan.warn(_("Batch %s keeps the measurement that it prefers.") % batch)
                values["preferred"] = False
            preferred |= values.get("preferred", False)
            series = plan.rows[group[0]].get("series")
            if plan.destination.batch and series:
                values.setdefault("label", f"{plan.destination.label} {series}".strip())
            values["source"] = sources.named(group[0], "measurement_source", batch.source)
            if profile := _profile(plan, group):
                _add(plan, batch, group[0], values | {"profile": profile})


def plan_readings(plan: Plan) -> None:
    destination, kinds = plan.destination, reading_kinds()
    targets = find_targets(plan, Sources(plan))
    if destination.readings not in kinds:
        plan.refuse(_("Choose the kind of readings: %s.") % ", ".join(kinds))
        return
    columns = _columns(list(plan.rows.values()), list(READINGS.by_key))
    for quantity in kinds[destination.readings].columns:
        if quantity.name not in columns:
            continue
        for number, row in plan.rows.items():
            if not quantity.low <= row.get(quantity.name, float("nan")) <= quantity.high:
                message = _("Enter a number from %(low)g to %(high)g %(unit)s.") % vars(quantity)
                plan.refuse(message, number, quantity.name)
    if plan.parsed.problems:
        return
    readings = {**destination.scalars, **columns, "kind": destination.readings}
    method = destination.method or StressMeasurement.method_behind(readings)
    for batch, _numbers in targets:
        _add(plan, batch, None, {"readings": readings, "method": method})


def _add(plan: Plan, batch: Batch, row: int | None, values: Row) -> None:
    chosen = {name: getattr(plan.destination, name) for name in MEASUREMENT}
    values = {name: value for name, value in chosen.items() if value not in (None, "")} | values
    if "place" not in values:
        plan.refuse(_("Choose the place at which the stress was measured."))
        return
    measurement = plan.add(StressMeasurement(batch=batch, **values), row, KEYS)
    if row:
        plan.keep_synthetic(measurement, row)
    for other in _stored_measurements(batch):
        if (other.profile, other.readings) == (measurement.profile, measurement.readings):
            message = _("The measurement “%s” already holds the same numbers.")
            plan.warn(message % other)


def _stored_measurements(batch: Batch) -> list[StressMeasurement]:
    return list(batch.measurements.all()) if batch.pk else []


def _position(row: Row) -> int:
    """Measurements keep their order, because results use the newest."""
    return parse_key(row.get("measurement_number")) or 0


def _described(plan: Plan, numbers: list[int]) -> Row:
    """What the rows say about their measurement. Any of them may, but they must agree."""
    values: Row = {}
    for number in numbers:
        if plan.rows[number].get("synthetic"):
            plan.rows[numbers[0]]["synthetic"] = True
        for name, value in values_of(plan.rows[number], KEYS).items():
            if values.setdefault(name, value) != value:
                message = _("An earlier row of this measurement says otherwise. Make them agree.")
                plan.refuse(message, number, KEYS[name])
    return values


def _profile(plan: Plan, numbers: list[int]) -> dict[str, Any] | None:
    rows = [plan.rows[number] for number in numbers]
    if not _fault(rows):
        return _columns(rows, POINT)
    # The faulty row is the last one of the shortest run of rows that has a fault.
    sizes = range(min(2, len(rows)), len(rows) + 1)
    size = sizes[bisect_left(sizes, True, key=lambda size: bool(_fault(rows[:size])))]
    message, key = _fault(rows[:size]) or ("", "")
    plan.refuse(message, numbers[size - 1], key)
    return None


def _fault(rows: list[Row]) -> tuple[str, str] | None:
    """If the points are not a valid profile, the reason and the key of the faulty column."""
    key = POINT[0]
    try:
        checked_depths("", [row[key] for row in rows])
        for size, key in enumerate(POINT[1:], 2):  # noqa: B007
            Profile.checked(**_columns(rows, POINT[:size]))
    except InputError as error:
        return error.message, key
    return None


def _columns(rows: list[Row], keys: Any) -> dict[str, Any]:
    """The values of each key as a list. A key that no row has is left out."""
    columns = {key: [row[key] for row in rows if key in row] for key in keys}
    return {key: values for key, values in columns.items() if values}
