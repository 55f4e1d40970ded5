"""The folder of backups, and the copy of an SQLite database that an upgrade leaves in it.

An upgrade may be killed and started again. It must not then copy the half-migrated database, which
the earlier version cannot open. So the database carries a note of its copy until the upgrade ends.
The copy itself has no such note, and is upgraded afresh if it is ever put back.
"""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from django.utils.translation import gettext as _

from fatigue_site.storage import DRAFT_PREFIX, drafting
from testdata import __version__

BACKUPS = settings.DATA_DIR / "backups"
_NOTE_TABLE = "notchbook_upgrade"


class _Note(NamedTuple):
    copy_name: str
    migrations: int
    """How many were applied when the copy was made."""


def timestamp() -> str:
    return f"{timezone.now():%Y%m%dT%H%M%SZ}"


def keep_earlier_database() -> Path:
    """The one copy of the database as the earlier version left it."""
    migrations = len(MigrationRecorder(connection).applied_migrations())
    note = _read_note()
    if note and note.migrations != migrations:
        return BACKUPS / note.copy_name
    # If no migration got through, the earlier version may have stored more since. Renew its copy.
    name = note.copy_name if note else f"before-{__version__}-{timestamp()}.sqlite3"
    _copy_database(BACKUPS / name)
    if note is None:
        with connection.cursor() as cursor:
            cursor.execute(
                f"CREATE TABLE {_NOTE_TABLE} AS SELECT %s AS copy_name, %s AS migrations",
                [name, migrations],
            )
    return BACKUPS / name


def end_upgrade() -> None:
    if _read_note():
        with connection.cursor() as cursor:
            cursor.execute(f"DROP TABLE {_NOTE_TABLE}")


def _read_note() -> _Note | None:
    if _NOTE_TABLE not in connection.introspection.table_names():
        return None
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT copy_name, migrations FROM {_NOTE_TABLE}")
        return _Note(*cursor.fetchone())


def _copy_database(path: Path) -> None:
    for left_by_a_kill in BACKUPS.glob(f"{DRAFT_PREFIX}before-*"):
        shutil.rmtree(left_by_a_kill, ignore_errors=True)
    try:
        with drafting(path) as draft, closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
            copy.execute(f"DROP TABLE IF EXISTS {_NOTE_TABLE}")
    except (OSError, sqlite3.Error) as error:
        raise CommandError(
            _("The database was not upgraded, as it could not be copied to %(file)s: %(cause)s")
            % {"file": path, "cause": error}
        ) from error
