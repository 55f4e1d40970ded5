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
        url = super().url(name)
        version = _version(name or "")
        return f"{url}?v={version}" if version else url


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
            path = _find(name)
            if accepted and path and response.status_code == 200:
                body = _compressed(path, path.stat().st_mtime_ns)
                response.streaming_content = [body] if request.method == "GET" else []
                response["Content-Encoding"] = "gzip"
                response["Content-Length"] = len(body)
        return response


def _version(name: str) -> str:
    path = _find(name)
    return _digest(path, path.stat().st_mtime_ns) if path else ""


def _find(name: str) -> Path | None:
    if settings.DEBUG:  # A developer adds and moves files while the server runs.
        return _search(name)
    return _search_once(name)


def _search(name: str) -> Path | None:
    found = finders.find(str(Path(name)))  # the finders expect the system's own separator
    if found and Path(found).is_file():
        return Path(found)
    return None


_search_once = cache(_search)


@cache
def _digest(path: Path, modified: int) -> str:
    """`modified` is only part of the cache's key, so that a changed file is read again."""
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]


@cache
def _compressed(path: Path, modified: int) -> bytes:
    return gzip.compress(path.read_bytes(), compresslevel=6, mtime=0)
