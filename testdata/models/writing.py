"""The transaction in which records change."""

import errno
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from datetime import datetime
from typing import Any

from django.db import connection, transaction
from django.dispatch import Signal
from django.utils import timezone

from testdata.models.waiting import keep_trying

about_to_write = Signal()
batches_changed = Signal()
"""Sent with `batch_ids` just before a write commits, so that summaries commit with it."""

_WRITE_LOCK = 0x4E6F746368  # An arbitrary id for PostgreSQL's advisory lock.
_touched: ContextVar[set[int] | None] = ContextVar("touched batches", default=None)
_undo: ContextVar[list[Callable[[], None]]] = ContextVar("steps to take on failure")
_began: ContextVar[datetime] = ContextVar("when the write got its turn")


@contextmanager
def write_transaction(*records: Any) -> Iterator[set[int]]:
    """All or nothing, one writer at a time. Yields the set of the batches that were touched.

    SQLite serialises writers by itself. PostgreSQL is made to, so that on both a check
    (not signed off, not edited meanwhile) still holds at the commit and no summary is computed
    from another writer's stale rows. A writer that waits too long gets `BusyError`. Blocks nest;
    summaries are refreshed once, at the end of the outermost. Name the `records` that it will save,
    and their slow results are computed before the lock is taken.
    """
    touched = _touched.get()
    if touched is not None:
        with transaction.atomic():
            yield touched
        return
    if records:
        about_to_write.send(sender=None, records=records)
    touched = set()
    committing = False
    undo: list[Callable[[], None]] = []
    try:
        with transaction.atomic(), ExitStack() as leaving:
            leaving.callback(_touched.reset, _touched.set(touched))
            leaving.callback(_undo.reset, _undo.set(undo))
            if connection.vendor == "postgresql":
                keep_trying(_lock_postgresql)
            leaving.callback(_began.reset, _began.set(timezone.now()))
            yield touched
            if touched:
                batches_changed.send(sender=None, batch_ids=touched)
            committing = True
    except BaseException as error:
        # If the connection drops during a commit, the records may have been stored after all.
        if not committing or is_disk_full(error):
            for step in undo:
                step()
        raise


def on_failure(step: Callable[[], None]) -> None:
    """Inside a `write_transaction`: call `step` if nothing of it is stored."""
    _undo.get().append(step)


def deletion_time() -> datetime:
    """The date of every deletion in the running write. It tells what was deleted together."""
    return _began.get()


def is_disk_full(error: BaseException) -> bool:
    cause = error.__cause__
    return (
        getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        or getattr(cause, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
        or getattr(cause, "sqlstate", None) == "53100"  # PostgreSQL's disk_full
    )


def _lock_postgresql() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_WRITE_LOCK])
        return cursor.fetchone()[0]


def current_write() -> object:
    """An object that stands for the running `write_transaction`, or None outside one."""
    return _touched.get()


def update_statistics() -> None:
    """Tell SQLite's planner how large the tables have grown. PostgreSQL finds out by itself."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA analysis_limit=1000")
            cursor.execute("ANALYZE")
