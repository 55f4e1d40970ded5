"""Every version must open the archive and the database of each released format whole.

Each tests/data/format-N is frozen. It was made once, on SQLite, from one run of `sample.fill`:
archive.zip by `backup`, notchbook.sqlite3.gz by compressing the database file, and contents.json
by `sample.contents`. Never make these again. If a migration renames or converts something, say so
in `expected`; for a new format, add a folder.
"""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.operations.sites import call, on_sqlite
from tests.servers import environment, manage

DATA = Path(__file__).parents[1] / "data"
FIRST = DATA / "format-1"
each_format = pytest.mark.parametrize(
    "frozen", sorted(DATA.glob("format-*")), ids=lambda path: path.name
)


def expected(frozen):
    contents = json.loads((frozen / "contents.json").read_text())
    for summaries in ("batchsummary", "profilesummary"):  # each version computes its own
        contents["tables"].pop(summaries, None)
    return contents


def assert_whole(env, folder):
    found, frozen = call(env, "open_and_carry_on"), expected(folder)
    assert found["files"] == frozen["files"]
    assert len(found["tables"]["batchsummary"]) == len(frozen["tables"]["batch"])
    for name, rows in frozen["tables"].items():
        columns = rows[0] if rows else {}
        kept = [{column: row[column] for column in columns} for row in found["tables"][name]]
        assert kept == rows, name


@each_format
def test_the_archive_restores_whole(tmp_path, frozen):
    env = environment(tmp_path)
    manage(env, "restore", frozen / "archive.zip")
    assert_whole(env, frozen)


def old_site(folder, frozen):
    database = gzip.decompress((frozen / "notchbook.sqlite3.gz").read_bytes())
    (folder / "notchbook.sqlite3").write_bytes(database)
    with ZipFile(frozen / "archive.zip") as archive:
        archive.extractall(folder, [f"files/{name}" for name in expected(frozen)["files"]])
    (folder / "files").rename(folder / "uploads")
    return on_sqlite(folder)


@each_format
def test_the_database_opens_whole(tmp_path, frozen):
    assert_whole(old_site(tmp_path, frozen), frozen)


@each_format
def test_every_average_stress_is_the_one_that_the_release_stored(tmp_path, frozen):
    summaries = json.loads((frozen / "contents.json").read_text())["tables"]["batchsummary"]
    stored = {each["batch_id"]: each["average_stress_mpa"] for each in summaries}
    assert any(stored.values())
    assert dict(call(old_site(tmp_path, frozen), "average_stresses")) == pytest.approx(stored)


def test_the_machines_that_batches_name_become_records(tmp_path):
    spellings = {"smooth": "МУИ 6000", "peened": "муи  6000"}
    old = old_site(tmp_path, FIRST)
    with closing(sqlite3.connect(tmp_path / "notchbook.sqlite3")) as database, database:
        for code, name in spellings.items():
            database.execute("UPDATE testdata_batch SET machine = ? WHERE code = ?", [name, code])
    manage(old, "backup", tmp_path / "old.zip")
    with ZipFile(tmp_path / "old.zip") as archive:
        assert json.loads(archive.read("manifest.json"))["migrations"][-1] < "0004"
    new = environment(tmp_path / "new")
    manage(new, "restore", tmp_path / "old.zip")
    assert call(new, "machines") == [[["МУИ 6000", "муи 6000"], True, 2, 1]]
    batches = call(new, "contents")["tables"]["batch"]
    for found, frozen in zip(batches, expected(FIRST)["tables"]["batch"], strict=True):
        assert found.items() >= (frozen | {"machine": spellings[frozen["code"]]}).items()
