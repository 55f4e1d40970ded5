"""Filtering, ordering and paging. A parameter that cannot be followed is refused, not ignored."""

from typing import Any

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _
from django_filters import BooleanFilter
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.filters import OrderingFilter
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from testdata.models.specs import extra_fields
from testdata.web.filter_kinds import Several, parameters
from testdata.web.filters import RecordFilters, filters_of


class Filters(DjangoFilterBackend):
    def get_filterset_class(self, view: Any, queryset: Any = None) -> Any:
        """A class that declares every filter, which is where the schema looks for them."""
        named = _filters(view)
        return type("Filters", (named,), _every_filter(named, queryset.model))

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        filters = _filters(view)(request.query_params, queryset, request=request)
        every = _every_filter(type(filters), queryset.model)
        known = [key for name, each in every.items() for key in parameters(name, each)]
        if view.paginator:
            known += ["ordering", "page", "page_size"]
        for name, values in request.query_params.lists():
            if name not in known:
                problem = _("Unknown parameter. The parameters are: %s.") % ", ".join(known)
            elif len(values) > 1 and not isinstance(every.get(name), Several):
                problem = _("Give this parameter only once.")
            elif isinstance(filters.filters.get(name), BooleanFilter) and not _is_flag(values[0]):
                problem = _("Enter true or false.")
            else:
                continue
            raise ValidationError({name: [problem]})
        if not filters.is_valid():  # the base class fails on a message that holds a per cent sign
            raise ValidationError({name: list(errors) for name, errors in filters.errors.items()})
        return filters.qs


class Ordering(OrderingFilter):
    """Unknown values come last on every database, and ties keep their order from page to page."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> QuerySet[Any]:
        terms = list(filter(None, request.query_params.get("ordering", "").split(",")))
        if not {term.removeprefix("-") for term in terms} <= set(view.ordering_fields):
            message = _("Order by any of these, with - to reverse: %s.")
            raise ValidationError({"ordering": [message % ", ".join(view.ordering_fields)]})
        order = []
        for term in dict.fromkeys(terms):
            if term.startswith("-"):
                order.append(F(term.removeprefix("-")).desc(nulls_last=True))
            else:
                order.append(F(term).asc(nulls_last=True))
        extra = {spec.name: F(spec.path) for spec in extra_fields(queryset.model)}
        return queryset.alias(**extra).order_by(*order, "pk")


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_page_size(self, request: Request) -> int:
        size = serializers.IntegerField(min_value=1, max_value=self.max_page_size)
        try:
            return size.run_validation(request.query_params.get("page_size") or self.page_size)
        except ValidationError as error:
            raise ValidationError({"page_size": error.detail}) from error


def _filters(view: Any) -> Any:
    return getattr(view, "filterset_class", None) or filters_of(view.queryset.model)


def _every_filter(filterset: Any, model: Any) -> dict[str, Any]:
    if issubclass(filterset, RecordFilters):
        return filterset.every_filter(model)
    return dict(filterset.base_filters)


def _is_flag(value: str) -> bool:
    return value in ("", "true", "false", "True", "False")
