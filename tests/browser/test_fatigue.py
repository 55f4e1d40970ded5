"""The fatigue pages in Chromium: every chart drawn, and a method previewed by its form."""

from tests.browser.support import LOOKS, address, faults, look, open_drawn

PAGES = {
    "/batches/{EX rolled 3 kN R0.5}/fatigue/?sn_method=least-squares": 2,
    "/batches/{D hole}/fatigue/": 1,
    "/batches/compare/?batch={EX notched R0.5}&batch={EX rolled 3 kN R0.5}": 3,
    "/notch-life/": 2,
    "/notch-life/?batch={D hole}": 2,
    "/notch-life/?kt=3&kf=2&amplitude_mpa=200&mean_mpa=0&sigma_f_mpa=1000&b=-0.1": 1,
}


@LOOKS
def test_the_charts_are_drawn(page, site, scheme, width):
    look(page, scheme, width)
    open_drawn(page, f"{site}/notch-life/")
    lot = page.get_by_role("link", name="See its cyclic constants").get_attribute("href")
    for path, charts in {**PAGES, lot: 2}.items():
        open_drawn(page, address(page, site, path))
        assert page.locator("figure.chart:has(.trace)").count() == charts, path
        assert faults(page) == []


def test_a_visitor_previews_a_method(page, site):
    open_drawn(page, address(page, site, "/batches/{EX notched R0.5}/fatigue/"))
    page.get_by_label("Method for the limit").select_option("likelihood")
    page.get_by_role("button", name="Preview").click()
    page.get_by_text("This is a preview").wait_for()
    assert page.locator("#limit h2").inner_text().endswith("probit likelihood")
    assert page.get_by_role("button", name="Store the methods").count() == 0
