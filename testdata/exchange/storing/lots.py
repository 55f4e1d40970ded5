"""A table of lots to materials and their lots."""

from django.utils.translation import gettext as _

from testdata.exchange.storing.catalogue import LOT_KEYS, Catalogue
from testdata.exchange.storing.plan import Plan, values_of
from testdata.models import Lot


def plan_lots(plan: Plan) -> None:
    """A row adds a lot, unless a stored one already says all that the row does."""
    catalogue = Catalogue(plan)
    for number, row in plan.rows.items():
        source = catalogue.sources.named(number, "source") or catalogue.sources.chosen
        material, values = catalogue.material(number), values_of(row, LOT_KEYS)
        lot = Lot(material=material, source=source, **values)
        plan.keep_synthetic(lot, number)
        lots = catalogue.lots[material.grade]
        namesakes = [each for each in lots if (each.source, each.code) == (source, lot.code)]
        names = {"row": number, "lot": lot}
        for each in namesakes:
            compared = values if each.pk else LOT_KEYS
            if all(getattr(each, name) == getattr(lot, name) for name in compared):
                plan.use(each)
                plan.warn(_("Row %(row)d adds nothing: the lot %(lot)s is there already.") % names)
                break
        else:
            if any(each.condition == lot.condition for each in namesakes):
                message = _("Row %(row)d adds a second lot %(lot)s, because its values differ.")
                plan.warn(message % names)
            lots.append(plan.add(lot, number))
