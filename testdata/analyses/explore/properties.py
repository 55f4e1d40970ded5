"""What the fields of many lots or batches hold, for a data sheet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

from django.db import models

from testdata.models import Batch, Lot, Source
from testdata.models.elements import element_specs
from testdata.models.specs import FieldSpec, fields_of, heading

MOST_TEXTS = 6


@dataclass(frozen=True)
class Property:
    """A field's values in the records that state it. Synthetic records get a row of their own."""

    spec: FieldSpec
    synthetic: bool
    values: Sequence[Any]

    @property
    def label(self) -> str:
        return heading(self.spec.field)

    @property
    def count(self) -> int:
        return len(self.values)

    @property
    def least(self) -> float:
        return min(self.values)

    @property
    def median(self) -> float:
        return median(self.values)

    @property
    def greatest(self) -> float:
        return max(self.values)

    @property
    def commonest(self) -> list[tuple[str, int]]:
        """Of a text or a choice: the commonest values in words, each with its count."""
        labels = dict(self.spec.field.flatchoices)
        counted = Counter(self.values).most_common(MOST_TEXTS)
        return [(str(labels.get(value, value)), count) for value, count in counted]

    @property
    def others(self) -> int:
        """How many different values `commonest` leaves out."""
        return max(len(set(self.values)) - MOST_TEXTS, 0)


def lot_properties(lots: models.QuerySet[Lot]) -> list[Property]:
    """Each number, text and choice that some of the lots state, but not their names."""
    specs = [spec for spec in fields_of(Lot, "page") if spec.name not in ("code", "composition")]
    return list(_properties(lots, [*specs, *element_specs(in_use=True)]))


def batch_properties(batches: models.QuerySet[Batch]) -> list[Property]:
    """The conditions of testing, and the fields that the lab has added."""
    specs = fields_of(Batch, "page")
    wanted = [spec for spec in specs if spec.is_extra or spec.section is Batch.CONDITIONS]
    return list(_properties(batches, wanted))


def _properties(records: models.QuerySet[Any], specs: list[FieldSpec]) -> Iterator[Property]:
    specs = [spec for spec in specs if spec.is_number or isinstance(spec.field, models.CharField)]
    rows = list(records.order_by("pk").values_list("source__kind", *(spec.path for spec in specs)))
    for synthetic in (False, True):
        own = [values for kind, *values in rows if (kind == Source.Kind.SYNTHETIC) == synthetic]
        for index, spec in enumerate(specs):
            stated = [values[index] for values in own if values[index] not in (None, "")]
            if stated:
                yield Property(spec, synthetic, stated)
