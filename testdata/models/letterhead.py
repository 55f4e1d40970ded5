"""The lab's name, address and logo, which head its reports."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from testdata.models import access
from testdata.models.writing import write_transaction


class Letterhead(models.Model):
    """A site has at most one. It is not a record: a saved report keeps the head it was given."""

    name = models.CharField(_("name of the lab"), max_length=200, blank=True)
    address = models.TextField(
        _("address"),
        max_length=500,
        blank=True,
        help_text=_("It may also give a telephone number or an accreditation, each on its line."),
    )
    logo = models.TextField(_("logo"), blank=True, editable=False)
    """A small PNG in Base64. In the database it needs no file, and every backup holds it."""

    least_roles = {"change": access.Role.ADMIN}

    class Meta:
        verbose_name = _("letterhead")
        verbose_name_plural = _("letterheads")

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        access.require("change", type(self))
        with write_transaction():
            self.pk = 1
            self.clean_fields()
            super().save(*args, **kwargs)

    @classmethod
    def current(cls) -> "Letterhead":
        """The stored one, or an empty one if none has been set."""
        return cls.objects.first() or cls()
