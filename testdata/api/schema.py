"""What the OpenAPI schema says beyond what drf-spectacular finds by itself."""

from contextlib import nullcontext
from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from testdata.models import access
from testdata.models.extra import without_extra_fields
from testdata.models.fields import Quantity
from testdata.web.filter_kinds import DateRange, NumberRange


def _json(description: str, schema: dict[str, Any]) -> dict[str, Any]:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


_REFUSAL = {
    "type": "object",
    "properties": {"detail": {"type": "string"}, "code": {"type": "string"}},
    "required": ["detail", "code"],
}
_REFUSALS = {
    "400": _json("Bad input: messages by the name of the field.", {"type": "object"}),
    "4XX": _json(
        "401 not signed in; 403 not allowed; 404 not found; 413 too large; 415 not JSON; "
        "409 with the code `conflict` (stale version), `locked` (signed off) or `protected` "
        "(in use).",
        _REFUSAL,
    ),
    "5XX": _json(
        "503 with the code `busy` (send it again) or `database_unavailable`; 507 `disk_full`; "
        "500 `server_error`.",
        _REFUSAL,
    ),
}


# The type of these cannot be read from a column if they look inside one.
extend_schema_field(OpenApiTypes.NUMBER)(NumberRange)
extend_schema_field(OpenApiTypes.DATE)(DateRange)


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        """A command such as `check --deploy` makes the schema too, perhaps before any database."""
        is_for_a_request = access.acting_user() is not None
        definitions = nullcontext() if is_for_a_request else without_extra_fields()
        with definitions:
            operation = super().get_operation(*args, **kwargs)
            if operation and self.method == "PUT":
                self._require_version(operation)
        if operation:
            operation["responses"] |= {
                code: body for code, body in _REFUSALS.items() if code not in operation["responses"]
            }
        return operation

    def _require_version(self, operation: dict[str, Any]) -> None:
        """PUT shares its schema with POST, which needs no version."""
        view: Any = self.view
        if "version" in view.get_serializer().fields:
            for body in operation["requestBody"]["content"].values():
                body["schema"] = {"allOf": [body["schema"]], "required": ["version"]}

    def resolve_serializer(self, serializer: Any, direction: Any, *args: Any, **kwargs: Any) -> Any:
        """Add the ranges that the models enforce, and the version that an update needs."""
        component = super().resolve_serializer(serializer, direction, *args, **kwargs)
        schema = component.schema or {}
        properties = schema.get("properties", {})
        model = getattr(getattr(serializer, "Meta", None), "model", None)
        fields = model._meta.fields if model else ()
        for field in fields:
            if isinstance(field, Quantity) and field.name in properties:
                properties[field.name] |= {"minimum": field.low, "maximum": field.high}
        always_has_version = getattr(serializer, "partial", False) or direction == "response"
        if "version" in properties and always_has_version:
            schema["required"] = sorted({*schema.get("required", ()), "version"})
        return component
