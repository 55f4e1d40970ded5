"""A workbook of whole batches. Each sheet builds on those before it, so they are stored in turn."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.choices import NO_SHEET, Choices
from testdata.exchange.reading.base.results import ParsedTable, Problem
from testdata.exchange.reading.files.workbooks.book import Workbook, is_workbook, open_workbook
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
from testdata.exchange.writing.sheet import is_computed
from testdata.models import DataImport, Source, Treatment, TreatmentStep, access
from testdata.models.source import OWN_CODE
from testdata.models.writing import write_transaction

Planners = Mapping[str, Callable[[Plan], None]]


class _TrialOverError(Exception):
    """Takes back what a trial has stored."""


def read_credits(data: bytes) -> ParsedTable:
    parsed = read_table(data, SOURCES, Choices(sheet=CREDITS))
    if not (is_workbook(data) and parsed.is_export):
        message = _("This is no workbook of batches from Notchbook. Choose what the table holds.")
        return ParsedTable(problems=[Problem(message)])
    parsed.warnings, parsed.columns, parsed.sheets = [], [], []
    return parsed


def plan_workbook(plan: Plan, data: bytes, planners: Planners, trial: bool) -> None:
    """A `trial` stores every sheet and takes it back, to learn what a commit would do."""
    book = open_workbook(data)

    def store(run: DataImport, done: object = None) -> None:
        for name, sheet in _sheets(book, planners):
            if faults := [*sheet.parsed.problems, *(q.text for q in sheet.parsed.questions)]:
                raise ValidationError([f"{name}: {fault}" for fault in faults[:50]])
            plan.added += sheet.added
            plan.records += sheet.records
            for warning in sheet.noted:
                plan.warn(f"{name}: {warning}")
            sheet.store(run, lambda share: None)

    if not trial:
        plan.steps.append(store)
        return
    try:
        with suppress(_TrialOverError), write_transaction():
            store(DataImport.objects.create(kind=WORKBOOK, name=plan.title or WORKBOOK))
            raise _TrialOverError
    except ValidationError as error:
        for message in error.messages:
            plan.refuse(message)


def _sheets(book: Workbook, planners: Planners) -> Iterator[tuple[str, Plan]]:
    """Each sheet's plan is made only when the one before it has been stored."""
    known_treatments = list(Treatment.objects.values_list("pk", flat=True))
    parts: list[tuple[str, Kind, Callable[[Plan], None]]] = [
        (CREDITS, SOURCES, _plan_sources),
        *((name, KINDS[kind], planners[kind]) for name, kind in SHEETS.items()),
        (STEPS_SHEET, STEPS, lambda plan: _plan_steps(plan, known_treatments)),
    ]
    for title, kind, planner in parts:
        for name in (name for name in book if name.split()[0] == title and book[name].grid[1:]):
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
    """The other lab's extra fields may be unknown here. Their values must not be lost."""
    choices = Choices(sheet=name, conditions_sheet=NO_SHEET)
    parsed = read_table(book, kind, choices)
    unread = [column for column in parsed.columns if column.samples and not column.field]
    computed = {column.letter: "" for column in unread if is_computed(column.header)}
    if len(computed) == len(unread):
        return parsed
    return read_table(book, kind, replace(choices, columns=computed, keep_unknown=True))


def _plan_sources(plan: Plan) -> None:
    for number in plan.rows:
        new = Source(**plan.values(number, Source))
        if new.code == OWN_CODE:
            continue
        if (stored := Source.objects.filter(code=new.code).first()) is None:
            access.require("add", Source)
            plan.add(new, number)
        elif (stored.kind, stored.title, stored.doi) != (new.kind, new.title, new.doi):
            message = _("Another source is called “%s” here. Rename it, and import again.")
            plan.refuse(message % new.code, number)


def _plan_steps(plan: Plan, known: list[int]) -> None:
    """A treatment that was here before keeps its own steps."""
    new = Treatment.objects.exclude(pk__in=known).select_related("source")
    named = {(each.name, each.source and each.source.code): each for each in new}
    for number, row in plan.rows.items():
        if treatment := named.get((row["treatment"], row.get("treatment_source"))):
            plan.add(
                TreatmentStep(treatment=treatment, **plan.values(number, TreatmentStep)), number
            )
