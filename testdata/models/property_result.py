"""The evidence for a lot's properties: one result of a test, a certificate or a paper each."""

import builtins
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.i18n import decimals
from testdata.engineering.properties.stated import SIGNS, Bound, Stated
from testdata.models.base import Record, RecordQuerySet
from testdata.models.fields import Quantity, optional
from testdata.models.material import Lot, lot_properties
from testdata.models.source import optional_source
from testdata.models.specs import Section

if TYPE_CHECKING:
    from testdata.models.batch import Batch


class PropertyResult(Record):
    """It never changes its lot. A curator adopts a value for the lot from the results."""

    class Origin(models.TextChoices):
        """From the best evidence to the weakest."""

        TEST = "test", pgettext_lazy("origin", "our own test")
        CERTIFICATE = "certificate", pgettext_lazy("origin", "certificate")
        PAPER = "paper", pgettext_lazy("origin", "paper")
        ESTIMATE = "estimate", pgettext_lazy("origin", "estimate")

    lot = models.ForeignKey(Lot, models.PROTECT, related_name="results", verbose_name=_("lot"))
    property = models.CharField(
        _("property"),
        max_length=40,
        choices={name: spec.label for name, spec in lot_properties().items()},
    )
    value = Quantity(_("value"), -1e7, 1e7, help_text=_("In the property's unit."))
    bound = models.CharField(
        _("the true value is"),
        max_length=10,
        choices={Bound.AT_LEAST.value: _("at least this"), Bound.BELOW.value: _("below this")},
        blank=True,
        help_text=_("Only if the value is a bound."),
    )
    spread = optional(_("stated scatter ±"), 0, 1e7)
    temperature_c = optional(
        _("temperature, °C"), -273.15, 2000, help_text=_("If empty, room temperature.")
    )
    orientation = models.CharField(
        _("orientation"), max_length=20, choices=Lot.Orientation, blank=True
    )
    origin = models.CharField(_("origin"), max_length=20, choices=Origin)

    DETAILS = Section(_("Details"), folded=True)
    label = models.CharField(_("specimen or certificate number"), max_length=100, blank=True)
    source = optional_source("property_results", help_text=_("Only if it is not the lot's source."))
    exclusion_reason = models.CharField(
        _("reason for exclusion"),
        max_length=500,
        blank=True,
        help_text=_("A result with a reason stays on the lot's page, and counts for nothing."),
    )

    part_of = "lot"
    search_through = ("lot",)
    frozen_by_sign_off = False
    result_fields = ()
    omit = {
        "import": "A table of lots gives the results in a column for each property.",
        "report": "A report states the lot's values, and any result that it uses in their place.",
    }

    class Meta:
        verbose_name = _("property result")
        verbose_name_plural = _("property results")
        ordering = ["pk"]

    def __str__(self) -> str:
        spec = lot_properties().get(self.property)
        if spec is None or self.value is None:
            return str(self._meta.verbose_name)
        return f"{spec.title}: {self.text} {spec.unit_label}".strip()

    @builtins.property
    def stated(self) -> Stated:
        return Stated(self.value, Bound(self.bound), self.spread)

    @builtins.property
    def text(self) -> str:
        """Such as “912”, “1065 ± 9” or “≥ 11”."""
        text = f"{SIGNS[Bound(self.bound)]} {self.value:.12g}".strip()
        if self.spread is not None:
            text += f" ± {self.spread:.12g}"
        return decimals(text)

    @builtins.property
    def is_synthetic(self) -> bool:
        return super().is_synthetic or self.lot.is_synthetic

    def batches(self) -> "RecordQuerySet[Batch]":
        return self.batches_where(Q(lot=self.lot_id or 0))

    def check_rules(self) -> None:
        if self.bound and self.spread is not None:
            raise InputError("spread", gettext("A bound has no scatter. Clear one of the two."))
        if self.source and self.source.is_synthetic and not self.lot.is_synthetic:
            raise InputError("source", gettext("A real lot cannot rest on a synthetic result."))
        spec = lot_properties().get(self.property)
        if spec and self.value is not None:
            field: Any = spec.field
            try:
                field.validate(self.value, None)
            except ValidationError as error:
                raise InputError("value", error.messages[0]) from error
