"""A workbook without the sheet “Records”, as release 1.1 wrote it, is read from its tables.

Each sheet builds on those before it, so each is planned only when the last one has been stored.
"""

from collections.abc import Callable, Iterator

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.choices import NO_SHEET, Choices
from testdata.exchange.reading.base.results import ParsedTable
from testdata.exchange.reading.files.workbooks.book import Workbook
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.reading.kinds.workbook import (
    CREDITS,
    SHEETS,
    SOURCES,
    STEPS,
    STEPS_SHEET,
    WORKBOOK,
)
from testdata.exchange.reading.table import read_table
from testdata.exchange.storing.destination import Destination
from testdata.exchange.storing.plan import Plan
from testdata.exchange.storing.planners import PLANNERS
from testdata.exchange.transfer.sheet import pages_of
from testdata.exchange.transfer.unpacking import needs_a_curator
from testdata.exchange.writing.sheet import is_computed
from testdata.models import Batch, DataImport, Source, Treatment, TreatmentStep, access
from testdata.models.source import OWN_CODE


def store_tables(plan: Plan, book: Workbook, run: DataImport) -> None:
    """Store each sheet, and tell `plan` what it added. Raises `ValidationError` on a fault."""
    for name, sheet in _plans(book):
        faults = [*sheet.parsed.problems, *(each.text for each in sheet.parsed.questions)]
        if faults:
            raise ValidationError([f"{name}: {fault}" for fault in faults[:50]])
        plan.added += sheet.added
        plan.records += sheet.records
        for warning in sheet.noted:
            plan.warn(f"{name}: {warning}")
        sheet.store(run, lambda share: None)


def _plans(book: Workbook) -> Iterator[tuple[str, Plan]]:
    known_treatments = list(Treatment.objects.values_list("pk", flat=True))
    planners = PLANNERS | {"batches": _plan_new_batches}
    tables: list[tuple[str, Kind, Callable[[Plan], None]]] = [
        (CREDITS, SOURCES, _plan_sources),
        *((name, KINDS[kind], planners[kind]) for name, kind in SHEETS.items()),
        (STEPS_SHEET, STEPS, lambda plan: _plan_steps(plan, known_treatments)),
    ]
    for title, kind, planner in tables:
        for name in pages_of(book, title):
            if len(book[name].grid) < 2:
                continue
            parsed = _read_sheet(book, kind, name)
            plan = Plan(parsed, Destination(), "", None, kind)
            if noted := listed(column for column in parsed.columns if column.is_note):
                message = _(
                    "These columns went into the notes: %s. To keep them apart, first define "
                    "extra fields of these names."
                )
                plan.warn(message % noted)
            if parsed.ready:
                planner(plan)
            yield name, plan


def _read_sheet(book: Workbook, kind: Kind, name: str) -> ParsedTable:
    """A column is a field only under the very header that an export gives that field.

    Any other is an extra field of the sender's, however much it sounds like one of the program's,
    and goes into the notes.
    """
    keys: dict[str, str] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            keys |= {field.header: field.key for field in reversed(kind.fields)}
    notes = "notes" if "notes" in kind.by_key else "measurement_notes"
    columns = {}
    for index, header in enumerate(map(str, book[name].grid[0])):
        letter = get_column_letter(index + 1)
        if is_computed(header):
            columns[letter] = ""
        elif header in keys and keys[header] not in columns.values():
            columns[letter] = keys[header]
        elif any(index < len(row) and row[index] != "" for row in book[name].grid[1:]):
            columns[letter] = notes
        else:
            columns[letter] = ""
    choices = Choices(sheet=name, conditions_sheet=NO_SHEET, header_row=1, columns=columns)
    return read_table(book, kind, choices)


def _plan_sources(plan: Plan) -> None:
    for number in plan.rows:
        new = Source(**plan.values(number, Source))
        if new.code == OWN_CODE:
            continue
        stored = Source.objects.filter(code=new.code).first()
        if stored is None:
            if not access.may("add", Source):
                raise needs_a_curator(f"{Source._meta.verbose_name} {new}")
            plan.add(new, number)
        elif (stored.kind, stored.title, stored.doi) != (new.kind, new.title, new.doi):
            message = _("Another source is called “%s” here. Rename it, and import again.")
            plan.refuse(message % new.code, number)


def _plan_new_batches(plan: Plan) -> None:
    """A batch that an earlier workbook brought stays as it is, and takes only new tests."""
    arrived = Batch.objects.filter(data_import__kind=WORKBOOK).exclude(source__code=OWN_CODE)
    names = set(arrived.values_list("source__code", "code"))
    again = [n for n, row in plan.rows.items() if (row.get("source"), row["code"]) in names]
    if again:
        message = _("These batches arrived earlier, and keep their own values: %s.")
        plan.warn(message % listed(plan.rows[number]["code"] for number in again))
    for number in again:
        del plan.rows[number]
    PLANNERS["batches"](plan)


def _plan_steps(plan: Plan, known: list[int]) -> None:
    """A treatment that was here before keeps its own steps."""
    named = {}
    for treatment in Treatment.objects.exclude(pk__in=known).select_related("source"):
        source = treatment.source.code if treatment.source else None
        named[treatment.name, source] = treatment
    for number, row in plan.rows.items():
        if found := named.get((row["treatment"], row.get("treatment_source"))):
            plan.add(TreatmentStep(treatment=found, **plan.values(number, TreatmentStep)), number)
