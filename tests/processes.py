"""manage.py in a process of its own, without the wait for its libraries to be imported.

Each process is forked from one that has imported them already. That one holds no settings and no
part of Notchbook, so every command still sets itself up from its own environment.
"""

import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

MANAGE_PY = str(Path(__file__).parents[1] / "manage.py")
LIBRARIES = """
    django.contrib.admin django.contrib.postgres.fields django.core.management.commands.migrate
    django.test openpyxl psycopg pytest scipy.interpolate scipy.optimize
    scipy.sparse.linalg scipy.stats segno skfem typst waitress yaml
"""

_context = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")
_context.set_forkserver_preload(LIBRARIES.split())


class Command:
    """A running command, with the methods of `subprocess.Popen`. Leaving its block kills it."""

    def __init__(self, env, arguments, input=""):
        self.args = [MANAGE_PY, *map(str, arguments)]
        self._folder = tempfile.TemporaryDirectory()
        self._streams = [Path(self._folder.name, name) for name in ("in", "out", "err")]
        for path, text in zip(self._streams, (input, "", ""), strict=True):
            path.write_text(text, "utf-8")
        self._process = _context.Process(target=_run, args=(env, self.args, self._streams))
        self._process.start()
        self.terminate = self._process.terminate

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()
        self.wait()
        self._folder.cleanup()

    @property
    def stdout(self):
        return self._streams[1].read_text("utf-8")

    @property
    def stderr(self):
        return self._streams[2].read_text("utf-8", "replace")

    def kill(self, workers_too=True):
        if workers_too and os.name != "nt":
            self.signal_every_process(signal.SIGKILL)
        self._process.kill()

    def signal_every_process(self, number):
        """As systemd and a terminal do. The command and its workers are a group of their own."""
        with suppress(ProcessLookupError):
            os.killpg(self._process.pid, number)

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired(self.args, timeout)
        return self.poll()


def _run(env, arguments, streams):
    from django.contrib.auth.hashers import PBKDF2PasswordHasher

    if os.name != "nt":
        os.setpgid(0, 0)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # as in a terminal
    PBKDF2PasswordHasher.iterations = 1000  # the real number makes each sign-in slow on purpose
    sys.dont_write_bytecode = False  # or each command might compile the whole program again
    for descriptor, path in enumerate(streams):
        os.dup2(os.open(path, os.O_RDWR), descriptor)
    sys.stdin = os.fdopen(0, encoding="utf-8", closefd=False)
    os.environ.clear()
    os.environ.update(env)
    sys.path[:0] = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    sys.argv = arguments
    runpy.run_path(MANAGE_PY, run_name="__main__")
