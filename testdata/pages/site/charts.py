"""Putting a chart on a page, and the choices for a figure made from it."""

from typing import Any

from django import forms
from django.utils.safestring import mark_safe
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.charts.chart import Chart
from testdata.charts.framing import framed
from testdata.charts.plotly_figure import page_data
from testdata.charts.svg import swatch
from testdata.models import Record
from testdata.pages.generic.base import Page


def chart_context(chart: Chart, record: Any = None) -> dict[str, Any]:
    """For partials/chart.html. A file leaves its page behind, so its title names the record."""
    file_title = str(chart.title)
    if isinstance(record, Record):
        name = str(record)
        if record.is_synthetic:
            name = gettext("%s (synthetic)") % name
        file_title = f"{name}: {file_title}"

    ready = framed(chart)
    legend = []
    if len(chart.series) > 1 or chart.keys:
        legend = [(mark_safe(swatch(entry)), entry.name) for entry in ready.chart.legend]
    return {"chart": ready.chart, "legend": legend, "page_data": page_data(ready, file_title)}


class FigureForm(forms.Form):
    """The browser checks these choices and makes the figure, so the form is never sent."""

    width = forms.FloatField(label=_("Width, mm"), initial=140, min_value=50, max_value=400)
    font = forms.FloatField(label=_("Font size, pt"), initial=9, min_value=5, max_value=24)
    x_from = forms.FloatField(label=_("Horizontal axis from"))
    x_to = forms.FloatField(label=_("Horizontal axis to"))
    y_from = forms.FloatField(label=_("Vertical axis from"))
    y_to = forms.FloatField(label=_("Vertical axis to"))
    with_title = forms.BooleanField(label=_("With the title"), initial=True, required=False)
    with_notes = forms.BooleanField(label=_("With the notes"), initial=True, required=False)


class FigureDialog(Page):
    """The content of the dialog that a chart's “Figure for a paper” opens."""

    template_name = "partials/figure_dialog.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(form=FigureForm(auto_id="figure_%s"), **kwargs)
