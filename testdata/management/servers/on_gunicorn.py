"""Serving from several processes with gunicorn, which starts, replaces and stops them."""

import os
import signal
import socket
import struct
from typing import Any
from wsgiref.types import WSGIApplication

from django.conf import settings
from django.db import connections
from gunicorn.app.base import BaseApplication
from gunicorn.http import message

from testdata.management.servers import SILENT_CLIENT_SECONDS, THREADS
from testdata.management.servers.receiving import with_client_address, with_whole_body

STOP_SECONDS = 80
"""How long running requests may take to finish after a stop. Systemd waits for 90."""
TERMINAL_SIGNALS = (signal.SIGINT, signal.SIGHUP)
"""Ctrl+C and a closed terminal. Gunicorn would cut requests off at one, and reload at the other."""


class Server(BaseApplication):
    """Gunicorn around an application that is loaded already, as its manual shows."""

    def __init__(self, application: WSGIApplication, options: dict[str, Any]) -> None:
        self.application = application
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> WSGIApplication:
        return self.application


def run(application: WSGIApplication, listener: socket.socket, workers: int) -> None:
    """Serve until a signal says to stop, and then let the running requests finish."""
    # Gunicorn offers either 8 kB for an address or no limit. A calculator's address needs more.
    message.MAX_REQUEST_LINE = settings.MAX_HEADER_BYTES
    _drop_silent_clients(listener)
    ignored = [each for each in TERMINAL_SIGNALS if signal.getsignal(each) is signal.SIG_IGN]
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "timeout": 0,  # No worker is killed for being slow: it may be storing a long import.
        "graceful_timeout": STOP_SECONDS,
        "limit_request_line": settings.MAX_HEADER_BYTES,
        "limit_request_field_size": settings.MAX_HEADER_BYTES,
        "forwarded_allow_ips": settings.TLS_PROXY,
        "secure_scheme_headers": {"X-FORWARDED-PROTO": "https"},
        "forwarder_headers": "",
        "control_socket_disable": True,
        "loglevel": "warning",
        "when_ready": lambda arbiter: _stop_gently_from_the_terminal(ignored),
        "post_worker_init": lambda worker: _leave_the_terminal_to_the_parent(),
    }
    connections.close_all()  # Each process needs connections of its own.
    Server(with_client_address(with_whole_body(application)), options).run()


def _drop_silent_clients(listener: socket.socket) -> None:
    """Gunicorn's threads would wait for ever for a tablet that lost its network in mid-request.

    Every connection inherits these timeouts from the listening socket.
    """
    timeval = struct.pack("ll", SILENT_CLIENT_SECONDS, 0)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, timeval)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO, timeval)


def _stop_gently_from_the_terminal(ignored: list[signal.Signals]) -> None:
    """Treat the terminal's signals as SIGTERM, except those that `nohup` or a shell turned off."""
    for each in TERMINAL_SIGNALS:
        if each in ignored:
            signal.signal(each, signal.SIG_IGN)
        else:
            signal.signal(each, lambda *args: os.kill(os.getpid(), signal.SIGTERM))


def _leave_the_terminal_to_the_parent() -> None:
    for each in TERMINAL_SIGNALS:
        signal.signal(each, signal.SIG_IGN)
