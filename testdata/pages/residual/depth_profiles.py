"""Pages of depth profiles other than stress: hardness, peak width and retained austenite."""

from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from testdata.analyses.residual.layer import case_depth
from testdata.charts.residual.surface import depth_chart
from testdata.engineering.checks import InputError
from testdata.exchange.reading.paste import read_depth_profile
from testdata.models import DepthProfile
from testdata.pages.generic.base import Page
from testdata.pages.generic.browsing import RecordDetail
from testdata.pages.generic.columns import Day, Name, RecordTable
from testdata.pages.generic.editing import RecordAdd, RecordEdit


class DepthProfileTable(RecordTable):
    importable = "profile"
    introduction = _("Hardness, X-ray peak width and retained austenite against depth.")
    related = ("specimen", "batch__source", "batch__lot__source")
    name = Name(_("Depth profile"), order_by=("label", "pk"))
    specimen = tables.Column(linkify=True, order_by="specimen__label")
    measured_on = Day(css="desk-only")

    class Meta:
        model = DepthProfile
        fields = ("name", "batch", "kind", "specimen", "state", "limit_hardness_hv")


def points_context(record: DepthProfile) -> dict[str, Any]:
    """What residual/depth_points.html shows. The record need not be saved."""
    case = None
    if record.kind == DepthProfile.Kind.HARDNESS:
        case = case_depth([record])
    # The columns are named here because PostgreSQL does not keep the order of a JSON object.
    names = [name for name in ("depth_mm", "value", "uncertainty") if name in record.profile]
    return {
        "case_depth": case,
        "points_chart": depth_chart([record], case or None),
        "value_title": record.scale.title,
        "points": list(zip(*(record.profile[name] for name in names), strict=True)),
    }


class DepthProfileDetail(RecordDetail):
    template_name = "residual/depth_profile.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**points_context(self.record), **kwargs)


class AddDepthProfile(RecordAdd):
    template_name = "residual/depth_profile_form.html"
    title: Any = _("Add hardness or another depth profile")


class EditDepthProfile(RecordEdit):
    template_name = "residual/depth_profile_form.html"


class DepthProfilePreview(Page):
    """What a paste will be stored as."""

    model = DepthProfile
    action = "add"
    template_name = "residual/depth_profile_preview.html"

    def post(self, request: HttpRequest) -> HttpResponse:
        kind, text = request.POST.get("kind"), request.POST.get("profile", "")
        if kind not in DepthProfile.Kind.values or not text.strip():
            return self.render_to_response({})
        try:
            points, warnings = read_depth_profile(text, str(kind))
        except InputError as error:
            return self.render_to_response({"problem": error.message})
        draft = DepthProfile(kind=kind, profile=points, label=str(DepthProfile.Kind(kind).label))
        return self.render_to_response(points_context(draft) | {"warnings": warnings})
