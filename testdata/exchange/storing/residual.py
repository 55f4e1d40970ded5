"""A table of points or of raw readings to stress measurements and other depth profiles."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.profile import Profile, checked_depths
from testdata.engineering.residual.readings import reading_kinds
from testdata.exchange.reading.kinds.depth import DEPTH_COLUMNS
from testdata.exchange.reading.kinds.residual import IDENTITY, POINT, PROFILE, READINGS
from testdata.exchange.reading.layout.sheets import in_sheet
from testdata.exchange.reading.paste import points_of
from testdata.exchange.storing.plan import Plan, Row, values_of
from testdata.exchange.storing.sources import Sources
from testdata.exchange.storing.surfaces import Surfaces, take_specimens_as_series
from testdata.exchange.storing.targets import find_targets
from testdata.models import DepthProfile, StressMeasurement
from testdata.models.depth_profile import checked_points
from testdata.models.keys import parse_key
from testdata.models.surface import SurfaceRecord


def plan_profiles(plan: Plan) -> None:
    """Plan the measurements. If one batch takes all rows, each series is a measurement in it."""
    take_specimens_as_series(plan)
    sources = Sources(plan)
    for batch, numbers in find_targets(plan, sources):
        surfaces = Surfaces(plan, batch)
        for group in _groups(plan, numbers, "stress_mpa"):
            values = _described(plan, group, StressMeasurement)
            values["source"] = sources.named(group[0], "measurement_source", batch.source)
            if profile := _points(plan, group, dict(zip(POINT, POINT, strict=True)), _check_stress):
                surfaces.add(StressMeasurement, group[0], values | {"profile": profile})
        for kind in DEPTH_COLUMNS:
            _plan_depth_profiles(surfaces, numbers, kind)
        surfaces.ask_for_states()


def _plan_depth_profiles(surfaces: Surfaces, numbers: list[int], kind: str) -> None:
    plan, columns = surfaces.plan, DEPTH_COLUMNS[kind]
    groups = _groups(plan, numbers, columns.value.key)
    directions = {plan.rows[group[0]].get("stress_component") for group in groups}
    check = partial(checked_points, scale=DepthProfile.SCALES[kind])
    for group in groups:
        values = _described(plan, group, DepthProfile)
        if kind != DepthProfile.Kind.HARDNESS:
            values.pop("limit_hardness_hv", None)
        direction = plan.rows[group[0]].get("stress_component")
        if direction and len(directions) > 1:  # Only its label can tell it from the other one.
            words = [values.get("label"), str(StressMeasurement.Component(direction).label)]
            values["label"] = ", ".join(filter(None, words))
        if points := _points(plan, group, columns.keys, check):
            surfaces.add(DepthProfile, group[0], values | {"kind": kind, "profile": points})


def plan_readings(plan: Plan) -> None:
    destination, kinds = plan.destination, reading_kinds()
    targets = find_targets(plan, Sources(plan))
    if destination.readings not in kinds:
        plan.refuse(_("Choose the kind of readings: %s.") % ", ".join(kinds))
        return
    columns = points_of(plan.rows.values(), {key: key for key in READINGS.by_key})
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
        surfaces = Surfaces(plan, batch)
        surfaces.add(StressMeasurement, None, {"readings": readings, "method": method})
        surfaces.ask_for_states()


def _groups(plan: Plan, numbers: Iterable[int], value_key: str) -> list[list[int]]:
    """The rows of each profile of one quantity.

    An export numbers its measurements. They keep that order, because of several that give no
    state a batch takes the last.
    """
    groups = defaultdict(list)
    for number in numbers:
        row = plan.rows[number]
        if value_key in row:
            groups[tuple(row.get(key) for key in IDENTITY)].append(number)

    def position(group: list[int]) -> int:
        return parse_key(plan.rows[group[0]].get("measurement_number")) or 0

    return sorted(groups.values(), key=position)


def _described(plan: Plan, numbers: list[int], model: type[SurfaceRecord]) -> Row:
    """What the rows say about their record. Any of them may, but they must agree."""
    keys = PROFILE.keys(model) | {"specimen": "specimen"}
    first = plan.rows[numbers[0]]
    values: Row = {}
    for number in numbers:
        if plan.rows[number].get("synthetic"):
            first["synthetic"] = True
        for name, value in values_of(plan.rows[number], keys).items():
            if values.setdefault(name, value) != value:
                message = _("An earlier row of this measurement says otherwise. Make them agree.")
                plan.refuse(message, number, keys[name])
    if name := _name(plan, first):
        values.setdefault("label", f"{plan.destination.label} {name}".strip()[:100])
    return values


def _name(plan: Plan, row: Row) -> str:
    """What tells a profile from the table's others. Without a chosen batch, a series names one."""
    if plan.destination.batch and "series" in row:
        return row["series"]
    sheet, specimen = row.get("sheet", ""), row.get("specimen", "")
    if sheet and specimen not in sheet:
        return f"{sheet}, {specimen}"
    if plan.destination.batch and plan.parsed.column_of("specimen"):
        return specimen
    return sheet


def _check_stress(points: dict[str, Any]) -> None:
    Profile.checked(**points)


def _points(
    plan: Plan, numbers: list[int], keys: dict[str, str], check: Callable[[Any], object]
) -> dict[str, Any] | None:
    """The lists of a profile, or None after refusing the row at which it goes wrong.

    `keys` has the column for each list: the depths, the values, and their uncertainty.
    """
    rows = [plan.rows[number] for number in numbers]

    def fault(size: int) -> tuple[str, str] | None:
        """If the first rows are no valid profile, the reason and the key of the faulty column."""
        names = list(keys)
        blamed = names[0]
        try:
            checked_depths("", [row["depth_mm"] for row in rows[:size]])
            for count in (2, 3):
                blamed = names[count - 1]
                check(points_of(rows[:size], {name: keys[name] for name in names[:count]}))
        except InputError as error:
            return error.message, keys[blamed]
        return None

    if not fault(len(rows)):
        return points_of(rows, keys)
    # The faulty row is the last one of the shortest run of rows that has a fault.
    sizes = range(min(2, len(rows)), len(rows) + 1)
    size = sizes[bisect_left(sizes, True, key=lambda size: bool(fault(size)))]
    message, key = fault(size) or ("", "")
    if sheet := rows[0].get("sheet"):
        message = in_sheet(sheet, message)
    plan.refuse(message, numbers[size - 1], key)
    return None
