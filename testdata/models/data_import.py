"""One load of records from a file, which can be undone as a whole."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from testdata.models.base import Record
from testdata.models.files import storage_name, validate_size


class DataImport(Record):
    """Every record that it created points to it through `Record.data_import`."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("not yet imported")
        COMMITTED = "committed", _("imported")
        UNDONE = "undone", _("undone")

    kind = models.CharField(_("kind"), max_length=30)
    name = models.CharField(_("file name"), max_length=255)
    file = models.FileField(
        _("file"), upload_to=storage_name, validators=[validate_size], blank=True
    )
    sha256 = models.CharField(
        _("checksum"), max_length=64, blank=True, editable=False, db_index=True
    )
    choices = models.JSONField(_("choices"), default=dict, blank=True)
    status = models.CharField(
        _("status"), max_length=20, choices=Status, default=Status.DRAFT, editable=False
    )

    result_fields = ()

    class Meta:
        verbose_name = _("import")
        verbose_name_plural = _("imports")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
