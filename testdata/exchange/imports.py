"""An import's stages, the same for the page, the API and the command: draft, preview, commit."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from pathlib import PurePath

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.engineering.geometry import ROTATING_BENDING
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.base.results import ParsedTable, Problem
from testdata.exchange.reading.kinds import KINDS
from testdata.exchange.reading.kinds.workbook import SOURCES, WORKBOOK
from testdata.exchange.reading.rows.cycles import require_stresses
from testdata.exchange.reading.table import Progress, read_table
from testdata.exchange.storing.batches import plan_batches
from testdata.exchange.storing.destination import APPLICABLE, Destination
from testdata.exchange.storing.fatigue import plan_tests
from testdata.exchange.storing.lots import plan_lots
from testdata.exchange.storing.plan import Plan
from testdata.exchange.storing.residual import plan_profiles, plan_readings
from testdata.exchange.storing.workbook import plan_workbook, read_credits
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
_PLANNERS = {
    "tests": plan_tests,
    "profile": plan_profiles,
    "readings": plan_readings,
    "lots": plan_lots,
    "batches": plan_batches,
}
_LONGEST_NOTES = 20_000


class NotReadyError(Exception):
    """Nothing was imported. The parsed table holds the problems and the open questions."""

    def __init__(self, parsed: ParsedTable) -> None:
        super().__init__()
        self.parsed = parsed


def draft(kind: str, name: str, data: bytes) -> DataImport:
    """A new import of this file, not yet saved."""
    name = "".join(filter(str.isprintable, name))[-255:]
    digest = hashlib.sha256(data).hexdigest()
    return DataImport(kind=kind, name=name, file=ContentFile(data, "table"), sha256=digest)


def decisions(run: DataImport) -> tuple[Choices, Destination]:
    stored = run.choices
    return Choices(**stored.get("reading", {})), Destination(**stored.get("destination", {}))


def decide(run: DataImport, choices: Choices, destination: Destination) -> None:
    """Note the choices that differ from the defaults, so that the history shows only those."""
    run.choices = {
        part: {name: value for name, value in asdict(made).items() if value != getattr(blank, name)}
        for part, made, blank in (
            ("reading", choices, Choices()),
            ("destination", destination, Destination()),
        )
    }


def preview(run: DataImport) -> Plan:
    """What a commit would store. This keeps nothing, and only a workbook takes the lock."""
    _require_draft(run)
    return _plan(run, read(run), trial=True)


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
        if not parsed.ready:
            raise NotReadyError(parsed)
        choices, destination = decisions(run)
        decide(run, replace(choices, sheet=parsed.sheet), destination)
        run.notes = "\n".join(parsed.warnings)[:_LONGEST_NOTES]
        run.status = DataImport.Status.COMMITTED
        run.save()
        plan.store(run, lambda share: progress(0.4 + 0.4 * share))
    return True


def _extra_field_versions() -> dict[int, int]:
    return dict(ExtraField.objects.values_list("pk", "version"))


def _records_to_solve(run: DataImport, parsed: ParsedTable) -> list[Record]:
    """Planning twice takes long for a table of tests, so one that has no shapes is spared it."""
    if run.kind != "tests" or parsed.column_of("notch"):
        return preview(run).records
    destination = decisions(run)[1]
    links = {f"{name}_id": getattr(destination, name) for name in ("geometry", "lot")}
    return [Batch(loading=destination.loading, **links)]


def earlier_import(run: DataImport, sheet: str | None) -> DataImport | None:
    """The last import of the same table that has not been undone."""
    alike = DataImport.objects.filter(
        sha256=run.sha256, kind=run.kind, status=DataImport.Status.COMMITTED
    )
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
        return read_credits(data)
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


def _plan(run: DataImport, parsed: ParsedTable, trial: bool = False) -> Plan:
    choices, destination = decisions(run)
    title = PurePath(run.name).stem[:100]
    if run.kind == "tests":
        existing = bool(destination.batch or destination.extend or parsed.is_export)
        require_stresses(
            parsed, existing or bool(destination.geometry), existing or knows_cycle(destination)
        )
    plan = Plan(parsed, destination, title, choices.base_cycles, KINDS.get(run.kind, SOURCES))
    if not plan.rows or any(problem.row is None for problem in parsed.problems):
        return plan
    for name in (field.name for field in fields(destination)):
        if name not in APPLICABLE[run.kind] and getattr(destination, name):
            plan.refuse(_("The choice “%s” is not for this kind of table. Leave it out.") % name)
    for column in parsed.columns:
        if column.field and is_computed(column.header):
            message = _("Column %s was computed, so it cannot be stored as data. Ignore it.")
            plan.refuse(message % column)
    if not destination.again and (earlier := earlier_import(run, parsed.sheet)):
        message = _(
            "This table was imported on %(date)s as “%(name)s”. "
            "If you mean to import it again, say so."
        )
        plan.refuse(message % {"date": earlier.updated_at.date().isoformat(), "name": earlier})
    if run.kind == WORKBOOK:
        plan_workbook(plan, _content(run), _PLANNERS, trial)
    else:
        _PLANNERS[run.kind](plan)
    distinct = {(each.row or 0, str(each)): each for each in parsed.problems}
    parsed.problems = [distinct[key] for key in sorted(distinct, key=lambda key: key[0])]
    return plan
