"""A table of lots to materials and their lots. A row's endurance limit becomes a batch.

Rows about one heat, such as its tensile tests, make one lot with their results.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain, count

from django.utils.translation import gettext as _

from testdata.engineering.hardening.scope import at_room_temperature
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.storing import results as properties
from testdata.exchange.storing.catalogue import Catalogue, is_as_exported, says_the_same
from testdata.exchange.storing.plan import Plan, Row
from testdata.exchange.storing.results import Numbered
from testdata.models import Batch, Geometry, Lot, Material, Source, Treatment
from testdata.models.names import name_key


@dataclass
class _Heat:
    """The rows that make one lot."""

    material: Material
    source: Source | None
    described: Row
    """What they say of the lot, without its properties."""
    pools_rows: bool
    """False for a row that stands for a lot by itself."""
    numbers: list[int] = field(default_factory=list)
    results: Numbered = field(default_factory=list)

    def takes(self, described: Row) -> bool:
        """A named heat need be described in only one of its rows."""
        names = (self.described.keys() | described.keys()) - {"code", "orientation", "notes"}
        if "code" in described:
            names &= self.described.keys() & described.keys()
        return all(self.described.get(name) == described.get(name) for name in names)


def plan_lots(plan: Plan) -> None:
    """A heat adds a lot, unless it is stored. It then adds the results that the lot lacks."""
    catalogue = Catalogue(plan)
    taken = set(Batch.objects.values_list("source__code", "code"))
    for heat in _heats(plan, catalogue):
        lot = _lot(plan, catalogue, heat)
        if "limit_mpa" in plan.rows[heat.numbers[0]]:
            _add_batch(plan, catalogue, heat.numbers[0], lot, taken)


def _heats(plan: Plan, catalogue: Catalogue) -> list[_Heat]:
    """Rows without a heat's name are pooled only if the table is plainly one of single tests."""
    lists_tests = any(
        "result_label" in row or not at_room_temperature(row.get("temperature_c"))
        for row in plan.rows.values()
    )
    heats = []
    namesakes: dict[tuple[str, str, str], list[_Heat]] = defaultdict(list)
    for number, row in plan.rows.items():
        results = properties.take_results(plan, number)
        _complete(plan, catalogue, number)
        source = catalogue.sources.named(number, "source") or catalogue.sources.chosen
        material = catalogue.material(number)
        described = plan.values(number, Lot)
        is_whole_lot = plan.parsed.is_export or "limit_mpa" in row
        pools_rows = not is_whole_lot and ("code" in described or lists_tests)
        alike = namesakes[material.grade, str(source), name_key(described.get("code", ""))]
        heat = next((each for each in alike if pools_rows and each.takes(described)), None)
        if heat is None:
            heat = _Heat(material, source, described, pools_rows)
            heats.append(heat)
            if pools_rows:
                alike.append(heat)
        heat.described = described | heat.described
        heat.numbers.append(number)
        heat.results += results
    return heats


def _complete(plan: Plan, catalogue: Catalogue, number: int) -> None:
    row = plan.rows[number]
    if "material" not in row:
        row["material"] = plan.destination.name or plan.title
        plan.warn(_("Rows that name no material were put under “%s”.") % row["material"])
    if "limit_mpa" not in row:
        for model in (Batch, Geometry):
            catalogue.keep_as_notes(number, model, _("The row has no endurance limit."))


def _lot(plan: Plan, catalogue: Catalogue, heat: _Heat) -> Lot:
    first = heat.numbers[0]
    if len(heat.numbers) > 1:
        _leave_differences_to_the_results(plan, heat)
    values = properties.undisputed_values(heat.results)
    new = Lot(material=heat.material, source=heat.source, **heat.described, **values)
    plan.keep_synthetic(new, first)
    plan.check(new, first)
    lots = catalogue.lots[heat.material.grade]
    namesakes = [each for each in lots if (each.code, each.source) == (new.code, heat.source)]
    known = _stored_heat(plan, heat, new, lots) if heat.pools_rows else None
    if known is None and not (heat.pools_rows and properties.beyond_values(heat.results, values)):
        given = heat.described | values
        known = next((each for each in namesakes if _is_the_same(plan, each, new, given)), None)
    if known:
        _add_to(plan, heat, plan.use(known), values)
        return known
    if any(each.condition == new.condition for each in namesakes):
        message = _("Row %(row)d adds a second lot %(lot)s, because its values differ.")
        plan.warn(message % {"row": first, "lot": new})
    lots.append(plan.add(new, first))
    properties.add_results(plan, new, properties.beyond_values(heat.results, values), heat.source)
    return new


def _leave_differences_to_the_results(plan: Plan, heat: _Heat) -> None:
    """The lot keeps an orientation or a note only if all of its rows have it."""
    rows = {number: plan.rows[number] for number in heat.numbers}
    if len({row.get("orientation") for row in rows.values()}) > 1:
        heat.described.pop("orientation")
    if len({row.get("notes") for row in rows.values()}) > 1:
        for number, result in heat.results:
            result.notes = rows[number].get("notes", "")
        with_results = {number for number, _result in heat.results}
        others = (row.get("notes") for number, row in rows.items() if number not in with_results)
        heat.described["notes"] = "\n".join(filter(None, others))
    message = _("The rows %(rows)s are of one heat of %(material)s, so they make one lot.")
    plan.warn(message % {"rows": listed(heat.numbers), "material": heat.material})


def _stored_heat(plan: Plan, heat: _Heat, new: Lot, lots: list[Lot]) -> Lot | None:
    """The stored lot that these results belong to, whatever values it has.

    One without a name is known only by results that the table repeats.
    """
    described = heat.described.keys() - {"code", "orientation", "notes"}
    found = [
        lot
        for lot in lots
        if lot.pk
        and name_key(lot.code) == name_key(new.code)
        and heat.source in (lot.source, None)
        and (not new.orientation or lot.orientation in ("", new.orientation))
        and says_the_same(lot, new, described)
    ]
    if not new.code:
        count = len(heat.results)
        found = [
            lot for lot in found if len(properties.not_yet_stored(plan, lot, heat.results)) < count
        ]
    if len(found) > 1:
        values = properties.undisputed_values(heat.results)
        found = [lot for lot in found if values and says_the_same(lot, new, values)] or found
    if len(found) > 1:
        message = _("Several %(kind)s fit: %(names)s. Give each a name of its own.")
        names = listed(lot.with_details for lot in found)
        kind = Lot._meta.verbose_name_plural
        plan.refuse(message % {"kind": kind, "names": names}, heat.numbers[0], "code")
    return found[0] if found else None


def _add_to(plan: Plan, heat: _Heat, lot: Lot, values: Row) -> None:
    """The lot stays as it is. A row that contradicts none of its values adds only the others."""
    stored = {name: getattr(lot, name) for name in values}
    results = heat.results
    if all(stored[name] in (None, value) for name, value in values.items()):
        results = properties.beyond_values(results, stored)
    new = properties.not_yet_stored(plan, lot, results)
    if heat.described.get("notes", "") not in lot.notes:
        for _number, result in new:
            result.notes = result.notes or heat.described["notes"]
    properties.add_results(plan, lot, new, heat.source or lot.source)
    names = {"row": heat.numbers[0], "lot": lot, "count": len(new)}
    if new:
        plan.warn(_("The stored lot %(lot)s keeps its values. Its new results: %(count)d.") % names)
    elif "limit_mpa" not in plan.rows[heat.numbers[0]]:
        plan.warn(_("Row %(row)d adds nothing: the lot %(lot)s is there already.") % names)


def _is_the_same(plan: Plan, known: Lot, new: Lot, given: Row) -> bool:
    if plan.parsed.is_export and not new.code and not is_as_exported(plan, known, new):
        return False
    if known.pk is None and (known.condition, known.notes) != (new.condition, new.notes):
        return False
    return says_the_same(known, new, given)


def _add_batch(
    plan: Plan, catalogue: Catalogue, number: int, lot: Lot, taken: set[tuple[str, str]]
) -> None:
    source = catalogue.sources.of(number)
    chosen = plan.destination
    code = " ".join(filter(None, [lot.material.grade, lot.code or lot.condition]))[:90]
    names = chain([code], (f"{code} ({n})" for n in count(2)))
    code = next(name for name in names if (source.code, name) not in taken)
    taken.add((source.code, code))
    geometry = catalogue.geometry(number, source) or plan.chosen(Geometry)
    treatment = catalogue.treatment(number, source) or plan.chosen(Treatment)
    usual = {
        "loading": chosen.loading,
        "stress_ratio": chosen.stress_ratio,
        "base_cycles": plan.base_cycles,
    }
    values = usual | plan.values(number, Batch)
    batch = Batch(
        code=code, source=source, lot=lot, geometry=geometry, treatment=treatment, **values
    )
    if not batch.loading:
        plan.warn(_("The loading of the limits is not stated. Choose it if you know it."))
    plan.salvaged(batch)
    if _is_stored(batch) and not chosen.again:
        message = _("Row %(row)d adds nothing: the lot %(lot)s has this limit already.")
        plan.warn(message % {"row": number, "lot": lot})
    else:
        plan.add(batch, number, plan.keys(Batch))


def _is_stored(batch: Batch) -> bool:
    """Whether an earlier import of the table has given the lot this very limit."""
    links = [batch.source, batch.lot, batch.geometry, batch.treatment]
    if any(link is not None and link.pk is None for link in links):
        return False
    names = ("source", "lot", "geometry", "treatment", "reported_limit_mpa", "loading")
    alike = {name: getattr(batch, name) for name in (*names, "temperature_c", "environment")}
    if batch.stress_ratio is not None:
        alike["stress_ratio"] = batch.stress_ratio
    return Batch.objects.filter(**alike).exists()
