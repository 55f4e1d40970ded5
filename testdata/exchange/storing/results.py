"""The properties in a table of lots, as results and as the lots' own values."""

import re
from collections import Counter, defaultdict
from typing import Any

from django.utils.translation import gettext as _

from testdata.engineering.hardening.scope import at_room_temperature
from testdata.engineering.properties.stated import Stated
from testdata.exchange.reading.base.numbers import parse_number
from testdata.exchange.reading.base.replicates import stated_in
from testdata.exchange.reading.base.results import add_note
from testdata.exchange.storing.plan import Plan, Row
from testdata.models import Lot, PropertyResult, Source
from testdata.models.material import lot_properties

Origin = PropertyResult.Origin
Numbered = list[tuple[int, PropertyResult]]
"""Results that have no lot yet, each with the number of its row."""
_DEGREES = re.compile(r"([-+−]?\d+) ?° ?[CС]\b")


def take_results(plan: Plan, number: int) -> Numbered:
    """Every property that the row gives. What describes these results is taken out of the row.

    In a row with an endurance limit the temperature is that of the fatigue tests.
    """
    row = plan.rows[number]
    names = [name for name in lot_properties() if name in row]
    if not names:
        for key in ("result_label", "result_origin"):
            if key in row:
                add_note(row, "notes", f"{plan.fields[key].header}: {row.pop(key)}")
        return []
    shared = {
        "label": row.pop("result_label", ""),
        "origin": row.pop("result_origin", ""),
        "orientation": row.get("orientation", ""),
    }
    degrees = None
    if "limit_mpa" not in row:
        degrees = row.pop("temperature_c", None)
    elif not at_room_temperature(row.get("temperature_c")):
        plan.warn(
            _("Beside an endurance limit, properties were taken as those at room temperature.")
        )
    results = []
    for name in names:
        at = _degrees_in_header(plan, name, degrees)
        for value, bound, spread in _stated(row.pop(name)):
            result = PropertyResult(
                property=name, value=value, bound=bound.value, spread=spread, **shared
            )
            result.temperature_c = at
            results.append((number, result))
    return results


def _stated(cell: Any) -> list[Stated]:
    return stated_in(cell, float) if isinstance(cell, str) else [Stated(cell)]


def _degrees_in_header(plan: Plan, name: str, otherwise: float | None) -> float | None:
    """As in “Rp0.2 at 300 °C”."""
    column = plan.parsed.column_of(name)
    found = _DEGREES.search(column.header) if column else None
    return parse_number(found[1]) if found else otherwise


def undisputed_values(results: Numbered) -> Row:
    """A property that has one value at room temperature needs no curator to choose it."""
    at_room = defaultdict(set)
    for _number, result in results:
        if at_room_temperature(result.temperature_c):
            at_room[result.property].add((result.value, result.bound))
    values = {}
    for name, stated in at_room.items():
        value, bound = stated.pop()
        if not stated and not bound:
            values[name] = value
    return values


def beyond_values(results: Numbered, values: Row) -> Numbered:
    """Those that say more than these values of their lot. A bare number in one row does not."""
    if len({number for number, _result in results}) > 1:
        return results
    counts = Counter(result.property for _number, result in results)

    def is_bare(result: PropertyResult) -> bool:
        has_details = result.label or result.origin or result.temperature_c is not None
        is_the_value = values.get(result.property) == result.value and not result.bound
        return is_the_value and counts[result.property] == 1 and not (has_details or result.spread)

    return [(number, result) for number, result in results if not is_bare(result)]


def not_yet_stored(plan: Plan, lot: Lot, results: Numbered) -> Numbered:
    """Without the results of each earlier import that this table repeats as a whole.

    A single equal number proves nothing, since hardness and elongation often repeat exactly.
    """
    if lot.pk is None or plan.destination.again:
        return results
    by_import = defaultdict(list)
    for stored in lot.results.exclude(data_import=None):
        by_import[stored.data_import_id].append(_identity(stored))
    remaining = Counter(_identity(result) for _number, result in results)
    for earlier in map(Counter, by_import.values()):
        if earlier <= remaining:
            remaining -= earlier
    new: Numbered = []
    for number, result in reversed(results):  # Of equal results, the later ones are the new.
        if remaining[_identity(result)] > 0:
            remaining[_identity(result)] -= 1
            new.insert(0, (number, result))
    return new


def _identity(result: PropertyResult) -> tuple[Any, ...]:
    return (result.property, result.stated, result.temperature_c, result.orientation, result.label)


def add_results(plan: Plan, lot: Lot, results: Numbered, source: Source | None) -> None:
    for number, result in results:
        result.lot = lot
        if source != lot.source:
            result.source = source
        result.origin = result.origin or _usual_origin(plan, source)
        plan.keep_synthetic(result, number)
        keys = {"value": result.property, "spread": result.property, "label": "result_label"}
        plan.add(result, number, keys)
    if results:
        plan.warn(
            _(
                "Replicates, bounds and values at other temperatures are stored as results. "
                "A curator adopts a lot's value from them."
            )
        )


def _usual_origin(plan: Plan, source: Source | None) -> str:
    if plan.destination.origin:
        return plan.destination.origin
    is_published = source is not None and source.kind == Source.Kind.PUBLISHED
    origin = Origin.PAPER if is_published else Origin.TEST
    message = _("The origin of the results was taken as “%s”. Choose another if that is wrong.")
    plan.warn(message % origin.label)
    return origin.value
