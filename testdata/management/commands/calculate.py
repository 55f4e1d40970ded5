"""`calculate NAME [FILE]`: JSON in, JSON out."""

import json
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from testdata.api.calculations import CALCULATIONS


class Command(BaseCommand):
    help = "Run a calculation on a JSON object, or on each of a list. Exits with 1 on any refusal."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "name", choices=CALCULATIONS, metavar="NAME", help="one of: %(choices)s"
        )
        parser.add_argument("file", nargs="?", default="-", help="standard input unless given")

    def handle(self, *args: Any, name: str, file: str, **options: Any) -> None:
        try:
            text = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
            data = json.loads(text)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
        except (ValueError, RecursionError) as error:
            raise CommandError(f"The input is not JSON: {error}.") from error
        calculation = CALCULATIONS[name]
        if isinstance(data, list):
            results = [calculation.result_or_error(item) for item in data]
            self.stdout.write(json.dumps(results, indent=2))
        else:
            results = [calculation.result_or_error(data)]
            self.stdout.write(json.dumps(results[0], indent=2))
        if refusals := [result["error"] for result in results if "error" in result]:
            raise CommandError(f"{len(refusals)} of {len(results)} refused. {refusals[0]}")
