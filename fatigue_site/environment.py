"""Reading the settings' inputs: environment variables and the data folder."""

import os
import re
import secrets
from dataclasses import dataclass, field
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit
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
MAIL_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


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


@dataclass(frozen=True)
class OidcService:
    """An institute's sign-in service, and this site's registration with it."""

    issuer: str
    client_id: str
    client_secret: str = field(repr=False)


def oidc_service() -> OidcService | None:
    names = [f"NOTCHBOOK_OIDC_{part}" for part in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET")]
    values = [os.environ.get(name, "").strip() for name in names]
    if not any(values):
        return None
    for name, value in zip(names, values, strict=True):
        if not value:
            raise ImproperlyConfigured(f"{name} must be set too, for a sign-in by OpenID Connect.")
    issuer, client_id, client_secret = values
    if not re.match(r"https://[^/]|http://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(/|$)", issuer):
        raise ImproperlyConfigured(
            f"NOTCHBOOK_OIDC_ISSUER must begin with https://, unless it is on this machine. "
            f"It is {issuer!r}."
        )
    issuer = issuer.removesuffix("/.well-known/openid-configuration").rstrip("/")
    return OidcService(issuer, client_id, client_secret)


@dataclass(frozen=True)
class MailServer:
    host: str = ""
    """Empty if the site sends no mail."""
    port: int = 25
    user: str = ""
    password: str = field(default="", repr=False)
    scheme: str = "smtp"
    sender: str = ""


def mail_server() -> MailServer:
    url = os.environ.get("NOTCHBOOK_MAIL_URL", "").strip()
    if not url:
        return MailServer()
    malformed = ImproperlyConfigured(
        "NOTCHBOOK_MAIL_URL must look like smtp+starttls://USER:PASSWORD@HOST:PORT, with special "
        "characters percent-encoded. It may also begin with smtps://, or with smtp:// for no TLS."
    )
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise malformed from None
    if parts.scheme not in MAIL_PORTS or not parts.hostname:
        raise malformed
    sender = os.environ.get("NOTCHBOOK_MAIL_FROM", "").strip()
    if "@" not in sender:
        raise ImproperlyConfigured(
            "NOTCHBOOK_MAIL_FROM must be the address that the site's mail comes from."
        )
    return MailServer(
        host=parts.hostname,
        port=port or MAIL_PORTS[parts.scheme],
        user=unquote(parts.username or ""),
        password=unquote(parts.password or ""),
        scheme=parts.scheme,
        sender=sender,
    )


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
