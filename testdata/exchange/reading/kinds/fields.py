"""The kinds of table, and how their columns follow from the models' fields."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Literal

from django.conf import settings
from django.db import models
from django.utils import translation
from django.utils.functional import cached_property
from django.utils.text import capfirst, format_lazy

from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.kinds import units, vocabulary
from testdata.exchange.reading.kinds.synonyms import OF_THE_TEST, SYNONYMS
from testdata.exchange.reading.kinds.units import COUNT, PLAIN, STRAIN, Dimension, Unit
from testdata.models import Batch, Geometry
from testdata.models.specs import FieldSpec, Place, StrOrPromise, built_in_fields, extra_fields

Form = Literal["text", "date", "outcome", "notch", "loading"]


@dataclass(frozen=True, eq=False)
class Field:
    """A column of a table."""

    key: str
    label: StrOrPromise
    holds: Dimension | Words[Any] | Form = "text"
    names: str = ""
    """Other headers, separated by `|`. A header may string several together, with a unit."""
    hints: Mapping[str, str] = field(default_factory=dict)
    """More headers by what they imply, such as "range"; a "vague" one yields to any other."""
    bounds: tuple[float, float] | None = None
    """The values that its record allows."""
    borrowed: bool = False
    """Whether it describes a record that the row only belongs to, such as a test's lot.

    A cell that cannot be read there goes into the notes, and does not stop the import.
    """
    is_extra: bool = False
    """Whether a curator has added it. Its name may then be a header of a built-in field too."""

    @property
    def dimension(self) -> Dimension | None:
        return self.holds if isinstance(self.holds, Dimension) else None

    @property
    def header(self) -> str:
        """The header for exports and templates, in the active language."""
        if self.dimension and self.dimension.units is STRAIN.units:
            return f"{self.label} (mm/mm)"
        if self.dimension is None or self.dimension.base in (PLAIN, COUNT.base):
            return str(self.label)
        return f"{self.label} ({self.dimension.base.label})"


@dataclass(frozen=True, eq=False)
class Columns:
    """A column for each field of a model. The kind itself lists those that name other records."""

    model: type[models.Model]
    notes: Field
    """The column for the record's notes, since one table may describe several records."""
    own: Mapping[str, Field] = field(default_factory=dict)
    """Other columns that take the place of those made from the model's fields."""
    borrowed: bool = False
    only: Collection[str] = ()
    without: Collection[object] = ()
    """The names and sections that this kind of table leaves out."""
    apart: Collection[str] = ()
    """The names that the row's own record has too. Their columns start with the model's name."""

    place: Place | None = "import"
    """None also takes the fields that an ordinary import leaves out."""

    def __iter__(self) -> Iterator[tuple[FieldSpec, Field]]:
        return self.of([*built_in_fields(self.model, self.place), *extra_fields(self.model)])

    def of(self, specs: list[FieldSpec]) -> Iterator[tuple[FieldSpec, Field]]:
        own = {**self.own, "notes": self.notes}
        for spec in specs:
            if self.only and spec.name not in self.only:
                continue
            is_plain = not (spec.field.is_relation or isinstance(spec.field, models.JSONField))
            if not is_plain or spec.name in self.without or spec.section in self.without:
                continue
            column = own.get(spec.name) or _column(spec, self.model, spec.name in self.apart)
            if self.borrowed:
                column = _borrowed(column)
            yield spec, column


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of table: the columns that it may have, and those that it needs."""

    parts: tuple[Field | Columns, ...]
    """If two of them have the same key, the first one describes the column."""
    required: tuple[tuple[str, ...], ...]
    """Every row needs at least one field from each group."""
    bare: tuple[str, ...] = ()
    """The fields of a table that has no header, in order."""

    @property
    def fields(self) -> tuple[Field, ...]:
        return tuple(self.by_key.values())

    @property
    def by_key(self) -> dict[str, Field]:
        """Models gain fields while the program runs, so only plain fields are looked up once."""
        return self._fixed or self._collect()

    def keys(self, model: type[models.Model]) -> dict[str, str]:
        """For each built-in field of the model that the table holds, the key of its column."""
        parts = (p for p in self.parts if isinstance(p, Columns) and p.model is model)
        pairs = (pair for part in parts for pair in part.of(built_in_fields(model, part.place)))
        return {spec.name: column.key for spec, column in pairs}

    @cached_property
    def _fixed(self) -> dict[str, Field]:
        return {} if any(isinstance(part, Columns) for part in self.parts) else self._collect()

    def _collect(self) -> dict[str, Field]:
        found: dict[str, Field] = {}
        for part in self.parts:
            if isinstance(part, Field):
                found.setdefault(part.key, part)
            else:
                for _spec, column in part:
                    found.setdefault(column.key, column)
        return found


_DIMENSIONS = {
    "": units.NUMBER,
    "MPa": units.STRESS,
    "mm": units.LENGTH,
    "µm": units.FINE_LENGTH,
    "mm/mm": units.STRAIN,
    "%": units.PERCENTAGE,
    "°": units.ANGLE,
    "°C": units.TEMPERATURE,
    "N": units.FORCE,
    "N·m": units.MOMENT,
    "Hz": units.FREQUENCY,
    "cycles": units.COUNT,
}
"""The units that an import can convert to. A column in any other unit is read only in that one."""
_OWN_READERS: dict[str, Words[Any] | Form] = {
    "notch": "notch",
    "loading": "loading",
    "outcome": "outcome",
    "run": vocabulary.RUNS,
    "failure_criterion": vocabulary.CRITERIA,
    "stress_component": vocabulary.COMPONENTS,
    "notch_made": vocabulary.NOTCH_TIMES,
    "control": vocabulary.CONTROLS,
}
"""The columns whose cells may be written in more ways than by the labels of their choices."""


@lru_cache(maxsize=4096)
def _column(spec: FieldSpec, model: type[models.Model], apart: bool) -> Field:
    key = spec.key or spec.name
    label = spec.header or capfirst(spec.title)
    holds = _OWN_READERS.get(key) or _contents(spec)
    bounds = (spec.field.low, spec.field.high) if hasattr(spec.field, "low") else None
    if apart:
        label = format_lazy("{}: {}", capfirst(model._meta.verbose_name), spec.title)
        return Field(f"{model._meta.model_name}_{key}", label, holds, bounds=bounds)
    hints = dict(spec.hints)
    of_the_test = {"filler": OF_THE_TEST} if model in (Batch, Geometry) else {}
    for hint, words in (*SYNONYMS.get(key, {}).items(), *of_the_test.items()):
        hints[hint] = f"{hints.get(hint, '')}|{words}"
    return Field(key, label, holds, spec.words, hints, bounds, is_extra=spec.is_extra)


@lru_cache(maxsize=4096)
def _borrowed(column: Field) -> Field:
    return replace(column, borrowed=True)


def _contents(spec: FieldSpec) -> Dimension | Words[Any] | Form:
    """Whole numbers are read as text, so that the model refuses 2.5 instead of rounding it."""
    if isinstance(spec.field, models.FloatField):
        return _dimension(spec)
    if isinstance(spec.field, models.BooleanField):
        return vocabulary.FLAGS
    if spec.field.choices:
        return Words({value: _in_each_language(label) for value, label in spec.field.flatchoices})
    return "date" if isinstance(spec.field, models.DateField) else "text"


def _dimension(spec: FieldSpec) -> Dimension:
    dimension = _DIMENSIONS.get(spec.unit) or Dimension(
        (Unit(spec.unit, spec.unit_label, _in_each_language(spec.unit_label)),)
    )
    if getattr(spec.field, "low", -1) < 0:
        dimension = replace(dimension, signed=True)
    return replace(dimension, usual=spec.usual) if spec.usual else dimension


def _in_each_language(text: StrOrPromise) -> str:
    names = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            names.append(str(text))
    return "|".join(names)
