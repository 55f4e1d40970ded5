"""Static files straight from the installed packages: versioned and compressed, never collected."""

import gzip
import hashlib
import re
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware

TEXT = (".css", ".js", ".json", ".map", ".svg", ".txt")
FOR_EVER = "max-age=31536000, public, immutable"


class VersionedStorage(StaticFilesStorage):
    """A file's address changes when its content does, so browsers may keep it for ever."""

    def url(self, name: str | None) -> str:
        version = _version(name or "")
        return super().url(name) + (f"?v={version}" if version else "")


class AssetMiddleware(WhiteNoiseMiddleware):
    """Compresses each file once, when it is first asked for."""

    def serve(self, static_file: Any, request: HttpRequest) -> HttpResponseBase:
        response = super().serve(static_file, request)
        name = request.path_info.removeprefix(self.static_prefix)
        if request.GET.get("v") == _version(name):
            response["Cache-Control"] = FOR_EVER
        if name.endswith(TEXT):
            response["Vary"] = "Accept-Encoding"
            accepted = re.search(r"\bgzip\b", request.headers.get("Accept-Encoding", ""))
            if accepted and response.status_code == 200 and (path := _find(name)):
                body = _compressed(path, path.stat().st_mtime_ns)
                response.streaming_content = [body] if request.method == "GET" else []
                response["Content-Encoding"] = "gzip"
                response["Content-Length"] = len(body)
        return response


def _version(name: str) -> str:
    path = _find(name)
    return _digest(path, path.stat().st_mtime_ns) if path else ""


def _find(name: str) -> Path | None:
    return _search.__wrapped__(name) if settings.DEBUG else _search(name)


@cache
def _search(name: str) -> Path | None:
    found = finders.find(str(Path(name)))  # the finders expect the system's own separator
    return Path(found) if found and Path(found).is_file() else None


@cache
def _digest(path: Path, modified: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]


@cache
def _compressed(path: Path, modified: int) -> bytes:
    return gzip.compress(path.read_bytes(), compresslevel=6, mtime=0)
