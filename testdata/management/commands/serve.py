"""`serve [--host] [--port] [--open-reading]`."""

from argparse import ArgumentParser
from typing import Any

import waitress
from django.conf import settings
from django.core.management.base import BaseCommand
from django.core.wsgi import get_wsgi_application

from testdata.management.schema import prepare_database


class Command(BaseCommand):
    help = "Migrate the database, then serve the site."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--open-reading", action="store_true", help="read and calculate without a sign-in"
        )

    def handle(self, *args: Any, host: str, port: int, open_reading: bool, **options: Any) -> None:
        settings.OPEN_READING |= open_reading
        prepare_database()
        self.stdout.write(f"Notchbook is at http://{host}:{port}/")
        self.stdout.flush()
        waitress.serve(get_wsgi_application(), host=host, port=port)
