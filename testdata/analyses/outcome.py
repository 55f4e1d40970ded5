"""A result is either a value that can explain itself, or the reason why there is none."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, Literal, TypeVar

from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.models import Origin, Record

logger = logging.getLogger(__name__)
T = TypeVar("T")


@dataclass(frozen=True)
class Value:
    value: float
    origin: Origin
    working: str = ""
    """The formula with its numbers."""
    records: tuple[Record, ...] = ()
    standard_error: float | None = None
    interval: tuple[float, float] | None = None
    """At 95 % confidence."""
    warnings: tuple[str, ...] = ()


class Missing(InputError):  # noqa: N818 (more often returned than raised)
    """Why a result cannot be computed, and the record in which to mend that. It is falsy."""

    def __init__(self, field: str, message: str, record: Record | None = None) -> None:
        super().__init__(field, message)
        self.record = record if record is not None and record.pk else None

    def __bool__(self) -> Literal[False]:
        return False


def attempt(compute: Callable[[], T], record: Record | None = None) -> T | Missing:
    """The result, or its refusal as a `Missing` that points to `record`."""
    try:
        return compute()
    except Missing as missing:
        return missing
    except InputError as error:
        return Missing(error.field, error.message, record)
    except (ArithmeticError, ValueError):
        # A numerical failure must not stop a test from being saved or a page from opening.
        logger.exception("A computation failed for %r", record)
        return Missing("", _("These values give no result. Check them and their units."), record)


def outcome(compute: Callable[[Any], T]) -> "cached_property[T | Missing]":
    """A cached property that holds a refusal instead of raising it."""

    @wraps(compute)
    def guarded(self: Any) -> T | Missing:
        return attempt(lambda: compute(self), self.batch)

    return cached_property(guarded)


def need(result: T | Missing) -> T:
    """The result of an earlier step; its refusal becomes this step's."""
    if isinstance(result, Missing):
        raise result
    return result


def value_of(result: Value | Missing | None) -> float | None:
    return result.value if isinstance(result, Value) else None
