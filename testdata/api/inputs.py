"""Strict JSON inputs, for records and calculations alike."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import SIZES, Notch, Shape, resolve_shape
from testdata.engineering.profile import MAX_POINTS, Profile

MAX_LIST = 100_000
LARGEST = 1e15
SMALLEST = 1e-15


@contextmanager
def refusing() -> Iterator[None]:
    """Turn an `InputError` into a validation error of the input that it names."""
    try:
        yield
    except InputError as error:
        raise serializers.ValidationError({error.field: [error.message]}) from error


class Number(serializers.FloatField):
    """A JSON number of a size that occurs in a lab: no NaN, infinity or boolean."""

    default_error_messages = {
        "magnitude": _("Enter zero or a finite number between 1e-15 and 1e15 in size.")
    }

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool):
            self.fail("invalid")
        value = super().to_internal_value(data)
        if value != 0 and not SMALLEST <= abs(value) <= LARGEST:
            self.fail("magnitude")
        return value


class BoundedList(serializers.ListField):
    """A list that is refused for its length before any item is read."""

    def __init__(self, *, max_length: int = MAX_LIST, **kwargs: Any) -> None:
        super().__init__(max_length=max_length, **kwargs)

    def to_internal_value(self, data: Any) -> list[Any]:
        if isinstance(data, list) and self.max_length and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().to_internal_value(data)


class Numbers(BoundedList):
    child = Number()


class Strict(serializers.Serializer):
    """Refuses an unknown key, so that a misspelt option never falls back to a default."""

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return super().to_internal_value(data)  # It says what was expected.
        unknown = sorted(data.keys() - self.fields.keys())
        if unknown:
            message = _("Unknown input. The inputs are: %s.") % ", ".join(self.fields)
            raise serializers.ValidationError({key: [message] for key in unknown})
        return super().to_internal_value(data)


class ProfileInput(Strict):
    """Validates to a `Profile`."""

    depth_mm = Numbers(max_length=MAX_POINTS)
    stress_mpa = Numbers(max_length=MAX_POINTS)
    uncertainty_mpa = Numbers(max_length=MAX_POINTS, required=False)

    def validate(self, attrs: dict[str, Any]) -> Profile:
        try:
            return Profile.checked(**attrs)
        except InputError as error:
            raise serializers.ValidationError(error.message) from error


class ShapeInput(Strict):
    """Validates to a `Shape`."""

    notch = serializers.ChoiceField([notch.value for notch in Notch])
    bore_mm = Number(default=0.0, help_text="0, a solid bar, unless given.")

    def get_fields(self) -> dict[str, Any]:
        return {size: Number(required=False) for size in SIZES} | super().get_fields()

    def validate(self, attrs: dict[str, Any]) -> Shape:
        with refusing():
            return resolve_shape(**attrs)


def identifier(**kwargs: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2**63 - 1, **kwargs)
