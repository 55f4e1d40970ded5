"""What a reader does with a chart in Chromium, with a mouse and by touch."""

import csv
import io
from xml.etree import ElementTree

import plotly.io
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.support import address, centre, faults, open_drawn, wait_for_charts

STAIRCASE = "/batches/{EX rolled 1 kN R0.5}/fatigue/"


def ranges(figure):
    layout = figure.locator(".plot").evaluate("plot => plot.layout")
    return layout["xaxis"]["range"], layout["yaxis"]["range"]


def span(ends):
    return ends[1] - ends[0]


def download(figure, name):
    figure.get_by_role("button", name="Download").click()
    with figure.page.expect_download() as file:
        figure.get_by_role("button", name=name).click()
    return file.value


def rows_of(file):
    return list(csv.DictReader(io.StringIO(file.path().read_text("utf-8-sig"))))


def words_of(file):
    return " ".join(ElementTree.parse(file.path()).getroot().itertext())


def staircase_chart(page, site):
    open_drawn(page, address(page, site, STAIRCASE))
    return page.locator("figure.chart").first


def fracture(figure):
    """The marker of a fracture, drawn as a cross."""
    return figure.locator(".point[style*='stroke: rgb(213, 94, 0)']").first


def test_back_returns_to_the_zoom_and_the_hidden_series(page, site):
    figure = staircase_chart(page, site)
    assert figure.locator(".plot").evaluate("plot => plot._context.showSendToCloud") is False
    whole = ranges(figure)
    figure.get_by_role("button", name="Run-out").click()
    x, y = centre(fracture(figure))
    page.mouse.move(x - 30, y - 20)
    page.mouse.down()
    page.mouse.move(x + 30, y + 20, steps=3)
    page.mouse.up()
    expect(figure.get_by_role("button", name="Reset zoom")).to_be_visible()
    zoomed = ranges(figure)
    assert span(zoomed[0]) < span(whole[0]) / 4

    page.wait_for_timeout(600)  # Sooner, Plotly would take the click for a double one.
    page.mouse.click(*centre(figure.locator(".nsewdrag")))
    page.wait_for_url("**/tests/*/")
    page.go_back()
    wait_for_charts(page)
    assert ranges(figure) == zoomed
    expect(figure.get_by_role("button", name="Run-out")).to_have_attribute("aria-pressed", "false")
    figure.get_by_role("button", name="Reset zoom").click()
    assert ranges(figure) == whole


def test_coinciding_run_outs_show_their_count_and_offer_each(page, site):
    figure = staircase_chart(page, site)
    runouts = [row for row in rows_of(download(figure, "CSV")) if row["Data series"] == "Run-out"]
    levels = [row["Stress amplitude, MPa"] for row in runouts]
    counts = [levels.count(level) for level in dict.fromkeys(levels)]
    assert max(counts) > 1
    shown = [text.strip() for text in figure.locator(".textpoint").all_text_contents()]
    # The last count is that of the two re-tests, whose stand-ins share a corner.
    assert shown == [*(f"×{count}" for count in counts if count > 1), "×2"]

    marker = figure.locator(".point[style*='fill: none'][style*='rgb(31, 131, 196)']")
    page.mouse.click(*centre(marker.nth(levels.index(max(levels, key=levels.count)))))
    expect(figure.get_by_role("link", name="Open")).to_have_count(max(counts))


def test_a_hidden_series_stays_out_of_every_download(page, site):
    figure = staircase_chart(page, site)
    assert "Run-out" in words_of(download(figure, "SVG"))
    figure.get_by_role("button", name="Run-out").click()

    picture = download(figure, "SVG")
    assert picture.suggested_filename == "EX rolled 1 kN R0 5 synthetic S N curve.svg"
    assert "Fracture" in words_of(picture)
    assert "Run-out" not in words_of(picture)
    in_table = {row["Data series"] for row in rows_of(download(figure, "CSV"))}
    in_json = {trace.name for trace in plotly.io.read_json(download(figure, "JSON").path()).data}
    for names in (in_table, in_json):
        assert "Fracture" in names
        assert "Run-out" not in names

    open_drawn(page, f"{site}/explore/?x=kt&y=psi")
    assert {row["Synthetic"] for row in rows_of(download(figure, "CSV"))} == {"yes", "no"}
    figure.get_by_role("button", name="synthetic", exact=True).click()
    assert {row["Synthetic"] for row in rows_of(download(figure, "CSV"))} == {"no"}


def test_a_figure_for_a_paper(page, site):
    figure = staircase_chart(page, site)
    figure.get_by_role("button", name="Download").click()
    figure.get_by_role("button", name="Figure for a paper").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Horizontal axis from").fill("0")
    dialog.get_by_label("Width, mm").fill("85")
    expect(dialog.get_by_text("both must be above zero")).to_be_visible()
    assert faults(page) == []
    for label, value in {
        "Horizontal axis from": "1e4",
        "Font size": "7.5",
        "Vertical axis from": "200",
        "Vertical axis to": "400",
    }.items():
        dialog.get_by_label(label).fill(value)
    dialog.get_by_label("With the title").uncheck()

    with page.expect_download() as file:
        dialog.get_by_role("button", name="Download as SVG").click()
    svg = ElementTree.parse(file.value.path()).getroot()
    assert svg.get("width") == "85mm"
    assert "font-size: 10px" in svg.find(".//{*}text[@class='xtitle']").get("style")  # 7.5 pt
    assert {"200", "400"} <= set(svg.itertext())
    assert "EX rolled" not in words_of(file.value)

    with page.expect_download() as file:
        dialog.get_by_role("button", name="Download as PNG").click()
    with Image.open(file.value.path()) as png:
        assert png.width == round(85 / 25.4 * 300)
        assert png.info["dpi"] == pytest.approx((300, 300), abs=0.01)


def test_fingers_read_a_point_before_they_open_it_and_zoom(page, site):
    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True, "maxTouchPoints": 2})

    def touch(*steps):
        """Each step has the places of the fingers."""
        for number, places in enumerate(steps):
            fingers = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(places)]
            kind = "touchMove" if number else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    figure = staircase_chart(page, site)
    reset, whole = figure.get_by_role("button", name="Reset zoom"), ranges(figure)
    x, y = centre(figure.locator(".nsewdrag"))
    touch(*([(x - far, y - far), (x + far, y + far)] for far in (30, 45, 60)))
    expect(reset).to_be_visible()
    assert [span(ends) for ends in ranges(figure)] == pytest.approx([span(e) / 2 for e in whole])
    reset.click()

    touch(*([(x + far, y + far / 2)] for far in (0, 25, 50, 100)))
    expect(reset).to_be_visible()
    assert span(ranges(figure)[0]) < span(whole[0]) / 3
    reset.click()

    touch([centre(fracture(figure))])
    expect(figure.locator(".chart-reading")).to_contain_text("Fracture · 1 · 872 000; 275")
    assert page.url.endswith("/fatigue/")
    figure.get_by_role("link", name="Open").click()
    page.wait_for_url("**/tests/*/")
