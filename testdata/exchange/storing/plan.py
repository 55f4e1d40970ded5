"""What an import would add, and what stands in its way. Making a plan writes nothing."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from functools import cache
from typing import Any, TypeVar

from django.conf import settings
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.reading.base.results import ParsedTable, Problem, add_note, went_to_notes
from testdata.exchange.reading.kinds.fields import Kind
from testdata.exchange.storing.destination import Destination
from testdata.models import Batch, DataImport, FatigueTest, Record
from testdata.models.bulk import NewRows
from testdata.models.fields import as_validation_error
from testdata.models.specs import extra_fields, packed

R = TypeVar("R", bound=Record)
Row = dict[str, Any]
Keys = Mapping[str, str]
"""The table's key for each of a model's fields, where the two differ."""
Step = Callable[[DataImport, Callable[[int], None]], object]
"""Stores records for an import, and reports their number to the callback as it goes."""


class Plan:
    """The steps that will store a table. Problems and warnings are added to the table's."""

    def __init__(
        self,
        parsed: ParsedTable,
        destination: Destination,
        title: str,
        base_cycles: float | None,
        kind: Kind,
    ) -> None:
        self.parsed = parsed
        self.destination = destination
        self.kind = kind
        self.fields = kind.by_key
        given = set().union(*parsed.rows)
        self.borrowed = [
            each for each in self.fields.values() if each.borrowed and each.key in given
        ]
        """The fields in use that describe the batch or lot of a row."""
        self.tested: list[tuple[Batch, list[FatigueTest]]] = []
        """The new batches with their tests, for the preview."""
        self.title = title
        self.base_cycles = base_cycles
        faulty = {problem.row for problem in parsed.problems}
        numbered = zip(parsed.row_numbers, parsed.rows, strict=True)
        self.rows: dict[int, Row] = {n: row for n, row in numbered if int(n) not in faulty}
        self.added: Counter[type[Record]] = Counter()
        self.used: dict[Record, None] = {}
        """The existing records that the new ones join or point to."""
        self.records: list[Record] = []
        """The new records, but for specimens and tests."""
        self.changed: list[Record] = []
        """The stored records that it updates. Only a workbook updates any."""
        self.repeated = 0
        """How many rows were left out because they are stored already."""
        self.steps: list[Step] = []
        self.noted: dict[str, None] = {}
        """The warnings that planning has added."""

    def refuse(self, message: str, row: int | None = None, key: str = "") -> None:
        self.parsed.problems.append(Problem(message, row, self.parsed.column_of(key)))

    def warn(self, message: str) -> None:
        if message not in self.noted:
            self.noted[message] = None
            self.parsed.warnings.append(message)

    def report(
        self,
        error: InputError | ValidationError,
        model: type[Record],
        row: int | None,
        keys: Keys | None = None,
    ) -> None:
        """Report a model's error at the field's column, or name the field if it has no column."""
        error = as_validation_error(error)
        labels = {field.name: field.verbose_name for field in model._meta.fields}
        by_field = getattr(error, "error_dict", {NON_FIELD_ERRORS: [error]})
        for name, errors in by_field.items():
            key = (keys or {}).get(name, name)
            has_cell = row and self.parsed.column_of(key)
            for message in ValidationError(errors).messages:
                if name in labels and not has_cell:
                    message = f"{capfirst(labels[name])}: {message}"
                self.refuse(message, row, key)

    def check(self, record: Record, row: int | None, keys: Keys | None = None) -> bool:
        """Whether `save` will accept the record. It may link to records that are only planned."""
        if error := _error_of(record):
            self.report(error, type(record), row, keys)
        return error is None

    def values(self, row: int, model: type[Record]) -> Row:
        """What the row says of a record of this kind, as the model takes it."""
        extra = same(*(spec.name for spec in extra_fields(model)))
        return packed(values_of(self.rows[row], self.keys(model) | extra))

    def keys(self, model: type[Record]) -> dict[str, str]:
        return _keys(self.kind, model)

    def salvaged(self, record: R) -> R:
        """Moves into the notes each borrowed value that the record refuses."""
        while True:
            error = _error_of(copy(record))
            if error is None or not self._move_to_notes(record, error):
                return record

    def _move_to_notes(self, record: Record, error: ValidationError) -> bool:
        """Clear the first field that the error names. False if the record cannot do without it."""
        if not hasattr(error, "error_dict"):
            return False
        name, messages = next(iter(error.message_dict.items()))
        column = self.fields.get(self.keys(type(record)).get(name, ""))
        value = getattr(record, name, None)
        if column is None or not column.borrowed or value in (None, ""):
            return False
        field: Any = record._meta.get_field(name)
        if not field.blank:
            return False
        add_note(vars(record), "notes", f"{column.header}: {value}")
        empty = "" if isinstance(value, str) else None
        setattr(record, name, empty)
        self.warn(went_to_notes(self.parsed.column_of(column.key) or column.label, messages[0]))
        return True

    def add(self, record: R, row: int | None, keys: Keys | None = None) -> R:
        """Check a new record, and plan to save it."""

        def save(run: DataImport, done: Callable[[int], None]) -> None:
            for field in record._meta.fields:
                if field.is_relation:  # The linked record may have got its id only now.
                    setattr(record, field.name, getattr(record, field.name))
            record.data_import = run
            record.save()
            done(1)

        self.check(record, row, keys)
        self.added[type(record)] += 1
        self.records.append(record)
        self.steps.append(save)
        return record

    def add_all(self, new: NewRows[Any]) -> None:
        """Plan to insert these records together."""
        if not new.rows:
            return
        self.added[new.model] += len(new.rows)
        if new.model is Batch:
            self.records += new.rows
        self.steps.append(lambda run, done: new.insert(run, done=done))

    def use(self, record: R) -> R:
        if record.pk:
            self.used[record] = None
        return record

    def leave_out(self, numbers: Iterable[int]) -> None:
        """These rows are stored already. The caller says so."""
        for number in numbers:
            del self.rows[number]
            self.repeated += 1

    def chosen(self, model: type[R]) -> R | None:
        """The record of this kind that the destination names."""
        pk = getattr(self.destination, str(model._meta.model_name))
        if pk is None:
            return None
        record: Any = model._default_manager.filter(pk=pk).first()
        if record:
            return self.use(record)
        message = _("There is no %(kind)s with the number %(number)d. Choose another.")
        self.refuse(message % {"kind": model._meta.verbose_name, "number": pk})
        return None

    def keep_synthetic(self, record: Record, row: int) -> None:
        if self.rows[row].get("synthetic") and not record.is_synthetic:
            message = _(
                "The row is synthetic, but would be stored as real. "
                "Give it a synthetic source or batch, or skip the row."
            )
            self.refuse(message, row, "synthetic")

    def store(self, run: DataImport, progress: Callable[[float], None]) -> None:
        """Carry the plan out. The rows are dropped first, to free memory for the summaries."""
        stored = 0
        total = self.added.total()

        def done(count: int) -> None:
            nonlocal stored
            stored += count
            progress(stored / max(total, 1))

        self.rows = {}
        self.tested = []
        self.parsed.rows = []
        self.parsed.row_numbers = []
        for step in self.steps:
            step(run, done)
        self.steps = []


def values_of(row: Row, keys: Keys) -> Row:
    """What the row gives for these fields of a model."""
    return {name: row[key] for name, key in keys.items() if key in row}


def same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


_keys = cache(Kind.keys)


def _error_of(record: Record) -> ValidationError | None:
    try:
        _settle_choices(record)
        record.clean_fields([f.name for f in record._meta.fields if f.is_relation])
        record.clean()
    except ValidationError as error:
        return error
    return None


def _settle_choices(record: Record) -> None:
    """A table may give a choice by its label, in any of the site's languages."""
    for field in record._meta.fields:
        if not field.choices or not getattr(record, field.name):
            continue
        text = getattr(record, field.name)
        value = _choices_by_name(field).get(text.casefold())
        if value is None:
            message = _("“%(text)s” is not known here. Write one of: %(values)s.")
            names = {"text": text[:80], "values": listed(dict(field.flatchoices), 20)}
            raise ValidationError({field.name: message % names})
        setattr(record, field.name, value)


@cache
def _choices_by_name(field: Any) -> dict[str, str]:
    names: dict[str, str] = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            names |= {str(label).casefold(): value for value, label in field.flatchoices}
    return names | {value: value for value, _label in field.flatchoices}
