"""Read a table from a file, with a flag for every choice that the import page offers."""

import json
from argparse import ArgumentTypeError
from dataclasses import fields
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from testdata.exchange.reading.choices import Choices, Question
from testdata.exchange.reading.dates import ORDERS
from testdata.exchange.reading.delimited import SEPARATORS
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.limits import MAX_BYTES
from testdata.exchange.reading.numbers import parse_number
from testdata.exchange.reading.table import read_table

PAIRS = {
    "columns": ("--column", "COLUMN=FIELD", "a column's letter or header; no field ignores it"),
    "units": ("--unit", "FIELD=UNIT", "the unit of a field's column, such as cycles=thousands"),
    "measures": ("--measure", "FIELD=MEASURE", "whether a column holds amplitude or range"),
    "decimal_marks": ("--column-decimal-mark", "FIELD=MARK", "the decimal mark of one column"),
}


class Command(BaseCommand):
    help = "Read a table from a CSV, text, XLSX, XLS or ODS file."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("kind", choices=KINDS)
        add("file", type=Path)
        add("--dry-run", action="store_true", help="write nothing; print rows and warnings as JSON")
        add("--sheet", help="the name of the workbook's sheet")
        add("--encoding", help="such as utf-8, cp1251 or cp1252")
        add("--separator", choices=SEPARATORS)
        add("--header-row", type=int, metavar="ROW", help="counted from 1; 0 for no header")
        add("--skip-rows", type=int, nargs="+", default=[], metavar="ROW", help="rows to leave out")
        for choice, (flag, metavar, text) in PAIRS.items():
            add(flag, dest=choice, type=pair, action="append", metavar=metavar, help=text)
        add("--decimal-mark", choices=[".", ","], metavar="MARK", help="for numbers like 85.000")
        add("--date-order", choices=ORDERS, help="for dates like 03/04/2024")
        add("--flag-means", choices=["runout", "fracture"], help="what 1 means in a 0/1 column")
        add("--base-cycles", type=number, metavar="N", help="for a table that gives no outcomes")

    def handle(self, *args: Any, kind: str, file: Path, dry_run: bool, **options: Any) -> None:
        if not dry_run:
            raise CommandError(_("Only --dry-run is available."))
        options |= {choice: dict(options[choice] or []) for choice in PAIRS}
        choices = Choices(**{choice.name: options[choice.name] for choice in fields(Choices)})
        reading = read_table(contents(file), kind, choices)
        if not reading.ready:
            messages = [*map(str, reading.problems), *map(with_flags, reading.questions)]
            raise CommandError("\n".join(messages))
        self.stdout.write(json.dumps({"rows": reading.rows, "warnings": reading.warnings}))


def contents(file: Path) -> bytes:
    """The file's bytes, but no more than it takes to see that it is too large."""
    try:
        with file.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise CommandError(
            _("The file %(file)s cannot be opened: %(cause)s. Check the path.")
            % {"file": file, "cause": error.strerror}
        ) from None


def with_flags(question: Question) -> str:
    """The question, followed by the flag that gives each answer."""
    choice = question.choice
    flag = PAIRS[choice][0] if choice in PAIRS else "--" + choice.replace("_", "-")
    lines = [question.text]
    for answer, label in (question.answers or {"N": "N"}).items():
        parts = (answer, question.key) if choice == "columns" else (question.key, answer)
        value = "=".join(filter(None, parts))
        lines.append(f'  {flag} "{value}"' + (f"  ({label})" if label != answer else ""))
    return "\n".join(lines)


def pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(_("“%(text)s” has no “=”. Write NAME=VALUE.") % {"text": text})
    return name, value


def number(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
