#!/usr/bin/env python3
"""Set Notchbook up in .venv, then run it. Needs nothing but Python.

python run.py [--port N]    serve the site on this machine
python run.py test [...]    run the tests; the arguments go to pytest
python run.py COMMAND ...   run a command; `python run.py help` lists them
"""

import os
import re
import signal
import sqlite3
import subprocess
import sys
import sysconfig
import venv
from contextlib import closing
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / "Scripts/python.exe" if os.name == "nt" else VENV / "bin/python"
OLDEST_PYTHON = (3, 11)


def main(arguments: "list[str]") -> None:
    if sys.version_info < OLDEST_PYTHON and not PYTHON.exists():
        sys.exit("Notchbook needs Python 3.11 or later. This is " + sys.version.split()[0] + ".")
    first = arguments[0] if arguments else ""
    if first in ("-h", "--help"):
        print(__doc__)
    elif first == "test":
        install("requirements.txt", "requirements-dev.txt")
        os.chdir(ROOT)
        become("-m", "pytest", *arguments[1:])
    else:
        install("requirements.txt")
        if not first or (first.startswith("-") and first != "--version"):
            arguments = ["start", *arguments]
        become(str(ROOT / "manage.py"), *arguments)


def install(*names: str) -> None:
    """Install each of these lists of requirements, unless it is installed as it now reads."""
    if all(map(is_installed, names)):
        return
    # Two set-ups at once would spoil each other, and SQLite has a lock that works on any system.
    with closing(sqlite3.connect(ROOT / ".venv.lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not PYTHON.exists():
            print("Making", VENV, file=sys.stderr)
            venv.create(VENV, clear=True, symlinks=os.name != "nt")
        for name in names:
            if not is_installed(name):
                print("Installing", name, "(this takes a minute or two, once)", file=sys.stderr)
                if complaint := run_module("ensurepip"):
                    fail(complaint, "On Debian or Ubuntu, install the package python3-venv.")
                pip_install((ROOT / name).read_text("utf-8"))
                (VENV / name).write_bytes(receipt(name))


def receipt(name: str) -> bytes:
    """What .venv keeps of an installation: for which interpreter it was, and of what."""
    return b"# " + os.fsencode(PYTHON.resolve()) + b"\n" + (ROOT / name).read_bytes()


def is_installed(name: str) -> bool:
    kept = VENV / name
    return PYTHON.exists() and kept.exists() and kept.read_bytes() == receipt(name)


def pip_install(requirements: str) -> None:
    """Install the pinned versions, or a later one of any that was not built for this Python."""
    listing = VENV / "wanted.txt"
    listing.write_text(requirements, "utf-8")
    options = ("--disable-pip-version-check", "--only-binary", ":all:", "-r", str(listing))
    complaint = run_module("pip", "install", *options)
    if not complaint:
        return
    if re.search("Retrying|Could not fetch|HTTP error", complaint):
        fail(complaint, "Check the connection to the package index, and run this again.")
    missing = re.search(r"No matching distribution found for ([\w.-]+)", complaint)
    if not missing:
        fail(complaint, "The lines above give the cause.")
    name = missing[1]
    pin = re.compile(f"^{re.escape(name)}==", re.MULTILINE)
    if not pin.search(requirements):
        version = sys.version.split()[0]
        fail(
            complaint,
            f"The package index has no build of {name} for Python {version} on "
            f"{sysconfig.get_platform()}. Delete .venv and run this with an earlier Python, "
            "3.11 or later.",
        )
    if name == "psycopg-binary":
        print("Leaving out psycopg-binary. PostgreSQL then needs libpq.", file=sys.stderr)
        pip_install(pin.sub("# ", requirements))
    else:
        print("Looking for a later", name, "that suits this Python", file=sys.stderr)
        pip_install(pin.sub(name + ">=", requirements))


def run_module(*arguments: str) -> str:
    """Its error messages if it fails. Standard input and output belong to the command to come."""
    command = [str(PYTHON), "-m", *arguments]
    run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
    return (run.stderr or run.stdout or "No message.") if run.returncode else ""


def fail(complaint: str, remedy: str) -> NoReturn:
    sys.exit(complaint.rstrip() + "\n\nThe set-up failed. " + remedy)


def become(*arguments: str) -> None:
    """Hand over to .venv's Python, with the streams, the signals and the exit code."""
    os.environ.setdefault("PYTHONUTF8", "1")
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *args: None)  # Ctrl+C reaches the child by itself
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
