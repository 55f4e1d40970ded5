"""Fields that a curator defines. `fields_of` lists them with the built-in ones.

A record keeps their values in one column, by the definition's id. Renaming, retyping or deleting
a definition therefore rewrites no record, and restoring it shows its values again.
"""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.signals import request_started
from django.db import models
from django.db.models import Q
from django.dispatch import receiver
from django.utils import translation
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.models import access
from testdata.models.base import Record, RecordQuerySet
from testdata.models.fields import Quantity, packed_column
from testdata.models.keys import parse_key
from testdata.models.names import name_key, tidy
from testdata.models.specs import EXTRA, EXTRA_PREFIX, PackedSpec, built_in_fields
from testdata.models.writing import current_write

if TYPE_CHECKING:
    from testdata.models.batch import Batch

MAX_TEXT = 500
_PLAIN_NUMBER = re.compile(r"[-+]?[0-9]{1,15}(\.[0-9]{1,30})?([eE]-[0-9]{1,2})?")
"""Text that Python and both databases read as the same number, within a quantity's range."""
_LEADING_ZERO = re.compile(r"[-+]?0[0-9]")
"""Such as 007, which is a label and would lose its zeros as a number."""


@dataclass(frozen=True, eq=False)
class ExtraSpec(PackedSpec):
    """Its name and unit are the curator's own words, which may hold commas."""

    is_extra = True

    @property
    def unit(self) -> str:
        return self.implied_unit

    unit_label = unit

    @property
    def title(self) -> str:
        return str(self.header)

    def value(self, record: models.Model) -> Any:
        """In the field's present kind, whichever it had when the value was stored."""
        stored = super().value(record)
        if stored is None:
            return None
        if not isinstance(stored, str):
            return stored if self.is_number else _as_text(stored)
        if self.is_number and _PLAIN_NUMBER.fullmatch(stored):
            return float(stored)
        return stored


def _as_text(number: float) -> str:
    return repr(number).removesuffix(".0")


@lru_cache(1024)
def _spec(key: str, name: str, unit: str, label: str, is_number: bool) -> ExtraSpec:
    """A definition gives the same object until it changes, so callers may cache by it."""
    field: Any
    if is_number:
        field = Quantity(label, null=True, blank=True)
        header = name
    else:
        field = models.CharField(label, max_length=MAX_TEXT, blank=True)
        header, unit = label, ""
    field.set_attributes_from_name(key)
    field.keeps_case = True
    return ExtraSpec(field, EXTRA, header=header, implied_unit=unit, column="extra", entry=key)


class ExtraField(Record):
    class RecordType(models.TextChoices):
        LOT = "lot", _("lots")
        BATCH = "batch", _("batches")
        TEST = "fatiguetest", _("fatigue tests")

    class Kind(models.TextChoices):
        NUMBER = "number", _("number")
        TEXT = "text", _("text")

    record_type = models.CharField(_("field of"), max_length=20, choices=RecordType)
    name = models.CharField(_("name"), max_length=100)
    unit = models.CharField(_("unit"), max_length=30, blank=True)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.NUMBER)

    least_roles = access.CURATED
    omit = {
        "import": "A table holds the values of an extra field, not its definition.",
        "report": "A report states the values of an extra field, not its definition.",
    }

    class Meta:
        verbose_name = _("extra field")
        verbose_name_plural = _("extra fields")
        ordering = ["record_type", "pk"]

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.name, self.unit]))

    @property
    def key(self) -> str:
        """The field's name in forms, filters and the API. It never changes."""
        return f"{EXTRA_PREFIX}{self.pk}"

    @property
    def spec(self) -> ExtraSpec:
        return _spec(self.key, self.name, self.unit, str(self), self.kind == self.Kind.NUMBER)

    @property
    def extended(self) -> Any:
        """The model that has this field."""
        return apps.get_model("testdata", self.record_type)

    def holders(self) -> RecordQuerySet[Any]:
        """The records that have a value in it."""
        return self.extended.objects.filter(extra__has_key=self.key)

    def check_rules(self) -> None:
        self.name = tidy(self.name)
        self.unit = self.unit.strip()
        if self.record_type not in self.RecordType.values:
            return  # That field reports it.
        if name_key(self.name) in {name_key(name) for name in self._names_in_use()}:
            raise InputError("name", gettext("These records already have a field of this name."))
        if stored := self._stored():
            if stored.record_type != self.record_type and stored._holds_values():
                message = gettext("It already holds values. Add a new field to the other records.")
                raise InputError("record_type", message)
            if stored.unit != self.unit:
                self._check_no_signed_values()
        if self.pk and self.kind == self.Kind.NUMBER:
            self._check_all_numbers()

    def check_deletable(self) -> None:
        super().check_deletable()
        self._check_no_signed_values()

    def _holds_values(self) -> bool:
        """A deleted record counts, since restoring it must bring its value back."""
        entries = self.extended.history.filter(history_type="-", extra__has_key=self.key)
        still_deleted = entries.exclude(id__in=self.extended.objects.values("pk"))
        return self.holders().exists() or still_deleted.exists()

    def _names_in_use(self) -> list[str]:
        others = ExtraField.objects.filter(record_type=self.record_type).exclude(pk=self.pk)
        names = [other.name for other in others]
        for language, _label in settings.LANGUAGES:
            with translation.override(language):
                for spec in built_in_fields(self.extended):
                    names += map(str, (spec.label, spec.title, spec.header))
        return list(filter(None, names))

    def _check_no_signed_values(self) -> None:
        """Another unit or a deletion would change what a signed-off batch states."""
        if path := self.extended.batch_path:
            signed = Q(pk__in=self.holders().values(path), signed_off_at__isnull=False)
            batch: Batch | None = self.batches_where(signed).first()
            if batch:
                batch.check_not_signed_off()

    def _check_all_numbers(self) -> None:
        """Each text must read as a number. In a signed-off batch it must also look the same."""
        for pk, entries in self.holders().values_list("pk", "extra").iterator():
            text = entries[self.key]
            if not isinstance(text, str):
                continue
            if not _PLAIN_NUMBER.fullmatch(text) or _LEADING_ZERO.match(text):
                message = gettext(
                    "%(record)s holds “%(text)s”, which is not a plain number such as 12.5. "
                    "Correct it first, or keep the field as text."
                )
                record = self.holders().get(pk=pk)
                raise InputError("kind", message % {"record": record, "text": text[:80]})
            if _as_text(float(text)) != text:
                self.holders().get(pk=pk).check_not_signed_off()


class Extensible(Record):
    """A record that a curator can give extra fields."""

    extra = packed_column(_("extra fields"))

    extra_from_history = False
    """Set while a version is restored. Its values come back even if their field is deleted."""

    class Meta:
        abstract = True

    @classmethod
    def extra_specs(cls) -> list[ExtraSpec]:
        return _definitions().get(cls._meta.model_name, [])

    def apply_rules(self) -> None:
        if self.extra:
            self._check_fields_exist()
            self._clean_extra()
        super().apply_rules()

    def _check_fields_exist(self) -> None:
        """A stored value outlasts its field, but a new one for such a field would be lost."""
        undefined = self.extra.keys() - {spec.name for spec in self.extra_specs()}
        if not undefined or self.extra_from_history:
            return
        stored = getattr(self._stored(), "extra", None) or {}
        for key in sorted(undefined):
            if self.extra[key] != stored.get(key):
                raise field_is_gone(key, self.extra[key])

    def _clean_extra(self) -> None:
        errors = {}
        for spec in self.extra_specs():
            value = spec.value(self)
            if value is None:
                continue
            try:
                spec.put(self, spec.field.clean(value, self))
            except ValidationError as error:
                errors[spec.name] = [f"{spec.label}: {text}" for text in error.messages]
        if errors:
            raise ValidationError(errors)

    def search_words(self) -> list[str]:
        texts = (value for value in (self.extra or {}).values() if isinstance(value, str))
        return [*super().search_words(), *texts]


def field_is_gone(key: str, value: Any) -> ValidationError:
    """The refusal of a value whose field a curator has deleted or moved in the meantime."""
    states = ExtraField.history.filter(id=parse_key(key.removeprefix(EXTRA_PREFIX)))
    name = states.order_by("-history_id").values_list("name", flat=True).first()
    message = gettext(
        "Nothing was saved: these records no longer have the field “%(field)s”, so “%(value)s” "
        "has no place. Put it into the notes, or leave it out."
    )
    return ValidationError(message % {"field": name or key, "value": value}, code="invalid")


def last_definition(key: str) -> ExtraSpec:
    """The field as it is today, or as it was when it was deleted."""
    for specs in _definitions().values():
        for spec in specs:
            if spec.name == key:
                return spec
    rows = ExtraField.history.filter(id=key.removeprefix(EXTRA_PREFIX))
    return rows.latest("history_id").instance.spec


_read = threading.local()


def _definitions() -> dict[str | None, list[ExtraSpec]]:
    """Read once in each request and each write, since another process may have changed them."""
    if getattr(_read, "specs", None) is None or _read.during is not current_write():
        specs: dict[str | None, list[ExtraSpec]] = {}
        for definition in ExtraField.objects.all():
            specs.setdefault(definition.record_type, []).append(definition.spec)
        _read.specs, _read.during = specs, current_write()
    return _read.specs


@contextmanager
def without_extra_fields() -> Iterator[None]:
    """For work that describes the program and must do without a database."""
    _read.specs, _read.during = {}, current_write()
    try:
        yield
    finally:
        forget_definitions()


@receiver(request_started)
@receiver([models.signals.post_save, models.signals.post_delete], sender=ExtraField)
def forget_definitions(**signal: Any) -> None:
    _read.specs = None
