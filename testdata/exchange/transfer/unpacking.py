"""Storing a workbook's entries: new records are added, and the sender's corrections are taken.

A record is updated only if it arrived in an earlier workbook and nobody has changed it here since.
Nothing is ever deleted. Every difference that is not taken is named in a warning.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.engineering.checks import InputError
from testdata.exchange.reading.base.cells import listed
from testdata.exchange.storing.plan import Plan
from testdata.exchange.transfer.entries import (
    Entry,
    checksum_of,
    definition_id,
    links_of,
    owner_link,
    travelling_fields,
    travelling_models,
)
from testdata.exchange.transfer.matching import Matches
from testdata.models import (
    Arrival,
    Batch,
    DataImport,
    ExtraField,
    FatigueTest,
    Record,
    Source,
    Specimen,
    access,
)
from testdata.models.bulk import NewRows
from testdata.models.confinement import confine_import
from testdata.models.fields import as_validation_error
from testdata.models.source import OWN_CODE
from testdata.models.specs import extra_fields
from testdata.models.visibility import confidential_projects

_NUMEROUS = (Specimen, FatigueTest)
"""These are inserted together. Saving each would take minutes for a large workbook."""
_MOST_NAMED = 20


class Unpacking:
    """Decides what each entry needs, and tells the plan. Only `store` writes."""

    def __init__(self, plan: Plan, entries: list[Entry]) -> None:
        self.plan = plan
        self.entries = entries
        self.matches = Matches(entries)
        self.records = dict(self.matches.stored)
        """The record of each entry. `store` adds the new ones."""
        self.to_add: list[Entry] = []
        self.to_update: list[Entry] = []
        self.arrivals: list[Arrival] = []
        self._remarks: dict[str, list[str]] = defaultdict(list)
        for entry in entries:
            if entry.identity in self.records:
                self._compare(entry, self.records[entry.identity])
            elif entry.identity != (Source, OWN_CODE):
                self.to_add.append(entry)
        self._name_parts_left_behind()
        self._report()
        self._check_role()

    def _compare(self, entry: Entry, record: Record) -> None:
        here = self.matches.values_here(record)
        arrival = self.matches.keys.arrival_of(entry.model, record.pk)
        if owner_link(entry.model) is None:
            self.plan.use(record)
        if entry.identity == (Source, OWN_CODE):
            return
        if arrival and entry.revision < arrival.revision:
            if here != entry.values:
                remark = _("The workbook is older than one imported before. These stay: %s.")
                self._remark(remark, entry, here)
        elif here == entry.values:
            if arrival and arrival.checksum != entry.checksum:
                self._note_arrival(entry, record)
        elif arrival and arrival.checksum == checksum_of(here):
            self.to_update.append(entry)
            self._remark(_("The sender has changed these, so they are updated: %s."), entry, here)
        else:
            remark = _("These differ from the workbook, and stay as they are at this site: %s.")
            self._remark(remark, entry, here)

    def _remark(self, message: str, entry: Entry, here: dict[str, Any]) -> None:
        """Name the record under this message, with the fields in which it differs."""
        remarks = self._remarks[message]
        if len(remarks) > _MOST_NAMED:
            return
        labels = [
            str(field.verbose_name)
            for field in entry.model._meta.fields
            if here.get(field.name) != entry.values.get(field.name)
        ]
        remarks.append(f"{_named(self.records[entry.identity])} ({listed(labels)})")

    def _name_parts_left_behind(self) -> None:
        """A part that arrived earlier and is missing now was deleted by the sender."""
        message = _(
            "These arrived earlier, but are no longer in the workbook. They stay until you "
            "delete them: %s."
        )
        for model in travelling_models():
            link = owner_link(model)
            if link is None:
                continue
            owners = [each.pk for each in self.records.values() if type(each) is link.related_model]
            parts = model._default_manager.filter(**{f"{link.name}__in": owners})
            gone = [
                pk
                for pk in parts.values_list("pk", flat=True)
                if self.matches.keys.arrival_of(model, pk)
                and not self.matches.is_in_workbook(model, pk)
            ]
            for part in parts.filter(pk__in=gone[: _MOST_NAMED + 1]):
                self._remarks[message].append(_named(part))

    def _report(self) -> None:
        self.plan.added.update(entry.model for entry in self.to_add)
        self.plan.changed += [self.records[entry.identity] for entry in self.to_update]
        if any(model is Batch for model, _key in self.records):
            self.plan.warn(_("Some of these batches are here already. Only what is new is added."))
        for message, names in self._remarks.items():
            more = ["…"] if len(names) > _MOST_NAMED else []
            self.plan.warn(message % "; ".join(names[:_MOST_NAMED] + more))
        if not self.to_add and not self.to_update:
            self.plan.warn(_("The workbook holds nothing that is new here."))

    def _check_role(self) -> None:
        barred = []
        for entry in self.to_add:
            if not access.may("add", entry.model):
                links = {link.name for link in links_of(entry.model)}
                own = {name: value for name, value in entry.values.items() if name not in links}
                barred.append(_named(entry.model(**own)))
        barred += [
            _named(record) for record in self.plan.changed if not access.may("change", record)
        ]
        if barred:
            raise needs_a_curator(listed(barred))

    def store(self, run: DataImport) -> None:
        """Raises `ValidationError`, with the record's name, if a rule refuses one."""
        if any(entry.identity == (Source, OWN_CODE) for entry in self.entries):
            self.records[Source, OWN_CODE] = Source.own()
        self._plan_runs()
        changing = {entry.identity for entry in (*self.to_add, *self.to_update)}
        work = (entry for entry in self.entries if entry.identity in changing)
        for model, entries in groupby(work, key=lambda entry: entry.model):
            together = []
            for entry in entries:
                if entry.identity in self.records:
                    self._update(entry, run)
                elif model in _NUMEROUS:
                    together.append(entry)
                else:
                    self._add(entry, run)
            if together:
                self._add_together(model, together, run)
        for entry in self.matches.met_first:
            self._note_arrival(entry, self.records[entry.identity]).checksum = ""
        for arrival in self.arrivals:
            arrival.data_import = run
        Arrival.objects.bulk_create(self.arrivals, batch_size=5000)

    def _add(self, entry: Entry, run: DataImport) -> None:
        record = entry.model(**self._field_values(entry), data_import=run)
        user = access.acting_user()
        if isinstance(record, Source) and record.confidential and user:
            record.members = [user.pk]  # Or they could not see what they have imported.
        with _naming(record):
            record.save()
        self.records[entry.identity] = record
        self.plan.records.append(record)
        self._note_arrival(entry, record)

    def _update(self, entry: Entry, run: DataImport) -> None:
        """It is read again, because the update of its batch may have derived its stress anew."""
        record: Any = entry.model._default_manager.get(pk=self.records[entry.identity].pk)
        for field in travelling_fields(entry.model):
            setattr(record, field.attname, field.get_default())
        for spec in extra_fields(entry.model):
            if self.matches.shares_field(definition_id(spec.name)):
                spec.put(record, None)
        values = self._field_values(entry)
        if "extra" in values:
            values["extra"] = (record.extra or {}) | values["extra"]
        for name, value in values.items():
            setattr(record, name, value)
        with _naming(record):
            if record.confined_to is None and confidential_projects():
                # The file may belong to a confidential project, so an open record does not name it.
                record.save(reason=_("Updated by an import."))
            else:
                record.save(reason=_("Updated by the import of %s") % run)
                if record.confined_to is not None:
                    confine_import(run.pk, record.confined_to)
        self.records[entry.identity] = record
        self.plan.records.append(record)
        self._note_arrival(entry, record).updated_to = record.version

    def _add_together(self, model: type[Record], entries: list[Entry], run: DataImport) -> None:
        rows = NewRows(model())
        for entry in entries:
            values = self._field_values(entry)
            links = {name: values.pop(name) for name in rows.links if name in values}
            if model is FatigueTest:
                links["specimen"].planned_outcomes = self._outcomes[entry.values["specimen"]]
            try:
                self.records[entry.identity] = rows.add(values, **links)
            except ValidationError as error:
                raise _with_name(model(**values, **links), error) from error
        rows.insert(run)
        for entry in entries:
            self._note_arrival(entry, self.records[entry.identity])

    def _plan_runs(self) -> None:
        """A re-test is checked against the other runs of its specimen before any is stored."""
        self._outcomes: dict[str, dict[int, str]] = defaultdict(dict)
        for entry in self.entries:
            if entry.model is FatigueTest:
                runs = self._outcomes[entry.values["specimen"]]
                runs[entry.values.get("run", 1)] = entry.values.get("outcome", "")

    def _field_values(self, entry: Entry) -> dict[str, Any]:
        """The entry's values as its model takes them, with this site's records for the keys."""
        values = dict(entry.values)
        for field in travelling_fields(entry.model):
            if field.is_relation and field.name in values:
                values[field.name] = self.records[field.related_model, values[field.name]]
        if "extra" in values:
            fields: Any = {key: self.records[ExtraField, key] for key in values["extra"]}
            values["extra"] = {fields[key].key: value for key, value in values["extra"].items()}
        return values

    def _note_arrival(self, entry: Entry, record: Record) -> Arrival:
        arrival = Arrival(
            record_type=str(entry.model._meta.model_name),
            record_id=record.pk,
            key=entry.key,
            revision=entry.revision,
            checksum=entry.checksum,
        )
        self.arrivals.append(arrival)
        return arrival


def needs_a_curator(what: str) -> ValidationError:
    message = _(
        "Only a curator can add or change these: %s. Ask a curator to open this import and "
        "finish it."
    )
    return ValidationError(message % what)


def _named(record: Record) -> str:
    """Its kind and name, and for a specimen or a test also its batch."""
    name = f"{record._meta.verbose_name} {record}"
    specimen = getattr(record, "specimen", record)
    if isinstance(specimen, Specimen):
        return f"{specimen.batch} · {name}"
    return name


@contextmanager
def _naming(record: Record) -> Iterator[None]:
    try:
        yield
    except (InputError, ValidationError) as error:
        raise _with_name(record, as_validation_error(error)) from error


def _with_name(record: Record, error: ValidationError) -> ValidationError:
    return ValidationError([f"{capfirst(_named(record))}: {text}" for text in error.messages])
