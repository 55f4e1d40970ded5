"""The records as JSON. Only types are checked here: the rules are the models'."""

from functools import cache
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.validators import UniqueValidator

from testdata import models as records
from testdata.analyses.residual.layer import case_depth
from testdata.analyses.sn.plausibility import load_doubts
from testdata.api.inputs import Number, Numbers, ProfileInput, Strict, identifier
from testdata.api.shapes import CaseDepthResult
from testdata.engineering.profile import MAX_POINTS
from testdata.models.history import seen_value
from testdata.models.specs import FieldSpec, extra_fields, packed

VERSION_NEEDED = _("Send the version that you read, so that no other change is lost.")


class Link(serializers.PrimaryKeyRelatedField):
    """Another record's id. It must be a whole number; otherwise 1.5 would be taken for 1."""

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(identifier().run_validation(data))


def _extra_field(spec: FieldSpec) -> serializers.Field:
    """A field that a curator has defined, which the record holds in its `extra`."""
    options: dict[str, Any] = {"label": spec.label, "required": False, "allow_null": True}
    field: Any
    if spec.is_number:
        field = Number(**options)
    else:
        field = serializers.CharField(allow_blank=True, **options)
    field.get_attribute = spec.value
    return field


class RecordSerializer(Strict, serializers.ModelSerializer):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.FloatField: Number,
    }
    serializer_related_field = Link

    class Meta:
        exclude = ["search_text"]

    def get_fields(self) -> dict[str, Any]:
        fields = {name: field for name, field in super().get_fields().items() if name != "extra"}
        model = self.Meta.model
        return fields | {spec.name: _extra_field(spec) for spec in extra_fields(model)}

    def to_internal_value(self, data: Any) -> Any:
        return packed(super().to_internal_value(data), getattr(self.instance, "extra", None))

    def to_representation(self, instance: Any) -> Any:
        """The import of a confidential project may have added an open record, such as a grade."""
        values = super().to_representation(instance)
        if values.get("data_import") and instance.confined_to is None:
            values["data_import"] = seen_value(instance, instance._meta.get_field("data_import"))
        return values

    def get_unique_together_constraints(self, model: Any) -> Any:
        return []

    def build_relational_field(self, field_name: str, relation_info: Any) -> Any:
        """A user, such as the one who approved the record, is given by name."""
        if relation_info.related_model is records.User:
            return serializers.CharField, {"read_only": True, "allow_null": True}
        return super().build_relational_field(field_name, relation_info)

    def include_extra_kwargs(self, kwargs: Any, extra_kwargs: Any) -> Any:
        validators = kwargs.get("validators", ())
        kwargs["validators"] = [v for v in validators if not isinstance(v, UniqueValidator)]
        return super().include_extra_kwargs(kwargs, extra_kwargs)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.instance is None:
            attrs.pop("version", None)  # a client may post a copy of a record that it has read
        elif "version" not in attrs:
            raise serializers.ValidationError({"version": [VERSION_NEEDED]})
        return attrs


class Labelled(RecordSerializer):
    synthetic = serializers.BooleanField(source="is_synthetic", read_only=True)


@cache
def serializer_for(model: type[models.Model], base: Any) -> Any:
    """`base` for this model, unless it names one itself."""
    if hasattr(base.Meta, "model"):
        return base
    meta = type("Meta", (base.Meta,), {"model": model})
    return type(f"{model.__name__}Serializer", (base,), {"Meta": meta})


class ExtraFieldSerializer(RecordSerializer):
    key = serializers.CharField(read_only=True, help_text="Its name in records and filters.")


class GeometrySerializer(Labelled):
    description = serializers.CharField(read_only=True)


class SummarySerializer(serializers.ModelSerializer):
    """Computed from the records. The batch's `results` say why a value is null."""

    class Meta:
        model = records.BatchSummary
        exclude = ["batch"]


class BatchSerializer(Labelled):
    summary = SummarySerializer(read_only=True, allow_null=True)

    class Meta(RecordSerializer.Meta):
        model = records.Batch
        extra_kwargs = {"source": {"required": False, "help_text": "Left out, the lab's own."}}

    def create(self, validated_data: dict[str, Any]) -> records.Batch:
        source = validated_data.get("source") or records.Source.own()
        return super().create(validated_data | {"source": source})


class StressesSerializer(serializers.Serializer):
    """The whole cycle. Without R or a mean stress, only its amplitude is known."""

    amplitude_mpa = serializers.FloatField()
    mean_mpa = serializers.FloatField(allow_null=True)
    maximum_mpa = serializers.FloatField(allow_null=True)


class FatigueTestSerializer(Labelled):
    """Send `stress_amplitude_mpa`, or one of the maximum, range, force and moment in its place."""

    stresses = StressesSerializer(read_only=True, allow_null=True)
    warnings = serializers.SerializerMethodField(help_text="Such as a peak above the strength.")
    batch = serializers.IntegerField(source="specimen.batch_id", read_only=True)
    specimen_label = serializers.CharField(source="specimen.label", read_only=True)

    class Meta(RecordSerializer.Meta):
        model = records.FatigueTest

    def get_warnings(self, test: records.FatigueTest) -> list[str]:
        return load_doubts(test.specimen.batch, test)


@extend_schema_field(ProfileInput)
class Points(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        return ProfileInput().run_validation(data).as_lists()


class ProfileSummarySerializer(serializers.ModelSerializer):
    """Read from the profile, at the place of measuring."""

    class Meta:
        model = records.ProfileSummary
        exclude = ["measurement"]


class StressMeasurementSerializer(Labelled):
    profile = Points(required=False, allow_null=True)
    summary = ProfileSummarySerializer(read_only=True, allow_null=True)


class DepthPointsInput(Strict):
    depth_mm = Numbers(max_length=MAX_POINTS)
    value = Numbers(max_length=MAX_POINTS, help_text="In HV, degrees or per cent, by the kind.")
    uncertainty = Numbers(max_length=MAX_POINTS, required=False)


@extend_schema_field(DepthPointsInput)
class DepthPoints(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        return dict(DepthPointsInput().run_validation(data))


class DepthProfileSerializer(Labelled):
    profile = DepthPoints()
    case_depth_mm = serializers.SerializerMethodField(help_text="At the record's limit hardness.")

    @extend_schema_field(CaseDepthResult)
    def get_case_depth_mm(self, record: records.DepthProfile) -> Any:
        return CaseDepthResult(case_depth([record])).data


class AttachmentSerializer(RecordSerializer):
    record_type = serializers.ChoiceField(
        [str(kind._meta.model_name) for kind in records.RECORDS if kind is not records.Attachment]
    )
    download = serializers.HyperlinkedIdentityField("api:attachment-download")

    class Meta:
        model = records.Attachment
        exclude = ["search_text", "file"]


class UploadSerializer(AttachmentSerializer):
    file = serializers.FileField(write_only=True)

    class Meta(RecordSerializer.Meta):
        model = records.Attachment


class SavedReportSerializer(RecordSerializer):
    download = serializers.HyperlinkedIdentityField("api:savedreport-download")

    class Meta:
        model = records.SavedReport
        exclude = ["search_text", "file"]
