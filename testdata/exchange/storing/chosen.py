"""The lot, geometry and treatment that the user chose, against those that a row describes.

A row gets the chosen record unless it contradicts it. The user is told where it does.
"""

import math
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import SIZES
from testdata.exchange.storing.plan import Plan
from testdata.models import Batch, Geometry, Lot, Record, Treatment
from testdata.models.grades import same_grade
from testdata.models.names import name_key
from testdata.models.specs import FieldSpec, fields_of


def lot_fits(chosen: Lot, grade: str, described: Lot) -> bool:
    """Whether a row that names this grade, and says this of its lot, may mean the chosen one."""
    if not any(same_grade(grade, name) for name in chosen.material.names):
        return False
    if described.code and not _is_equal(described.code, chosen.code):
        return False
    return not any(_contradicts(spec, chosen, described) for spec in _plain_fields(Lot))


def geometry_fits(chosen: Geometry, described: Geometry) -> bool:
    """The sizes that follow from the chosen one's count as its own."""
    whole = Geometry(name=chosen.name, stated_kt=chosen.stated_kt, notch=chosen.notch)
    try:
        for name in SIZES:
            setattr(whole, name, getattr(chosen.shape, name))
    except (InputError, ValidationError):
        return False
    return not any(_contradicts(spec, whole, described) for spec in _plain_fields(Geometry))


def lacking_in(chosen: Record, described: Record) -> list[FieldSpec]:
    """The fields that the row fills and the chosen record does not."""
    return [
        spec
        for spec in fields_of(type(chosen))
        if not spec.field.is_relation and _has(spec, described) and not _has(spec, chosen)
    ]


def check_choices_were_used(plan: Plan) -> None:
    """A batch on another lot has other strengths, so a lot that no batch gets is refused."""
    batches = [record for record in plan.records if isinstance(record, Batch)]
    for model in (Lot, Geometry, Treatment):
        name = str(model._meta.model_name)
        pk = getattr(plan.destination, name)
        others = [batch for batch in batches if getattr(batch, f"{name}_id") != pk]
        if pk is None or not others:
            continue
        chosen = model.objects.filter(pk=pk).first()
        if chosen is None:
            continue  # That has been reported.
        names = {"chosen": chosen, "own": getattr(others[0], name)}
        if model is Lot and len(others) == len(batches):
            message = _(
                "You chose the lot %(chosen)s, but the table describes another: %(own)s. Clear "
                "the choice, or ignore the columns that describe the lot."
            )
            plan.refuse(message % names)
        else:
            message = _(
                "You chose %(chosen)s, but rows that describe another, such as %(own)s, keep their "
                "own."
            )
            plan.warn(message % names)


def _plain_fields(model: type[Record]) -> list[FieldSpec]:
    return [s for s in fields_of(model) if not s.field.is_relation and s.name != "notes"]


def _has(spec: FieldSpec, record: Record) -> bool:
    return spec.value(record) not in (None, "")


def _contradicts(spec: FieldSpec, chosen: Record, described: Record) -> bool:
    if not (_has(spec, chosen) and _has(spec, described)):
        return False
    return not _is_equal(spec.value(chosen), spec.value(described))


def _is_equal(one: Any, other: Any) -> bool:
    if isinstance(one, str):
        return name_key(one) == name_key(str(other))
    return math.isclose(one, other)
