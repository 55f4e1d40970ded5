"""Where uploads go."""

import os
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


class DurableStorage(FileSystemStorage):
    """A file is on the disk before the record that points to it commits."""

    def save(self, *args: Any, **kwargs: Any) -> str:
        name = super().save(*args, **kwargs)
        flush(Path(self.path(name)))
        return name
