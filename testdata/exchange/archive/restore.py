"""Filling an empty site from a verified archive."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection
from django.db.migrations.exceptions import IrreversibleError
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from testdata.exchange.archive import state
from testdata.exchange.archive.manifest import FILES, ArchiveError, Manifest, table_member
from testdata.exchange.archive.rows import load_rows
from testdata.exchange.archive.sequences import advance_sequences
from testdata.exchange.archive.verify import sha256
from testdata.models.writing import write_transaction


def restore_archive(archive: ZipFile, manifest: Manifest) -> None:
    """Restore everything or nothing. The caller then applies any later migrations."""
    _require_empty()
    new_files = [name for name in manifest.files if not _already_there(manifest, name)]
    _migrate_to(manifest.migrations)
    tables = state.tables_after(manifest.migrations)
    try:
        with _copied(archive, new_files), write_transaction():
            _require_empty()  # Check again, now that nobody else can write.
            for name, model in tables.items():
                with BufferedReader(archive.open(table_member(name))) as lines:  # type: ignore[type-var]
                    load_rows(model, lines)
                if model._base_manager.count() != manifest.rows[name]:
                    raise ArchiveError(_("The table %s is incomplete. Use another copy.") % name)
            advance_sequences(tables)
    except DatabaseError as error:
        message = _("The database refused the archive, so nothing was restored: %s")
        raise ArchiveError(message % error) from error
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            for model in tables.values():
                cursor.execute(f"ANALYZE {connection.ops.quote_name(model._meta.db_table)}")


def _require_empty() -> None:
    applied = state.applied_migrations()
    if not state.all_known(applied) or any(
        model._base_manager.exists() for model in state.tables_after(applied).values()
    ):
        raise ArchiveError(
            _(
                "The database %s is not empty, so nothing was restored. Point "
                "NOTCHBOOK_DATA_DIR at a new folder, or DATABASE_URL at a new database."
            )
            % connection.settings_dict["NAME"]
        )


def _already_there(manifest: Manifest, name: str) -> bool:
    """A site that only moves to another database keeps its upload folder."""
    path = Path(settings.MEDIA_ROOT, name)
    if path.exists() and sha256(path.open("rb")) != manifest.sha256[FILES + name]:
        raise ArchiveError(
            _("%s differs from the archive's copy, so nothing was restored. Move it away.") % path
        )
    return path.exists()


def _migrate_to(migrations: list[str]) -> None:
    """Migrate to the archive's schema; backwards, if a later version set the database up."""
    executor = MigrationExecutor(connection)
    applied = {(state.APP, name) for name in migrations}
    last = []
    for node in applied:
        successors = executor.loader.graph.node_map[node].children
        if not any(successor.key in applied for successor in successors):
            last.append(node)
    try:
        executor.migrate(last)
    except IrreversibleError as error:
        raise ArchiveError(
            _("This database was set up for a later version than the archive's. Use a new one.")
        ) from error


@contextmanager
def _copied(archive: ZipFile, names: list[str]) -> Iterator[None]:
    """Copy the uploaded files in, and remove them again if the rows are not committed."""
    with ExitStack() as undo:
        for name in names:
            undo.callback(default_storage.delete, name)
            with archive.open(FILES + name) as member:
                default_storage.save(name, File(member))
        yield
        undo.pop_all()
