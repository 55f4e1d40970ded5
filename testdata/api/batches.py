"""Batches: their records, sign-off, a rig's tests, and the analyses of stored data."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import generics, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from testdata.analyses.hardening.prediction import predict
from testdata.analyses.hardening.scatter import PsiScatter, groups_of
from testdata.analyses.notch.factors import NotchFactors
from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.results import BatchResults
from testdata.analyses.review import doubts_at_sign_off
from testdata.api import shapes
from testdata.api.errors import ConflictError
from testdata.api.inputs import Number, Strict
from testdata.api.listing import Filters
from testdata.api.planning import PlanAndProgress, plan_and_progress
from testdata.api.serializers import BatchSerializer, FatigueTestSerializer, Link, RecordSerializer
from testdata.api.viewsets import RecordViewSet, Versioned, validated
from testdata.engineering.checks import require_positive
from testdata.models import Batch, BatchSummary, FatigueTest, Specimen
from testdata.models.stating import AMPLITUDE, agree
from testdata.models.writing import write_transaction
from testdata.web.filters import BatchFilters


class Reasoned(Versioned):
    reason = serializers.CharField(max_length=1000)


class SignedBatch(BatchSerializer):
    warnings = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="Such as a discordant ψ̄."
    )


class RigTest(RecordSerializer):
    specimen = serializers.CharField(
        max_length=100, help_text="The label. A new one adds the specimen to the batch."
    )

    class Meta:
        model = FatigueTest
        exclude = [
            "id",
            "version",
            "created_at",
            "updated_at",
            "data_import",
            "search_text",
            "confined_to",
        ]


class PredictionQuery(Strict):
    psi = Number(required=False, help_text="Replaces the calibrated ψ̄, and has no interval.")


class PairQuery(Strict):
    smooth = Link(
        queryset=Batch.objects.all(),
        required=False,
        help_text="The smooth batch. Left out, one of the same lot, treatment, loading and base.",
    )


class Batches(RecordViewSet):
    """Like specimens, tested under like conditions."""

    queryset = Batch.objects.select_related("source", "lot__source", "signed_off_by", "summary")
    serializer_class = BatchSerializer

    @property
    def ordering_fields(self) -> list[str]:
        computed = [f"summary__{f.name}" for f in BatchSummary._meta.fields if not f.is_relation]
        return [*super().ordering_fields, *computed]

    @extend_schema(request=Versioned, responses=SignedBatch)
    @action(detail=True, methods=["post"], url_path="sign-off", verb="sign_off")
    def sign_off(self, request: Request, pk: str) -> Response:
        """Make the batch read-only, with its specimens, tests and measurements. For curators."""
        response = self.performing(Batch.sign_off)
        [response.data["warnings"]] = doubts_at_sign_off([self._results()])
        return response

    @extend_schema(request=Reasoned)
    @action(detail=True, methods=["post"], url_path="leave-out", verb="sign_off")
    def leave_out(self, request: Request, pk: str) -> Response:
        """Keep the batch's ψ̄ out of the calibration. For curators."""
        return self.performing(Batch.leave_out, Reasoned)

    @extend_schema(request=Versioned)
    @action(detail=True, methods=["post"], url_path="count-again", verb="sign_off")
    def count_again(self, request: Request, pk: str) -> Response:
        """Let a batch that was left out calibrate again. For curators."""
        return self.performing(Batch.count_again)

    @extend_schema(request=Reasoned)
    @action(detail=True, methods=["post"], verb="sign_off")
    def reopen(self, request: Request, pk: str) -> Response:
        """Allow changes to a signed-off batch again. For curators."""
        return self.performing(Batch.reopen, Reasoned)

    @extend_schema(
        request=RigTest,
        responses={
            200: OpenApiResponse(FatigueTestSerializer, "It was stored already."),
            201: FatigueTestSerializer,
        },
    )
    @action(detail=True, methods=["post"], url_path="record-test")
    def record_test(self, request: Request, pk: str) -> Response:
        """Record a test by its specimen's label. Repeating the request stores nothing more."""
        values = validated(RigTest, request.data)
        label = values.pop("specimen")
        run = values.pop("run", 1)
        if values.get(AMPLITUDE) is None:
            values.pop(AMPLITUDE, None)  # It may yet be derived.
        with write_transaction():
            specimen, _new = Specimen.objects.get_or_create(batch=self.get_object(), label=label)
            test, new = FatigueTest.objects.get_or_create(values, specimen=specimen, run=run)
        if test.is_derived and agree(values.get(AMPLITUDE) or 0, test.stress_amplitude_mpa or 0):
            del values[AMPLITUDE]  # It was sent rounded, beside the load that gives it.
        if differing := [name for name, value in values.items() if getattr(test, name) != value]:
            message = _(
                "Run %(run)d of specimen %(label)s is already recorded, with other values for "
                "%(fields)s. Check the label, or send the next run for a re-test."
            )
            raise ConflictError(
                message % {"run": run, "label": label, "fields": ", ".join(differing)}
            )
        code = status.HTTP_201_CREATED if new else status.HTTP_200_OK
        return Response(FatigueTestSerializer(test).data, code)

    @extend_schema(responses=shapes.Results)
    @action(detail=True)
    def results(self, request: Request, pk: str) -> Response:
        """Everything that follows from the batch's records, each value with its working."""
        return Response(shapes.Results(self._results()).data)

    @extend_schema(responses=PlanAndProgress)
    @action(detail=True)
    def plan(self, request: Request, pk: str) -> Response:
        """The first stress, step and specimens for the batch's aims, and how far it has come."""
        return Response(PlanAndProgress(plan_and_progress(self._results())).data)

    @extend_schema(parameters=[PredictionQuery], responses=shapes.BatchPrediction)
    @action(detail=True)
    def prediction(self, request: Request, pk: str) -> Response:
        """The gain and hardened limit, with ψ̄ calibrated on other signed-off batches like it."""
        given = validated(PredictionQuery, request.query_params)
        require_positive(**given)
        results = self._results()
        prediction = attempt(lambda: predict(results, **given), results.batch)
        return Response(shapes.BatchPrediction({"results": results, "prediction": prediction}).data)

    @extend_schema(parameters=[PairQuery], responses=shapes.Pair)
    @action(detail=True, url_path="notch-factors")
    def notch_factors(self, request: Request, pk: str) -> Response:
        """Kf of this notched batch against a smooth one, beside each estimate."""
        smooth = validated(PairQuery, request.query_params).get("smooth")
        chosen = BatchResults.of(smooth) if smooth else None
        factors = NotchFactors(self._results(), chosen)
        return Response(shapes.Pair(factors).data)

    def _results(self) -> BatchResults:
        return BatchResults.of(self.get_object())


class PsiScatterView(generics.GenericAPIView):
    queryset = Batch.objects.all()
    filter_backends: Any = [Filters]
    pagination_class = None

    @extend_schema(responses=shapes.Scatters, filters=True)
    def get(self, request: Request) -> Response:
        """The scatter of ψ in the filtered batches, by loading class, with the synthetic apart."""
        batches = self.filter_queryset(self.get_queryset())
        project = BatchFilters(request.query_params, batches).project
        groups = [PsiScatter(batches, group, project) for group in groups_of(batches, project)]
        if not groups:
            none = Missing("", _("None of these batches has both a gain and a residual stress."))
            return Response(shapes.Scatters(none).data)
        return Response(shapes.Scatters({"groups": groups}).data)
