"""Depth profiles of a treated surface other than its stress."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError, finite_array
from testdata.engineering.profile import checked_depths
from testdata.engineering.residual.features import Feature, depth_of_fall
from testdata.models.fields import optional
from testdata.models.measurement import StressMeasurement
from testdata.models.specs import Section, StrOrPromise, describe
from testdata.models.surface import SurfaceRecord


@dataclass(frozen=True)
class Scale:
    """The numbers of one kind of depth profile."""

    title: StrOrPromise
    """Its name with its unit, as an axis or a column has it."""
    low: float
    high: float


class DepthProfile(SurfaceRecord):
    """Hardness, the width of the X-ray peak, or retained austenite, against depth."""

    class Kind(models.TextChoices):
        HARDNESS = "hardness", _("hardness")
        PEAK_WIDTH = "peak-width", _("X-ray peak width")
        AUSTENITE = "austenite", _("retained austenite")

    SCALES: dict[str, Scale] = {
        Kind.HARDNESS: Scale(_("Hardness, HV"), 10, 4000),
        Kind.PEAK_WIDTH: Scale(_("Peak width FWHM, °"), 0.01, 30),
        Kind.AUSTENITE: Scale(_("Retained austenite, %"), 0, 100),
    }

    kind = models.CharField(_("quantity"), max_length=20, choices=Kind)
    describe(kind, omit={"import": "The header of the column of values says what they are."})
    profile = models.JSONField(
        _("profile"), help_text=_("Lists of depth_mm, value and, optionally, uncertainty.")
    )
    describe(
        profile,
        omit={
            "filter": "It is a table of points, not one value.",
            "page": "It is drawn as a chart.",
        },
    )
    limit_hardness_hv = optional(
        _("limit hardness, HV"),
        10,
        4000,
        help_text=_(
            "The case ends where the hardness falls to it. Usual limits are 550 HV after "
            "carburising, the core's hardness plus 50 HV after nitriding, and four fifths of the "
            "required surface hardness after induction hardening."
        ),
    )
    describe(limit_hardness_hv, header=_("Limit hardness"))

    DETAILS = Section(_("Details"), folded=True)
    place = models.CharField(_("place"), max_length=10, choices=StressMeasurement.Place, blank=True)
    describe(place, key="measurement_place", header=_("Measurement place"))
    operator = models.CharField(_("operator"), max_length=100, blank=True)
    describe(operator, key="measured_by", header=_("Measured by"))
    measured_on = models.DateField(_("date"), null=True, blank=True)
    describe(measured_on, header=_("Measured on"))

    class Meta:
        verbose_name = _("depth profile")
        verbose_name_plural = _("depth profiles")
        default_related_name = "depth_profiles"
        ordering = ["pk"]

    def __str__(self) -> str:
        quantity = self.get_kind_display()
        if quantity.casefold() in self.label.casefold():
            return self.label
        return f"{self.label or self.specimen or self.batch}, {quantity}"

    @property
    def scale(self) -> Scale:
        return self.SCALES[self.kind]

    def case_depth(self, limit_hv: float) -> Feature | None:
        """Where a hardness traverse falls to the limit. None if it is nowhere harder than that."""
        points = {name: np.array(column) for name, column in self.profile.items()}
        uncertainty = points.get("uncertainty")
        return depth_of_fall(points["depth_mm"], points["value"], limit_hv, uncertainty)

    def check_rules(self) -> None:
        super().check_rules()
        if self.limit_hardness_hv is not None and self.kind != self.Kind.HARDNESS:
            message = gettext("Only a hardness traverse has a limit hardness. Clear it.")
            raise InputError("limit_hardness_hv", message)
        if self.kind in self.SCALES:  # Otherwise that field reports its own error.
            self.profile = checked_points(self.profile, self.scale)


def checked_points(points: Any, scale: Scale) -> dict[str, list[float]]:
    """The lists that a depth profile stores, from untrusted ones."""
    if not isinstance(points, dict) or set(points) - {"uncertainty"} != {"depth_mm", "value"}:
        raise InputError("profile", gettext("Give the lists depth_mm and value."))
    depth = checked_depths("profile", points["depth_mm"])
    values = finite_array("profile", points["value"])
    if len(values) != len(depth):
        raise InputError("profile", gettext("Give one value for every depth."))
    outside = values[(values < scale.low) | (values > scale.high)]
    if outside.size:
        message = gettext(
            "%(title)s: %(value)g is not between %(low)g and %(high)g. Check the unit."
        )
        raise InputError("profile", message % {**vars(scale), "value": outside[0]})
    checked = {"depth_mm": depth.tolist(), "value": values.tolist()}
    if points.get("uncertainty") is not None:
        spread = finite_array("profile", points["uncertainty"])
        if len(spread) != len(depth) or (spread < 0).any():
            raise InputError("profile", gettext("Give every point an uncertainty of zero or more."))
        checked["uncertainty"] = spread.tolist()
    return checked
