"""Keeping finite-element solutions across restarts, and bounding the work of making new ones."""

import hashlib
import os
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import fields
from pathlib import Path
from threading import BoundedSemaphore
from typing import Any, get_origin
from zipfile import BadZipFile

import numpy as np
from django.conf import settings
from django.utils.translation import gettext as _

from testdata import __version__
from testdata.models.waiting import BusyError, keep_trying

AT_ONCE = 2
"""How many solutions a process works on at a time. A thread's takes about 150 MB."""
REQUEST_SECONDS = 10
"""After this much solving, a request starts no further solution."""
MOST_FILES = 500
"""A file takes up to 1 MB. The least recently used ones are removed."""

_places = BoundedSemaphore(AT_ONCE)
_solving = ContextVar("inside a solution", default=False)
_seconds_left: ContextVar[float] = ContextVar("seconds left to solve", default=float("inf"))


@contextmanager
def solving_at_most(seconds: float) -> Iterator[None]:
    token = _seconds_left.set(seconds)
    try:
        yield
    finally:
        _seconds_left.reset(token)


def kept(key: str, kind: type, solve: Callable[[], Any]) -> Any:
    """The files only save time, so one that cannot be read or written is no error."""
    name = hashlib.sha256(f"{__version__} {key}".encode()).hexdigest()[:32]
    path = settings.DATA_DIR / "solutions" / f"{name}.npz"
    with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
        return _read(path, kind)
    solution = solve() if _solving.get() else _in_turn(solve)
    with suppress(OSError):
        _write(path, solution)
    return solution


def _in_turn(solve: Callable[[], Any]) -> Any:
    if _seconds_left.get() <= 0:
        message = _(
            "This asks for many new shapes at once. Those solved so far are kept, so send it "
            "again, or ask for fewer."
        )
        raise BusyError(message)
    try:
        keep_trying(lambda: _places.acquire(blocking=False))
    except BusyError:
        raise BusyError(_("Other shapes are being solved. Try again shortly.")) from None
    token = _solving.set(True)
    start = time.monotonic()
    try:
        return solve()
    finally:
        _places.release()
        _solving.reset(token)
        _seconds_left.set(_seconds_left.get() - (time.monotonic() - start))


def _read(path: Path, kind: Any) -> Any:
    values: dict[str, Any] = {}
    with path.open("rb") as file, np.load(file) as arrays:
        for field in fields(kind):
            array = arrays[field.name]
            array.flags.writeable = False
            if get_origin(field.type) is tuple:
                values[field.name] = tuple(array.tolist())
            elif array.ndim == 0:
                values[field.name] = array.item()
            else:
                values[field.name] = array
    with suppress(OSError):
        os.utime(path)
    return kind(**values)


def _write(path: Path, solution: Any) -> None:
    path.parent.mkdir(exist_ok=True)
    part = path.with_suffix(f".{secrets.token_hex(4)}.npz")
    try:
        np.savez(part, **{field.name: getattr(solution, field.name) for field in fields(solution)})
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)
    files = list(path.parent.iterdir())
    if len(files) > MOST_FILES:
        for old in sorted(files, key=lambda each: each.stat().st_mtime)[:-MOST_FILES]:
            old.unlink()
