"""Writers that queue behind a long write, on a real server."""

import json
import signal
import socket
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, contextmanager
from http.client import HTTPResponse
from itertools import islice
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
import requests

from testdata.management import servers
from testdata.models.waiting import MOST_WAITING
from testdata.models.writing import _WRITE_LOCK
from tests.operations.sites import Rig, call
from tests.servers import PASSWORD, add_users, serving

WRITERS = 20


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    rig = Rig(tmp_path_factory.mktemp("site"))
    add_users(rig.env)
    return rig


@contextmanager
def long_write(env):
    """Holds the write lock, as an import does."""
    if url := env.get("DATABASE_URL"):
        with psycopg.connect(url) as database:
            database.execute("SELECT pg_advisory_xact_lock(%s)", [_WRITE_LOCK])
            yield
    else:
        path = Path(env["NOTCHBOOK_DATA_DIR"], "notchbook.sqlite3")
        with closing(sqlite3.connect(path)) as database:
            database.execute("BEGIN IMMEDIATE")
            yield


def sign_in(address):
    session = requests.Session()
    token = session.get(f"{address}/sign-in/", timeout=60).cookies["csrftoken"]
    form = {"username": "reader", "password": PASSWORD, "csrfmiddlewaretoken": token}
    return session.post(f"{address}/sign-in/", form, timeout=60)


def test_readers_are_served_and_sign_in_while_writers_queue_and_nothing_is_lost(rig):
    def write(label):
        test = {
            "specimen": label,
            "stress_amplitude_mpa": 200,
            "cycles": 9e4,
            "outcome": "fracture",
        }
        return label, rig.send(address, "POST", f"{rig.batch}record-test/", json=test)

    with serving(rig.env, "--workers", 1) as (address, _), ThreadPoolExecutor(WRITERS) as pool:
        with long_write(rig.env):
            writes = [pool.submit(write, f"w{number}") for number in range(WRITERS)]
            for turned_away in islice(as_completed(writes), WRITERS - MOST_WAITING):
                answer = turned_away.result()[1]
                assert (answer.status_code, answer.json()["code"]) == (503, "busy")
                assert answer.headers["Retry-After"]
            assert requests.get(f"{address}/health/", timeout=60).status_code == 200
            assert rig.send(address, "GET", rig.batch).status_code == 200
            home = sign_in(address)
            assert (home.status_code, home.url) == (200, f"{address}/")
        answers = dict(each.result() for each in writes)
        stored = [label for label, answer in answers.items() if answer.status_code == 201]
        assert stored
        assert sorted(call(rig.env, "audit")) == sorted(stored)
        again = next(label for label in answers if label not in stored)
        assert write(again)[1].status_code == 201


def connect(address):
    return socket.create_connection(("127.0.0.1", urlsplit(address).port), 60)


def raw(method, path, connection="keep-alive"):
    lines = f"{method} {path} HTTP/1.1", "Host: localhost", f"Connection: {connection}", "", ""
    return "\r\n".join(lines).encode()


def test_head_leaves_a_kept_connection_usable(rig):
    paths = ("/batches/", "/batches/?export=csv", "/api/v1/batches/", "/nowhere/", "/health/")
    statuses = []
    with serving(rig.env, "--open-reading") as (address, _), connect(address) as connection:
        answers = connection.makefile("rb")
        for path in paths:
            connection.sendall(raw("HEAD", path))
            statuses.append(answers.readline()[:12])  # A stray body would show up here.
            while answers.readline() != b"\r\n":
                pass
    assert statuses == [b"HTTP/1.1 %d" % n for n in (200, 200, 200, 404, 200)]


@pytest.mark.skipif(not servers.CAN_FORK, reason="one process serves here")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT"])
def test_a_stop_that_signals_every_process_lets_running_requests_finish(rig, name):
    labels = [f"{name}-{number}" for number in range(6)]
    with serving(rig.env, "--workers", 2) as (address, process):
        with long_write(rig.env):
            running = [start_recording(rig, address, label) for label in labels]
            process.signal_every_process(getattr(signal, name))
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(1)
        for connection in running:
            with connection, HTTPResponse(connection) as answer:
                answer.begin()
                assert answer.status == 201
        assert process.wait(60) == 0
    assert set(labels) <= set(call(rig.env, "audit"))


def start_recording(rig, address, label):
    """Send a test. `100 Continue` proves that a worker has taken the request up."""
    test = {"specimen": label, "stress_amplitude_mpa": 200, "cycles": 9e4, "outcome": "fracture"}
    body = json.dumps(test).encode()
    lines = [
        f"POST /api/v1/{rig.batch}record-test/ HTTP/1.1",
        "Host: localhost",
        f"Authorization: {rig.headers['Authorization']}",
        "Content-Type: application/json",
        f"Content-Length: {len(body)}",
        "Expect: 100-continue",
    ]
    connection = connect(address)
    connection.sendall("\r\n".join([*lines, "", ""]).encode())
    assert connection.recv(4096).startswith(b"HTTP/1.1 100")
    connection.sendall(body)
    return connection


@pytest.mark.skipif(not servers.CAN_FORK, reason="one process serves here")
def test_the_workers_end_with_a_killed_server(rig):
    with serving(rig.env, "--workers", 2) as (address, process), connect(address) as connection:
        connection.sendall(raw("HEAD", "/health/"))
        assert connection.recv(4096).startswith(b"HTTP/1.1 200")
        process.kill(workers_too=False)
        assert connection.recv(4096) == b""
