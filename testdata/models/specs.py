"""What a model says about each of its fields, for the pages, filters, tables and reports."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from django.db import models
from django.utils import translation
from django.utils.functional import Promise, cached_property, lazy
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from testdata.models.fields import Packed

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise as StrOrPromise
else:
    StrOrPromise = str | Promise

Place = Literal["form", "page", "filter", "import", "export", "report"]
"""Where a field can be left out. The API and the admin always have every field."""


@dataclass(frozen=True, eq=False)
class Section:
    """A heading in a model's body. It holds the fields that follow it, up to the next one."""

    heading: StrOrPromise = ""
    folded: bool = False
    """Whether a form shows it closed while it is empty."""
    start: int = dataclasses.field(default_factory=lambda: models.Field.creation_counter)


MAIN = Section(start=0)
"""The fields above a model's first heading."""
EXTRA = Section(_("Extra fields"))
"""The fields that a curator has defined, which follow the built-in ones."""
EXTRA_PREFIX = "extra_"
NOTES = Section()
"""Every record's notes, which come last."""


@dataclass(frozen=True, eq=False)
class FieldSpec:
    """A Django field with what Django cannot say about it. Its label ends in ", UNIT"."""

    field: Any
    section: Section = MAIN
    key: str = ""
    """Its name in an imported row and in stored import choices, if not the field's own."""
    header: StrOrPromise = ""
    """Its header in a table, without the unit, if not the label."""
    words: str = ""
    """Other headers that an import accepts, separated by `|`."""
    hints: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """More headers by what they imply, such as "range". A "vague" one yields to any other."""
    usual: tuple[float, float] | None = None
    """An import asks for the unit if a column names none and its largest value is outside this."""
    implied_unit: str = ""
    """The unit of a field whose label names none."""
    omit: Mapping[Place, str] = dataclasses.field(default_factory=dict)
    """The places that leave it out, each with the reason."""
    is_extra: ClassVar[bool] = False

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def label(self) -> StrOrPromise:
        return self.field.verbose_name

    @property
    def is_number(self) -> bool:
        return isinstance(self.field, models.FloatField | models.IntegerField)

    @cached_property
    def unit(self) -> str:
        """The unit as English writes it, or "" for a plain number or a field that is no number."""
        with translation.override(None):
            _title, comma, unit = str(self.label).rpartition(", ")
        if comma and self.is_number:
            return unit
        return self.implied_unit

    @property
    def title(self) -> StrOrPromise:
        """The label without its unit."""
        if not self.unit:
            return self.label
        return lazy(lambda: str(self.label).rsplit(", ", 1)[0], str)()

    @property
    def unit_label(self) -> StrOrPromise:
        """The unit in the reader's language."""
        if not self.unit:
            return ""
        return lazy(lambda: str(self.label).rpartition(", ")[2], str)()

    @property
    def path(self) -> str:
        """What a query calls it, to filter, sort or read it."""
        return self.name

    def value(self, record: models.Model) -> Any:
        return getattr(record, self.name)

    def put(self, record: models.Model, value: Any) -> None:
        setattr(record, self.name, value)


@dataclass(frozen=True, eq=False)
class PackedSpec(FieldSpec):
    """A field without a column of its own: its value is one `entry` of a `Packed` column."""

    column: str = ""
    entry: str = ""

    @property
    def path(self) -> str:
        kind = "number" if self.is_number else "text"
        return f"{self.column}__{kind}_{self.entry}"

    def value(self, record: models.Model) -> Any:
        return (getattr(record, self.column) or {}).get(self.entry)

    def put(self, record: models.Model, value: Any) -> None:
        setattr(record, self.column, _merged(getattr(record, self.column), {self.entry: value}))


def packed(values: Mapping[str, Any], kept: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Values by their fields' names, as a model takes them: the extra ones go into `extra`.

    `kept` is the `extra` of a stored record, whose other values stay.
    """
    extra = {name: value for name, value in values.items() if name.startswith(EXTRA_PREFIX)}
    if not extra:
        return dict(values)
    own = {name: value for name, value in values.items() if name not in extra}
    return own | {"extra": _merged(kept, extra)}


def _merged(stored: Mapping[str, Any] | None, given: Mapping[str, Any]) -> dict[str, Any] | None:
    entries = {**(stored or {}), **given}
    return {key: value for key, value in entries.items() if value not in (None, "")} or None


def heading(field: Any) -> str:
    """The field's label with a capital. A curator's own stays as typed, since σ is not Σ."""
    label = str(field.verbose_name)
    return label if getattr(field, "keeps_case", False) else capfirst(label)


def describe(model_field: Any, **options: Any) -> None:
    """Give the field above the options of `FieldSpec`. Migrations do not see them."""
    model_field.spec = FieldSpec(model_field, **options)


def fields_of(model: type[models.Model], place: Place | None = None) -> list[FieldSpec]:
    """The fields that users fill in, in the model's order, without those that `place` leaves out.

    Call it when the fields are needed, not when a module is loaded: it reads the extra ones from
    the database, once in a request.
    """
    return sorted([*built_in_fields(model, place), *extra_fields(model)], key=_notes_last)


def built_in_fields(model: type[models.Model], place: Place | None = None) -> list[FieldSpec]:
    return [spec for spec in _declared(model) if place not in spec.omit]


def extra_fields(model: Any) -> list[FieldSpec]:
    return model.extra_specs() if hasattr(model, "extra_specs") else []


def stamps_of(model: type[models.Model]) -> list[FieldSpec]:
    """The fields that the program fills in, such as who approved the record and when."""
    fields = (
        each
        for each in model._meta.fields
        if each.name not in ("search_text", "confined_to", "draft_of")
    )
    return [FieldSpec(each) for each in fields if not (each.editable or isinstance(each, Packed))]


def names_in(model: type[models.Model], *sections: Section) -> list[str]:
    return [spec.name for spec in fields_of(model) if spec.section in sections]


@cache
def _declared(model: type[models.Model]) -> list[FieldSpec]:
    """A model's own `omit` applies to each of its fields."""
    sections = [MAIN, *(each for each in vars(model).values() if isinstance(each, Section))]
    specs = []
    for each in model._meta.fields:
        if each.editable and each.name not in ("id", "version"):
            spec = getattr(each, "spec", FieldSpec(each))
            above = [section for section in sections if section.start <= each.creation_counter]
            section = NOTES if each.name == "notes" else above[-1]
            omit = {**getattr(model, "omit", {}), **spec.omit}
            specs.append(replace(spec, field=each, section=section, omit=omit))
    return sorted(specs, key=_notes_last)


def _notes_last(spec: FieldSpec) -> bool:
    return spec.section is NOTES
