"""Starting, upgrading and stopping real servers."""

import json
import os
import re
import socket
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest
import requests

from testdata.management.commands.serve import own_names
from tests.operations.sites import call, later_version, on_sqlite, refusal
from tests.processes import MANAGE_PY
from tests.servers import environment, manage, migrated, serving


def get(url, **kwargs):
    return requests.get(url, timeout=120, allow_redirects=False, **kwargs)


def test_of_servers_that_start_together_or_later_only_the_first_loads_data(tmp_path):
    env = environment(tmp_path)
    with ExitStack() as stack, ThreadPoolExecutor() as pool:
        servers = [serving(env, command=command) for command in ("start", "start", "serve")]
        *started, (plain, _) = pool.map(stack.enter_context, servers)
        [password] = re.findall(r"once: (\S+)", "".join(each.printed for _, each in started))
        for address, _ in started:
            kinds = {row["kind"] for row in get(f"{address}/api/v1/sources/").json()["results"]}
            assert kinds == {"published", "synthetic"}
        assert get(f"{plain}/health/").status_code == 200
        assert get(f"{plain}/api/v1/batches/").status_code == 401
    assert not (tmp_path / "backups").exists()
    check = f"assert User.objects.get(username='admin', role='admin').check_password({password!r})"
    manage(env, "shell", "-c", check)
    manage(env, "load_examples", "--remove")
    with serving(env, command="start") as (address, process):
        assert process.printed == f"Notchbook is at {address}/\n"
        kinds = {row["kind"] for row in get(f"{address}/api/v1/sources/").json()["results"]}
        assert kinds == {"published"}


def test_start_adds_nothing_to_a_labs_own_site(tmp_path):
    env = migrated(tmp_path)
    call(env, "fill")
    before = call(env, "contents")
    with serving(env, command="start"):
        assert call(env, "contents") == before


def test_an_upgrade_copies_sqlite_first_and_the_old_version_then_stays_out(tmp_path):
    old = migrated(tmp_path / "site", DATABASE_URL="")
    new = old | later_version(tmp_path)
    call(old, "fill")
    with serving(new):
        batches = call(new, "open_and_carry_on")["tables"]["batch"]
    assert [batch["code"] for batch in batches[:2]] == ["smooth", "migrated"]
    [copy] = (tmp_path / "site" / "backups").iterdir()
    with closing(sqlite3.connect(copy)) as database:
        codes = database.execute("SELECT code FROM testdata_batch ORDER BY id LIMIT 2").fetchall()
    assert codes == [("smooth",), ("peened",)]
    assert "A later Notchbook" in refusal(old, "serve", "--port", 0)


def test_a_command_runs_in_a_new_interpreter(tmp_path):
    """The other tests fork their commands from a process that has imported the libraries."""
    command = [sys.executable, MANAGE_PY, "check"]
    assert b"no issues" in subprocess.check_output(command, env=on_sqlite(tmp_path))


def test_calculate_needs_neither_a_database_nor_the_apps_of_the_pages(tmp_path):
    command = [sys.executable, MANAGE_PY, "calculate", "allowable-stress"]
    part = {"geometry": {"notch": "none", "outer_diameter_mm": 10}, "loading": "axial"}
    given = json.dumps(part | {"fkm_group": "steel", "ultimate_mpa": 600, "roughness_rz_um": 1})
    printed = subprocess.check_output(command, input=given, text=True, env=on_sqlite(tmp_path))
    assert json.loads(printed)["steps"][0]["amplitude_mpa"] == pytest.approx(0.45 * 600)  # FKM
    assert not (tmp_path / "notchbook.sqlite3").exists()


def test_a_busy_port_is_named_and_the_database_left_alone(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert f"Port {port} is in use" in refusal(on_sqlite(tmp_path), "serve", "--port", port)
    assert not (tmp_path / "notchbook.sqlite3").exists()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://lab"),
        ("NOTCHBOOK_DEBUG", "maybe"),
        ("NOTCHBOOK_TLS_PROXY", "*"),
        ("NOTCHBOOK_TIME_ZONE", "Samara"),
        ("NOTCHBOOK_MAIL_URL", "mail.example"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, name, value):
    assert refusal(on_sqlite(tmp_path) | {name: value}, "backup").startswith(f"{name} must")


def test_behind_a_proxy_the_client_is_logged_and_plain_http_redirected(tmp_path, capfd):
    env = migrated(tmp_path, NOTCHBOOK_TLS_PROXY="127.0.0.1", NOTCHBOOK_ALLOWED_HOSTS="lab.example")
    plain = {"Host": "lab.example"}
    proxied = plain | {"X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.9, 127.0.0.7"}
    with serving(env) as (address, process):
        assert get(f"{address}/health/").status_code == 200
        location = get(f"{address}/admin/", headers=plain).headers["Location"]
        assert location == "https://lab.example/admin/"
        response = get(f"{address}/api/v1/batches/?q=private", headers=proxied)
        assert "max-age" in response.headers["Strict-Transport-Security"]
        process.terminate()
        assert process.wait(60) == 0 or os.name == "nt"
    assert "127.0.0.7 - GET /api/v1/batches/ 401" in capfd.readouterr().err


def test_without_a_proxy_nobody_is_believed_about_their_address(tmp_path, capfd):
    with serving(migrated(tmp_path)) as (address, _):
        get(f"{address}/api/v1/batches/", headers={"X-Forwarded-For": "127.0.0.7"})
    assert "127.0.0.1 - GET /api/v1/batches/ 401" in capfd.readouterr().err


def test_a_server_answers_to_the_names_that_lead_to_it(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "rig")
    monkeypatch.setattr(socket, "gethostbyname_ex", lambda name: ("rig.example", [], ["127.0.0.7"]))
    assert own_names("0.0.0.0", "0.0.0.0") == ["rig", "rig.local", "rig.example", "127.0.0.7"]
    assert own_names("rig.example", "127.0.0.7") == ["rig.example", "127.0.0.7"]
    assert own_names("::1", "::1")[0] == "[::1]"
