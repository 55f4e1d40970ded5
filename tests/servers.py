"""Real Notchbook processes on loopback, for the tests that need one."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

MANAGE = [sys.executable, str(Path(__file__).parents[1] / "manage.py")]
PASSWORD = "only-for-these-tests"


def environment(data_dir, **extra):
    """The environment of a site in `data_dir`, on SQLite unless DATABASE_URL is among `extra`."""
    dropped = ("DATABASE_URL", "DJANGO_SETTINGS_MODULE")
    kept = {name: value for name, value in os.environ.items() if name not in dropped}
    return kept | {"NOTCHBOOK_DATA_DIR": str(data_dir), **extra}


def manage(env, *args, **kwargs):
    kwargs = {"check": True, "capture_output": True, "text": True, "timeout": 300, **kwargs}
    return subprocess.run([*MANAGE, *args], env=env, **kwargs)


def add_users(env):
    """One for each role, named after it, with `PASSWORD`."""
    code = f"for r in {['reader', 'technician', 'curator', 'admin']}: "
    manage(env, "shell", "-c", code + f"User.objects.create_user(r, password={PASSWORD!r}, role=r)")


@contextmanager
def serving(env, *flags):
    """Yields the address and the process of a server that answers."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    process = subprocess.Popen([*MANAGE, "serve", "--port", str(port), *flags], env=env)
    try:
        deadline = time.monotonic() + 180
        while not _answers(port):
            assert process.poll() is None, "the server stopped"
            assert time.monotonic() < deadline, "the server did not start"
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.kill()
        process.wait()


def _answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
