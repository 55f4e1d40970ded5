"""Charts as SVG."""

import math
import re
from xml.etree import ElementTree

import pytest

from testdata.charts.chart import ORANGE, Axis, Chart, Mark, Series
from testdata.charts.framing import framed
from testdata.charts.paper import chart_svg
from testdata.charts.scales import scale_of

PLAIN = Axis("x")


def drawn(*series, x=PLAIN, y=PLAIN, marks=()):
    chart = Chart("t", x, y, list(series), list(marks))
    return ElementTree.fromstring(chart_svg(framed(chart), 300, 200))


def outline(svg, paint="stroke"):
    return svg.find(f".//{{*}}path[@{paint}='{ORANGE}']").get("d")


def across(text):
    return float(re.search(r"[-\d.]+", text.get("transform"))[0])


def corners(path):
    return [(float(x), float(y)) for x, y in re.findall(r"[ML](-?[\d.]+) (-?[\d.]+)", path)]


def test_a_point_lies_over_the_tick_of_its_value():
    svg = drawn(Series("", [1e3, 1e4, 1e6], [1, 2, 4], "line", ORANGE), x=Axis("N", log=True))
    ticks = {text.text: across(text) for text in svg.findall(".//{*}text")}
    (x0, y0), (x1, y1), (x2, y2) = corners(outline(svg))
    assert [x0, x1, x2] == [ticks["10³"], ticks["10⁴"], ticks["10⁶"]]
    assert (x1 - x0) / (x2 - x0) == pytest.approx(1 / 3, abs=1e-3)
    assert (y1 - y0) / (y2 - y0) == pytest.approx(1 / 3, abs=1e-3)
    assert y2 < y0


def test_points_that_coincide_show_their_count():
    lives = [1e7, 1e7 + 12, 1e7 + 340, 1e7, 1e7, 1e5]
    svg = drawn(Series("tests", lives, [260, 260, 260, 265, 265, 270]), x=Axis("N", log=True))
    counts = [text.text for text in svg.findall(".//{*}text") if text.text.startswith("×")]
    assert counts == ["×3", "×2"]


def test_bars_start_at_zero():
    svg = drawn(Series("", ["a", "b"], [90, 100], "bars", ORANGE), x=Axis("", categories=True))
    bars = [corners(bar.get("d")) for bar in svg.findall(f".//{{*}}path[@fill='{ORANGE}']")]
    low, high = (bar[0][1] - bar[1][1] for bar in bars)
    assert low / high == pytest.approx(0.9, abs=1e-3)


@pytest.mark.parametrize("gap", [None, math.nan, math.inf, 0])
def test_a_value_without_a_place_breaks_the_line(gap):
    series = Series("", range(5), [1, 2, gap, 4, 5], "line", ORANGE)
    assert outline(drawn(series, y=Axis("", log=True))).count("M") == 2


def test_words_stay_text_and_unknown_options_still_draw():
    words = "</text><script>&"
    series = Series("", [words], [1], "joined", ORANGE, marker="hexagram-dot")
    svg = drawn(series, x=Axis(words, categories=True), marks=[Mark(words, y=2)])
    assert [text.text for text in svg.findall(".//{*}text")].count(words) == 3
    assert len(corners(outline(svg))) == 1


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    "values", [[], [0], [5, 5], [355, 375], [3e4, 6e6], [1e-9, 1e13], [20, 900]]
)
def test_every_axis_has_a_few_labels_within_its_ends(values, log):
    scale = scale_of(Axis("", log=log), values)
    labelled = [value for value, label in scale.ticks() if label]
    assert 2 <= len(labelled) <= 8
    assert all(-1e-9 <= scale.share(value) <= 1 + 1e-9 for value in labelled)
