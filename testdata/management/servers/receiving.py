"""Two things that waitress does for a request and gunicorn leaves to the application."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import IO
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings

CHUNK_BYTES = 2**16


def with_client_address(application: WSGIApplication) -> WSGIApplication:
    """Take the client's address from the TLS proxy, and from nobody else."""

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        forwarded = environ.pop("HTTP_X_FORWARDED_FOR", "")
        if forwarded and environ["REMOTE_ADDR"] == settings.TLS_PROXY:
            # The proxy wrote the last address. The client itself may have sent any before it.
            environ["REMOTE_ADDR"] = forwarded.rpartition(",")[2].strip()
        return application(environ, start_response)

    return wrapped


def with_whole_body(application: WSGIApplication) -> WSGIApplication:
    """Let the application see a body only once all of it has arrived.

    Django would take a form that broke off after `cycles=123` of `cycles=123456` as it stands,
    and a body that is sent in chunks, without a length, as empty.
    """

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        announced = int(environ.get("CONTENT_LENGTH") or 0)
        has_body = announced > 0 or "HTTP_TRANSFER_ENCODING" in environ
        if not has_body or announced > settings.MAX_REQUEST_BYTES:  # `refuse_early` answers these.
            return application(environ, start_response)
        # In memory up to the size of the largest form, so that a full disk fails only uploads.
        with SpooledTemporaryFile(settings.DATA_UPLOAD_MAX_MEMORY_SIZE) as body:
            received = _copy_at_most(environ["wsgi.input"], body, settings.MAX_REQUEST_BYTES + 1)
            if received < announced:
                start_response("400 Bad Request", [("Content-Type", "text/plain")])
                return [b"The request broke off. Nothing was saved."]
            body.seek(0)
            environ["wsgi.input"] = body
            environ["CONTENT_LENGTH"] = str(received)
            return application(environ, start_response)

    return wrapped


def _copy_at_most(source: IO[bytes], target: IO[bytes], most: int) -> int:
    copied = 0
    while chunk := source.read(min(CHUNK_BYTES, most - copied)):
        copied += target.write(chunk)
    return copied
