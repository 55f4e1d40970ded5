"""Import a table from a file, with a flag for every choice that the import page offers."""

import json
import sys
from argparse import ArgumentTypeError
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from testdata.engineering.residual.readings import reading_kinds
from testdata.exchange import imports, recipes
from testdata.exchange.reading.base.choices import Choices, Question
from testdata.exchange.reading.base.limits import MAX_BYTES
from testdata.exchange.reading.base.numbers import parse_number
from testdata.exchange.reading.base.results import ParsedTable
from testdata.exchange.reading.files.delimited import SEPARATORS
from testdata.exchange.reading.rows.cycles import require_stresses
from testdata.exchange.reading.table import read_table
from testdata.exchange.reading.values.dates import ORDERS
from testdata.exchange.storing.destination import MEASUREMENT, NEW_BATCH, Destination
from testdata.exchange.undo import counts_of
from testdata.management.schema import prepare_database
from testdata.models import (
    Batch,
    DataImport,
    DepthProfile,
    ImportRecipe,
    PropertyResult,
    Source,
    StressMeasurement,
    User,
)
from testdata.models.access import acting_as
from testdata.models.extra import without_extra_fields
from testdata.models.keys import parse_key

PAIRS = {
    "columns": ("--column", "COLUMN=FIELD", "a column's letter or header; no field ignores it"),
    "units": ("--unit", "FIELD=UNIT", "the unit of a field's column, such as cycles=thousands"),
    "measures": (
        "--measure",
        "FIELD=MEASURE",
        "whether a column holds amplitude, range or maximum",
    ),
    "signs": ("--sign", "FIELD=SIGN", "keep, or reverse if compression is stated as positive"),
    "outcome_words": ("--outcome", "WORD=OUTCOME", "fracture, runout or invalid"),
    "groups": ("--group", "COLUMN=ANSWER", "split the series by this column, or pool its groups"),
    "blanks": ("--blank", "FIELD=ANSWER", "keep rows without this condition apart, or fill it in"),
    "decimal_marks": ("--column-decimal-mark", "FIELD=MARK", "the decimal mark of one column"),
}


class Command(BaseCommand):
    help = "Import a table from a CSV, text, XLSX, XLS or ODS file."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("kind", choices=imports.KIND_LABELS)
        add("file", type=Path)
        add("--dry-run", action="store_true", help="write nothing; print rows and warnings as JSON")
        add("--sheet", help="the name of the workbook's sheet; * for all that hold profiles")
        add(
            "--conditions-sheet",
            metavar="SHEET",
            help="the sheet that describes the series; / for none",
        )
        add("--keep-unknown", action="store_true", help="put unknown columns into the notes")
        add("--unlikely", choices=["keep"], help="confirm stresses that no metal is known to bear")
        add(
            "--recipe",
            metavar="NAME",
            help="start from the choices that were saved under this name",
        )
        add("--save-recipe", metavar="NAME", help="save this import's choices under a name")
        add("--replace-recipe", action="store_true", help="even if somebody else saved that name")
        add("--encoding", help="such as utf-8, cp1251 or cp1252")
        add("--separator", choices=SEPARATORS)
        add("--header-row", type=int, metavar="ROW", help="counted from 1; 0 for no header")
        add("--skip-rows", type=int, nargs="+", default=[], metavar="ROW", help="rows to leave out")
        for choice, (flag, metavar, text) in PAIRS.items():
            add(flag, dest=choice, type=pair, action="append", metavar=metavar, help=text)
        add("--decimal-mark", choices=[".", ","], metavar="MARK", help="for numbers like 85.000")
        add("--date-order", choices=ORDERS, help="for dates like 03/04/2024")
        add("--flag-means", choices=["runout", "fracture"], help="what 1, yes or x means")
        add("--base-cycles", type=number, metavar="N", help="for a table that gives no outcomes")
        add("--preview", action="store_true", help="check against the database, but store nothing")
        add("--user", help="import with this user's role and name")
        self.add_destination(parser.add_argument_group("where the rows go").add_argument)

    def add_destination(self, add: Callable[..., Any]) -> None:
        add("--batch", type=key, metavar="ID", help="the batch that takes all rows")
        add("--name", default="", help="of the new batch, or the start of each series' name")
        add("--extend", action="store_true", help="add to existing batches of the same name")
        add("--source", metavar="NAME", help="for rows that name none")
        add("--source-kind", choices=Source.Kind.values, default="", help="of new sources")
        add("--origin", choices=PropertyResult.Origin.values, default="", help="of lots' results")
        add("--again", action="store_true", help="import a table that was imported before")
        add("--readings", choices=list(reading_kinds()), default="", help="their kind")
        add("--scalar", dest="scalars", type=pair, action="append", metavar="NAME=NUMBER")
        add("--specimen", default="", metavar="LABEL", help="the specimen that was measured")
        for model, names in (
            (Batch, NEW_BATCH),
            (StressMeasurement, MEASUREMENT),
            (DepthProfile, ["limit_hardness_hv"]),
        ):
            for name in names:
                add("--" + name.replace("_", "-"), **flag_for(model._meta.get_field(name)))

    def handle(self, *args: Any, kind: str, file: Path, dry_run: bool, **options: Any) -> None:
        options |= {choice: dict(options[choice] or []) for choice in (*PAIRS, "scalars")}
        choices = Choices(**{choice.name: options[choice.name] for choice in fields(Choices)})
        if dry_run:
            parsed = ready(dry_parse(contents(file), kind, choices, options))
            self.stdout.write(json.dumps({"rows": parsed.rows, "warnings": parsed.warnings}))
            return
        run = imports.draft(kind, file.name, contents(file))
        prepare_database()
        imports.decide(run, choices, destination(options))
        try:
            with acting_as(named(User, "username", options["user"])):
                if recipe := named(ImportRecipe, "name", options["recipe"]):
                    recipes.apply(recipe, run)
                if options["save_recipe"] and not options["replace_recipe"]:
                    recipes.check_name(options["save_recipe"])
                result = self.preview(run) if options["preview"] else self.commit(run)
                if options["save_recipe"]:
                    recipes.save(options["save_recipe"], run, options["replace_recipe"])
        except PermissionDenied as error:
            raise CommandError(error) from None
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from None
        self.stdout.write(json.dumps(result))

    def preview(self, run: DataImport) -> dict[str, Any]:
        plan = imports.preview(run)
        return {"records": imports.by_name(+plan.added), "warnings": ready(plan.parsed).warnings}

    def commit(self, run: DataImport) -> dict[str, Any]:
        def show(share: float) -> None:
            if sys.stderr.isatty():
                self.stderr.write(f"{share:4.0%}", style_func=str, ending="\r")

        try:
            imports.commit(run, show)
        except imports.NotReadyError as error:
            ready(error.parsed)
        records = imports.by_name(counts_of(run))
        return {"import": run.pk, "records": records, "warnings": run.notes.splitlines()}


def dry_parse(data: bytes, kind: str, choices: Choices, options: dict[str, Any]) -> ParsedTable:
    """Without the database, so it knows no extra fields, recipes or stored batches."""
    if options["recipe"]:
        raise CommandError(_("A dry run does not open the database. Use --preview with a recipe."))
    with without_extra_fields():
        parsed = read_table(data, kind, choices)
    existing = bool(options["batch"] or options["extend"])
    cycle = imports.knows_cycle(
        Destination(loading=options["loading"], stress_ratio=options["stress_ratio"])
    )
    require_stresses(parsed, existing or bool(options["geometry"]), existing or cycle)
    return parsed


def ready(parsed: ParsedTable) -> ParsedTable:
    if not parsed.ready:
        messages = [*map(str, parsed.problems), *map(with_flags, parsed.questions)]
        raise CommandError("\n".join(messages))
    return parsed


def destination(options: dict[str, Any]) -> Destination:
    values = {choice.name: options[choice.name] for choice in fields(Destination)}
    source = named(Source, "code", options["source"])
    try:
        scalars = {name: parse_number(text) for name, text in options["scalars"].items()}
    except ValueError as error:
        raise CommandError(error) from None
    values["source"] = source.pk if source else None
    values["scalars"] = scalars
    return Destination(**values)


def named(model: Any, field: str, name: str | None) -> Any:
    if name is None:
        return None
    if record := model.objects.filter(**{field: name}).first():
        return record
    message = _("There is no %(kind)s “%(name)s”. Check the name.")
    raise CommandError(message % {"kind": model._meta.verbose_name, "name": name})


def flag_for(field: Any) -> dict[str, Any]:
    text = f"the new {field.model._meta.verbose_name}'s {field.verbose_name}"
    if field.is_relation:
        return {"type": key, "metavar": "ID", "help": text}
    if field.null:
        return {"type": number, "metavar": "N", "help": text}
    return {"choices": list(dict(field.flatchoices)) or None, "default": "", "help": text}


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
    if question.choice in PAIRS:
        flag, _metavar, _help = PAIRS[question.choice]
    else:
        flag = "--" + question.choice.replace("_", "-")
    lines = [question.text]
    for answer, label in (question.answers or {"N": "N"}).items():
        if question.column:
            value = f"{question.column}={answer}"
        elif question.choice == "columns":
            value = f"{answer}={question.key}"
        elif question.key:
            value = f"{question.key}={answer}"
        else:
            value = answer
        glue = "=" if value.startswith("-") else " "  # Else it would pass for another flag.
        line = f'  {flag}{glue}"{value}"'
        if label != answer:
            line += f"  ({label})"
        lines.append(line)
    return "\n".join(lines)


def pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(_("“%(text)s” has no “=”. Write NAME=VALUE.") % {"text": text})
    return name, value


def key(text: str) -> int:
    found = parse_key(text)
    if found is None:
        raise ArgumentTypeError(_("Give the number in the address of the record's page."))
    return found


def number(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from None
