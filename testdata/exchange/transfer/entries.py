"""A record as it travels between sites, and the keys by which the sites know it."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cache
from typing import Any

from django.db import models
from django.utils.functional import cached_property

from testdata.models import (
    RECORDS,
    Arrival,
    DataImport,
    ExtraField,
    Record,
    Requirement,
    SavedReport,
    Source,
    StartedTest,
)
from testdata.models.history import BOOKKEEPING
from testdata.models.source import OWN_CODE
from testdata.models.specs import EXTRA_PREFIX, extra_fields

_STAY_AT_HOME = (DataImport, StartedTest, Requirement, SavedReport)
_OF_ONE_SITE = (
    *(*BOOKKEEPING, "search_text", "confined_to", "members"),
    *("approved_at", "signed_off_at", "signed_results"),
)
"""Each site has its own users, and approves and signs for itself."""

KeyOf = Callable[[type[Record], int], str | None]
"""Gives the key of a stored record. None for an extra field leaves its values out."""


@dataclass
class Entry:
    model: type[Record]
    key: str
    revision: int
    """Its version at the site that made it, by which an older workbook is known."""
    values: dict[str, Any]
    """By field name, without those that are at their default. A link is its target's key, and
    `extra` has the values of extra fields by the fields' keys."""

    @property
    def identity(self) -> tuple[type[Record], str]:
        return self.model, self.key

    @property
    def checksum(self) -> str:
        return checksum_of(self.values)


def checksum_of(values: dict[str, Any]) -> str:
    """Whole numbers count as floats, because PostgreSQL's JSON does not keep the two apart."""
    alike = json.loads(json.dumps(values), parse_int=float)
    return hashlib.sha256(json.dumps(alike, sort_keys=True).encode()).hexdigest()


@cache
def travelling_models() -> tuple[type[Record], ...]:
    """Each comes after those that it points to. A workbook cannot carry a file."""
    return tuple(
        model for model in RECORDS if model not in _STAY_AT_HOME and not _needs_a_file(model)
    )


def _needs_a_file(model: type[Record]) -> bool:
    return any(isinstance(each, models.FileField) and not each.blank for each in model._meta.fields)


@cache
def travelling_fields(model: type[Record]) -> list[Any]:
    """All but `extra`, the site's own stamps, files, and links to what stays at home."""
    return [
        field
        for field in model._meta.fields
        if field.name not in (*_OF_ONE_SITE, "extra")
        and not isinstance(field, models.FileField)
        and (not field.is_relation or field.related_model in travelling_models())
    ]


@cache
def links_of(model: type[Record]) -> list[Any]:
    return [field for field in travelling_fields(model) if field.is_relation]


@cache
def owner_link(model: type[Record]) -> Any:
    """The link to the record that this one is a part of, or None. Parts travel with it."""
    name = model.link_to_whole()
    return next((field for field in links_of(model) if field.name == name), None)


def values_of(record: Record, key_of: KeyOf) -> dict[str, Any]:
    """The `values` of a stored record's entry."""
    values: dict[str, Any] = {}
    for field, default in _defaults(type(record)):
        value = getattr(record, field.attname)
        if value == default:
            continue
        if field.is_relation:
            value = key_of(field.related_model, value)
        elif isinstance(value, date):
            value = value.isoformat()
        values[field.name] = value
    for spec in extra_fields(type(record)):
        value = spec.value(record)
        key = key_of(ExtraField, definition_id(spec.name))
        if value is not None and key is not None:
            values.setdefault("extra", {})[key] = value
    return values


def definition_id(name: str) -> int:
    """The id of the extra field whose values are stored under this name."""
    return int(name.removeprefix(EXTRA_PREFIX))


@cache
def _defaults(model: type[Record]) -> list[tuple[Any, Any]]:
    return [(field, field.get_default()) for field in travelling_fields(model)]


class Keys:
    """The keys of this site's records.

    A record that arrived keeps the key that it came with. Any other has its id and the microsecond
    of its creation, which no record of another site shares. Every site's “Lab” is one source.
    """

    def __init__(self) -> None:
        self._made_here: dict[type[Record], dict[int, str]] = {}

    def of(self, model: type[Record], pk: int) -> str:
        if arrival := self.arrival_of(model, pk):
            return arrival.key
        return self._own_keys(model)[pk]

    def arrival_of(self, model: type[Record], pk: int) -> Arrival | None:
        """The state in which the record last arrived. None if this site made it."""
        return self._arrived.get((model._meta.model_name, pk))

    def ids(self, model: type[Record]) -> dict[str, int]:
        """The id of the stored record that each key stands for."""
        own = self._own_keys(model)
        found = {key: pk for pk, key in own.items()}
        for arrival in self._arrivals:
            if arrival.record_type == model._meta.model_name and arrival.record_id in own:
                found[arrival.key] = arrival.record_id
        return found

    def _own_keys(self, model: type[Record]) -> dict[int, str]:
        if model not in self._made_here:
            stamps = model._base_manager.order_by().values_list("pk", "created_at")
            keys = {pk: _new_key(pk, created_at) for pk, created_at in stamps}
            if model is Source:
                keys |= dict.fromkeys(Source.objects.filter(code=OWN_CODE).ids(), OWN_CODE)
            self._made_here[model] = keys
        return self._made_here[model]

    @cached_property
    def _arrivals(self) -> list[Arrival]:
        return list(Arrival.objects.all())

    @cached_property
    def _arrived(self) -> dict[tuple[str | None, int], Arrival]:
        return {
            (each.record_type, each.record_id): each for each in self._arrivals if each.checksum
        }


def _new_key(pk: int, created_at: datetime) -> str:
    return f"{pk}@{created_at.astimezone(UTC):%Y%m%dT%H%M%S.%f}"
