"""Writing an archive while the site is in use."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, models
from django.utils import timezone
from django.utils.translation import gettext as _

from fatigue_site.storage import DurableStorage
from testdata import __version__
from testdata.exchange.archive import state
from testdata.exchange.archive.manifest import FILES, MANIFEST, ArchiveError, Manifest, table_member
from testdata.exchange.archive.rows import dump_rows


def write_archive(output: IO[bytes]) -> Manifest:
    """Write a backup. This changes nothing in the database, and no writer waits for it."""
    with ZipFile(output, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        with _snapshot():
            manifest = Manifest(__version__, timezone.now().isoformat(), _migrations())
            tables = state.tables_after(manifest.migrations)
            for name, model in tables.items():
                manifest.columns[name] = state.columns_of(model)
                manifest.rows[name] = model._base_manager.count()
                _add(archive, manifest, table_member(name), dump_rows(model))
            named = set(_named_files(tables))
        # A file is stored before its record and never changes, so the snapshot's files all exist.
        uploads = DurableStorage()
        for name in uploads.names():
            with suppress(FileNotFoundError), uploads.open(name) as file:
                _add(archive, manifest, FILES + name, file.chunks(2**20))
                checksum_now = manifest.sha256[FILES + name]
                # Files from before checksums were kept have none to compare with.
                if name in named and uploads.checksum(name) not in (None, checksum_now):
                    manifest.damaged_files.append(name)
        manifest.missing_files = sorted(named.difference(manifest.files))
        archive.writestr(MANIFEST, manifest.dumps())
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """A consistent read-only view of the database. SQLite's `atomic` would block writers."""
    mode = "DEFERRED" if connection.vendor == "sqlite" else "ISOLATION LEVEL REPEATABLE READ"
    with connection.cursor() as cursor:
        cursor.execute(f"BEGIN {mode}")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _migrations() -> list[str]:
    applied = state.applied_migrations()
    if not applied:
        raise ArchiveError(
            _("There is nothing to back up in %s. Check NOTCHBOOK_DATA_DIR and DATABASE_URL.")
            % connection.settings_dict["NAME"]
        )
    if not state.all_known(applied):
        raise ArchiveError(_("A later Notchbook has upgraded this database. Back it up with that."))
    return applied


def _add(archive: ZipFile, manifest: Manifest, name: str, blocks: Iterable[bytes]) -> None:
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for block in blocks:
            digest.update(block)
            member.write(block)
    manifest.sha256[name] = digest.hexdigest()


def _named_files(tables: state.Tables) -> Iterator[str]:
    for name, model in tables.items():
        for field in model._meta.concrete_fields:
            if isinstance(field, models.FileField):
                for each in state.with_history(tables, name):
                    names = each._base_manager.values_list(field.name, flat=True)
                    yield from filter(None, names.iterator())
