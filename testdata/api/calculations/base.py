"""What every calculation shares: strict inputs, and refusals that name their field."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from testdata.api.inputs import Strict, refusing
from testdata.engineering.profile import Profile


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
            with refusing():
                return plain(calculation.calculate(calculation.validated_data))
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
            inner_path = path if key == "non_field_errors" else f"{path}.{key}"
            yield from _sentences(inner, inner_path)
    elif isinstance(detail, list):
        for inner in detail:
            yield from _sentences(inner, path)
    elif path:
        yield f"{path.removeprefix('.')}: {detail}"
    else:
        yield str(detail)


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
