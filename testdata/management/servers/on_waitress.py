"""Serving from one process with waitress, which runs on every system."""

import signal
import socket
import sys
from wsgiref.types import WSGIApplication

import waitress
from django.conf import settings

from testdata.management.servers import MOST_REFUSED_BYTES, SILENT_CLIENT_SECONDS, THREADS


def run(application: WSGIApplication, listener: socket.socket) -> None:
    """Serve until Ctrl+C or SIGTERM. Running requests then get five seconds to finish."""
    options: dict[str, int | str] = {
        "threads": THREADS,
        "channel_timeout": SILENT_CLIENT_SECONDS,
        "max_request_body_size": MOST_REFUSED_BYTES,
        "max_request_header_size": settings.MAX_HEADER_BYTES,
    }
    if settings.TLS_PROXY:
        options["trusted_proxy"] = settings.TLS_PROXY
        options["trusted_proxy_headers"] = "x-forwarded-for x-forwarded-proto"
    signal.signal(signal.SIGTERM, lambda *args: sys.exit())
    waitress.create_server(application, sockets=[listener], **options).run()
