"""Residual-stress measurements."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.hardening.criterion import Extension
from testdata.engineering.profile import Profile
from testdata.engineering.residual.readings import Reduction, reading_kinds, reduce_readings, sizes
from testdata.engineering.residual.witness import require_one_kind
from testdata.models.fields import optional
from testdata.models.source import optional_source
from testdata.models.specs import Section, describe
from testdata.models.surface import SurfaceRecord
from testdata.models.writing import write_transaction

EXTENSIONS = {
    Extension.HOLD.value: _("hold the last stress"),
    Extension.ZERO.value: _("take the stress as zero"),
}
WITNESS_SIZES = (
    "witness_outer_diameter_mm",
    "witness_bore_mm",
    "witness_thickness_mm",
    "witness_treated_faces",
)


class StressMeasurement(SurfaceRecord):
    """Points, or raw readings, or only the values that a source reports."""

    class Method(models.TextChoices):
        RING_AND_STRIP = "ring-and-strip", _("ring and strip")
        X_RAY = "x-ray", _("X-ray diffraction")
        HOLE_DRILLING = "hole-drilling", _("hole drilling")
        CALCULATED = "calculated", _("calculated by the source")
        OTHER = "other", _("other")

    class Place(models.TextChoices):
        ROOT = "root", _("notch root")
        SMOOTH = "smooth", _("smooth surface")
        WITNESS = "witness", _("witness")

    class Component(models.TextChoices):
        AXIAL = "axial", _("axial")
        HOOP = "hoop", _("hoop")

    place = models.CharField(_("place"), max_length=10, choices=Place)
    describe(place, key="measurement_place", header=_("Measurement place"))
    component = models.CharField(
        _("component"), max_length=10, choices=Component, default=Component.AXIAL
    )
    describe(component, key="stress_component", header=_("Stress component"))
    method = models.CharField(_("method"), max_length=20, choices=Method, blank=True)
    describe(method, key="measurement_method", header=_("Measurement method"))
    witness_outer_diameter_mm = optional(_("witness outer diameter, mm"), 0.1, 5000)
    describe(witness_outer_diameter_mm, header=_("Witness outer diameter"))
    witness_bore_mm = optional(_("witness bore, mm"), 0, 5000)
    describe(witness_bore_mm, header=_("Witness bore"))
    witness_thickness_mm = optional(
        _("coupon thickness, mm"), 0.05, 1000, help_text=_("If the witness is flat.")
    )
    describe(witness_thickness_mm, header=_("Coupon thickness"))
    witness_treated_faces = models.PositiveSmallIntegerField(
        _("treated faces of the coupon"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(2)],
        help_text=_("1 or 2."),
    )

    profile = models.JSONField(
        _("profile"),
        null=True,
        blank=True,
        help_text=_("Lists of depth_mm, stress_mpa and, optionally, uncertainty_mpa."),
    )
    describe(
        profile,
        omit={
            "filter": "It is a table of points, not one value.",
            "page": "It is drawn as a chart.",
        },
    )
    readings = models.JSONField(_("raw readings"), null=True, blank=True)
    describe(
        readings,
        omit={
            "form": "Readings have a form of their own.",
            "page": "They are shown as a table, with the stresses that follow from them.",
            "filter": "They are a table, not one value.",
            "import": "Readings are imported as a table of their own kind.",
            "export": "Each kind of readings has other columns. The API gives them.",
            "report": "The report lists the points that are computed from them.",
        },
    )
    extension = models.CharField(
        _("below the last point"),
        max_length=10,
        choices=EXTENSIONS,
        blank=True,
        help_text=_("Only for a root profile that ends above the critical depth."),
    )
    describe(extension, key="below_last_point")

    REPORTED = Section(_("If the source reports no profile"), folded=True)
    reported_surface_stress_mpa = optional(_("reported surface stress, MPa"), -10_000, 10_000)
    describe(reported_surface_stress_mpa, header=_("Reported surface stress"))
    reported_average_stress_mpa = optional(_("reported average stress σ̄, MPa"), -10_000, 10_000)
    describe(reported_average_stress_mpa, header=_("Reported average stress"))

    USE = Section(_("Its use in the batch's results"), folded=True)
    preferred = models.BooleanField(
        _("preferred"),
        default=False,
        help_text=_("The batch's results use this one alone, and average no replicates."),
    )
    left_out_reason = models.CharField(
        _("left out because"),
        max_length=1000,
        blank=True,
        help_text=_("With a reason here, it stays on record but enters no result."),
    )
    describe(left_out_reason, header=_("Measurement left out because"))

    DETAILS = Section(_("Details"), folded=True)
    operator = models.CharField(_("operator"), max_length=100, blank=True)
    describe(operator, key="measured_by", header=_("Measured by"))
    measured_on = models.DateField(_("date"), null=True, blank=True)
    describe(measured_on, header=_("Measured on"))
    source = optional_source("measurements", help_text=_("Only if it is not the batch's source."))

    has_search_index = True

    class Meta:
        verbose_name = _("stress measurement")
        verbose_name_plural = _("stress measurements")
        default_related_name = "measurements"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["batch"], condition=Q(preferred=True), name="measurement_one_preferred"
            ),
            models.CheckConstraint(
                condition=Q(witness_bore_mm__lt=F("witness_outer_diameter_mm")),
                name="measurement_witness_has_a_wall",
            ),
            models.CheckConstraint(
                condition=Q(witness_outer_diameter_mm=None)
                | Q(witness_thickness_mm=None, witness_treated_faces=None),
                name="measurement_witness_is_round_or_flat",
            ),
            models.CheckConstraint(
                condition=Q(witness_treated_faces__in=(1, 2)), name="measurement_coupon_faces"
            ),
            models.CheckConstraint(
                condition=Q(profile__isnull=True) | Q(readings__isnull=True),
                name="measurement_points_or_readings",
            ),
        ]

    def __str__(self) -> str:
        """Its label, or else enough to tell it from the batch's other measurements."""
        if self.label:
            return self.label
        words = [self.get_place_display()]
        if batch := getattr(self, "batch", None):  # A calculator's typed profile has none.
            words.insert(0, str(batch))
        if self.specimen:
            words.append(gettext("specimen %s") % self.specimen)
        elif self.pk:
            words.append(gettext("no. %d") % self.pk)
        return ", ".join(words)

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Preferring one measurement ends the preference for any other."""
        with write_transaction(self):
            if self.preferred:
                rivals = StressMeasurement.objects.filter(batch=self.batch_id, preferred=True)
                for rival in rivals.exclude(pk=self.pk):
                    rival.preferred = False
                    rival.save()
            super().save(*args, **kwargs)

    def get_constraints(self) -> Any:
        return []  # `save` itself makes sure that only one measurement is preferred

    @property
    def has_points(self) -> bool:
        """Whether it gives a profile, and not only values that a source reports."""
        return self.profile is not None or self.readings is not None

    @classmethod
    def method_behind(cls, readings: Mapping[str, Any]) -> "StressMeasurement.Method":
        """The method of the readings' kind. If they name none, their columns show it."""
        kinds = reading_kinds()
        if readings.get("kind") in kinds:
            return cls.Method(kinds[readings["kind"]].method)
        for kind in kinds.values():
            if any(column.name in readings for column in kind.columns[1:]):
                return cls.Method(kind.method)
        return cls.Method.OTHER

    @property
    def witness_sizes(self) -> dict[str, Any]:
        """Those that are given, as `resolve_witness` takes them."""
        every = {name.removeprefix("witness_"): getattr(self, name) for name in WITNESS_SIZES}
        return {name: size for name, size in every.items() if size is not None}

    @property
    def body(self) -> sizes.Body:
        """What was measured: the witness, or else the batch's own part, with the lot's modulus."""
        batch = getattr(self, "batch", None)  # A form's preview may have none yet.
        modulus = None
        if batch and batch.lot:
            modulus = batch.lot.modulus_mpa
        if self.place == self.Place.WITNESS:
            return sizes.Body(
                self.witness_outer_diameter_mm,
                self.witness_bore_mm,
                self.witness_thickness_mm,
                modulus,
            )
        if not (self.place and batch and batch.geometry):
            return sizes.Body(youngs_modulus_mpa=modulus)
        shape = batch.geometry.shape
        part = sizes.Body(shape.outer_diameter_mm, shape.bore_mm, shape.thickness_mm, modulus)
        if self.place == self.Place.ROOT and shape.section_diameter_mm:
            at_root, beside = shape.section_diameter_mm, shape.outer_diameter_mm
            return replace(part, outer_diameter_mm=at_root, beside_notch_mm=beside)
        return part

    def known_witness_sizes(self) -> dict[str, Any]:
        """`witness_sizes`, with those that only the raw readings state."""
        own = self.witness_sizes
        if self.readings is None:
            return own
        read = sizes.body_behind(self.readings)
        if read.thickness_mm and "outer_diameter_mm" not in own:
            return {"thickness_mm": read.thickness_mm} | own
        if own.keys() & {"thickness_mm", "treated_faces"}:
            return own
        diameters = {"outer_diameter_mm": read.outer_diameter_mm, "bore_mm": read.bore_mm}
        return {name: size for name, size in diameters.items() if size is not None} | own

    def implied_sizes(self) -> dict[str, float]:
        """The sizes that the raw readings leave to the witness, the geometry and the lot."""
        if not isinstance(self.readings, Mapping):
            return {}
        return sizes.implied_sizes(self.readings, self.body)

    def size_mismatches(self) -> list[sizes.Mismatch]:
        """Where the raw readings state another size than the witness or the geometry."""
        if not isinstance(self.readings, Mapping):
            return []
        if self.place == self.Place.WITNESS:
            owner = gettext("the witness")
        else:
            owner = gettext("the batch's part")
        return sizes.mismatches(self.readings, self.body, owner)

    def reduction(self) -> Reduction:
        """The profiles that the raw readings give, with the sizes that they leave out."""
        readings: Any = self.readings
        if implied := self.implied_sizes():
            readings = readings | implied
        return reduce_readings(readings)

    def measured_profile(self) -> Profile | None:
        """The points as entered, or as the readings give them."""
        if self.readings is not None:
            reduced = self.reduction()
            return reduced.axial if self.component == self.Component.AXIAL else reduced.hoop
        return None if self.profile is None else Profile.checked(**self.profile)

    def check_rules(self) -> None:
        super().check_rules()
        outer, bore = self.witness_outer_diameter_mm, self.witness_bore_mm
        if self.place != self.Place.WITNESS and self.witness_sizes:
            raise InputError("place", gettext("Only a witness has witness sizes. Clear them."))
        try:
            require_one_kind(outer, bore, self.witness_thickness_mm, self.witness_treated_faces)
        except InputError as error:
            raise InputError(f"witness_{error.field}", error.message) from error
        if outer and bore and bore >= outer:
            raise InputError("witness_bore_mm", gettext("It leaves no wall. Check both sizes."))
        if self.preferred and self.component != self.Component.AXIAL:
            raise InputError("preferred", gettext("Results use the axial stress, not the hoop."))
        if self.preferred and self.is_later:
            message = gettext(
                "Results use the stress as treated, so a later state is never preferred."
            )
            raise InputError("preferred", message)
        self.left_out_reason = self.left_out_reason.strip()
        if self.preferred and self.left_out_reason:
            message = gettext("A measurement cannot be both preferred and left out. Clear one.")
            raise InputError("preferred", message)
        self._check_content()

    def _check_content(self) -> None:
        reported = (self.reported_surface_stress_mpa, self.reported_average_stress_mpa)
        if self.profile is not None and self.readings is not None:
            raise InputError("profile", gettext("Give points or raw readings, not both."))
        if self.profile is not None:
            needed = {"depth_mm", "stress_mpa"}
            if (
                not isinstance(self.profile, dict)
                or set(self.profile) - {"uncertainty_mpa"} != needed
            ):
                raise InputError("profile", gettext("Give the lists depth_mm and stress_mpa."))
            self.profile = Profile.checked(**self.profile).as_lists()
        elif self.readings is not None:
            self._check_sizes_agree()
            try:
                profile = self.measured_profile()
            except InputError as error:
                raise InputError("readings", error.message) from error
            if profile is None:
                raise InputError("component", gettext("These readings give no hoop stress."))
        elif reported == (None, None):
            raise InputError("profile", gettext("Give points, raw readings or a reported stress."))

    def _check_sizes_agree(self) -> None:
        """An edit of something else may leave a stored contradiction. Its results warn of it."""
        impossible = [each for each in self.size_mismatches() if each.impossible]
        if not impossible:
            return
        stored = self._stored()
        compared = ("readings", "batch_id", "place", *WITNESS_SIZES)
        if stored and all(getattr(stored, name) == getattr(self, name) for name in compared):
            return
        raise InputError("readings", impossible[0].message)
