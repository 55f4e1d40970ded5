"""What every measurement of a treated surface says: on which specimen, and in what state."""

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.models.base import Record
from testdata.models.batch import Batch
from testdata.models.fields import optional
from testdata.models.specimen import Specimen
from testdata.models.specs import describe


class State(models.TextChoices):
    """What had happened to the surface when it was measured. Empty means that nobody has said."""

    AS_TREATED = "as-treated", _("as treated")
    AFTER_CYCLING = "after-cycling", _("after cycling")
    AFTER_HEATING = "after-heating", _("after heating")


STATE_DETAILS: dict[str, tuple[str, ...]] = {
    State.AFTER_CYCLING: ("cycles", "cycling_stress_mpa"),
    State.AFTER_HEATING: ("heating_temperature_c", "heating_time_h"),
}
"""The later states, each with the fields that describe it."""
STATE_FIELDS = ("state", *(name for names in STATE_DETAILS.values() for name in names))


class SurfaceRecord(Record):
    """A measurement of a batch's surface: its residual stress, or another depth profile."""

    batch = models.ForeignKey(Batch, models.PROTECT, verbose_name=_("batch"))
    label = models.CharField(_("label"), max_length=100, blank=True)
    describe(label, key="measurement_label", header=_("Measurement label"))
    specimen = models.ForeignKey(
        Specimen, models.PROTECT, null=True, blank=True, verbose_name=_("specimen")
    )
    state = models.CharField(
        _("state of the surface"),
        max_length=20,
        choices=State,
        blank=True,
        help_text=_(
            "Measurements as treated are averaged. Those after cycling or heating show how much "
            "has relaxed."
        ),
    )
    describe(state, key="surface_state", header=_("Surface state"))
    cycles = optional(_("cycles before measuring"), 0, 1e13)
    describe(cycles, key="cycles_before", header=_("Cycles before measuring"))
    cycling_stress_mpa = optional(_("stress amplitude of those cycles, MPa"), 0.1, 7000)
    describe(cycling_stress_mpa, header=_("Cycling stress amplitude"))
    heating_temperature_c = optional(_("heating temperature, °C"), -273.15, 2000)
    describe(heating_temperature_c, header=_("Heating temperature"))
    heating_time_h = optional(_("heating time, h"), 0, 1e6)
    describe(heating_time_h, header=_("Heating time"))

    batch_path = "batch"

    class Meta:
        abstract = True

    @property
    def is_synthetic(self) -> bool:
        return super().is_synthetic or self.batch.is_synthetic

    @property
    def is_later(self) -> bool:
        """Whether it was taken after cycling or heating."""
        return self.state in STATE_DETAILS

    def check_rules(self) -> None:
        if self.specimen and self.specimen.batch != self.batch:
            message = gettext("Specimen %(specimen)s belongs to batch %(batch)s. Choose another.")
            words = {"specimen": self.specimen, "batch": self.specimen.batch}
            raise InputError("specimen", message % words)
        for state, names in STATE_DETAILS.items():
            given = [name for name in names if getattr(self, name) is not None]
            if given and not self.state:
                self.state = state  # Cycles or a temperature already say what the state is.
            if given and self.state != state:
                message = gettext(
                    "This describes the state “%s”. Choose that state, or clear this."
                )
                raise InputError(given[0], message % State(state).label)
