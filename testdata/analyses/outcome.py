"""A result is either a value that can explain itself, or the reason why there is none."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Literal, Self, TypeVar

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.models import Origin, Record

T = TypeVar("T")


class Doubt(str):
    """A warning about one record, which reaches every result that is built on that record.

    As text it begins with the record's name. Any other warning is a remark on one result's method.
    """

    record: Record
    text: str

    def __new__(cls, record: Record, text: str) -> Self:
        named = f"{record}: {text}" if record.pk else text
        doubt = super().__new__(cls, named)
        doubt.record = record
        doubt.text = text
        return doubt


class Alarm(str):
    """A warning that the result must not be used as it is, such as a part that fails.

    A page shows it in red. A report puts it first, and its `tag` at the head of every page.
    """

    tag: str

    def __new__(cls, tag: str, text: str) -> Self:
        alarm = super().__new__(cls, text)
        alarm.tag = tag
        return alarm


class Formality(str):
    """A warning that a record awaits a curator. A page ranks it last, and adds its `advice`."""

    @property
    def advice(self) -> str:
        return _("Ask a curator to check it.")


def worded_for(record: Record | None, warnings: Iterable[str]) -> list[str]:
    """Each warning once, without the name of the record that the reader is looking at."""
    worded = []
    for warning in warnings:
        if isinstance(warning, Doubt) and warning.record == record:
            worded.append(warning.text)
        else:
            worded.append(warning)
    return list(dict.fromkeys(worded))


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

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """The warnings that anything built on this value must repeat."""
        return tuple(each for each in self.warnings if isinstance(each, Doubt))


class Missing(InputError):  # noqa: N818 (more often returned than raised)
    """Why a result cannot be computed, and the record in which to mend that. It is falsy."""

    def __init__(self, field: str, message: str, record: Record | None = None) -> None:
        super().__init__(field, message)
        is_stored = record is not None and record.pk is not None
        self.record = record if is_stored else None

    def __bool__(self) -> Literal[False]:
        return False


def attempt(compute: Callable[[], T], record: Record | None = None) -> T | Missing:
    """The result, or its refusal as a `Missing` that points to `record`.

    Any other exception is a fault of the program, and is not blamed on the user's values.
    """
    try:
        return compute()
    except Missing as missing:
        return missing.with_traceback(None)  # Its frames would keep the whole batch in memory.
    except InputError as error:
        return Missing(error.field, error.message, record)
    except OverflowError:
        return Missing("", _("These values are too large or too small to compute with."), record)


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
