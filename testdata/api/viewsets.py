"""What the addresses of every record share: reading, writing, history and restoring."""

from collections.abc import Callable
from typing import Any, cast

from django.db import models
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from testdata.api.inputs import Strict, identifier
from testdata.api.parsers import UploadParser
from testdata.api.permissions import RoleAllows
from testdata.api.serializers import VERSION_NEEDED, Labelled, serializer_for
from testdata.models import history, parts
from testdata.models.keys import KEY_PATTERN
from testdata.models.reasons import in_readers_language
from testdata.models.specs import extra_fields
from testdata.models.visibility import seeing_everything
from testdata.web.downloads import file_response


class Versioned(Strict):
    version = identifier(required=False, help_text="If given, any other version is a conflict.")


class Deletion(Versioned):
    with_parts = serializers.BooleanField(
        default=False, help_text="Also delete its parts, such as a batch's specimens and tests."
    )


class Restore(Strict):
    entry = identifier(help_text="The id of an entry of this record's history.")
    version = identifier(required=False, help_text="Required unless the record is deleted.")
    earlier_parts = serializers.BooleanField(
        default=False, help_text="Also restore the parts that were deleted before the record."
    )


class HistoryEntry(serializers.Serializer):
    """The record as one change left it, or as it was when deleted."""

    id = serializers.IntegerField(source="history_id")
    date = serializers.DateTimeField(source="history_date")
    user = serializers.CharField(source="history_user", allow_null=True)
    change = serializers.SerializerMethodField(help_text="created, changed or deleted")
    reason = serializers.SerializerMethodField(
        help_text="The program's own are in the request's language."
    )
    values = serializers.SerializerMethodField()

    def get_change(self, row: Any) -> str:
        return {"+": "created", "~": "changed", "-": "deleted"}[row.history_type]

    def get_reason(self, row: Any) -> str | None:
        reason = row.history_change_reason
        if not reason:
            return reason
        return in_readers_language(reason, row.instance_type._meta.model_name)

    def get_values(self, row: Any) -> dict[str, Any]:
        fields = [field for field in row.tracked_fields if field.name != "file"]
        values = {field.name: history.seen_value(row, field) for field in fields}
        extra = values.pop("extra", None)
        return values | (extra or {})


def validated(serializer: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    inputs = serializer(data=data)
    inputs.is_valid(raise_exception=True)
    return inputs.validated_data


class BrowsingViewSet(viewsets.ReadOnlyModelViewSet):
    """A subclass names its `queryset`. The serializer and filters follow from the model."""

    queryset: models.QuerySet[Any]
    permission_classes = [RoleAllows]
    lookup_value_regex = KEY_PATTERN
    verb: str | None = None
    """The permission that an action needs, if its HTTP method does not imply it."""
    uploads = False
    """Whether a new record is sent as a multipart form with a file."""

    @property
    def ordering_fields(self) -> list[str]:
        hidden = ("password", "search_text")
        columns = [
            field.name
            for field in self.queryset.model._meta.fields
            if not (field.is_relation or field.name in hidden)
            and not isinstance(field, models.JSONField | models.FileField)
        ]
        return columns + [spec.name for spec in extra_fields(self.queryset.model)]

    def get_serializer_class(self) -> Any:
        base: Any = self.serializer_class or Labelled
        return serializer_for(cast(Any, self.queryset.model), base)

    def get_parsers(self) -> list[Any]:
        uploading = self.uploads and self.action_map.get("post") == "create"
        return [UploadParser()] if uploading else super().get_parsers()

    def filter_queryset(self, queryset: Any) -> Any:
        return queryset if self.detail else super().filter_queryset(queryset)

    @extend_schema(responses=HistoryEntry(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Every change, newest first. A deleted record keeps its history."""
        rows = history.entries(self.queryset.model, id=pk)
        page = self.paginate_queryset(rows)
        if not page:
            self.get_object()  # Answers 404 if there is no such record.
        return self.get_paginated_response(HistoryEntry(page, many=True).data)

    def record_at(self, inputs: dict[str, Any]) -> Any:
        """The addressed record, which refuses to be written if the client's version is stale."""
        record = self.get_object()
        record.version = inputs.get("version", record.version)
        return record


class WithFile(BrowsingViewSet):
    file_suffix = ""

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def download(self, request: Request, pk: str) -> FileResponse:
        """The file, as it was stored."""
        record = self.get_object()
        return file_response(record.file, f"{record}{self.file_suffix}")


class RecordViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, BrowsingViewSet):
    def perform_create(self, serializer: Any) -> None:
        serializer.instance = self.reloaded(serializer.save())

    perform_update = perform_create

    @extend_schema(parameters=[Deletion])
    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a record that no other uses. Its history can restore it."""
        inputs = validated(Deletion, request.query_params)
        record = self.record_at(inputs)
        if inputs["with_parts"]:
            parts.delete_with_parts(record)
        else:
            record.delete()
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=Restore)
    @action(detail=True, methods=["post"], verb="change")
    def restore(self, request: Request, pk: str) -> Response:
        """Save the values of a history entry as the next version, or undelete the record.

        The parts that were deleted with it come back too.
        """
        inputs = validated(Restore, request.data)
        row = get_object_or_404(self.queryset.model.history, id=pk, history_id=inputs["entry"])
        if "version" not in inputs and self.queryset.filter(pk=pk).exists():
            raise serializers.ValidationError({"version": [VERSION_NEEDED]})
        # No stored record has version 0, so one that is undeleted meanwhile is a conflict.
        return self.showing(history.restore(row, inputs.get("version", 0), inputs["earlier_parts"]))

    def performing(self, method: Callable[..., None], inputs: Any = Versioned) -> Response:
        """Call a method of the addressed record with the request's inputs, and show the record."""
        given = validated(inputs, self.request.data)
        record = self.record_at(given)
        method(record, **{name: value for name, value in given.items() if name != "version"})
        return self.showing(record)

    def reloaded(self, record: models.Model) -> Any:
        """Read the record again, to get the summary that the write has just refreshed."""
        with seeing_everything():  # A curator may hand a confidential project over to others.
            return self.get_queryset().get(pk=record.pk)

    def showing(self, record: models.Model) -> Response:
        return Response(self.get_serializer(self.reloaded(record)).data)
