"""Bringing the database up to this version of the program."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.apps import apps
from django.conf import settings
from django.core.files import locks
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from fatigue_site.storage import DurableStorage
from testdata.analyses.summary import rebuild
from testdata.exchange.archive import state
from testdata.exchange.archive.sequences import advance_sequences
from testdata.management.backups import end_upgrade, keep_earlier_database
from testdata.models.search_index import ensure_indexes

_SCHEMA_LOCK = 0x4E6F746369  # any number that the database's other users do not take
logger = logging.getLogger("notchbook.schema")


def prepare_database() -> None:
    """Safe to call from several processes at once: one migrates while the others wait."""
    with schema_lock():
        applied = state.applied_migrations()
        if not state.all_known(applied):
            raise CommandError(
                _(
                    "A later Notchbook has upgraded this database. Install that version, "
                    "or restore a backup from before the upgrade."
                )
            )
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if applied and connection.vendor == "sqlite":
                logger.info("Migrating. The database as it was is in %s", keep_earlier_database())
            migrate()
        else:
            _finish_migrating()  # An upgrade may have been killed after its last migration.
        ensure_indexes()  # An interrupted migration may have left them out.
        rebuild()
        DurableStorage().keep_missing_checksums()


def migrate() -> None:
    """Apply the migrations. The caller must hold the `schema_lock`."""
    call_command("migrate", interactive=False, verbosity=0)
    _finish_migrating()


def _finish_migrating() -> None:
    """SQLite rebuilds a table to change it, which sets its id counter back to its highest row."""
    if connection.vendor != "sqlite":
        return
    models = apps.get_app_config(state.APP).get_models()
    tables = {str(model._meta.model_name): model for model in models}
    advance_sequences(tables)
    end_upgrade()


@contextmanager
def schema_lock() -> Iterator[None]:
    """Let one process at a time change the schema. The lock ends if that process dies."""
    if connection.vendor == "sqlite":
        with (settings.DATA_DIR / "schema.lock").open("w") as file:
            locks.lock(file, locks.LOCK_EX)
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_SCHEMA_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_SCHEMA_LOCK])
