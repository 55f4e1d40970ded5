"""`serve [--host] [--port] [--open-reading] [--workers]`."""

import errno
import socket
from argparse import ArgumentParser
from contextlib import suppress
from importlib import import_module
from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.core.servers.basehttp import get_internal_wsgi_application
from django.utils.translation import gettext as _

from testdata.management import servers
from testdata.management.schema import prepare_database
from testdata.management.servers import on_waitress


class Command(BaseCommand):
    help = "Migrate the database, then serve the site."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 for the whole network")
        parser.add_argument("--port", type=int, default=8000, help="0 for any that is free")
        parser.add_argument(
            "--open-reading", action="store_true", help="read and calculate without a sign-in"
        )
        parser.add_argument(
            "--workers",
            type=int,
            default=servers.default_worker_count(),
            help="processes, on Linux only; one for each core, up to 4, unless given",
        )

    def handle(self, *args: Any, host: str, port: int, open_reading: bool, **options: Any) -> None:
        # The port comes first, so that a second start does not migrate under a running server.
        with listen(host, port) as listener:
            address, port = listener.getsockname()[:2]
            names = own_names(host, address)
            settings.ALLOWED_HOSTS += names
            settings.OPEN_READING |= open_reading
            private = ip_address(address).is_loopback
            self.prepare(this_machine_only=private and not settings.TLS_PROXY)
            application = get_internal_wsgi_application()
            import_module(settings.ROOT_URLCONF)  # The workers share the views that are loaded now.
            if not private and not settings.TLS_PROXY:
                self.stderr.write(
                    _("Passwords will cross the network unencrypted. The manual shows a TLS proxy.")
                )
            self.stdout.write(_("Notchbook is at %s") % f"http://{names[0]}:{port}/")
            self.stdout.flush()
            if servers.CAN_FORK:
                from testdata.management.servers import on_gunicorn  # Only Linux has it installed.

                on_gunicorn.run(application, listener, workers=max(options["workers"], 1))
            else:
                on_waitress.run(application, listener)

    def prepare(self, *, this_machine_only: bool) -> None:
        """What is done before the first request. `start` adds to it."""
        prepare_database()
        call_command("clearsessions")


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            message = _(
                "Port %(port)d is in use, perhaps by another Notchbook. "
                "Stop that program, or choose another port with --port."
            )
        else:
            message = _("Cannot listen on %(host)s:%(port)d: %(cause)s. Check --host and --port.")
        raise CommandError(message % {"host": host, "port": port, "cause": error}) from error


def _as_in_a_url(name: str) -> str:
    """An IPv6 address stands in brackets."""
    return f"[{name}]" if ":" in name else name


def own_names(host: str, address: str) -> list[str]:
    """What people will type to reach a server that was asked for `host` and got `address`."""
    if not ip_address(address).is_unspecified:
        return [_as_in_a_url(host), _as_in_a_url(address)]
    name = socket.gethostname()
    names = [name, f"{name}.local"]
    with suppress(OSError):
        full_name, aliases, addresses = socket.gethostbyname_ex(name)
        names += [full_name, *aliases, *addresses]
    return names
