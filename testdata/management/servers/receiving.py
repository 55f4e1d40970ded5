"""Two things that waitress does for a request and gunicorn leaves to the application."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings

from testdata.management.servers import MOST_REFUSED_BYTES
from testdata.models.writing import is_disk_full
from testdata.web.faults import RECEIVING_ERROR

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
        if not has_body:
            return application(environ, start_response)
        return _answer_with_body(application, environ, start_response, announced)

    return wrapped


def _answer_with_body(
    application: WSGIApplication,
    environ: WSGIEnvironment,
    start_response: StartResponse,
    announced: int,
) -> Iterator[bytes]:
    """A body that is too large, or finds no room, is refused by `middleware.refuse_early`."""
    stream = environ["wsgi.input"]
    # In memory up to the size of the largest form, so that a full disk fails only uploads.
    with SpooledTemporaryFile(settings.DATA_UPLOAD_MAX_MEMORY_SIZE) as body:
        if announced <= settings.MAX_REQUEST_BYTES:
            try:
                for chunk in _chunks(stream, settings.MAX_REQUEST_BYTES + 1):
                    body.write(chunk)
                body.flush()
            except OSError as error:
                if not is_disk_full(error):
                    raise
                environ[RECEIVING_ERROR] = error
            else:
                if body.tell() < announced:
                    start_response("400 Bad Request", [("Content-Type", "text/plain")])
                    yield b"The request broke off. Nothing was saved."
                    return
                environ["CONTENT_LENGTH"] = str(body.tell())
                environ["wsgi.input"] = body
                body.seek(0)
        response: Any = application(environ, start_response)
        with closing(response):
            yield from response
    # A browser shows the answer only once it has sent everything, even what is refused.
    for _unwanted in _chunks(stream, MOST_REFUSED_BYTES):
        pass


def _chunks(stream: IO[bytes], most: int) -> Iterator[bytes]:
    while chunk := stream.read(min(CHUNK_BYTES, most)):
        most -= len(chunk)
        yield chunk
