"""A table of lots to materials and their lots. A row's endurance limit becomes a batch."""

from itertools import chain, count

from django.utils.translation import gettext as _

from testdata.exchange.storing.catalogue import Catalogue, is_as_exported, says_the_same
from testdata.exchange.storing.plan import Plan, Row
from testdata.models import Batch, Geometry, Lot, Treatment


def plan_lots(plan: Plan) -> None:
    """A row adds a lot, unless a stored one already says all that the row does."""
    catalogue = Catalogue(plan)
    taken = set(Batch.objects.values_list("source__code", "code"))
    for number, row in plan.rows.items():
        if "material" not in row:
            row["material"] = plan.destination.name or plan.title
            plan.warn(_("Rows that name no material were put under “%s”.") % row["material"])
        if "limit_mpa" not in row:
            for model in (Batch, Geometry):
                catalogue.keep_as_notes(number, model, _("The row has no endurance limit."))
        lot = _lot(plan, catalogue, number)
        if "limit_mpa" in row:
            _add_batch(plan, catalogue, number, lot, taken)


def _lot(plan: Plan, catalogue: Catalogue, number: int) -> Lot:
    source = catalogue.sources.named(number, "source") or catalogue.sources.chosen
    material = catalogue.material(number)
    values = plan.values(number, Lot)
    lot = Lot(material=material, source=source, **values)
    plan.keep_synthetic(lot, number)
    plan.check(lot, number)
    lots = catalogue.lots[material.grade]
    namesakes = [each for each in lots if (each.code, each.source) == (lot.code, source)]
    names = {"row": number, "lot": lot}
    for each in namesakes:
        if _is_the_same(plan, each, lot, values):
            if "limit_mpa" not in plan.rows[number]:
                plan.warn(_("Row %(row)d adds nothing: the lot %(lot)s is there already.") % names)
            return plan.use(each)
    if any(each.condition == lot.condition for each in namesakes):
        plan.warn(_("Row %(row)d adds a second lot %(lot)s, because its values differ.") % names)
    lots.append(plan.add(lot, number))
    return lot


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
