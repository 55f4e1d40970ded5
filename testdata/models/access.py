"""Roles, and what each may do. Pages, admin, API and import all ask here."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords


class Role(models.TextChoices):
    """Each role may do all that the ones before it may."""

    READER = "reader", _("reader")
    TECHNICIAN = "technician", _("technician")
    CURATOR = "curator", _("curator")
    ADMIN = "admin", _("admin")


LAB_WORK = {
    "view": Role.READER,
    "add": Role.TECHNICIAN,
    "change": Role.TECHNICIAN,
    "delete": Role.TECHNICIAN,
}
"""The `least_roles` of what technicians enter. A record has these unless it declares others."""
CURATED = {
    "view": Role.READER,
    "add": Role.CURATOR,
    "change": Role.CURATOR,
    "delete": Role.CURATOR,
}
"""The `least_roles` of what curators keep."""


@cache
def permissions_of(role: str) -> frozenset[str]:
    """Each model declares in `least_roles` the least role that may take each action on it."""
    ranks = list(Role)
    granted = set()
    for model in apps.get_app_config("testdata").get_models():
        for action, least in getattr(model, "least_roles", {}).items():
            if ranks.index(least) <= ranks.index(Role(role)):
                granted.add(permission(action, model))
    return frozenset(granted)


def permission(action: str, model: type[models.Model] | models.Model) -> str:
    return f"testdata.{action}_{model._meta.model_name}"


_acting: ContextVar[Any] = ContextVar("acting user", default=None)


@contextmanager
def acting_as(user: Any) -> Iterator[None]:
    """Check and record the writes inside as this user's, outside a request."""
    token = _acting.set(user)
    try:
        yield
    finally:
        _acting.reset(token)


def acting_user() -> Any:
    """Who is writing: the request's user, or None for a command run on the server."""
    request = getattr(HistoricalRecords.context, "request", None)
    return _acting.get() or getattr(request, "user", None)


def may(action: str, model: type[models.Model] | models.Model) -> bool:
    """Given a record instead of a model, it also counts the rights over that one record."""
    user = acting_user()
    if user is None:
        return True
    record = model if isinstance(model, models.Model) else None
    return user.has_perm(permission(action, model), record)


def require(action: str, model: type[models.Model] | models.Model) -> None:
    if not may(action, model):
        raise PermissionDenied(
            _("Your role does not allow this change to %s.") % model._meta.verbose_name_plural
        )
