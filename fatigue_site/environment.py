"""Reading the settings' inputs: environment variables and the data folder."""

import os
import secrets
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from django.core.files import locks
from platformdirs import user_data_path

SOURCE_TREE = Path(__file__).resolve().parents[1]
NOTICE_A_LOST_SERVER = {
    "connect_timeout": 5,  # seconds
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 2,
    "tcp_user_timeout": 20_000,  # milliseconds
}
"""Options for PostgreSQL's client, which would wait for hours. DATABASE_URL may override them."""


def flag(name: str) -> bool:
    value = os.environ.get(name, "").strip().lower()
    if value not in ("", "0", "false", "no", "1", "true", "yes"):
        raise ImproperlyConfigured(f"{name} must be 1 or 0, not {value!r}.")
    return value in ("1", "true", "yes")


def words(name: str) -> list[str]:
    return os.environ.get(name, "").replace(",", " ").split()


def address(name: str) -> str:
    value = os.environ.get(name, "").strip()
    if not value:
        return ""
    try:
        return str(ip_address(value))
    except ValueError:
        raise ImproperlyConfigured(f"{name} must be an IP address, not {value!r}.") from None


def time_zone(name: str) -> str:
    value = os.environ.get(name, "").strip() or "UTC"
    try:
        return ZoneInfo(value).key
    except (KeyError, OSError, ValueError):
        raise ImproperlyConfigured(f"{name} must be like Europe/Samara, not {value!r}.") from None


def data_dir() -> Path:
    """NOTCHBOOK_DATA_DIR if set, else `data` in a clone, else the user's data folder."""
    is_clone = all((SOURCE_TREE / name).exists() for name in ("run.py", "pyproject.toml"))
    default = SOURCE_TREE / "data" if is_clone else user_data_path("notchbook", appauthor=False)
    return private_folder(Path(os.environ.get("NOTCHBOOK_DATA_DIR") or default).expanduser())


def private_folder(path: Path) -> Path:
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(path, error) from error
    return path.resolve()


def secret_key(path: Path) -> str:
    """The key in `path`, made on first use. Processes that start together agree on one."""
    try:
        with os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o600), "r+") as file:
            locks.lock(file, locks.LOCK_EX)
            key = file.read().strip()
            if not key:
                key = secrets.token_urlsafe(50)
                file.write(key)
            return key
    except OSError as error:
        raise _unusable(path.parent, error) from error


def database(folder: Path) -> dict[str, Any]:
    """PostgreSQL if DATABASE_URL names one, else an SQLite file in the folder."""
    url = os.environ.get("DATABASE_URL")
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": str(folder / "notchbook.sqlite3"),
            "CONN_MAX_AGE": 600,
            "OPTIONS": {
                # On macOS, only `fullfsync` gets a commit past the drive's own cache.
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; "
                "PRAGMA fullfsync=ON",
                "transaction_mode": "IMMEDIATE",
                "timeout": 60,  # for opening the file; models/waiting.py has the writers' limits
            },
        }
    try:
        config = dict(dj_database_url.parse(url, conn_max_age=600, conn_health_checks=True))
    except ValueError:
        config = {}
    if config.get("ENGINE") != "django.db.backends.postgresql":
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/NAME, with special "
            "characters percent-encoded. Leave it unset for SQLite."
        )
    options: Any = config.get("OPTIONS", {})
    return config | {"OPTIONS": NOTICE_A_LOST_SERVER | options}


def _unusable(folder: Path, error: OSError) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"The data folder {folder} cannot be used: {error.strerror}. "
        "Set NOTCHBOOK_DATA_DIR to a folder that this user may write to."
    )
