"""Writing files so that they outlive a crash."""

import errno
import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.core.files.storage import FileSystemStorage

DRAFT_PREFIX = ".unfinished-"
_CANNOT_SYNC = (errno.EACCES, errno.EBADF, errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EPERM)


def flush(path: Path) -> None:
    """Put a file and its folder entry on the disk, so that both outlive a power cut."""
    _sync(path, os.O_RDWR)
    try:
        _sync(path.parent, os.O_RDONLY)
    except OSError as error:  # Windows and some network mounts cannot sync a folder.
        if error.errno not in _CANNOT_SYNC:
            raise


def _sync(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
        if sys.platform == "darwin":  # There, fsync leaves the data in the drive's cache.
            import fcntl

            with suppress(OSError):  # Not every file system offers it.
                fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
    finally:
        os.close(descriptor)


def check_writable(folder: Path) -> None:
    """Raises the `OSError` that keeps a file from being written there. A lost folder is remade."""
    folder.mkdir(mode=0o700, exist_ok=True)
    with tempfile.TemporaryFile(dir=folder) as file:
        file.write(bytes(8192))  # Some file systems keep a smaller file without a free block.


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """Yields a private file to write, which takes the name `path` only once it is whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    prefix = f"{DRAFT_PREFIX}{path.name[:40]}-"
    with tempfile.TemporaryDirectory(prefix=prefix, dir=path.parent) as folder:
        draft = Path(folder, "draft")
        draft.touch(mode=0o600)
        yield draft
        flush(draft)
        flush(draft.replace(path))


class DurableStorage(FileSystemStorage):
    """A file is on the disk, with its checksum, before the record that points to it commits."""

    def _save(self, name: str, content: Any) -> str:
        try:
            name = super()._save(name, content)  # type: ignore[misc]
            flush(Path(self.path(name)))
            self._keep_checksum(name)
        except OSError:
            with suppress(OSError):  # A part left on a full disk would fail the next save too.
                self.delete(name)
            raise
        return name

    def delete(self, name: str) -> None:
        super().delete(name)
        self._checksum_file(name).unlink(missing_ok=True)

    def names(self) -> list[str]:
        root = Path(self.location)
        return sorted(p.relative_to(root).as_posix() for p in root.rglob("*") if p.is_file())

    def checksum(self, name: str) -> str | None:
        """The SHA-256 that the file had when it was stored, if that is known."""
        try:
            return self._checksum_file(name).read_text("ascii", "replace") or None
        except FileNotFoundError:
            return None

    def keep_missing_checksums(self) -> None:
        """Version 1.0 kept none."""
        for name in self.names():
            if self.checksum(name) is None:
                with suppress(OSError):  # A backup names a file that cannot be read.
                    self._keep_checksum(name)

    def _keep_checksum(self, name: str) -> None:
        with Path(self.path(name)).open("rb") as file, drafting(self._checksum_file(name)) as draft:
            draft.write_text(hashlib.file_digest(file, "sha256").hexdigest(), "ascii")

    def _checksum_file(self, name: str) -> Path:
        return Path(self.location).with_name("checksums") / name
