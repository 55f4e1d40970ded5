"""Uploaded files. They are never overwritten or removed, so every version can be restored."""

import uuid
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.models import confinement
from testdata.models.base import Record, RecordQuerySet
from testdata.models.batch import Batch

MAX_FILE_BYTES = 50 * 1024 * 1024


def storage_name(instance: models.Model, filename: str) -> str:
    """A random name for the stored file, so that no text of a user's gets into a path."""
    name = uuid.uuid4().hex
    return f"{name[:2]}/{name}"


def validate_size(file: File) -> None:
    if not getattr(file, "_committed", False) and file.size > MAX_FILE_BYTES:
        raise ValidationError(gettext("The file is larger than 50 MB. Split or compress it."))


class Attachment(Record):
    """Any file, on any record. The link is by model name, which is the same in every database."""

    class Kind(models.TextChoices):
        CYCLE_LOG = "cycle-log", _("cycle log")
        TENSILE_RECORD = "tensile-record", _("tensile record")

    record_type = models.CharField(_("kind of record"), max_length=40)
    record_id = models.PositiveBigIntegerField(_("record number"))
    file = models.FileField(_("file"), upload_to=storage_name, validators=[validate_size])
    name = models.CharField(_("file name"), max_length=255, blank=True)
    kind = models.CharField(
        _("kind of file"),
        max_length=20,
        choices=Kind,
        blank=True,
        help_text=_("Only for the record of a testing machine, which can then be evaluated."),
    )

    result_fields = ()

    class Meta:
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")
        ordering = ["pk"]
        indexes = [models.Index(fields=["record_type", "record_id"], name="attachment_record")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.name = self.name or (self.file.name or "")[-255:]
        super().save(*args, **kwargs)

    @property
    def record(self) -> Record | None:
        model = self._record_model()
        if model is None:
            return None
        return model._default_manager.filter(pk=self.record_id).first()

    def _record_model(self) -> type[Record] | None:
        model = apps.all_models["testdata"].get(self.record_type)
        if model is None or not issubclass(model, Record) or model is Attachment:
            return None
        return model

    def find_project(self) -> int | None:
        model = self._record_model()
        if model is None:
            return None
        return confinement.project_of(model, self.record_id)

    def batches(self) -> RecordQuerySet[Batch]:
        record = self.record
        if record and record.frozen_by_sign_off:
            return record.batches()
        return super().batches()

    def check_rules(self) -> None:
        if self.record is None:
            raise InputError("record_id", gettext("There is no such record to attach the file to."))
