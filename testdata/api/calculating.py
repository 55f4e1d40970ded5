"""One address for each calculation."""

import inspect

from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiResponse, PolymorphicProxySerializer, extend_schema
from rest_framework import status
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from testdata.api.calculations import CALCULATIONS
from testdata.api.calculations.base import Calculation

MAX_ITEMS = 100

_OBJECT_OR_LIST = {"oneOf": [{"type": "object"}, {"type": "array", "items": {"type": "object"}}]}
_RESPONSES = {
    200: OpenApiResponse(_OBJECT_OR_LIST, f"The result, or one for each of {MAX_ITEMS} at most."),
    400: OpenApiResponse(
        _OBJECT_OR_LIST,
        "Messages by the name of the field. For a list, every result, with `error` in the refused.",
    ),
}


def _route(calculation: type[Calculation]) -> URLPattern:
    class CalculationView(APIView):
        @extend_schema(
            description=inspect.getdoc(calculation),
            request=PolymorphicProxySerializer(
                f"{calculation.__name__}OrList",
                [calculation, calculation(many=True)],
                resource_type_field_name=None,
                many=False,
            ),
            responses=_RESPONSES,
        )
        def post(self, request: Request) -> Response:
            if not isinstance(request.data, list):
                return Response(calculation.run(request.data))
            if len(request.data) > MAX_ITEMS:
                message = _("A list may have %d items at most. Split it.") % MAX_ITEMS
                raise ValidationError({"non_field_errors": [message]})
            results = [calculation.result_or_error(item) for item in request.data]
            if any("error" in result for result in results):
                return Response(results, status.HTTP_400_BAD_REQUEST)
            return Response(results)

    return path(f"{calculation.name}/", CalculationView.as_view(), name=calculation.name)


urlpatterns = [_route(calculation) for _name, calculation in sorted(CALCULATIONS.items())]
