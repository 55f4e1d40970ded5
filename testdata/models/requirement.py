"""What a project's customer requires of a result."""

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.i18n import decimals
from testdata.models import access
from testdata.models.base import Record
from testdata.models.batch import Batch
from testdata.models.elements import element_specs
from testdata.models.fields import optional
from testdata.models.material import Lot
from testdata.models.source import Source
from testdata.models.specs import FieldSpec, Section, fields_of, heading


class Requirement(Record):
    """A bound on one result of a batch or a lot. Whether it is met is computed, never stored."""

    class Kind(models.TextChoices):
        LIMIT = "limit", _("endurance limit (amplitude), MPa")
        GAIN = "gain", _("gain Δσ, MPa")
        SURVIVAL = "survival", _("amplitude that a share of the specimens survives, MPa")
        LIFE = "life", _("life at a stress, cycles")
        SURFACE_STRESS = "surface-stress", _("residual stress at the surface, MPa")
        LAYER_DEPTH = "layer-depth", _("depth of the compressed layer, mm")
        CASE_DEPTH = "case-depth", _("case depth by hardness, mm")
        PROPERTY = "property", _("a property of a lot")

    APPLIES = {
        "survival_pct": (Kind.SURVIVAL, Kind.LIFE),
        "stress_mpa": (Kind.LIFE,),
        "lot": (Kind.PROPERTY,),
        "lot_property": (Kind.PROPERTY,),
        "batch": (
            *(Kind.LIMIT, Kind.GAIN, Kind.SURVIVAL, Kind.LIFE),
            *(Kind.SURFACE_STRESS, Kind.LAYER_DEPTH, Kind.CASE_DEPTH),
        ),
    }
    """The fields that only some kinds have."""

    source = models.ForeignKey(
        Source, models.PROTECT, related_name="requirements", verbose_name=_("project")
    )
    kind = models.CharField(pgettext_lazy("requirement", "result"), max_length=20, choices=Kind)
    batch = models.ForeignKey(
        Batch,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="requirements",
        verbose_name=_("batch"),
        help_text=_("The batch that is to show it. It can be chosen later."),
    )
    lot = models.ForeignKey(
        Lot,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="requirements",
        verbose_name=_("lot"),
    )
    lot_property = models.CharField(
        pgettext_lazy("of a lot", "property"), max_length=60, blank=True
    )
    stress_mpa = optional(_("stress amplitude, MPa"), 0.01, 10_000)
    survival_pct = optional(
        _("share that must survive, %"), 50, 99.999, help_text=_("50 stands for the median.")
    )
    at_least = optional(_("at least"), -1e12, 1e12)
    at_most = optional(
        _("at most"),
        -1e12,
        1e12,
        help_text=_("Give one bound or both. Compression is negative."),
    )

    UNCERTAINTY = Section(_("Uncertainty"), folded=True)
    uncertainty_pct = optional(
        _("uncertainty to allow for, %"),
        0,
        100,
        help_text=_("It serves only where the records give no uncertainty of their own."),
    )

    least_roles = access.CURATED
    part_of = "source"
    frozen_by_sign_off = False
    result_fields = ()
    omit = {
        "import": "It is a term of the order, which a curator enters.",
        "report": "A project's report states it as one sentence, with its verdict.",
    }

    class Meta:
        verbose_name = _("requirement")
        verbose_name_plural = _("requirements")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.quantity}: {self.bounds}"

    @staticmethod
    def lot_properties() -> dict[str, FieldSpec]:
        """The numbers of a lot that can be required, by their names."""
        specs = [*fields_of(Lot), *element_specs()]
        return {spec.name: spec for spec in specs if spec.is_number}

    @property
    def quantity(self) -> str:
        """The result that is bounded, with its unit."""
        words = {"share": _written(self.survival_pct), "stress": _written(self.stress_mpa)}
        if self.kind == self.Kind.SURVIVAL:
            return gettext("Amplitude that %(share)s %% survive, MPa") % words
        if self.kind == self.Kind.LIFE and self.survival_pct == 50:
            return gettext("Median life at an amplitude of %(stress)s MPa, cycles") % words
        if self.kind == self.Kind.LIFE:
            text = gettext("Life that %(share)s %% reach at an amplitude of %(stress)s MPa, cycles")
            return text % words
        if self.kind == self.Kind.PROPERTY:
            spec = self.lot_properties().get(self.lot_property)
            return heading(spec.field) if spec else self.lot_property
        return capfirst(self.get_kind_display())

    @property
    def bounds(self) -> str:
        least, most = _written(self.at_least), _written(self.at_most)
        if self.at_most is None:
            parts = ["≥", least]
        elif self.at_least is None:
            parts = ["≤", most]
        else:
            parts = [least, "…", most]
        return "\N{NO-BREAK SPACE}".join(parts)

    def search_words(self) -> list[str]:
        return [self.notes]

    def check_rules(self) -> None:
        if self.source.kind == Source.Kind.PUBLISHED:
            raise InputError("source", gettext("Only a project has requirements."))
        self._check_bounds()
        for name, kinds in self.APPLIES.items():
            if getattr(self, name) not in (None, "") and self.kind not in kinds:
                message = gettext("This kind of requirement does not have it. Clear it.")
                raise InputError(name, message)
        if self.batch and self.batch.source_id != self.source_id:
            raise InputError("batch", gettext("Choose a batch of this project."))
        if self.kind in self.APPLIES["survival_pct"] and self.survival_pct is None:
            message = gettext("Say which share must survive. 50 stands for the median.")
            raise InputError("survival_pct", message)
        if self.kind == self.Kind.LIFE and self.stress_mpa is None:
            raise InputError("stress_mpa", gettext("Give the stress at which the life must hold."))
        if self.kind == self.Kind.PROPERTY and self.lot_property not in self.lot_properties():
            raise InputError("lot_property", gettext("Choose one of a lot's properties."))

    def _check_bounds(self) -> None:
        if self.at_least is None and self.at_most is None:
            raise InputError("at_least", gettext("Give a lower bound, an upper one, or both."))
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise InputError(
                "at_most", gettext("The lower bound exceeds the upper one. Swap them.")
            )
        may_be_negative = (self.Kind.GAIN, self.Kind.SURFACE_STRESS, self.Kind.PROPERTY)
        for name in ("at_least", "at_most"):
            bound = getattr(self, name)
            if self.kind not in may_be_negative and bound is not None and bound <= 0:
                raise InputError(name, gettext("This result is always above zero."))
        # “At least 400 MPa of compression” typed as 400 would be met by any tension above that.
        if self.kind == self.Kind.SURFACE_STRESS and (self.at_least or 0) > 0:
            message = gettext(
                "Compression is negative. For at least 400 MPa of it, enter −400 under “at most”."
            )
            raise InputError("at_least", message)


def _written(value: float | None) -> str:
    """As it was typed, in the reader's language. Only a long number is grouped."""
    if value is None:
        return "?"
    grouping = "," if abs(value) >= 10_000 else ""
    text = f"{value:{grouping}.15g}".replace(",", "\N{NO-BREAK SPACE}").replace("-", "−")
    return decimals(text)
