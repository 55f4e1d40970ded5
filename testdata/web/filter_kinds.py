"""The kinds of filter. One that takes several values selects the records with any of them."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import django_filters as filters
from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from testdata.models import Record
from testdata.models.keys import parse_key
from testdata.models.merges import merged_into
from testdata.models.specs import FieldSpec
from testdata.web.inputs import DateInput, NumberField, for_choosing, option_label


class _ValuesInput(forms.MultipleHiddenInput):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        given = super().value_from_datadict(data, files, name) or []
        if not isinstance(given, list):
            given = [given]
        texts = (str(each).strip() for each in given)
        return list(dict.fromkeys(filter(None, texts)))


class _ValuesField(forms.Field):
    """Cleans a repeated parameter with the function `read`."""

    widget = _ValuesInput

    def __init__(self, read: Any, label: Any, **unused: Any) -> None:
        super().__init__(label=label, required=False)
        self.read = read

    def to_python(self, value: list[str] | None) -> Any:
        return self.read(value) if value else []

    def has_changed(self, initial: Any, data: list[str] | None) -> bool:
        return bool(data)


class Several(filters.MultipleChoiceFilter):
    """A subclass says how the values are read and what they select."""

    def __init__(self, field_name: str | None = None, label: Any = None, **kwargs: Any) -> None:
        super().__init__(field_name, label=label, distinct=False, **kwargs)

    @property
    def field(self) -> forms.Field:
        return _ValuesField(self.read, self.label)

    def filter(self, qs: models.QuerySet[Any], value: list[Any]) -> models.QuerySet[Any]:
        return qs.filter(self.condition(value)) if value else qs

    def read(self, texts: list[str]) -> list[Any]:
        """A value for each text, or a `ValidationError`."""
        raise NotImplementedError

    def condition(self, values: list[Any]) -> Q:
        return Q(**{f"{self.field_name}__in": values})

    def describe(self, value: Any) -> str:
        return str(value)

    def options(self, most: int) -> list[tuple[Any, Any]] | None:
        """The values to choose from, with their labels; None if the value is typed."""
        return None


class Contains(Several):
    """Ignores case in every alphabet, which `icontains` does not on SQLite."""

    def read(self, texts: list[str]) -> list[str]:
        return [forms.CharField(max_length=200).clean(text) for text in texts]

    def condition(self, values: list[str]) -> Q:
        return Q(**{f"{self.field_name}__iregex": "|".join(map(re.escape, values))})


class Family(NamedTuple):
    """One choice that stands for several, such as "any peening"."""

    label: Any
    members: Iterable[str]


class AnyChoice(Several):
    def __init__(
        self,
        field_name: str | None = None,
        label: Any = None,
        choices: Iterable[tuple[str, Any]] = (),
        families: Mapping[str, Family] | None = None,
    ) -> None:
        self.families = families or {}
        self.labels = {key: each.label for key, each in self.families.items()} | dict(choices)
        super().__init__(field_name, label, choices=list(self.labels.items()))

    def read(self, texts: list[str]) -> list[str]:
        return [forms.ChoiceField(choices=self.extra["choices"]).clean(text) for text in texts]

    def members(self, values: list[str]) -> list[str]:
        """The values, with each family replaced by its members."""
        members: list[str] = []
        for value in values:
            if value in self.families:
                members += self.families[value].members
            else:
                members.append(value)
        return members

    def condition(self, values: list[str]) -> Q:
        return super().condition(self.members(values))

    def describe(self, value: str) -> str:
        return str(self.labels[value])

    def options(self, most: int) -> list[tuple[Any, Any]]:
        return self.extra["choices"]


class RecordFilter(Several):
    def __init__(
        self, model: type[Record], field_name: str | None = None, label: Any = None
    ) -> None:
        self.linked = model
        super().__init__(field_name, label or model._meta.verbose_name)

    def read(self, texts: list[str]) -> list[Record]:
        """A duplicate that was merged stands for the record that took it over."""
        keys = [parse_key(text) for text in texts]
        found = for_choosing(self.linked).in_bulk(list(filter(None, keys)))
        records = []
        for text, key in zip(texts, keys, strict=True):
            record = found.get(key)
            if record is None and key is not None:
                record = merged_into(self.linked, key)
            if record is None:
                message = _(
                    "There is no record with the number %(number)s. It may have been deleted."
                )
                raise ValidationError(message, params={"number": text})
            records.append(record)
        return records

    def condition(self, values: list[Record]) -> Q:
        return super().condition([record.pk for record in values])

    def options(self, most: int) -> list[tuple[Any, Any]]:
        return [(each.pk, option_label(each)) for each in for_choosing(self.linked)[:most]]


class _Bounds(filters.widgets.RangeWidget):
    """Two inputs, `NAME_min` and `NAME_max`."""

    template_name = "widgets/range.html"

    def __init__(self, widget: type[forms.Widget] = forms.TextInput) -> None:
        super().__init__()
        self.widgets = [
            widget({"placeholder": label, "aria-label": label}) for label in (_("from"), _("to"))
        ]


class _NumberRangeField(filters.fields.RangeField):
    widget = _Bounds

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__((NumberField(), NumberField()), *args, **kwargs)

    def compress(self, data_list: list[Any]) -> Any:
        if data_list and None not in data_list and data_list[0] > data_list[1]:
            raise ValidationError(_("The lower bound exceeds the upper one. Swap them."))
        return super().compress(data_list)


class NumberRange(filters.RangeFilter):
    field_class = _NumberRangeField

    def filter(self, qs: models.QuerySet[Any], value: slice | None) -> models.QuerySet[Any]:
        """Unlike a `range` lookup, these two take a bound that overflows an integer column."""
        if value and value.start is not None:
            qs = qs.filter(**{f"{self.field_name}__gte": value.start})
        if value and value.stop is not None:
            qs = qs.filter(**{f"{self.field_name}__lte": value.stop})
        return qs


class _DateRangeField(filters.fields.RangeField):
    widget = _Bounds(DateInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__((forms.DateField(), forms.DateField()), *args, **kwargs)


class DateRange(filters.RangeFilter):
    field_class = _DateRangeField


class _YesNoInput(filters.widgets.BooleanWidget):
    def __init__(self) -> None:
        super().__init__()
        self.choices = [("", _("any")), ("true", _("yes")), ("false", _("no"))]


class YesNo(filters.BooleanFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, widget=_YesNoInput, **kwargs)


class Present(YesNo):
    """Whether a nullable column has a value."""

    def filter(self, qs: models.QuerySet[Any], value: bool | None) -> models.QuerySet[Any]:
        return qs if value is None else qs.filter(**{f"{self.field_name}__isnull": not value})


def filter_for(spec: FieldSpec, through: str = "") -> filters.Filter:
    """The filter that suits a field. `through` leads to its model, and ends in two underscores."""
    field, lookup = spec.field, through + spec.path
    if field.is_relation:
        return RecordFilter(field.related_model, lookup, spec.label)
    if field.choices:
        return AnyChoice(lookup, spec.label, field.flatchoices)
    if isinstance(field, models.BooleanField):
        return YesNo(lookup, label=spec.label)
    if isinstance(field, models.DateField):
        return DateRange(lookup, label=spec.label)
    if spec.is_number:
        return NumberRange(lookup, label=spec.label)
    return Contains(lookup, spec.label)


def parameters(name: str, each: filters.Filter) -> list[str]:
    """The filter's names in a URL."""
    return [f"{name}_min", f"{name}_max"] if isinstance(each, filters.RangeFilter) else [name]
