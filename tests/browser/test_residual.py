"""The residual-stress pages in Chromium."""

import pytest

from tests.browser.support import LOOKS, address, faults, fill, look, open_drawn

DRAWN = "figure.chart:has(.trace)"
PAGES = {
    "/batches/{EX peened R0.5}/stress/": 3,
    "/batches/{A13}/stress/": 1,
    "/batches/{EX smooth}/stress/": 0,
    "/choose-treatment/?wanted_gain_mpa=150": 4,
    "/measurements/new/readings/": 0,
}


@LOOKS
def test_charts_are_drawn_and_pages_accessible(page, site, sign_in, scheme, width):
    look(page, scheme, width)
    sign_in(site, "technician")
    for path, charts in PAGES.items():
        open_drawn(page, address(page, site, path))
        assert page.locator(DRAWN).count() == charts, path
        assert faults(page) == []


def test_a_semicircular_groove_is_drawn_round(page, site):
    open_drawn(page, address(page, site, "/batches/{EX peened R0.5}/stress/"))
    figure = page.locator("figure.chart:has(.to-scale)")
    box = figure.locator(".nsewdrag").bounding_box()
    layout = figure.locator(".plot").evaluate("plot => plot.layout")
    (left, right), (bottom, top) = layout["xaxis"]["range"], layout["yaxis"]["range"]
    assert box["width"] / (right - left) == pytest.approx(box["height"] / (bottom - top), rel=0.01)


def test_readings_are_previewed_as_they_are_typed(page, site, sign_in):
    sign_in(site, "technician")
    open_drawn(page, address(page, site, "/batches/{EX smooth}/stress/"))
    page.get_by_text("Paste raw readings").click()
    page.select_option("[name=kind]", "xray-plate")
    assert page.locator("[name=length_mm]").is_hidden()
    page.fill("[name=table]", "0\t-400\n0,1\t-300\n0,2\t-50")
    page.locator(".preview").get_by_text("Thickness before removal").wait_for()
    fill(page, thickness_mm="10")
    page.locator(DRAWN).nth(1).wait_for()
    assert page.locator(".preview tbody tr").count() == 3
