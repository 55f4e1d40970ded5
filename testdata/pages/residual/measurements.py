"""Pages of stress measurements."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext

from testdata.analyses.residual.layer import Layer
from testdata.charts.residual.profiles import measured_series, profile_chart
from testdata.engineering.profile import Profile
from testdata.models import StressMeasurement
from testdata.pages import tables
from testdata.pages.generic.base import Page
from testdata.pages.generic.browsing import RecordDetail, RecordList
from testdata.pages.residual.forms import SurfaceField
from testdata.pages.residual.readings_display import readings_context


def profile_context(profile: Profile | None) -> dict[str, Any]:
    """What partials/profile.html shows."""
    if profile is None:
        return {}
    chart = profile_chart(gettext("Profile"), [measured_series(gettext("Stress"), profile)], [])
    points = list(zip(*profile.as_lists().values(), strict=True))
    return {"profile_chart": chart, "points": points}


class MeasurementList(RecordList):
    table_class = tables.StressMeasurementTable
    newest_first = True


class MeasurementDetail(RecordDetail):
    template_name = "residual/measurement.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.record.readings:
            shown = readings_context(self.record)
        else:
            shown = profile_context(self.record.measured_profile())
        return super().get_context_data(layer=Layer([self.record]), **shown, **kwargs)


class ProfilePreview(Page):
    """What a paste will be stored as."""

    model = StressMeasurement
    action = "add"
    template_name = "partials/profile_preview.html"

    def post(self, request: HttpRequest) -> HttpResponse:
        field = SurfaceField()
        try:
            lists = field.clean(request.POST.get("profile", ""))
        except ValidationError as error:
            return self.render_to_response({"problems": error.messages})
        context: dict[str, Any] = {"warnings": field.warnings}
        if lists:
            context |= profile_context(Profile.checked(**lists))
        return self.render_to_response(context)
