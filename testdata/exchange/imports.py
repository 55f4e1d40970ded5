"""An import's stages, the same for the page, the API and the command: draft, preview, commit."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.engineering.geometry import ROTATING_BENDING
from testdata.exchange import previews
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.base.results import ParsedTable, Problem
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.kinds.workbook import SOURCES, WORKBOOK
from testdata.exchange.reading.rows.cycles import require_stresses
from testdata.exchange.reading.table import Progress, read_table
from testdata.exchange.storing.chosen import check_choices_were_used
from testdata.exchange.storing.destination import APPLICABLE, Destination
from testdata.exchange.storing.plan import Plan
from testdata.exchange.storing.planners import PLANNERS
from testdata.exchange.transfer.workbook import is_from_notchbook, plan_workbook, try_out
from testdata.exchange.writing.sheet import is_computed
from testdata.models import Batch, DataImport, ExtraField, Record, access
from testdata.models.data_import import BUNDLE
from testdata.models.writing import write_transaction

KIND_LABELS = {
    "tests": gettext_lazy("Fatigue tests"),
    "profile": gettext_lazy("Residual-stress profiles"),
    "readings": gettext_lazy("Raw readings of a stress measurement"),
    "lots": gettext_lazy("Lots"),
    "batches": gettext_lazy("Whole batches with reported results"),
    WORKBOOK: gettext_lazy("A workbook of batches from another Notchbook"),
}
ALL_KIND_LABELS = KIND_LABELS | {BUNDLE: gettext_lazy("Data that ships with Notchbook")}
_UPLOADED_AS = "uploaded_as"
"""Among the choices of a workbook that was recognised, the kind that the user had chosen."""
_LONGEST_NOTES = 20_000


class NotReadyError(Exception):
    """Nothing was imported. The parsed table holds the problems and the open questions."""

    def __init__(self, parsed: ParsedTable) -> None:
        super().__init__()
        self.parsed = parsed


def draft(kind: str, name: str, data: bytes) -> DataImport:
    """A new import of this file, not yet saved.

    A workbook from another Notchbook is taken as such whatever the `kind`, until one of its
    sheets is chosen.
    """
    name = "".join(filter(str.isprintable, name))[-255:]
    digest = hashlib.sha256(data).hexdigest()
    run = DataImport(kind=kind, name=name, file=ContentFile(data, "table"), sha256=digest)
    if kind != WORKBOOK and is_from_notchbook(data):
        run.kind = WORKBOOK
        run.choices = {_UPLOADED_AS: kind}
    return run


def decisions(run: DataImport) -> tuple[Choices, Destination]:
    stored = run.choices
    return Choices(**stored.get("reading", {})), Destination(**stored.get("destination", {}))


def decide(run: DataImport, choices: Choices, destination: Destination) -> None:
    """Note the choices that differ from the defaults, so that the history shows only those."""
    uploaded_as = run.choices.get(_UPLOADED_AS)
    run.choices = {"reading": _not_default(choices), "destination": _not_default(destination)}
    if uploaded_as:
        run.choices[_UPLOADED_AS] = uploaded_as
        run.kind = uploaded_as if choices.sheet else WORKBOOK


def _not_default(made: Choices | Destination) -> dict[str, Any]:
    blank = type(made)()
    return {name: value for name, value in asdict(made).items() if value != getattr(blank, name)}


def preview(run: DataImport) -> Plan:
    """What a commit would store. This stores no record, and only a workbook takes the lock."""
    _require_draft(run)
    plan = _plan(run, read(run))
    outline = previews.outline_of(run, plan)
    if run.kind == WORKBOOK and plan.parsed.ready:
        try_out(plan)
    if run.pk and plan.parsed.ready:
        previews.remember(run, outline)
    return plan


def commit(run: DataImport, progress: Progress = lambda share: None) -> bool:
    """Store all rows or none. False if that has been done already, as by a double click."""
    access.require("change", run)
    if _is_committed(run):
        return False
    _require_draft(run)
    fields_when_read = _extra_field_versions()
    parsed = read(run, lambda share: progress(0.25 * share))
    with write_transaction(*_records_to_solve(run, parsed)):
        if _is_committed(run):
            return False
        if _extra_field_versions() != fields_when_read:  # A column may have lost its field.
            message = _("A curator has just changed the extra fields. Check the columns again.")
            raise ValidationError(message, code="conflict")
        plan = _plan(run, parsed)  # The lock keeps its checks true until the commit.
        if parsed.ready:
            previews.refuse_if_changed(run, plan)
        if not parsed.ready:
            raise NotReadyError(parsed)
        choices, destination = decisions(run)
        decide(run, replace(choices, sheet=parsed.sheet), destination)
        run.notes = "\n".join(dict.fromkeys(parsed.warnings))[:_LONGEST_NOTES]
        run.status = DataImport.Status.COMMITTED
        run.save()
        plan.store(run, lambda share: progress(0.4 + 0.4 * share))
    previews.forget(run)
    return True


def _extra_field_versions() -> dict[int, int]:
    return dict(ExtraField.objects.values_list("pk", "version"))


def _records_to_solve(run: DataImport, parsed: ParsedTable) -> list[Record]:
    """The records whose finite elements can be solved before the lock is taken.

    Planning twice takes long for a table of tests, so one that has no shapes is spared it.
    """
    if run.kind == "tests" and not parsed.column_of("notch"):
        _choices, chosen = decisions(run)
        return [Batch(loading=chosen.loading, geometry_id=chosen.geometry, lot_id=chosen.lot)]
    plan = _plan(run, read(run))
    if run.kind == WORKBOOK and plan.parsed.ready:
        try_out(plan)  # Only storing it shows all of a workbook's problems and warnings.
        parsed.problems += plan.parsed.problems
        parsed.warnings += plan.parsed.warnings
    return plan.records


def earlier_import(run: DataImport, sheet: str | None) -> DataImport | None:
    """The last import of the same table that has not been undone."""
    alike = DataImport.objects.filter(
        sha256=run.sha256, kind=run.kind, status=DataImport.Status.COMMITTED
    )
    if run.kind == WORKBOOK:
        return alike.first()
    return next((each for each in alike if decisions(each)[0].sheet == sheet), None)


def by_name(counts: Mapping[type[Record], int]) -> dict[str, int]:
    return {str(model._meta.model_name): count for model, count in counts.items()}


def _is_committed(run: DataImport) -> bool:
    return DataImport.objects.filter(pk=run.pk, status=DataImport.Status.COMMITTED).exists()


def _require_draft(run: DataImport) -> None:
    if run.status != DataImport.Status.DRAFT:
        raise ValidationError(_("This import is finished. Start a new one."), code="locked")


def read(run: DataImport, progress: Progress | None = None) -> ParsedTable:
    choices, destination = decisions(run)
    if choices.base_cycles is None and destination.batch:
        bases = Batch.objects.filter(pk=destination.batch).values_list("base_cycles", flat=True)
        choices = replace(choices, base_cycles=bases.first())
    try:
        data = _content(run)
    except (OSError, ValueError):
        return ParsedTable(problems=[Problem(_("The uploaded file is missing. Upload it again."))])
    if run.kind == WORKBOOK:
        return ParsedTable()  # It is no single table. Its plan reads it.
    return read_table(data, run.kind, choices, progress)


def knows_cycle(destination: Destination) -> bool:
    return destination.stress_ratio is not None or destination.loading == ROTATING_BENDING


def _content(run: DataImport) -> bytes:
    """A file that is not yet stored must stay open."""
    try:
        return run.file.open("rb").read()
    finally:
        if run.pk:
            run.file.close()


def _plan(run: DataImport, parsed: ParsedTable) -> Plan:
    choices, destination = decisions(run)
    title = PurePath(run.name).stem[:100]
    if run.kind == "tests":
        existing = bool(destination.batch or destination.extend or parsed.is_export)
        require_stresses(
            parsed, existing or bool(destination.geometry), existing or knows_cycle(destination)
        )
    plan = Plan(parsed, destination, title, choices.base_cycles, KINDS.get(run.kind, SOURCES))
    if any(problem.row is None for problem in parsed.problems):
        return plan
    if run.kind == WORKBOOK:
        _check_decisions(run, plan)
        plan_workbook(plan, _content(run))
    elif plan.rows:
        _check_decisions(run, plan)
        PLANNERS[run.kind](plan)
        check_choices_were_used(plan)
    if plan.repeated and not plan.added.total() and not parsed.problems:
        plan.refuse(_("Every row of this table is stored already, so there is nothing to add."))
    distinct = {(each.row or 0, str(each)): each for each in parsed.problems}
    parsed.problems = [distinct[key] for key in sorted(distinct, key=lambda key: key[0])]
    return plan


def _check_decisions(run: DataImport, plan: Plan) -> None:
    """Refuse a choice that does not suit this table, and a repeat that nobody has asked for."""
    if run.kind == WORKBOOK and _UPLOADED_AS in run.choices:
        plan.warn(
            _(
                "The file is a workbook from another Notchbook. It is imported whole, with its own "
                "batches."
            )
        )
    for field in fields(plan.destination):
        if field.name not in APPLICABLE[run.kind] and getattr(plan.destination, field.name):
            message = _("The choice “%s” is not for this kind of table. Leave it out.")
            plan.refuse(message % field.name)
    for column in plan.parsed.columns:
        if column.field and is_computed(column.header):
            message = _("Column %s was computed, so it cannot be stored as data. Ignore it.")
            plan.refuse(message % column)
    earlier = earlier_import(run, plan.parsed.sheet)
    if earlier and not plan.destination.again:
        message = _(
            "This table was imported on %(date)s as “%(name)s”. "
            "If you mean to import it again, say so."
        )
        plan.refuse(message % {"date": earlier.updated_at.date().isoformat(), "name": earlier})
