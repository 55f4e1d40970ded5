"""An upgrade of an SQLite database that is killed at each of its stages, and started again."""

import sqlite3
from contextlib import closing

from tests.operations.sites import call, later_version
from tests.servers import manage, migrated

UPGRADE = "from testdata.management.schema import prepare_database; prepare_database()"
DIE = "import os; die = lambda *args, **kwargs: os._exit(9); "
STAGES = {
    "while copying": "from fatigue_site import storage; storage.flush = die; ",
    "before the first migration": "from testdata.management import schema; schema.migrate = die; ",
    "between two migrations": (
        "from django.db.migrations.executor import MigrationExecutor as Executor; "
        "apply = Executor.apply_migration; "
        "Executor.apply_migration = lambda *args, **kwargs: die(apply(*args, **kwargs)); "
    ),
    "after the last migration": (
        "from testdata.management import schema; schema.advance_sequences = die; "
    ),
}
LAST_MIGRATION = """
from django.db import migrations, models

class Migration(migrations.Migration):
    dependencies = [("testdata", "9999_later")]
    operations = [migrations.AddField("fatiguetest", "rig", models.IntegerField(db_default=1))]
"""


def rows(path, query):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchall()


def test_one_copy_stays_that_the_earlier_version_opens_and_no_id_is_used_twice(tmp_path):
    old = migrated(tmp_path / "site", DATABASE_URL="")
    new = old | later_version(tmp_path)
    (tmp_path / "later_migrations" / "9999_the_last.py").write_text(LAST_MIGRATION)
    call(old, "fill")
    live = tmp_path / "site" / "notchbook.sqlite3"
    last_test = "SELECT MAX(id) FROM testdata_fatiguetest"
    [(deleted_id,)] = rows(live, f"SELECT ({last_test}) + 5")
    with closing(sqlite3.connect(live)) as database, database:  # as if that test was deleted
        database.execute(
            "UPDATE testdata_historicalfatiguetest SET id = ? WHERE history_type = '-'",
            [deleted_id],
        )
    schema = rows(live, "SELECT sql FROM sqlite_master")

    for stage, code in STAGES.items():
        killed = manage(new, "shell", "--no-imports", "-c", DIE + code + UPGRADE, check=False)
        assert killed.returncode == 9, stage
    manage(new, "shell", "--no-imports", "-c", UPGRADE)

    [copy] = (tmp_path / "site" / "backups").iterdir()
    assert rows(copy, "SELECT sql FROM sqlite_master") == schema
    counter = "SELECT seq FROM sqlite_sequence WHERE name = 'testdata_fatiguetest'"
    assert rows(live, counter) == [(deleted_id,)]
    assert rows(live, "SELECT name FROM sqlite_master WHERE name LIKE '%upgrade%'") == []
