"""How long a writer waits for its turn, so that waiting writers never crowd the readers out."""

import math
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from threading import BoundedSemaphore
from typing import Any

from django.db import OperationalError
from django.utils.translation import gettext as _

COMMAND_SECONDS, REQUEST_SECONDS = 600, 20
"""How long a command, and a request, waits for its turn."""
BRIEF_SECONDS = 2
MOST_WAITING = 8
"""How many of a server's threads may wait for more than `BRIEF_SECONDS`."""
POLL_SECONDS = 0.005

_patience: ContextVar[float] = ContextVar("seconds to wait", default=COMMAND_SECONDS)
_places = BoundedSemaphore(MOST_WAITING)


class BusyError(OperationalError):
    """The work was not begun. The same request can be sent again."""

    def __init__(self, message: str = "") -> None:
        default = _("Another save or an import is under way. Nothing was saved. Try again shortly.")
        super().__init__(message or default)


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    token = _patience.set(seconds)
    try:
        yield
    finally:
        _patience.reset(token)


@contextmanager
def unless_busy() -> Iterator[None]:
    """For bookkeeping that is not worth a wait: it is skipped behind a long write."""
    with suppress(BusyError), waiting_at_most(0.2):
        yield


def keep_trying(succeeds: Callable[[], bool]) -> None:
    """Call it until it gives true. Raises `BusyError` when it is time to give up."""
    start = time.monotonic()

    def succeeds_within(seconds: float) -> bool:
        while not succeeds():
            if time.monotonic() - start >= min(seconds, _patience.get()):
                return False
            time.sleep(POLL_SECONDS)
        return True

    # A brief wait takes none of the places. When they are all taken, one try must do.
    first_wait = BRIEF_SECONDS if _any_place_free() else 0
    if succeeds_within(first_wait):
        return
    if not _places.acquire(blocking=False):
        raise BusyError
    try:
        if not succeeds_within(math.inf):
            raise BusyError
    finally:
        _places.release()


def _any_place_free() -> bool:
    if free := _places.acquire(blocking=False):
        _places.release()
    return free


def wait_in_turns(connection: Any, **kwargs: Any) -> None:
    """Make a new SQLite connection wait by the rules above, whoever writes through it."""
    if connection.vendor == "sqlite":
        connection.connection.execute("PRAGMA busy_timeout=10")  # milliseconds for each try
        if _retry_while_locked not in connection.execute_wrappers:
            connection.execute_wrappers.insert(0, _retry_while_locked)


def _retry_while_locked(execute: Callable[..., Any], *statement: Any) -> Any:
    results = []

    def succeeds() -> bool:
        try:
            results.append(execute(*statement))
        except OperationalError as error:
            if getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_BUSY:
                raise
        return bool(results)

    if not succeeds():
        keep_trying(succeeds)
    return results[0]
