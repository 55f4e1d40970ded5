"""Lots with their evidence: results, specifications, adopted values and the material card."""

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from testdata import models
from testdata.analyses.properties import adopting
from testdata.analyses.properties.evidence import evidence_of
from testdata.api.records import CuratedViewSet
from testdata.api.viewsets import RecordViewSet, Versioned
from testdata.engineering.checks import InputError
from testdata.exchange.writing.cards import abaqus_block, card_of
from testdata.models.material import lot_properties


class Adoption(Versioned):
    property = serializers.ChoiceField(list(lot_properties()))
    origin = serializers.ChoiceField(
        models.PropertyResult.Origin.values,
        required=False,
        help_text="Needed if the results at room temperature have several.",
    )
    orientation = serializers.ChoiceField(
        models.Lot.Orientation.values, required=False, allow_blank=True, help_text="Likewise."
    )
    keep = serializers.BooleanField(
        default=False, help_text="Mark the results as reviewed, and leave the value as it is."
    )


def _adopt(lot: models.Lot, keep: bool, **wanted: str) -> None:
    name = wanted.pop("property")
    if keep:
        adopting.review(lot, {name: adopting.KEEP})
        return
    groups = [
        group
        for group in evidence_of(lot)[name].adoptable
        if all(getattr(group, field) == value for field, value in wanted.items())
    ]
    if len(groups) > 1:
        message = _("The results are of several kinds (%s). Name the origin and the orientation.")
        raise InputError("origin", message % "; ".join(group.kind for group in groups))
    key = groups[0].key if groups else ""  # The review refuses a group that is not there.
    adopting.review(lot, {name: key})


class Lots(CuratedViewSet):
    """Heats or conditions of a material, with their properties."""

    queryset = models.Lot.objects.select_related("source", "approved_by")

    @extend_schema(request=Adoption)
    @action(detail=True, methods=["post"], verb="approve")
    def adopt(self, request: Request, pk: str) -> Response:
        """Give the lot the mean of a property's results at room temperature. For curators."""
        return self.performing(_adopt, Adoption)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def card(self, request: Request, pk: str) -> Response:
        """Each property with its unit, origin and results, and the specification's verdict."""
        return Response(card_of(self.get_object()))

    @extend_schema(responses={(200, "text/plain"): str})
    @action(detail=True)
    def abaqus(self, request: Request, pk: str) -> HttpResponse:
        """The lot as a material block for an Abaqus input file."""
        block = abaqus_block(self.get_object())
        return HttpResponse(block, content_type="text/plain; charset=utf-8")


class PropertyResults(RecordViewSet):
    """Single results for a lot's properties, from a test, a certificate, a paper or an estimate."""

    queryset = models.PropertyResult.objects.select_related("source", "lot__source")


class Specifications(RecordViewSet):
    """What a standard requires of a material in one condition. Curators keep them."""

    queryset = models.Specification.objects.all()
