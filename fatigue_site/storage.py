"""Writing files so that they outlive a crash."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage


def flush(path: Path) -> None:
    """Put a file and its folder entry on the disk, so that both outlive a power cut."""
    with path.open("r+b") as file:
        os.fsync(file.fileno())
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """Yields a private file to write, which takes the name `path` only once it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=path.parent) as folder:
        draft = Path(folder, "draft")
        draft.touch(mode=0o600)
        yield draft
        flush(draft)
        flush(draft.replace(path))


class DurableStorage(FileSystemStorage):
    """A file is on the disk before the record that points to it commits."""

    def save(self, *args: Any, **kwargs: Any) -> str:
        name = super().save(*args, **kwargs)
        flush(Path(self.path(name)))
        return name
