"""Generates archives in scratch databases, measures them, and prints a Markdown table."""

import argparse
import json
import os
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from urllib.parse import urlsplit

import psycopg


@contextmanager
def scratch_database(server_url: str) -> Iterator[str]:
    name = f"notchbook_benchmark_{secrets.token_hex(4)}"
    parts = urlsplit(server_url)
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}"
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def measure(batches: int, server_url: str | None) -> dict[str, float]:
    figures: dict[str, float] = {}
    database = scratch_database(server_url) if server_url else nullcontext("")
    with tempfile.TemporaryDirectory() as folder, database as url:
        env = os.environ | {"NOTCHBOOK_DATA_DIR": folder, "DATABASE_URL": url}
        for step in ("generate", "pages", "export", "import"):
            command = [sys.executable, "-m", "benchmarks.scale.worker", step, str(batches)]
            figures |= json.loads(subprocess.check_output(command, env=env))
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--batches", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--postgresql", metavar="URL", help="a superuser on a server to use")
    options = parser.parse_args()
    servers = {"SQLite": None} | ({"PostgreSQL": options.postgresql} if options.postgresql else {})
    columns = {}
    for name, url in servers.items():
        for batches in options.batches:
            columns[f"{name}, {batches:,}"] = figures = measure(batches, url)
            print(name, batches, figures, file=sys.stderr)
    print(f"| Work | {' | '.join(columns)} |\n|---{'|--:' * len(columns)}|")
    for work in figures:
        digits = int(work.endswith(", s"))
        print(f"| {work} | {' | '.join(f'{each[work]:.{digits}f}' for each in columns.values())} |")


if __name__ == "__main__":
    main()
