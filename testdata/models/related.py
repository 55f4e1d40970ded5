"""The managers of related records, such as `batch.specimens`, which write through `save()`."""

from typing import Any

from django.db.models.fields.related_descriptors import ReverseManyToOneDescriptor
from django.utils.functional import cached_property

from testdata.models.writing import write_transaction


class SavingEach:
    """Django changes the links with one UPDATE unless `bulk` is false. Here it always is."""

    @write_transaction()
    def add(self, *records: Any, bulk: bool = False) -> None:
        super().add(*records, bulk=False)  # type: ignore[misc]

    @write_transaction()
    def set(self, records: Any, *, bulk: bool = False, clear: bool = False) -> None:
        super().set(records, bulk=False, clear=clear)  # type: ignore[misc]

    add.alters_data = set.alters_data = True  # type: ignore[attr-defined]


class UnlinkingEach(SavingEach):
    """For a link that may be empty. Django would save the link alone, which a record refuses."""

    field: Any
    instance: Any

    @write_transaction()
    def remove(self, *records: Any, bulk: bool = False) -> None:
        for record in records:
            if getattr(record, self.field.attname) != self.instance.pk:
                raise self.instance.DoesNotExist(f"{record!r} is not related to {self.instance!r}.")
            setattr(record, self.field.name, None)
            record.save()
        self._remove_prefetched_objects()  # type: ignore[attr-defined]

    def clear(self, *, bulk: bool = False) -> None:
        self.remove(*self.all())  # type: ignore[attr-defined]

    remove.alters_data = clear.alters_data = True  # type: ignore[attr-defined]


class RelatedRecords(ReverseManyToOneDescriptor):
    """The far side of a record's foreign key. `Record` gives it to each of its links."""

    @cached_property
    def related_manager_cls(self) -> Any:
        saving = UnlinkingEach if self.field.null else SavingEach
        return type("RelatedManager", (saving, super().related_manager_cls), {})
