"""The filters that serve a list page, its export, a chart of its records and the API.

Every field of a model has one. A subclass of `RecordFilters` that is registered for the model
with `register_filters` adds those that look at other records.
"""

from collections.abc import Callable
from typing import Any, ClassVar

import django_filters as filters
from django.core.exceptions import ImproperlyConfigured
from django.db import models
from django.utils.functional import cached_property
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from testdata.exchange.imports import ALL_KIND_LABELS
from testdata.models import (
    Attachment,
    Batch,
    DataImport,
    DepthProfile,
    FatigueTest,
    Geometry,
    Lot,
    Material,
    Record,
    SavedReport,
    Source,
    StartedTest,
    StressMeasurement,
    Treatment,
    User,
)
from testdata.models.confinement import project_among
from testdata.models.elements import element_specs
from testdata.models.geometry import NOTCHES
from testdata.models.specs import fields_of
from testdata.models.visibility import confidential_projects
from testdata.web.batch_conditions import NOTCH_FAMILIES, ProcessFilter, batch_conditions
from testdata.web.filter_bar import FilterBar
from testdata.web.filter_kinds import (
    AnyChoice,
    DateRange,
    NumberRange,
    Present,
    RecordFilter,
    filter_for,
    parameters,
)
from testdata.web.gone_fields import extra_field_named


class RecordFilters(filters.FilterSet):
    """Builds only the common filters, and those that the URL uses or opens with `filters`."""

    q = filters.CharFilter(method="search", label=_("search"), max_length=200)

    common: ClassVar[tuple[str, ...]] = ()
    """The filters that a page always shows."""
    links: ClassVar[tuple[str, ...]] = ()
    """Foreign keys whose records' fields also filter, under names like `lot__yield_mpa`."""
    to_batch: ClassVar[str | None] = None
    """The lookup that leads to the batch whose conditions also filter, as a prefix."""

    @classmethod
    def every_filter(cls, model: type[Record]) -> dict[str, filters.Filter]:
        """A field's filter has the field's name, unless the class declares one for that field."""
        own: dict[str, filters.Filter] = vars(cls)["base_filters"]
        declared = {each.field_name for each in own.values()}
        every = {name: each for name, each in _derived(model).items() if name not in declared}
        conditions = {} if cls.to_batch is None else batch_conditions(cls.to_batch)
        every |= conditions | own
        taken = {each.field_name for each in every.values()}
        for link in cls.links:
            linked = _derived(model._meta.get_field(link).related_model, f"{link}__")
            every |= {name: each for name, each in linked.items() if name not in taken}
        return every

    def __init__(self, data: Any, queryset: models.QuerySet[Any], **kwargs: Any) -> None:
        self.available, self.data = self.every_filter(queryset.model), data
        self.base_filters = {
            name: each
            for name, each in self.available.items()
            if name in ("q", *self.common)
            or self.opens(name)
            or any(key in data for key in parameters(name, each))
        }
        super().__init__(data, queryset, **kwargs)
        for message in dict.fromkeys(self.gone.values()):
            self.form.add_error(None, message)

    @cached_property
    def gone(self) -> dict[str, str]:
        """The parameters that filter on an extra field which has changed, each with a message.

        Ignoring one would select more records than were asked for.
        """
        known = {key for name, each in self.base_filters.items() for key in parameters(name, each)}
        message = _(
            "The filter on “%s” is gone, because that field was deleted or changed. "
            "Nothing is shown until you remove the filter."
        )
        gone = {}
        for key in self.data:
            if key not in known and self.data[key]:
                name = extra_field_named(key)
                if name is not None:
                    gone[key] = message % name
        return gone

    def opens(self, name: str) -> bool:
        """Whether the URL asks to see this filter, by its name or with all the others."""
        return self.data.get("filters") == name or (self.opens_all and not self._is_element(name))

    def _is_element(self, name: str) -> bool:
        """These are too many to open together."""
        return "mass_pct__" in (self.available[name].field_name or "")

    @cached_property
    def opens_all(self) -> bool:
        return "filters" in self.data and self.data["filters"] not in ("", *self.available)

    def heading_of(self, name: str) -> Any:
        """The name of the record whose field the filter reads."""
        model, lookup = self.queryset.model, self.available[name].field_name
        link, _gap, rest = lookup.partition("__")
        if link == "summary":
            return _("Results")
        if self._is_element(name):
            return Lot.CHEMISTRY.heading
        if self.to_batch and lookup.startswith(self.to_batch):
            model = Batch
        elif rest and link != "extra":
            model = model._meta.get_field(link).related_model or model
        return capfirst(model._meta.verbose_name)

    @cached_property
    def project(self) -> int | None:
        """The confidential project that the filters name, by itself or by one of its records."""
        if not self.is_valid():
            return None
        lists = [value for value in self.form.cleaned_data.values() if isinstance(value, list)]
        return project_among(
            *(each for value in lists for each in value if isinstance(each, Record))
        )

    def kept_apart(self) -> int:
        """How many filtered records are of other confidential projects, and so in no statistic."""
        if not self.is_valid() or not confidential_projects():
            return 0
        return self.qs.exclude(confined_to=None).exclude(confined_to=self.project).count()

    @cached_property
    def bar(self) -> FilterBar:
        return FilterBar(self)

    def search(self, queryset: Any, name: str, value: str) -> Any:
        return queryset.search(value)


_registered: dict[type[models.Model], type[RecordFilters]] = {}


def register_filters(model: type[Record]) -> Callable[[type[RecordFilters]], type[RecordFilters]]:
    """A class decorator that makes the class filter the model's list, export and API address."""

    def register(filter_class: type[RecordFilters]) -> type[RecordFilters]:
        if model in _registered:
            raise ImproperlyConfigured(f"{model.__name__} already has its filters.")
        _registered[model] = filter_class
        return filter_class

    return register


def filters_of(model: type[models.Model]) -> type[RecordFilters]:
    """The class that is registered for the model, or else one with only its fields' filters."""
    return _registered.get(model, RecordFilters)


def _derived(model: Any, through: str = "") -> dict[str, filters.Filter]:
    files = models.FileField | models.JSONField
    specs = [spec for spec in fields_of(model, "filter") if not isinstance(spec.field, files)]
    if model is Lot:
        specs += element_specs()
    return {through + spec.name: filter_for(spec, through) for spec in specs}


@register_filters(Source)
class SourceFilters(RecordFilters):
    member = extend_schema_field(int)(
        filters.ModelChoiceFilter(
            queryset=User.objects.all(), method="with_member", label=_("member")
        )
    )

    common = ("state",)

    def with_member(self, queryset: Any, name: str, user: User) -> Any:
        lists = queryset.values_list("pk", "members")
        return queryset.filter(pk__in=[pk for pk, members in lists if user.pk in members])


@register_filters(Material)
class MaterialFilters(RecordFilters):
    approved = Present("approved_at", label=_("approved"))

    common = ("material_class",)


@register_filters(Lot)
class LotFilters(RecordFilters):
    approved = Present("approved_at", label=_("approved"))
    ultimate = NumberRange("ultimate_mpa", label=_("ultimate strength, MPa"))

    common = ("material", "source", "ultimate")


@register_filters(Geometry)
class GeometryFilters(RecordFilters):
    notch = AnyChoice("notch", _("notch"), NOTCHES.items(), NOTCH_FAMILIES)
    diameter = NumberRange("outer_diameter_mm", label=_("outer diameter, mm"))

    common = ("notch", "diameter")


@register_filters(Treatment)
class TreatmentFilters(RecordFilters):
    process = ProcessFilter()

    common = ("process",)


class DepthRange(NumberRange):
    """A depth that is only known to be “deeper than” still meets a lower end that it reaches."""

    def __init__(self, field_name: str, bound_name: str, label: Any) -> None:
        super().__init__(field_name, label=label)
        self.bound_name = bound_name

    def filter(self, qs: Any, value: Any) -> Any:
        exact = super().filter(qs, value)
        if not value or value.start is None or value.stop is not None:
            return exact
        return exact | qs.filter(**{f"{self.bound_name}__gte": value.start})


class LayerFilters(filters.FilterSet):
    """By what a drawing specifies, in the summary of a batch or of one measurement."""

    measured_surface_stress = NumberRange(
        "summary__measured_surface_stress_mpa", label=_("measured surface stress, MPa")
    )
    peak_stress = NumberRange("summary__peak_stress_mpa", label=_("peak compression, MPa"))
    peak_depth = NumberRange("summary__peak_depth_mm", label=_("depth of the peak, mm"))
    layer_depth = DepthRange(
        "summary__layer_depth_mm", "summary__layer_deeper_than_mm", _("depth of compression, mm")
    )


@register_filters(Batch)
class BatchFilters(LayerFilters, RecordFilters):
    batch = RecordFilter(Batch, "id")
    signed_off = Present("signed_off_at", label=_("signed off"))
    started = DateRange("started_on", label=_("started"))
    tests = NumberRange("summary__test_count", label=_("tests"))
    size = NumberRange("summary__section_diameter_mm", label=_("section diameter, mm"))
    kt = NumberRange("summary__kt", label=_("Kt"))
    limit = NumberRange("summary__limit_mpa", label=_("endurance limit (amplitude), MPa"))
    gain = NumberRange("summary__gain_mpa", label=_("gain Δσ, MPa"))
    average_stress = NumberRange("summary__average_stress_mpa", label=_("average stress σ̄, MPa"))
    psi = NumberRange("summary__psi", label=_("coefficient ψ̄"))
    case_depth = DepthRange(
        "summary__case_depth_mm", "summary__case_deeper_than_mm", _("measured case depth, mm")
    )

    common = ("material", "process", "notch", "loading", "r", "source", "machine", "temperature_c")
    links = ("lot", "geometry")
    to_batch = ""


@register_filters(FatigueTest)
class FatigueTestFilters(RecordFilters):
    batch = RecordFilter(Batch, "specimen__batch")
    source = RecordFilter(Source, "specimen__batch__source")
    amplitude = NumberRange("stress_amplitude_mpa", label=_("stress amplitude, MPa"))
    tested = DateRange("tested_on", label=_("date"))

    common = ("material", "process", "loading", "r", "outcome", "amplitude")
    to_batch = "specimen__batch__"


@register_filters(StartedTest)
class StartedTestFilters(RecordFilters):
    """For `StartedTest.with_test_ids()`."""

    batch = RecordFilter(Batch, "specimen__batch")
    started = DateRange("started_at__date", label=_("started"))
    running = filters.BooleanFilter(method="by_state", label=_("running"))

    def by_state(self, queryset: Any, name: str, value: bool) -> Any:
        return queryset.filter(test_id__isnull=value)


@register_filters(StressMeasurement)
class StressMeasurementFilters(LayerFilters, RecordFilters):
    common = ("material", "process", "place", "state", "method")
    to_batch = "batch__"


@register_filters(DepthProfile)
class DepthProfileFilters(RecordFilters):
    common = ("material", "process", "kind")
    to_batch = "batch__"


@register_filters(SavedReport)
class SavedReportFilters(RecordFilters):
    batch = RecordFilter(Batch)
    project = RecordFilter(Source, "project", _("project"))
    kind = AnyChoice("kind", _("kind"), SavedReport.Kind.choices)


@register_filters(Attachment)
class AttachmentFilters(RecordFilters):
    class Meta:
        model = Attachment
        fields = ["record_type", "record_id"]


@register_filters(DataImport)
class DataImportFilters(RecordFilters):
    kind = AnyChoice("kind", _("kind"), ALL_KIND_LABELS.items())
    status = AnyChoice("status", _("status"), DataImport.Status.choices)
