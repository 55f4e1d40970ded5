"""The Plotly figures that pages carry."""

import json

import numpy as np
import plotly.io
import pytest
from django.template import Context, Template
from django.urls import reverse

from testdata.charts.chart import MARKERS, Axis, Chart, Mark, Series, bar
from testdata.charts.framing import framed
from testdata.charts.plotly_figure import page_data
from tests.analyses.support import knee_batch
from tests.factories import make_batch, make_source, make_test
from tests.pages.support import fatigue_tab, plotly_data

pytestmark = pytest.mark.django_db
HOSTILE = '</script><a href="x">%{y}'


def figure_of(chart):
    """As Plotly reads it, which refuses any attribute or value that it does not know."""
    figure = page_data(framed(chart), "title")["figure"]
    return plotly.io.from_json(json.dumps(figure, allow_nan=False))


def test_every_style_and_marker_is_valid_plotly():
    x, y = np.arange(1, 4), np.array([2, np.nan, 4])
    styles = ("points", "line", "joined", "area", "band", "region", "solid")
    series = [Series(style, x, y, style, low=y - 1, high=y + 2) for style in styles]
    series += [Series("", x, y, marker=marker + "-open") for marker in MARKERS]
    marks = [Mark("upright", x=2), Mark("level", y=3)]
    figure = figure_of(Chart("t", Axis("x", log=True), Axis("y"), series, marks, to_scale=True))
    whiskers = figure.data[0].error_y
    assert (whiskers.arrayminus, whiskers.array) == ((1, None, 1), (2, None, 2))
    assert figure.layout.annotations[0].x == pytest.approx(np.log10(2))

    bars = [bar("a", -3, "#112233", (-4, -1))]
    figure = figure_of(Chart("t", Axis("", categories=True), Axis("y"), bars, keys=series[:7]))
    assert figure.layout.yaxis.range[1] > 0


def test_an_axis_keeps_its_kind_and_direction():
    axes = Axis("x", log=True, limits=(1, 1e4)), Axis("y", limits=(10, 0))
    layout = figure_of(Chart("t", *axes, [Series("a", [2, 20], [9, 9])])).layout
    assert (layout.xaxis.type, layout.xaxis.range, layout.yaxis.range) == ("log", (0, 4), (10, 0))


def test_text_stays_text():
    series = Series(HOSTILE, [HOSTILE], [-1.5], labels=[HOSTILE])
    axes = Axis(HOSTILE, categories=True), Axis("y")
    chart = Chart(HOSTILE, *axes, [series, series], [Mark(HOSTILE, y=1)], HOSTILE)
    html = Template("{% chart it %}").render(Context({"it": chart}))
    assert (html.count("</script>"), html.count("<a href")) == (1, 0)
    figure = figure_of(chart)
    trace, layout = figure.data[0], figure.layout
    texts = {trace.name, *trace.x, *trace.hovertext, layout.xaxis.title.text}
    texts.add(layout.annotations[0].text)
    assert texts == {'&lt;/script&gt;&lt;a href="x"&gt;%&#123;y}'}


def test_a_chart_names_its_batch_and_links_each_test_once(signed_in):
    batch = knee_batch(code="Ж/1", source=make_source(kind="synthetic"))
    data = plotly_data(signed_in("reader").get(fatigue_tab(batch)))[0]
    assert data["title"] == "Ж/1 (synthetic): S-N curve"
    links = [link for about in data["about"] for link in about.get("links", ())]
    assert len(links) == len(set(links)) == 14
    assert plotly.io.from_json(json.dumps(data["figure"])).layout.xaxis.type == "log"


def test_left_out_tests_do_not_squash_a_staircase(signed_in):
    batch = make_batch(base_cycles=10_000_000)
    for stress, cycles in [(270, 2e6), (265, 1e7), (270, 3e6), (265, 4e6), (260, 1e7), (265, 1e7)]:
        make_test(batch, stress, int(cycles), outcome="runout" if cycles == 1e7 else "fracture")
    far = make_test(batch, 450, 20_000, exclusion_reason="re-test of a run-out")
    make_test(batch, 272, 2_000_000, exclusion_reason="a scratch")

    client = signed_in("technician")
    curve = plotly_data(client.get(fatigue_tab(batch)))[0]
    [staircase] = plotly_data(client.get(reverse("batch-bench", args=[batch.pk])))
    assert 272 < 10 ** curve["figure"]["layout"]["yaxis"]["range"][1] < 300
    assert 10 ** curve["figure"]["layout"]["xaxis"]["range"][0] > 300_000
    assert 272 < staircase["figure"]["layout"]["yaxis"]["range"][1] < 280
    for chart in (curve, staircase):
        [stand_in] = [about for about in chart["about"] if about.get("standsIn")]
        assert stand_in["links"] == [far.get_absolute_url()]
        assert "A triangle at the edge" in chart["note"]


def test_a_long_record_is_shortened_and_keeps_its_peaks():
    y = np.sin(np.arange(300_000.0))
    y[[123_457, 200_001]] = 7, -9
    ready = framed(Chart("t", Axis("x"), Axis("y"), [Series("a", np.arange(len(y)), y, "joined")]))
    [series] = ready.chart.series
    drawn = dict(zip(series.x, series.y, strict=True))
    assert len(drawn) <= 10_002
    assert (drawn[123_457], drawn[200_001], series.x[0], series.x[-1]) == (7, -9, 0, 299_999)
    assert "A long record" in ready.chart.note


def test_only_a_page_with_a_chart_names_plotly(signed_in):
    client = signed_in("reader")
    assert "plotly.min.js" not in client.get(reverse("batch-list")).text
    assert "/static/plotly/plotly.min.js?v=" in client.get(fatigue_tab(knee_batch())).text
