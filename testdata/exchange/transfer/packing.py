"""Which records travel with some batches, and their entries."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from testdata.exchange.transfer.entries import (
    Entry,
    Keys,
    definition_id,
    links_of,
    owner_link,
    travelling_models,
    values_of,
)
from testdata.exchange.writing.sheet import CHUNK
from testdata.models import Batch, ExtraField, Record
from testdata.models.specs import extra_fields


class Parcel:
    """The chosen batches, all that they point to, and the parts of each of those records."""

    def __init__(self, batches: QuerySet[Batch]) -> None:
        self.ids: dict[type[Record], set[int]] = defaultdict(set)
        self._add(Batch, set(batches.values_list("pk", flat=True)))

    def records(self, model: type[Record]) -> QuerySet[Any]:
        return model._default_manager.filter(pk__in=self.ids[model])

    def entries(self) -> Iterator[Entry]:
        """Each comes after those that it points to, and otherwise in the order of their ids."""
        keys = Keys()
        for model in travelling_models():
            for record in self._in_order(model):
                arrival = keys.arrival_of(model, record.pk)
                revision = arrival.revision if arrival else record.version
                yield Entry(model, keys.of(model, record.pk), revision, values_of(record, keys.of))

    def _add(self, model: type[Record], ids: set[int | None]) -> None:
        new = {pk for pk in ids if pk is not None} - self.ids[model]
        if not new:
            return
        self.ids[model] |= new
        records: QuerySet[Any] = model._default_manager.filter(pk__in=new).order_by()
        for link in links_of(model):
            self._add(link.related_model, set(records.values_list(link.name, flat=True)))
        for part in travelling_models():
            link = owner_link(part)
            if link and link.related_model is model:
                parts = part._default_manager.filter(**{f"{link.name}__in": new})
                self._add(part, set(parts.values_list("pk", flat=True)))
        for spec in extra_fields(model):
            if records.filter(extra__has_key=spec.name).exists():
                self._add(ExtraField, {definition_id(spec.name)})

    def _in_order(self, model: type[Record]) -> Iterator[Record]:
        """A reference batch may be younger than its twin, and must still be stored first."""
        records = self.records(model).order_by("pk")
        to_own_kind = [link.attname for link in links_of(model) if link.related_model is model]
        if not to_own_kind:
            yield from records.iterator(CHUNK)
            return
        waiting = {record.pk: record for record in records}

        def with_its_targets(pk: int | None) -> Iterator[Record]:
            if record := waiting.pop(pk, None):
                for name in to_own_kind:
                    yield from with_its_targets(getattr(record, name))
                yield record

        for pk in list(waiting):
            yield from with_its_targets(pk)
