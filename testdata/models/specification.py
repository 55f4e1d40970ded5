"""What a standard requires of a material in one condition."""

import math
from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.composition import ELEMENTS
from testdata.engineering.properties.stated import Limits
from testdata.models import access
from testdata.models.base import Record
from testdata.models.material import Material, lot_properties
from testdata.models.specs import describe


class Specification(Record):
    """Its limits hold at room temperature. Those of the elements are in mass per cent."""

    material = models.ForeignKey(
        Material, models.PROTECT, related_name="specifications", verbose_name=_("material")
    )
    standard = models.CharField(_("standard"), max_length=100)
    condition = models.CharField(
        _("condition"),
        max_length=300,
        blank=True,
        help_text=_("It applies to the lots in this condition. If empty, to any lot."),
    )
    limits = models.JSONField(
        _("limits"),
        help_text=_("By a lot's field or an element's symbol: its min, its max or both."),
    )
    describe(
        limits,
        omit={
            "form": "The form has a field for each property, and one for the elements.",
            "page": "They are shown as a table.",
            "filter": "They are a table, not one value.",
            "export": "They are a table, not one value. The API gives them.",
        },
    )

    part_of = "material"
    search_through = ("material",)
    least_roles = access.CURATED
    stays_open = True
    frozen_by_sign_off = False
    result_fields = ()
    omit = {
        "import": "A curator enters a specification on its material's page.",
        "report": "No result is built on it.",
    }

    class Meta:
        verbose_name = _("specification")
        verbose_name_plural = _("specifications")
        ordering = ["material_id", "standard", "pk"]

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.standard, self.condition]))

    def requirements(self) -> dict[str, Limits]:
        """The properties in a lot's order, and then the elements in a certificate's."""
        return {
            name: Limits(self.limits[name].get("min"), self.limits[name].get("max"))
            for name in (*lot_properties(), *ELEMENTS)
            if name in self.limits
        }

    def check_rules(self) -> None:
        if not isinstance(self.limits, dict) or not self.limits:
            raise InputError("limits", gettext("Give at least one limit."))
        for name, ends in self.limits.items():
            _check_limit(name, ends)


def _check_limit(name: str, ends: Any) -> None:
    """The range of the lot's own field catches a limit in the wrong unit."""
    if name in ELEMENTS:
        label, low, high = name, 0.0, 100.0
    elif spec := lot_properties().get(name):
        label, low, high = str(spec.label), spec.field.low, spec.field.high
    else:
        message = gettext("“%s” is neither a property of a lot nor an element.")
        raise InputError("limits", message % name[:40])
    if not isinstance(ends, dict) or not ends or ends.keys() - {"min", "max"}:
        raise InputError("limits", gettext("%s needs a min, a max or both.") % label)
    for end in ends.values():
        if type(end) not in (int, float) or not low <= end <= high:
            message = gettext("The limits of %(name)s must lie between %(low)g and %(high)g.")
            raise InputError("limits", message % {"name": label, "low": low, "high": high})
    if ends.get("min", -math.inf) > ends.get("max", math.inf):
        raise InputError("limits", gettext("The limits of %s are the wrong way round.") % label)
