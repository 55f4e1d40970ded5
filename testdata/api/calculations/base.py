"""What every calculation shares: strict inputs, and refusals that name their field."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from testdata.engineering.checks import InputError
from testdata.engineering.geometry import Notch, Shape, resolve_shape
from testdata.engineering.profile import MAX_POINTS, Profile

MAX_LIST = 100_000
LARGEST = 1e15
SMALLEST = 1e-15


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
        if isinstance(data, Mapping) and (unknown := sorted(data.keys() - self.fields.keys())):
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
    outer_diameter_mm = Number(required=False)
    bore_mm = Number(default=0.0, help_text="0, a solid bar, unless given.")
    section_diameter_mm = Number(required=False)
    notch_depth_mm = Number(required=False)
    notch_radius_mm = Number(required=False)
    flank_angle_deg = Number(required=False)
    pitch_mm = Number(required=False)
    hole_diameter_mm = Number(required=False)

    def validate(self, attrs: dict[str, Any]) -> Shape:
        try:
            return resolve_shape(**attrs)
        except InputError as error:
            raise serializers.ValidationError({error.field: [error.message]}) from error


class Calculation(Strict):
    """A named calculation. Its fields are the inputs and its docstring the description."""

    name: ClassVar[str]

    def calculate(self, inputs: dict[str, Any]) -> Any:
        """The result: dataclasses, mappings, sequences, arrays and scalars, nested at will."""
        raise NotImplementedError

    @classmethod
    def run(cls, data: Any) -> dict[str, Any]:
        """The result as JSON values, or a `ValidationError` that names the field."""
        calculation = cls(data=data)
        calculation.is_valid(raise_exception=True)
        try:
            return plain(calculation.calculate(calculation.validated_data))
        except InputError as error:
            raise serializers.ValidationError({error.field: [error.message]}) from error
        except ArithmeticError as error:
            message = _("These inputs give no finite result. Check their units.")
            raise serializers.ValidationError({"non_field_errors": [message]}) from error

    @classmethod
    def result_or_error(cls, data: Any) -> dict[str, Any]:
        """For one item of a list, whose refusal must not stop the others."""
        try:
            return cls.run(data)
        except serializers.ValidationError as error:
            return {"error": " ".join(_sentences(error.detail))}


def _sentences(detail: Any, path: str = "") -> Iterator[str]:
    """Nested errors as “profile.depth_mm: message”."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _sentences(inner, path if key == "non_field_errors" else f"{path}.{key}")
    elif isinstance(detail, list):
        for inner in detail:
            yield from _sentences(inner, path)
    else:
        yield f"{path[1:]}: {detail}" if path else str(detail)


def plain(value: Any) -> Any:
    """`value` as JSON types. A NaN or an infinity raises rather than pass for a result."""
    if isinstance(value, Profile):
        value = value.as_lists()
    elif dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        raise FloatingPointError(value)
    return value
