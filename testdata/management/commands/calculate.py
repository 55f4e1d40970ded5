"""`calculate NAME [FILE]`: JSON in, JSON out."""

import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from rest_framework.exceptions import ValidationError

from testdata.api.calculations import CALCULATIONS


class Command(BaseCommand):
    help = "Run a calculation on a JSON object, or on each of a list. Exits with 1 on any refusal."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", choices=sorted(CALCULATIONS))
        parser.add_argument("file", nargs="?", default="-", help="standard input unless given")

    def handle(self, *args: Any, name: str, file: str, **options: Any) -> None:
        try:
            data = json.loads(sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes())
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
        except (ValueError, RecursionError) as error:
            raise CommandError(f"The input is not JSON: {error}.") from error
        many = isinstance(data, list)
        results = [_result(name, item) for item in (data if many else [data])]
        self.stdout.write(json.dumps(results if many else results[0], indent=2))
        if refusals := [result["error"] for result in results if "error" in result]:
            raise CommandError(f"{len(refusals)} of {len(results)} refused. {refusals[0]}")


def _result(name: str, item: Any) -> dict[str, Any]:
    try:
        return CALCULATIONS[name].run(item)
    except ValidationError as error:
        return {"error": " ".join(_sentences(error.detail))}


def _sentences(detail: Any, path: str = "") -> Iterator[str]:
    """Nested errors as “profile.depth_mm: message”."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _sentences(inner, path if key == "non_field_errors" else f"{path}.{key}")
    elif isinstance(detail, list):
        for inner in detail:
            yield from _sentences(inner, path)
    else:
        yield f"{path[1:]}: {detail}" if path else str(detail)
