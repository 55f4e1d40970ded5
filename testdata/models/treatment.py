"""Surface treatments: ordered steps, each a process with its own parameters."""

from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.residual.shot import nominal_shot_mm
from testdata.models.base import Record, RecordQuerySet
from testdata.models.bundled_names import bundled_names_with, local_name
from testdata.models.fields import optional
from testdata.models.process import PARAMETERS, TRAITS, Family, Layer, Process, Traits, processes_of
from testdata.models.search import labelled
from testdata.models.source import optional_source
from testdata.models.specs import FieldSpec, describe, fields_of

if TYPE_CHECKING:
    from testdata.models.batch import Batch

PROCESS_PARAMETERS = {process: traits.parameters for process, traits in TRAITS.items()}


class Treatment(Record):
    name = models.CharField(_("name"), max_length=200)
    source = optional_source("treatments")

    omit = {"import": "A table only names a treatment. Its details are entered on its page."}

    class Meta:
        verbose_name = _("treatment")
        verbose_name_plural = _("treatments")
        ordering = ["name", "pk"]
        indexes = [models.Index(fields=["name"], name="sort_treatment")]

    def __str__(self) -> str:
        return local_name(self.name)

    @classmethod
    def matching(cls, word: str) -> Q:
        """Also by the processes of its steps, and by their families."""
        named = labelled(word, dict(Process.choices + Family.choices))
        steps = TreatmentStep.objects.filter(process__in=processes_of(named)).values("treatment")
        return super().matching(word) | Q(name__in=bundled_names_with(word)) | Q(pk__in=steps)

    @property
    def deciding_traits(self) -> Traits:
        """Those of the last step that does more than finish the surface, if there is one.

        A treatment without steps may be anything.
        """
        steps = [TRAITS[step.process] for step in self.steps.all()] or [TRAITS[Process.OTHER]]
        return next((step for step in reversed(steps) if step.effect != "finishes"), steps[-1])

    @property
    def hardens(self) -> bool:
        """Whether it may leave a hardened layer. If not, its batch can be a reference."""
        return self.deciding_traits.effect == "hardens"

    @property
    def layer(self) -> Layer | None:
        return self.deciding_traits.layer

    def batches(self) -> "RecordQuerySet[Batch]":
        return self.batches_where(Q(treatment=self.pk or 0))


class TreatmentStep(Record):
    treatment = models.ForeignKey(
        Treatment, models.PROTECT, related_name="steps", verbose_name=_("treatment")
    )
    position = models.PositiveSmallIntegerField(_("step number"), default=1)
    describe(position, omit={"form": "The treatment's form numbers its steps in order."})
    process = models.CharField(_("process"), max_length=30, choices=Process)

    shot_designation = models.CharField(
        _("shot"), max_length=50, blank=True, help_text=_("Its designation, such as S230 or CW28.")
    )
    shot_min_mm = optional(_("smallest shot, mm"), 0.005, 20)
    shot_max_mm = optional(_("largest shot, mm"), 0.005, 20)
    pressure_mpa = optional(
        _("pressure, MPa"),
        0.001,
        1000,
        help_text=_("Of the air, or of the fluid in a rolling tool. 10 bar are 1 MPa."),
    )
    duration_min = optional(_("duration, min"), 0.001, 100_000)
    almen_mm = optional(
        _("Almen intensity, mm"), 0.01, 3, help_text=_("As specified: a value, or a range's start.")
    )
    describe(almen_mm, hints={"filler": "A"})  # Earlier workbooks give its unit as “mm A”.
    almen_max_mm = optional(_("end of the Almen range, mm"), 0.01, 3)
    describe(
        almen_max_mm,
        omit={
            "form": "The range is typed into one field.",
            "page": "The range is shown on one line.",
            "report": "The range is shown on one line.",
        },
    )
    almen_strip = models.CharField(
        _("Almen strip"),
        max_length=1,
        choices={strip: strip for strip in "NAC"},
        blank=True,
        help_text=_("If empty, strip A."),
    )
    almen_achieved_mm = optional(
        _("achieved Almen intensity, mm"), 0.01, 3, help_text=_("Measured on the same strip.")
    )
    coverage_pct = optional(_("coverage, %"), 1, 5000)
    force_kn = optional(_("force, kN"), 0.001, 2000)
    tool_radius_mm = optional(_("tool profile radius, mm"), 0.05, 500)
    feed_mm_rev = optional(_("feed, mm/rev"), 0, 50)
    speed_rpm = optional(_("speed, rev/min"), 0.1, 50_000)
    passes = models.PositiveSmallIntegerField(_("passes"), null=True, blank=True)
    roller_diameter_mm = optional(_("roller diameter, mm"), 1, 2000)
    rollers = models.PositiveSmallIntegerField(_("rollers"), null=True, blank=True)
    temperature_c = optional(_("temperature, °C"), -273, 2000)
    medium = models.CharField(_("medium"), max_length=100, blank=True)
    contour_filled = models.BooleanField(_("contour filled"), null=True, blank=True)
    power_density_gw_cm2 = optional(_("power density, GW/cm²"), 0.01, 1000)
    spot_mm = optional(_("spot size, mm"), 0.005, 50)
    frequency_khz = optional(_("frequency, kHz"), 0.01, 10_000)
    vibration_um = optional(_("vibration amplitude, µm"), 0.1, 1000)
    case_depth_mm = optional(_("case depth, mm"), 0.001, 100)
    removed_mm = optional(_("layer removed, mm"), 0, 50)

    part_of = "treatment"
    omit = Treatment.omit

    class Meta:
        verbose_name = _("treatment step")
        verbose_name_plural = _("treatment steps")
        ordering = ["treatment_id", "position"]
        constraints = [
            models.UniqueConstraint(
                fields=["treatment", "position"],
                name="step_position_unique",
                violation_error_message=_("The treatment already has a step with this number."),
            ),
            models.CheckConstraint(
                condition=Q(shot_min_mm__lte=F("shot_max_mm")), name="step_shot_sizes_in_order"
            ),
            models.CheckConstraint(
                condition=Q(almen_mm__lte=F("almen_max_mm")), name="step_almen_range_in_order"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.position}. {self.get_process_display()}"

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that are given."""
        values = {name: getattr(self, name) for name in PARAMETERS}
        return {name: value for name, value in values.items() if value not in (None, "")}

    @property
    def largest_shot_mm(self) -> float | None:
        """As it is given, or else the size that the shot's designation names."""
        return self.shot_max_mm or self.shot_min_mm or nominal_shot_mm(self.shot_designation)

    @property
    def misses_its_intensity(self) -> bool:
        """Whether the achieved Almen intensity lies outside the specified range."""
        if not (self.almen_mm and self.almen_max_mm and self.almen_achieved_mm):
            return False
        return not self.almen_mm <= self.almen_achieved_mm <= self.almen_max_mm

    @classmethod
    def settings(cls) -> list[FieldSpec]:
        """The fields that are listed under the step's heading, which has its number and process."""
        in_heading = ("treatment", "position", "process")
        return [spec for spec in fields_of(cls) if spec.name not in in_heading]

    @property
    def is_synthetic(self) -> bool:
        return self.treatment.is_synthetic

    def batches(self) -> "RecordQuerySet[Batch]":
        return self.treatment.batches()

    def check_rules(self) -> None:
        for name in self.parameters:
            if name not in PROCESS_PARAMETERS.get(self.process, PARAMETERS):
                raise InputError(name, gettext("This process has no such setting. Leave it empty."))
        if self.shot_min_mm and self.shot_max_mm and self.shot_min_mm > self.shot_max_mm:
            raise InputError("shot_min_mm", gettext("It exceeds the largest shot. Swap the two."))
        if self.almen_max_mm and not (self.almen_mm and self.almen_mm <= self.almen_max_mm):
            message = gettext("An Almen range runs from its lower end to its upper. Give both.")
            raise InputError("almen_mm", message)
