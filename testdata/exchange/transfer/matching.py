"""Which stored record each entry of a workbook stands for. Matching writes nothing.

1. A record that has travelled between the sites before is known by its key.
2. A source, a material and an extra field are known by their names.
3. Any other is taken for a stored one only if they agree in every value and in every part.

An entry that finds no record is new.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from testdata.exchange.transfer.entries import (
    Entry,
    Keys,
    links_of,
    owner_link,
    travelling_fields,
    travelling_models,
    values_of,
)
from testdata.models import Batch, ExtraField, Lot, Material, Record, Source
from testdata.models.source import OWN_CODE

Identity = tuple[type[Record], str]


class Matches:
    """Raises `ValidationError` if a name is taken here by something else."""

    def __init__(self, entries: list[Entry]) -> None:
        self.keys = Keys()
        self.stored: dict[Identity, Record] = {}
        self.met_first: list[Entry] = []
        """Those that were found by rule 2 or 3."""
        self._taken: dict[tuple[type[Record], int], str] = {}
        self._parts: dict[Identity, list[Entry]] = defaultdict(list)
        for entry in entries:
            link = owner_link(entry.model)
            if link and link.name in entry.values:
                self._parts[link.related_model, entry.values[link.name]].append(entry)
        self._match_by_keys(entries)
        for entry in entries:
            if entry.identity not in self.stored:
                self._match_by_content(entry)

    def values_here(self, record: Record) -> dict[str, Any]:
        """A stored record's values, with links by the workbook's keys so that they compare."""
        return values_of(record, self._key_of)

    def is_in_workbook(self, model: type[Record], pk: int) -> bool:
        return (model, pk) in self._taken

    def shares_field(self, pk: int) -> bool:
        """Whether the sender knows this extra field. Values of the others are this site's own."""
        return self.is_in_workbook(ExtraField, pk) or bool(self.keys.arrival_of(ExtraField, pk))

    def _key_of(self, model: type[Record], pk: int) -> str | None:
        if model is ExtraField and not self.shares_field(pk):
            return None
        return self._taken.get((model, pk)) or self.keys.of(model, pk)

    def _take(self, entry: Entry, record: Record) -> None:
        self.stored[entry.identity] = record
        self._taken.setdefault((entry.model, record.pk), entry.key)

    def _match_by_keys(self, entries: list[Entry]) -> None:
        by_model = defaultdict(list)
        for entry in entries:
            by_model[entry.model].append(entry)
        for model, of_model in by_model.items():
            ids = self.keys.ids(model)
            known = [entry for entry in of_model if entry.key in ids]
            records = model._default_manager.in_bulk([ids[entry.key] for entry in known])
            for entry in known:
                if record := records.get(ids[entry.key]):
                    self._take(entry, record)

    def _match_by_content(self, entry: Entry) -> None:
        if entry.model in _BY_NAME:
            pairs = [(entry, record) for record in _BY_NAME[entry.model](entry.values)[:1]]
        else:
            pairs = self._equal_record(entry)
        for each, record in pairs:
            self._take(each, record)
            self.met_first.append(each)
        if entry.model is Batch and not pairs:
            self._check_batch_name(entry)

    def _equal_record(self, entry: Entry) -> list[tuple[Entry, Record]]:
        """The entry and its parts, each with its counterpart. Empty if no record is its equal."""
        links = {}
        for link in links_of(entry.model):
            if link.name in entry.values:
                links[link.name] = self.stored.get((link.related_model, entry.values[link.name]))
        if None in links.values():
            return []  # It points to a new record.
        if entry.model is Lot and not _is_a_known_heat(entry, links.get("source")):
            return []
        names = {
            field.name: entry.values[field.name]
            for field in travelling_fields(entry.model)
            if isinstance(field, models.CharField) and field.name in entry.values
        }
        for record in entry.model._default_manager.filter(**links, **names).order_by("pk"):
            if self.is_in_workbook(entry.model, record.pk):
                continue
            if self.values_here(record) != entry.values:
                continue
            theirs = list(self._with_parts(entry))
            ours = _stored_with_parts(record)
            if self._are_equal(theirs, ours):
                return list(zip(_by_kind(theirs), ours, strict=True))
        return []

    def _with_parts(self, entry: Entry) -> Iterator[Entry]:
        yield entry
        for part in self._parts[entry.identity]:
            yield from self._with_parts(part)

    def _are_equal(self, theirs: list[Entry], ours: list[Record]) -> bool:
        """Their links are left aside, since parts point to each other and have no keys here yet."""
        if len(theirs) != len(ours):
            return False
        for entry, record in zip(_by_kind(theirs), ours, strict=True):
            if entry.model is not type(record):
                return False
            here = self.values_here(record)
            names = (here.keys() | entry.values.keys()) - {f.name for f in links_of(entry.model)}
            if any(here.get(name) != entry.values.get(name) for name in names):
                return False
        return True

    def _check_batch_name(self, entry: Entry) -> None:
        source = self.stored.get((Source, entry.values["source"]))
        code = entry.values.get("code")
        if source and Batch.objects.filter(source=source.pk, code=code).exists():
            message = _(
                "The source %(source)s already has a batch “%(name)s”, which differs from the one "
                "in the workbook. Rename it here, and import again."
            )
            raise ValidationError(message % {"source": source, "name": code})


def _by_kind(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: travelling_models().index(entry.model))


def _stored_with_parts(record: Record) -> list[Record]:
    """The record and its parts, kind by kind, and within a kind owner by owner."""
    found: dict[Any, list[Record]] = {type(record): [record]}
    for model in travelling_models():
        link = owner_link(model)
        if link and link.related_model in found:
            places = {owner.pk: place for place, owner in enumerate(found[link.related_model])}
            parts = model._default_manager.filter(**{f"{link.name}__in": places}).order_by("pk")
            found[model] = sorted(parts, key=lambda part: places[getattr(part, link.attname)])
    return [each for records in found.values() for each in records]


def _is_a_known_heat(lot: Entry, source: Any) -> bool:
    """Two labs' unnamed lots are two heats, however alike. A paper's is the same everywhere."""
    return "code" in lot.values or (source is not None and source.kind != Source.Kind.LAB)


def _sources_named(values: dict[str, Any]) -> list[Record]:
    new = Source(**values)
    stored = Source.objects.filter(code=new.code).first()
    if stored is None:
        return []
    is_the_same = (stored.kind, stored.title, stored.doi) == (new.kind, new.title, new.doi)
    if new.code != OWN_CODE and not is_the_same:
        message = _("Another source is called “%s” here. Rename it, and import again.")
        raise ValidationError(message % new.code)
    return [stored]


def _materials_named(values: dict[str, Any]) -> list[Record]:
    """By its grade or, as after a merge, by one of a material's other names."""
    grade = values.get("grade", "")
    found = list(Material.objects.filter(grade=grade))
    if not found:
        found = [each for each in Material.objects.exclude(aliases="") if grade in each.names]
    return list(found) if len(found) == 1 else []


def _extra_fields_named(values: dict[str, Any]) -> list[Record]:
    new = ExtraField(**values)
    for stored in ExtraField.objects.filter(record_type=new.record_type):
        if stored.name.casefold() != new.name.casefold():
            continue
        if (stored.unit, stored.kind) != (new.unit, new.kind):
            message = _(
                "The workbook's extra field “%(theirs)s” differs in unit or kind from “%(ours)s” "
                "here. Rename the one here, and import again."
            )
            raise ValidationError(message % {"theirs": new, "ours": stored})
        return [stored]
    return []


_BY_NAME = {Source: _sources_named, Material: _materials_named, ExtraField: _extra_fields_named}
