"""Both criteria side by side, for the filtered batches of one loading class."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.hardening.calibration import discord_doubts
from testdata.analyses.hardening.scatter import PsiScatter, groups_of
from testdata.charts.hardening.scatter import ScatterCharts, named_trials
from testdata.models import Batch
from testdata.pages.generic.base import Page
from testdata.pages.generic.browsing import filtered, paged
from testdata.pages.tables import CalibrationTable
from testdata.web.filters import BatchFilters

MOST_NAMED = 50
MOST_LISTED_UNASKED = 500
"""A larger group is slow to sort, so its folded table is fetched only when it is opened."""


class StandingTable(CalibrationTable):
    standing = tables.Column(gettext_lazy("In the calibration"), "summary__standing")

    def render_standing(self, record: Batch) -> str:
        standing = record.summary.get_standing_display()
        return f"{standing}: {record.left_out_reason}" if record.left_out_reason else standing


class ScatterPage(Page):
    template_name = "hardening/scatter.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        filters = BatchFilters(self.request.GET, Batch.objects.all())
        batches = filtered(filters)
        groups = groups_of(batches, filters.project)
        context: dict[str, Any] = {"filters": filters, "groups": groups}
        if groups:
            asked = self.request.GET.get("class")
            group = next((each for each in groups if each.key == asked), groups[0])
            scatter = PsiScatter(batches, group, filters.project)
            context |= {
                "scatter": scatter,
                "columns": _columns(scatter),
                "ways": named_trials(scatter.trials),
                "default": scatter.trials.ways[-1] if scatter.trials.ways else None,
                "discordant": discord_doubts(scatter.discordant[:MOST_NAMED]),
                "charts": ScatterCharts(scatter),
            }
            is_open = "sort" in self.request.GET or "page" in self.request.GET
            context["table_is_open"] = is_open
            if is_open or group.count <= MOST_LISTED_UNASKED:
                table = StandingTable(_not_counting_first(scatter))
                context["table"] = paged(self.request, table, embedded=True)
        return super().get_context_data(**context)


def _not_counting_first(scatter: PsiScatter) -> Any:
    return scatter.survey.batches.order_by("-summary__standing", "pk")


def _columns(scatter: PsiScatter) -> list[tuple[str, Any]]:
    """The criteria on the same batches, and each on all of its own where those are more."""
    average, surface = scatter.paired or (scatter.average, scatter.surface)
    columns = [(_("Surface criterion ψ"), surface), (_("Average criterion ψ̄"), average)]
    if scatter.surface != surface:
        columns.append((_("ψ, every batch that has it"), scatter.surface))
    if scatter.average != average:
        columns.append((_("ψ̄, every batch that has it"), scatter.average))
    return columns
