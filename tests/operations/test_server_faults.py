"""A full disk, a lost database and a lock that stays taken: a true answer, and nothing lost."""

import errno
import os
import sqlite3
import stat
import sys
from contextlib import closing
from io import BytesIO
from threading import Event
from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.handlers.wsgi import WSGIRequest
from django.db import InterfaceError, OperationalError, connection
from django.db.models import QuerySet
from django.http import HttpResponseBase

from fatigue_site import health, storage
from fatigue_site.middleware import refuse_early
from testdata.management.servers import receiving
from testdata.models import Attachment, Material, Record, User, waiting
from testdata.models.writing import is_disk_full, write_transaction

pytestmark = pytest.mark.django_db
FULL = OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture
def uploads(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "uploads"
    return lambda: [path for path in tmp_path.rglob("*") if path.is_file()]


def raising(error):
    def fail(*args, **kwargs):
        raise error

    return fail


def attachment():
    material = Material.objects.create(grade="C45")
    file = SimpleUploadedFile("photo.png", b"?" * 100)
    return Attachment(record_type="material", record_id=material.pk, file=file)


@pytest.mark.parametrize(
    ("error", "status", "code"),
    [
        (FULL, 507, "disk_full"),
        (waiting.BusyError(), 503, "busy"),
        (OperationalError("server closed the connection"), 503, "database_unavailable"),
        (InterfaceError("connection already closed"), 503, "database_unavailable"),
        (ZeroDivisionError(), 500, "server_error"),
    ],
)
def test_the_api_names_a_fault_in_json(signed_in, monkeypatch, error, status, code):
    client = signed_in("curator")
    client.raise_request_exception = False
    monkeypatch.setattr(Record, "_write", raising(error))
    answer = client.post("/api/v1/materials/", {"grade": "C45"}, "application/json")
    assert (answer.status_code, answer.json()["code"]) == (status, code)
    assert not Material.objects.exists()


def test_a_database_that_is_lost_before_the_view_is_named_too(signed_in):
    client = signed_in("reader")
    client.raise_request_exception = False
    with connection.execute_wrapper(raising(OperationalError("server closed the connection"))):
        assert client.get("/api/v1/batches/").json()["code"] == "database_unavailable"
        assert "does not answer" in client.get("/batches/").text


def test_an_sqlite_file_that_cannot_grow_counts_as_a_full_disk():
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute("PRAGMA max_page_count=2")
        with pytest.raises(sqlite3.Error) as caught:
            database.execute("CREATE TABLE filler AS SELECT zeroblob(100000)")
    wrapped = OperationalError()
    wrapped.__cause__ = caught.value
    assert is_disk_full(wrapped)


@pytest.mark.parametrize(("error", "status"), [(FULL, 507), (waiting.BusyError(), 503)])
def test_a_form_keeps_what_was_typed(signed_in, monkeypatch, error, status):
    client = signed_in("curator")
    monkeypatch.setattr(Record, "_write", raising(error))
    page = client.post("/materials/new/", {"grade": "Typed with care", "version": 0})
    assert page.status_code == status
    assert "Typed with care" in page.text
    assert "Nothing was saved" in page.text


def test_a_writer_gives_up_when_its_time_is_over():
    with waiting.waiting_at_most(0.02), pytest.raises(waiting.BusyError):
        waiting.keep_trying(lambda: False)


def test_an_upload_that_fills_the_disk_leaves_no_part(uploads):
    def chunks(*args):
        yield b"the first part"
        raise FULL

    record = attachment()
    record.file.file.chunks = chunks
    with pytest.raises(OSError, match="No space"):
        record.save()
    assert uploads() == []


def test_an_upload_whose_record_is_not_stored_is_removed(uploads):
    def save_and_fail():
        with write_transaction():
            attachment().save()
            assert uploads()
            raise FULL

    with pytest.raises(OSError, match="No space"):
        save_and_fail()
    assert uploads() == []


def test_a_mount_that_cannot_sync_a_folder_is_no_failure(tmp_path, monkeypatch):
    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode):
            raise OSError(number, "refused")

    monkeypatch.setattr(os, "fsync", fsync)
    number = errno.EINVAL
    with storage.drafting(tmp_path / "backup") as draft:
        draft.write_text("whole")
    assert (tmp_path / "backup").read_text() == "whole"
    number = errno.EIO
    with pytest.raises(OSError, match="refused"):
        storage.flush(tmp_path / "backup")


def test_on_macos_a_file_is_pushed_past_the_drives_cache(tmp_path, monkeypatch):
    commands = []
    fcntl = SimpleNamespace(F_FULLFSYNC=51, fcntl=lambda file, command: commands.append(command))
    (file := tmp_path / "file").touch()
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "fcntl", fcntl)
        patch.setattr(sys, "platform", "darwin")
        storage.flush(file)
    assert 51 in commands


def test_health_answers_while_the_database_is_silent(client, monkeypatch):
    answered = Event()
    monkeypatch.setattr(health, "PATIENCE_SECONDS", 0.05)
    monkeypatch.setattr(QuerySet, "exists", lambda self: answered.wait(60))
    answer = client.get("/health/")
    answered.set()
    assert (answer.status_code, answer.json()["database"]) == (503, "failing")


def sign_in(client):
    User.objects.create_user("ann", password="secret")
    return client.post("/sign-in/", {"username": "ann", "password": "secret"})


def test_a_lost_folder_of_sessions_is_made_again(client, settings, tmp_path):
    settings.SESSION_FILE_PATH = tmp_path / "lost"
    assert sign_in(client).status_code == 302
    assert client.get("/account/").status_code == 200


def test_signing_in_and_health_name_a_folder_of_sessions_that_is_unusable(
    client, settings, tmp_path
):
    settings.SESSION_FILE_PATH = tmp_path / "not mounted" / "sessions"
    answer = sign_in(client)
    assert answer.status_code == 507
    assert "cannot write to the folder “sessions”" in answer.text
    assert client.get("/health/").json()["sessions"] == "failing"


def test_signing_in_and_health_name_a_full_disk(client, monkeypatch):
    monkeypatch.setattr(storage.tempfile, "TemporaryFile", raising(FULL))
    answer = sign_in(client)
    assert answer.status_code == 507
    assert "disk is full" in answer.text
    assert client.get("/health/").status_code == 503


def test_a_body_that_finds_no_room_is_answered_as_a_full_disk(rf, monkeypatch):
    monkeypatch.setattr(receiving.SpooledTemporaryFile, "write", raising(FULL))
    environ = rf.post("/api/v1/materials/", {"grade": "C45"}, "application/json").environ
    environ["wsgi.input"] = BytesIO(b'{"grade": "C45"}')

    def application(environ, start_response):
        return refuse_early(raising(AssertionError()))(WSGIRequest(environ))

    monkeypatch.setattr(HttpResponseBase, "close", lambda self: None)  # It ends the connection.
    assert b"disk_full" in b"".join(receiving.with_whole_body(application)(environ, None))
