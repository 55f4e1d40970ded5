"""`backup` and `restore`, between real sites."""

import hashlib
import json
import shutil
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from testdata.exchange.archive.manifest import ArchiveError
from testdata.exchange.archive.verify import verified
from tests.operations.sites import call, later_version, needs_postgresql, on_sqlite, refusal
from tests.servers import environment, manage, migrated, serving


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    env = migrated(folder)
    call(env, "fill")
    archive = Path(manage(env, "backup").stdout.strip())
    return SimpleNamespace(env=env, folder=folder, archive=archive, contents=call(env, "contents"))


def rewritten(archive, path, change):
    """A sound ZIP file, after `change(members, manifest)`."""
    with ZipFile(archive) as source:
        members = {name: source.read(name) for name in source.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    with ZipFile(path, "w") as target:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            target.writestr(name, content)
    return path


def put(members, manifest, name, content):
    members[name] = content
    manifest["sha256"][name] = hashlib.sha256(content).hexdigest()


def test_a_restored_site_equals_the_original_and_work_goes_on(original, tmp_path):
    assert original.archive.parent == original.folder / "backups"
    assert len(original.contents["files"]) == 4
    env = migrated(tmp_path)
    manage(env, "restore", original.archive)
    assert call(env, "open_and_carry_on") == original.contents


@needs_postgresql
def test_a_site_moves_to_sqlite_and_back_keeping_its_upload_folder(original, tmp_path):
    sqlite, postgresql = on_sqlite(tmp_path), environment(tmp_path)
    manage(sqlite, "restore", original.archive)
    manage(sqlite, "backup", tmp_path / "moved.zip")
    manage(postgresql, "restore", tmp_path / "moved.zip")
    assert call(sqlite, "open_and_carry_on") == original.contents
    assert call(postgresql, "open_and_carry_on") == original.contents


def test_a_later_version_that_is_set_up_restores_and_then_migrates(original, tmp_path):
    """test_formats.py restores earlier archives into databases that have no tables yet."""
    env = migrated(tmp_path / "site") | later_version(tmp_path)
    manage(env, "migrate")
    manage(env, "restore", original.archive)
    tables = call(env, "open_and_carry_on")["tables"]
    assert [batch["code"] for batch in tables["batch"][:2]] == ["smooth", "migrated"]
    assert tables["fatiguetest"] == original.contents["tables"]["fatiguetest"]


def test_a_backup_shows_one_moment_and_holds_no_writer_up(original, tmp_path):
    busy, copy = migrated(tmp_path / "busy"), migrated(tmp_path / "copy")
    manage(busy, "restore", original.archive)
    assert call(busy, "back_up_among_writes") == 20
    manage(copy, "restore", tmp_path / "busy" / "live.zip")
    assert call(copy, "contents") == original.contents


def test_a_site_that_holds_anything_is_refused(original):
    assert "is not empty" in refusal(original.env, "restore", original.archive)
    assert call(original.env, "contents") == original.contents


def test_a_damaged_archive_is_refused_before_the_database_is_opened(original, tmp_path):
    (tmp_path / "cut.zip").write_bytes(original.archive.read_bytes()[:-100])
    assert "is damaged" in refusal(on_sqlite(tmp_path / "site"), "restore", tmp_path / "cut.zip")
    assert {path.name for path in (tmp_path / "site").iterdir()} == {"secret-key", "sessions"}


def test_a_restore_that_fails_at_the_commit_leaves_nothing_and_can_be_repeated(original, tmp_path):
    def lose_the_lots(members, manifest):
        put(members, manifest, "tables/lot.jsonl", b"")
        manifest["rows"]["lot"] = 0

    env = migrated(tmp_path / "site")
    broken = rewritten(original.archive, tmp_path / "broken.zip", lose_the_lots)
    assert "nothing was restored" in refusal(env, "restore", broken)
    left = call(env, "contents")
    assert not left["files"]
    assert not any(left["tables"].values())
    manage(env, "restore", original.archive)


def test_another_file_of_the_same_name_is_not_overwritten(original, tmp_path):
    file = tmp_path / "uploads" / min(original.contents["files"])
    file.parent.mkdir(parents=True)
    file.write_text("something else")
    assert "differs" in refusal(environment(tmp_path), "restore", original.archive)
    assert file.read_text() == "something else"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda members, _: members.update({"tables/lot.jsonl": b"[]"}), "checksum"),
        (lambda members, _: members.pop(min(members)), "damaged"),
        (lambda _, manifest: manifest.clear(), "damaged"),
        (lambda _, manifest: manifest["columns"]["lot"].pop(), "do not match"),
        (lambda _, manifest: manifest.update(format=2), "later Notchbook"),
        (lambda _, manifest: manifest["migrations"].append("9999_later"), "later Notchbook"),
        (lambda *parts: put(*parts, "files/../secret-key", b"x"), "outside the upload folder"),
    ],
)
def test_verification_names_what_is_wrong(original, tmp_path, change, message):
    archive = rewritten(original.archive, tmp_path / "changed.zip", change)
    with pytest.raises(ArchiveError, match=message), verified(archive):
        pass


def test_a_flipped_bit_in_any_member_is_noticed(original, tmp_path):
    with ZipFile(original.archive) as archive:
        ends = [entry.header_offset for entry in archive.infolist()[1:]] + [archive.start_dir]
        middles = [
            end - entry.compress_size // 2 - 1
            for end, entry in zip(ends, archive.infolist(), strict=True)
        ]
    for position in middles:
        content = bytearray(original.archive.read_bytes())
        content[position] ^= 4
        (tmp_path / "flipped.zip").write_bytes(content)
        with pytest.raises(ArchiveError, match="damaged"), verified(tmp_path / "flipped.zip"):
            pass


def test_a_backup_overwrites_nothing(original):
    assert "exists already" in refusal(original.env, "backup", original.archive)


def test_a_backup_of_the_wrong_folder_fails_and_leaves_no_archive(tmp_path):
    assert "nothing to back up" in refusal(environment(tmp_path), "backup")
    assert list((tmp_path / "backups").iterdir()) == []


def test_a_lost_upload_is_reported_and_the_rest_is_saved(original, tmp_path):
    folder = shutil.copytree(original.folder, tmp_path / "site")
    lost = original.contents["tables"]["historicalattachment"][-1]["file"]
    (folder / "uploads" / lost).unlink()
    env = original.env | {"NOTCHBOOK_DATA_DIR": str(folder)}
    result = manage(env, "backup", tmp_path / "rest.zip", check=False)
    assert result.returncode == 1
    assert lost in result.stderr
    assert "Files: 3." in manage(env, "restore", "--dry-run", tmp_path / "rest.zip").stdout


@pytest.mark.parametrize("stored_by_1_0", [False, True])
def test_a_backup_names_a_damaged_upload(original, tmp_path, stored_by_1_0):
    env = migrated(tmp_path)
    manage(env, "restore", original.archive)
    if stored_by_1_0:
        shutil.rmtree(tmp_path / "checksums")
        with serving(env):
            pass
    file = next(path for path in (tmp_path / "uploads").rglob("*") if path.is_file())
    file.write_bytes(file.read_bytes()[::-1])
    backup = manage(env, "backup", tmp_path / "flawed.zip", check=False)
    check = manage(env, "restore", "--dry-run", tmp_path / "flawed.zip")
    assert backup.returncode == 1
    for message in (backup.stderr, check.stderr):
        assert "damaged" in message
        assert file.name in message
    assert "whole" not in check.stdout
