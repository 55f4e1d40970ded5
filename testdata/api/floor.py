"""The lab floor: machines, and the tests that run on them."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from testdata.api.serializers import Link, RecordSerializer
from testdata.api.viewsets import RecordViewSet, Versioned
from testdata.models import Machine, StartedTest


class MachineSerializer(RecordSerializer):
    calibration_lapsed = serializers.BooleanField(read_only=True)


class MachineMerge(Versioned):
    duplicate = Link(queryset=Machine.objects.all())


class Machines(RecordViewSet):
    """Testing machines. A batch gives one of a machine's names as text, and a new name adds one."""

    queryset = Machine.objects.all()
    serializer_class = MachineSerializer

    @extend_schema(request=MachineMerge)
    @action(detail=True, methods=["post"], verb="delete")
    def merge(self, request: Request, pk: str) -> Response:
        """Take over the duplicate's names and files, and delete it."""
        return self.performing(Machine.merge, MachineMerge)


class StartedTestSerializer(RecordSerializer):
    reaches_base_at = serializers.DateTimeField(read_only=True, allow_null=True)


class StartedTests(RecordViewSet):
    """Tests that were started. One runs until that run of its specimen is recorded as a test."""

    queryset = StartedTest.with_test_ids().select_related("specimen__batch")
    serializer_class = StartedTestSerializer
