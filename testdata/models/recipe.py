"""The choices of an import, kept under a name for the lab's next file."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from testdata.models import access
from testdata.models.fields import user_stamp


class ImportRecipe(models.Model):
    """Not a record: it holds no results. `exchange/recipes.py` writes and reads its choices."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    kind = models.CharField(_("kind"), max_length=30)
    choices = models.JSONField(_("choices"))
    saved_by = user_stamp(_("saved by"))
    """Empty if a command on the server saved it."""

    least_roles = {"delete": access.Role.CURATOR}

    class Meta:
        verbose_name = _("set of import choices")
        verbose_name_plural = _("sets of import choices")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_own(self) -> bool:
        return self.saved_by_id == getattr(access.acting_user(), "pk", None)

    @property
    def may_delete(self) -> bool:
        return access.may("delete", self) or (self.saved_by_id is not None and self.is_own)
