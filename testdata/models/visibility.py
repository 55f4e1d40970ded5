"""Who sees the records of a confidential project. This is the only place that decides it.

Each record, and each entry of its history, holds in `confined_to` the number of the confidential
project that it belongs to; `confinement` keeps that column true. The default manager of every
record filters on it. A page, an export or an API address therefore needs no rule of its own.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core.exceptions import FullResultSet, ValidationError
from django.core.signals import request_started
from django.db import models
from django.dispatch import receiver
from django.utils.translation import gettext as _
from simple_history.manager import HistoryManager

from testdata.models import access
from testdata.models.writing import current_write

_SEES_ALL_DRAFTS = "testdata.oversee_dataimport"
SEVERAL = 0
"""Stands for the project of a file that holds the secrets of more than one."""


@dataclass(frozen=True)
class Sight:
    """The confidential projects that are seen beside the open records."""

    projects: frozenset[int] = frozenset()
    everything: bool = False

    def includes(self, project: int | None) -> bool:
        return self.everything or project is None or project in self.projects


EVERYTHING = Sight(everything=True)
_override: ContextVar[Sight | None] = ContextVar("sight in place of the user's", default=None)
_read = threading.local()


def confidential_projects() -> dict[int, list[int]]:
    """The members of each confidential project, read once in each request and each write.

    They come from the history, so that a project stays confidential when it is deleted.
    """
    if getattr(_read, "projects", None) is None or _read.during is not current_write():
        entries = apps.get_model("testdata", "HistoricalSource")._base_manager
        oldest_first = entries.filter(confined_to__isnull=False).order_by("history_id")
        _read.projects = dict(oldest_first.values_list("id", "members"))
        _read.during = current_write()
    return _read.projects


@receiver(request_started)
def forget_projects(**signal: Any) -> None:
    _read.projects = None


def users_sight() -> Sight:
    """What the acting user may see. Admins, and commands on the server, see everything."""
    user = access.acting_user()
    if user is None or user.is_superuser:
        return EVERYTHING
    projects = confidential_projects()
    user_id = user.pk
    own = frozenset(project for project, members in projects.items() if user_id in members)
    if len(own) == len(projects):
        return EVERYTHING
    return Sight(own)


def user_sees(record: Any) -> bool:
    """Ask this before naming a record that was reached by a link, or by `seeing_everything`."""
    return record.confined_to is None or users_sight().includes(record.confined_to)


def current_sight() -> Sight:
    """What a query finds now: what the user may see, except in `seeing_everything`."""
    return _override.get() or users_sight()


@contextmanager
def seeing_everything() -> Iterator[None]:
    """For work that must reach hidden records too, and that shows the user none of them."""
    token = _override.set(EVERYTHING)
    try:
        yield
    finally:
        _override.reset(token)


@contextmanager
def discreetly() -> Iterator[None]:
    """Like `seeing_everything`, but a user from whom something is hidden is told no cause.

    Hidden records can stand in the way of a change, and the refusal would name them.
    """
    hides_something = not current_sight().everything
    try:
        with seeing_everything():
            yield
    except models.ProtectedError as error:
        if not hides_something:
            raise
        seen = {record for record in error.protected_objects if user_sees(record)}
        if not seen:
            raise unexplained_refusal() from error
        raise models.ProtectedError("Other records depend on it.", seen) from error
    except ValidationError as error:
        if hides_something and getattr(error, "code", None) not in ("conflict", "confidential"):
            raise unexplained_refusal() from error
        raise


def unexplained_refusal() -> ValidationError:
    message = _("This change cannot be made, and nothing was saved. An admin can see why.")
    return ValidationError(message, code="protected")


class ProjectNumber(models.PositiveBigIntegerField):
    """The id of a confidential project. It is no foreign key, since it outlives the project."""

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.PositiveBigIntegerField", args, kwargs


@ProjectNumber.register_lookup
class InSight(models.Lookup):
    """`confined_to__in_sight=True`. It asks who is looking when the query runs.

    A queryset that a view or a form declares in its class body thus serves each user rightly.
    """

    lookup_name = "in_sight"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        sight = current_sight()
        if sight.everything:
            raise FullResultSet
        column, parameters = self.process_lhs(compiler, connection)
        if not sight.projects:
            return f"{column} IS NULL", parameters
        marks = ", ".join(["%s"] * len(sight.projects))
        condition = f"({column} IS NULL OR {column} IN ({marks}))"
        return condition, [*parameters, *parameters, *sorted(sight.projects)]


class DraftOwner(models.PositiveBigIntegerField):
    """The id of the user whose unfinished work a record is. Only they and the curators see it."""

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.PositiveBigIntegerField", args, kwargs


@DraftOwner.register_lookup
class DraftInSight(models.Lookup):
    """`draft_of__in_sight=True`. Like `InSight`, it asks who is looking when the query runs."""

    lookup_name = "in_sight"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        user = access.acting_user()
        if user is None or _override.get() is EVERYTHING or user.has_perm(_SEES_ALL_DRAFTS):
            raise FullResultSet
        column, parameters = self.process_lhs(compiler, connection)
        return f"({column} IS NULL OR {column} = %s)", [*parameters, *parameters, user.pk or 0]


def _in_sight(records: models.QuerySet[Any]) -> models.QuerySet[Any]:
    records = records.filter(confined_to__in_sight=True)
    if hasattr(records.model, "draft_of"):
        return records.filter(draft_of__in_sight=True)
    return records


class VisibleManager(models.Manager):
    """The default manager of whatever has a `confined_to`."""

    def get_queryset(self) -> Any:
        return _in_sight(super().get_queryset())


class VisibleHistory(HistoryManager):
    def get_super_queryset(self) -> Any:
        return _in_sight(super().get_super_queryset())
