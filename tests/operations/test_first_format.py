"""Every version must open the first release's archive and database whole.

tests/data/format-1 is frozen. It was made once, on SQLite, from one run of `sample.fill`:
archive.zip by `backup`, notchbook.sqlite3.gz by compressing the database file, and contents.json
by `sample.contents`. Never make these again. If a migration renames or converts something, say so
in `expected`; if the archive's format changes, add a folder for the new one.
"""

import gzip
import json
from pathlib import Path
from zipfile import ZipFile

from tests.operations.sites import call, on_sqlite
from tests.servers import environment, manage

FROZEN = Path(__file__).parents[1] / "data" / "format-1"


def expected():
    contents = json.loads((FROZEN / "contents.json").read_text())
    del contents["tables"]["batchsummary"]  # each version computes its own
    return contents


def assert_whole(env):
    found, frozen = call(env, "open_and_carry_on"), expected()
    assert found["files"] == frozen["files"]
    assert len(found["tables"]["batchsummary"]) == len(frozen["tables"]["batch"])
    for name, rows in frozen["tables"].items():
        kept = [{column: row[column] for column in rows[0]} for row in found["tables"][name]]
        assert kept == rows, name


def test_the_first_archive_restores_whole(tmp_path):
    env = environment(tmp_path)
    manage(env, "restore", FROZEN / "archive.zip")
    assert_whole(env)


def test_the_first_database_opens_whole(tmp_path):
    database = gzip.decompress((FROZEN / "notchbook.sqlite3.gz").read_bytes())
    (tmp_path / "notchbook.sqlite3").write_bytes(database)
    with ZipFile(FROZEN / "archive.zip") as archive:
        archive.extractall(tmp_path, [f"files/{name}" for name in expected()["files"]])
    (tmp_path / "files").rename(tmp_path / "uploads")
    assert_whole(on_sqlite(tmp_path))
