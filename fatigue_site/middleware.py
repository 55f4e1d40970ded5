"""What every request passes: the log, its limits, and refusals that say what to do."""

import logging
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponseBase
from django.utils import translation
from django.utils.encoding import escape_uri_path
from django.utils.translation import gettext as _

from fatigue_site.errors import answer_fault
from testdata.analyses import solutions
from testdata.models import waiting
from testdata.models.files import MAX_FILE_BYTES
from testdata.web.faults import RECEIVING_ERROR, Fault, fault_of

Handler = Callable[[HttpRequest], HttpResponseBase]
SLOW_SECONDS = 1
MB = 2**20
logger = logging.getLogger("notchbook.requests")


def log_requests(get_response: Handler) -> Handler:
    """One line for each request that sends data, fails or is slow. Queries stay out of the log."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        start = time.perf_counter()
        response = get_response(request)
        seconds = time.perf_counter() - start
        status = response.status_code
        if request.method not in ("GET", "HEAD") or status >= 400 or seconds > SLOW_SECONDS:
            # Finding the user takes a query, and after a server error the database may be away.
            user = getattr(request, "user", None) if status < 500 else None
            logger.info(
                "%s %s %s %s %d %.0f ms",
                request.META.get("REMOTE_ADDR"),
                getattr(user, "username", "") or "-",
                request.method,
                escape_uri_path(request.path[:200]),
                status,
                seconds * 1000,
            )
        return response

    return middleware


def answer_head(get_response: Handler) -> Handler:
    """Drop the body of an answer to HEAD. Waitress would send it, and spoil the next answer."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response: Any = get_response(request)
        if request.method == "HEAD":
            if "Content-Length" not in response:
                response["Content-Length"] = sum(map(len, response))
            if response.streaming:
                response.streaming_content = ()
            else:
                response.content = b""
        return response

    return middleware


def bound_waiting(get_response: Handler) -> Handler:
    """A request waits for the write lock, and solves new shapes, only for a limited time."""

    """A request waits for the write lock, and solves new shapes, only for a limited time."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        with (
            waiting.waiting_at_most(waiting.REQUEST_SECONDS),
            solutions.solving_at_most(solutions.REQUEST_SECONDS),
        ):
            return get_response(request)

    return middleware


def refuse_early(get_response: Handler) -> Handler:
    """Explain an unknown host name or an oversized body, where Django says only “Bad Request”."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        # This runs before Django's middleware has chosen the language.
        with translation.override(translation.get_language_from_request(request)):
            refusal = _refusal_of(request)
            if refusal:
                return answer_fault(request, refusal)
        return get_response(request)

    return middleware


def _refusal_of(request: HttpRequest) -> Fault | None:
    try:
        request.get_host()
    except DisallowedHost:
        message = _(
            "This server does not answer to that name. "
            "Its administrator can add the name to NOTCHBOOK_ALLOWED_HOSTS."
        )
        return Fault(400, "unknown_host", message)
    length = str(request.META.get("CONTENT_LENGTH", ""))
    size = int(length) if length.isdecimal() else 0
    if request.content_type == "multipart/form-data":
        if size > settings.MAX_REQUEST_BYTES:
            message = _(
                "The upload has %(size)d MB, and a file may have at most %(most)d MB. "
                "Nothing was saved. Split or compress the file, go back, and send it again."
            )
            sizes = {"size": size // MB, "most": MAX_FILE_BYTES // MB}
            return Fault(413, "too_large", message % sizes)
    elif size > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        message = _("The request is larger than %d MB. Nothing was saved. Send it in parts.")
        return Fault(413, "too_large", message % (settings.DATA_UPLOAD_MAX_MEMORY_SIZE // MB))
    if request.path_info.startswith("/admin/") and "%00" in request.get_full_path():
        # The admin would hand it to PostgreSQL, which cannot hold this character.
        return Fault(400, "invalid", _("The address holds a NUL character."))
    return fault_of(request.META.get(RECEIVING_ERROR))
