"""A report, frozen as it was saved."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models.access import Role
from testdata.models.base import Record
from testdata.models.batch import Batch
from testdata.models.fields import user_stamp
from testdata.models.files import storage_name
from testdata.models.source import Source


class SavedReport(Record):
    class Kind(models.TextChoices):
        BATCH = "batch", _("batch")
        PREDICTION = "prediction", _("prediction")
        SERVICE_LIFE = "service-life", _("service life")
        PROJECT = "project", _("project")

    kind = models.CharField(_("kind"), max_length=20, choices=Kind, editable=False)
    title = models.CharField(_("title"), max_length=300)
    batch = models.ForeignKey(
        Batch,
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="reports",
        verbose_name=_("batch"),
    )
    project = models.ForeignKey(
        Source,
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="reports",
        verbose_name=_("project"),
    )
    number = models.CharField(_("report number"), max_length=100, blank=True, editable=False)
    revision = models.PositiveSmallIntegerField(_("revision"), default=1, editable=False)
    """Saving a report under the number of an earlier one makes it that one's next revision."""
    inputs = models.JSONField(_("inputs"), editable=False)
    results = models.JSONField(_("results"), editable=False)
    program_version = models.CharField(_("program version"), max_length=30, editable=False)
    file = models.FileField(_("file"), upload_to=storage_name, editable=False)
    load_file = models.FileField(_("load file"), upload_to=storage_name, blank=True, editable=False)
    saved_by = user_stamp(_("saved by"))

    least_roles = {"view": Role.READER, "add": Role.TECHNICIAN, "delete": Role.CURATOR}
    quotes_records = True
    result_fields = ()

    class Meta:
        verbose_name = _("saved report")
        verbose_name_plural = _("saved reports")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title

    @property
    def saved_on(self) -> date:
        return timezone.localdate(self.created_at)

    @property
    def is_synthetic(self) -> bool:
        """Whether the report's data was synthetic when the report was saved."""
        return bool(self.results.get("synthetic"))

    def quoted(self) -> list[tuple[str, int]]:
        """The records that it states, and the batches that its ψ̄ was calibrated on."""
        stated = [(each["kind"], each["id"]) for each in self.inputs.get("records", ())]
        return stated + [("batch", each["id"]) for each in self.inputs.get("calibration", ())]

    def search_words(self) -> list[str]:
        return [*super().search_words(), self.number]

    def check_rules(self) -> None:
        if not self._state.adding:
            raise ValidationError(
                gettext("A saved report is frozen. Save a new one."), code="locked"
            )
