"""A page's filters, columns and order, kept under a name."""

from typing import Any
from urllib.parse import parse_qsl

from django.apps import apps
from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.db.models import Q
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import access
from testdata.models.confinement import project_of
from testdata.models.keys import parse_key
from testdata.models.visibility import users_sight
from testdata.models.writing import write_transaction


class SavedView(models.Model):
    """Not a record: it holds no results, so it has no history and no sign-off."""

    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("saved by")
    )
    name = models.CharField(
        _("name"), max_length=100, help_text=_("It replaces your view of the same name.")
    )
    shared = models.BooleanField(_("show it to the whole lab"), default=False)
    route = models.CharField(max_length=100)
    """The name of the page's URL, so that a view can lead nowhere else."""
    query = models.TextField(max_length=20_000, blank=True)

    least_roles = {"share": access.Role.TECHNICIAN, "delete": access.Role.CURATOR}

    class Meta:
        verbose_name = _("saved view")
        verbose_name_plural = _("saved views")
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["route", "owner", "name"], name="view_name_unique")
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        if access.acting_user() not in (None, self.owner):
            raise PermissionDenied(gettext("This view is somebody else's."))
        if self.shared:
            access.require("share", self)
        with write_transaction():
            self.full_clean()
            super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return f"{reverse(self.route)}?{self.query}".removesuffix("?")

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        if not self.may_delete:
            raise PermissionDenied(gettext("This view is somebody else's."))
        return super().delete(*args, **kwargs)

    def clean(self) -> None:
        try:
            reverse(self.route)
        except NoReverseMatch:
            raise ValidationError(gettext("Open a list, and save the view from there.")) from None

    @property
    def may_delete(self) -> bool:
        """Its owner may. A curator may also tidy those of the whole lab."""
        user = access.acting_user()
        return user in (None, self.owner) or (self.shared and access.may("delete", self))

    @classmethod
    def seen_by(cls, user: Any, route: str) -> "models.QuerySet[SavedView]":
        """Their own and the shared ones, but for those that filter by a hidden record."""
        views = cls.objects.filter(Q(shared=True) | Q(owner=user.pk or 0), route=route)
        sight = users_sight()
        if sight.everything:
            return views
        hidden = [view.pk for view in views if not all(map(sight.includes, view._projects()))]
        return views.exclude(pk__in=hidden)

    def _projects(self) -> list[int | None]:
        """Those of the records that it names. A filter is named after its kind of record."""
        kinds = apps.all_models["testdata"]
        projects = []
        for name, value in parse_qsl(self.query):
            kind = name.rpartition("__")[2]
            if kind == "reference":
                kind = "batch"
            model = kinds.get(kind)
            if hasattr(model, "find_project"):
                projects.append(project_of(model, parse_key(value)))
        return projects
