"""One load of records from a file, which can be undone as a whole."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import access
from testdata.models.base import Record
from testdata.models.files import storage_name, validate_size
from testdata.models.keys import parse_key
from testdata.models.visibility import DraftOwner

BUNDLE = "bundle"
"""The kind of the data that ships with the product."""
_WHAT_WAS_IMPORTED = ("kind", "name", "file", "sha256", "choices")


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

    draft_of = DraftOwner(_("draft of"), null=True, blank=True, editable=False)

    least_roles = access.LAB_WORK | {"oversee": access.Role.CURATOR}
    quotes_records = True
    result_fields = ()

    class Meta:
        verbose_name = _("import")
        verbose_name_plural = _("imports")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, reason: str = "", **kwargs: Any) -> None:
        """A draft is its author's. Once it is imported, it is the whole lab's."""
        if self.status != self.Status.DRAFT:
            self.draft_of = None
        elif self.pk is None:
            self.draft_of = getattr(access.acting_user(), "pk", None)
        super().save(*args, reason=reason, **kwargs)

    def quoted(self) -> list[tuple[str, int]]:
        """The records that were chosen to take the table's rows, or to describe them."""
        destination = self.choices.get("destination", {})
        kinds = ("source", "batch", "lot", "treatment")
        return [(kind, destination[kind]) for kind in kinds if parse_key(destination.get(kind))]

    def check_rules(self) -> None:
        self.check_not_bundled()
        stored = self._stored()
        if (
            stored
            and stored.status != self.Status.DRAFT
            and any(getattr(stored, name) != getattr(self, name) for name in _WHAT_WAS_IMPORTED)
        ):
            raise ValidationError(
                gettext("The file and choices of a finished import stay. Start a new import."),
                code="locked",
            )

    def check_deletable(self) -> None:
        super().check_deletable()
        self.check_not_bundled()
        if (self._stored() or self).status == self.Status.COMMITTED:
            raise ValidationError(
                gettext("This import accounts for its records. Undo it first."), code="protected"
            )

    def check_not_bundled(self) -> None:
        if self.kind == BUNDLE and access.acting_user() is not None:
            raise ValidationError(
                gettext("This data ships with Notchbook. The command “%s” removes it.")
                % f"load_{self.name} --remove",
                code="locked",
            )
