"""The addresses of each record but the batch."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import CharField, ChoiceField, Serializer

from testdata import models
from testdata.analyses.requirements import Verdict, judge_all
from testdata.api import serializers
from testdata.api.viewsets import RecordViewSet, Versioned, WithFile
from testdata.models.material import Curated


def with_sources(batch: str) -> tuple[str, str]:
    """The links that tell whether the batch at this path is synthetic."""
    return f"{batch}__source", f"{batch}__lot__source"


class Sources(RecordViewSet):
    """Papers, and the lab's own projects."""

    queryset = models.Source.objects.all()


class ExtraFields(RecordViewSet):
    """The lab's own fields of lots, batches and tests. Curators define them."""

    queryset = models.ExtraField.objects.all()
    serializer_class = serializers.ExtraFieldSerializer


class CuratedViewSet(RecordViewSet):
    @extend_schema(request=Versioned)
    @action(detail=True, methods=["post"], verb="approve")
    def approve(self, request: Request, pk: str) -> Response:
        """Approve what a technician proposed. For curators."""
        return self.performing(Curated.approve)


class Merge(Versioned):
    duplicate = serializers.Link(queryset=models.Material.objects.all())


class Materials(CuratedViewSet):
    """Grades of material."""

    queryset = models.Material.objects.select_related("approved_by")
    serializer_class = serializers.RecordSerializer

    @extend_schema(request=Merge)
    @action(detail=True, methods=["post"], verb="delete")
    def merge(self, request: Request, pk: str) -> Response:
        """Take over the duplicate's lots, files and names, and delete it. For curators."""
        return self.performing(models.Material.merge, Merge)


class Geometries(RecordViewSet):
    """The nominal shapes of specimens and parts."""

    queryset = models.Geometry.objects.select_related("source")
    serializer_class = serializers.GeometrySerializer


class Treatments(RecordViewSet):
    """Surface treatments. Their steps are records of their own."""

    queryset = models.Treatment.objects.select_related("source")


class TreatmentSteps(RecordViewSet):
    """The processes of a treatment, each with its settings."""

    queryset = models.TreatmentStep.objects.select_related("treatment__source")


class Specimens(RecordViewSet):
    """The specimens of the batches."""

    queryset = models.Specimen.objects.prefetch_related(*with_sources("batch"))


class FatigueTests(RecordViewSet):
    """Runs on a specimen. A rig records one through its batch's `record-test`."""

    queryset = models.FatigueTest.objects.prefetch_related(*with_sources("specimen__batch"))
    serializer_class = serializers.FatigueTestSerializer


class Measurements(RecordViewSet):
    """Residual-stress measurements: points, raw readings or reported values."""

    queryset = models.StressMeasurement.objects.select_related(
        "source", "summary", *with_sources("batch")
    )
    serializer_class = serializers.StressMeasurementSerializer


class DepthProfiles(RecordViewSet):
    """Hardness, X-ray peak width and retained austenite against depth."""

    queryset = models.DepthProfile.objects.select_related(*with_sources("batch"))
    serializer_class = serializers.DepthProfileSerializer


class ReportedValues(RecordViewSet):
    """Results that a source derived from its own data, as printed."""

    queryset = models.ReportedValue.objects.select_related("source")


class RequirementVerdict(Serializer):
    verdict = ChoiceField(Verdict.choices)
    result = CharField(help_text="What the records give, as the page prints it.")
    basis = CharField(help_text="Where the result and its bounds come from, or why there is none.")


class Requirements(RecordViewSet):
    """Bounds that a project's results must keep. Curators enter them."""

    queryset = models.Requirement.objects.select_related("source")

    @extend_schema(responses=RequirementVerdict)
    @action(detail=True)
    def verdict(self, request: Request, pk: str) -> Response:
        """Whether today's records show that it is met or missed."""
        [judged] = judge_all(models.Requirement.objects.filter(pk=self.get_object().pk))
        return Response(RequirementVerdict(judged).data)


class Attachments(WithFile, RecordViewSet):
    """Files on any record. Upload one as a multipart form, of 50 MB at most."""

    queryset = models.Attachment.objects.all()
    uploads = True

    def get_serializer_class(self) -> Any:
        uploading = self.action == "create"
        return serializers.UploadSerializer if uploading else serializers.AttachmentSerializer


class SavedReports(WithFile):
    """Reports, frozen as they were saved."""

    queryset = models.SavedReport.objects.select_related("saved_by")
    serializer_class = serializers.SavedReportSerializer
    file_suffix = ".pdf"
