"""Fields that state their valid values once, for validation and for the database."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.engineering.i18n import decimals


class Quantity(models.FloatField):
    """A finite number within the range that is physically possible in its unit."""

    def __init__(
        self, verbose_name: Any = None, low: float = -1e15, high: float = 1e15, **kwargs: Any
    ) -> None:
        self.low, self.high = low, high
        super().__init__(verbose_name, **kwargs)

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if value is not None and not self.low <= value <= self.high:
            raise ValidationError(
                _("Enter a number from %(low)s to %(high)s, not %(value)s. Check the unit."),
                code="range",
                params={
                    name: decimals(f"{number:,.15g}".replace(",", " "))
                    for name, number in {"low": self.low, "high": self.high, "value": value}.items()
                },
            )

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.FloatField", args, kwargs


def optional(
    verbose_name: Any, low: float, high: float, **kwargs: Any
) -> "Quantity[float | int | str | None, float | None]":
    """A quantity that may be unknown. Unknown is null, never 0."""
    return Quantity(verbose_name, low, high, null=True, blank=True, **kwargs)


class Packed(models.JSONField):
    """Several values in one column. A query reads one as `COLUMN__number_KEY` or `__text_KEY`."""

    def get_transform(self, name: str) -> Any:
        kind, _separator, key = name.partition("_")
        if output := {"number": models.FloatField, "text": models.TextField}.get(kind):
            return lambda column: Cast(KeyTextTransform(key, column), output())
        return super().get_transform(name)

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.JSONField", args, kwargs


def packed_column(verbose_name: Any) -> Any:
    """It is null while it holds nothing."""
    return Packed(verbose_name, null=True, blank=True, editable=False)


def value_constraints(model: type[models.Model]) -> Iterator[models.CheckConstraint]:
    """A database constraint for each quantity's range and each field's choices."""
    for field in model._meta.fields:
        if isinstance(field, Quantity):
            condition = Q(**{f"{field.name}__range": (field.low, field.high)})
        elif field.choices:
            values = [str(value) for value, _label in field.flatchoices]
            if field.blank:
                values.append("")
            condition = Q(**{f"{field.name}__in": values})
        else:
            continue
        name = f"{model._meta.model_name}_{field.name}_valid"
        yield models.CheckConstraint(condition=condition, name=name)


def user_stamp(verbose_name: Any) -> Any:
    """Who did something to the record. Only the program sets it."""
    return models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        verbose_name=verbose_name,
    )


def as_validation_error(error: InputError | ValidationError) -> ValidationError:
    return ValidationError({error.field: error.message}) if isinstance(error, InputError) else error
