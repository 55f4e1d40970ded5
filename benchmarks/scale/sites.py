"""Sites to measure: a checkout of the program, with a data folder and a database of its own."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

import psycopg

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Site:
    program: Path
    data: Path
    batches: int
    server_url: str = ""
    """A superuser on a PostgreSQL server. Empty for SQLite."""
    database: str = ""

    def step(self, name: str) -> dict[str, Any]:
        """Run one step of that checkout's own `worker`, and give its figures."""
        database_url = ""
        if self.server_url:
            server = urlsplit(self.server_url)
            database_url = f"{server.scheme}://{server.netloc}/{self.database}?{server.query}"
        env = os.environ | {"NOTCHBOOK_DATA_DIR": str(self.data), "DATABASE_URL": database_url}
        command = [sys.executable, "-m", "benchmarks.scale.worker", name, str(self.batches)]
        print(f"{self.data.name}: {name}", file=sys.stderr)
        return dict(json.loads(subprocess.check_output(command, cwd=self.program, env=env)))

    def fill(self) -> None:
        """Generate the archive, unless an earlier run has kept it."""
        finished = self.data / "finished"
        if finished.exists():
            return
        self.remove()  # An interrupted run may have left a part.
        self._administer(f"CREATE DATABASE {self.database}")
        self.step("generate")
        finished.touch()

    @contextmanager
    def copy(self) -> Iterator[Self]:
        """Measuring saves and imports tests, so it is done on a copy."""
        suffix = secrets.token_hex(4)
        data = self.data.with_name(f"{self.data.name}-{suffix}")
        copy = replace(self, data=data, database=f"{self.database}_{suffix}")
        try:
            shutil.copytree(self.data, copy.data)
            self._administer(f"CREATE DATABASE {copy.database} TEMPLATE {self.database}")
            yield copy
        finally:
            copy.remove()

    def remove(self) -> None:
        shutil.rmtree(self.data, ignore_errors=True)
        self._administer(f"DROP DATABASE IF EXISTS {self.database} WITH (FORCE)")

    def _administer(self, statement: str) -> None:
        if self.server_url:
            with psycopg.connect(self.server_url, autocommit=True) as server:
                server.execute(statement)


@contextmanager
def archive(commit: str | None, batches: int, server_url: str, keep: Path | None) -> Iterator[Site]:
    """A site with a generated archive, run by this checkout or by a commit of its repository.

    With `keep`, its data folder stays there and its PostgreSQL database on the server.
    """
    engine = "postgresql" if server_url else "sqlite"
    name = f"{commit or 'checkout'}_{engine}_{batches}"
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        program = _unpacked(commit, scratch / "program") if commit else ROOT
        if keep:
            site = Site(program, keep.resolve() / name, batches, server_url, f"notchbook_{name}")
        else:
            database = f"notchbook_{name}_{secrets.token_hex(4)}"
            site = Site(program, scratch / name, batches, server_url, database)
            stack.callback(site.remove)
        site.fill()
        yield site


def _unpacked(commit: str, folder: Path) -> Path:
    folder.mkdir()
    packed = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=packed, cwd=folder, check=True)
    return folder
