"""The Explore page."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.explore.cloud import Cloud
from testdata.analyses.numbers import exact
from testdata.charts.chart import Chart
from testdata.charts.explore.cloud import cloud_chart, cloud_sheet
from testdata.charts.explore.panels import Gallery, curve_gallery, profile_gallery
from testdata.models import Batch
from testdata.pages.batch.compare import MAX_BATCHES
from testdata.pages.explore.forms import ExploreForm
from testdata.pages.generic.base import Page
from testdata.pages.generic.browsing import filtered
from testdata.pages.generic.exports import sheet_response
from testdata.pages.generic.presets import preset_links
from testdata.web.filters import BatchFilters

MOST_CURVES = 60


class Explore(Page):
    template_name = "explore/explore.html"

    @cached_property
    def filters(self) -> BatchFilters:
        return BatchFilters(self.request.GET, Batch.objects.all())

    @cached_property
    def batches(self) -> QuerySet[Batch]:
        return filtered(self.filters)

    @cached_property
    def form(self) -> ExploreForm:
        return ExploreForm(self.request.GET.dict(), self.batches)

    @cached_property
    def cloud(self) -> Cloud | None:
        if not self.form.is_valid() or self.form.cleaned_data["show"]:
            return None
        return Cloud(self.batches, self.form.question(), self.filters.project)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """With `export` in the URL, send the chart's data."""
        if "export" in request.GET and self.filters.is_valid() and self.cloud:
            sheet = cloud_sheet(self.cloud, without=request.GET.getlist("without"))
            return sheet_response(request, sheet, _("Explore"))
        return super().get(request, *args, filters=self.filters, form=self.form, **kwargs)

    @cached_property
    def filter_pairs(self) -> list[tuple[str, str]]:
        return [pair for pair in self.filters.bar.query if pair[0] not in self.form.fields]

    def filter_query(self) -> str:
        return urlencode(self.filter_pairs)

    def presets(self) -> list[tuple[Any, str]]:
        return preset_links(self.filter_pairs)

    def compare_query(self) -> str:
        """Empty unless the batches are few enough to stand side by side."""
        keys = list(self.batches.values_list("pk", flat=True)[: MAX_BATCHES + 1])
        if len(keys) < 2 or len(keys) > MAX_BATCHES:
            return ""
        return urlencode({"batch": keys}, doseq=True)

    def chart(self) -> Chart | None:
        if self.cloud is None:
            return None
        chart = cloud_chart(self.cloud, self.form.preset_title(), self.form.cleaned_data["trend"])
        if chart is None:
            return None
        query = urlencode([*self.filters.bar.query, ("export", "csv")])
        return replace(chart, data_url=f"{self.request.path}?{query}")

    def gallery(self) -> Gallery | None:
        if not self.form.is_valid() or self.cloud:
            return None
        draw = curve_gallery if self.form.cleaned_data["show"] == "curves" else profile_gallery
        return draw(self.batches, MOST_CURVES, self.form.colour_quantity())

    def trends(self) -> Iterator[dict[str, Any]]:
        assert self.cloud
        question = self.cloud.question
        x = "lg x" if question.log_x else "x"
        y = "lg y" if question.log_y else "y"
        for group, trend in self.cloud.trends.items():
            sign = "−" if trend.slope < 0 else "+"
            slope = exact(abs(trend.slope), 4)
            yield {
                "name": str(group) or _("All batches"),
                "line": f"{y} = {exact(trend.intercept, 4)} {sign} {slope} {x}",
                "interval": " … ".join(exact(end, 3) for end in trend.slope_interval),
                "fit": trend,
            }
