"""Every kind of page in Chromium: charts drawn, no console error, nothing serious for axe-core."""

import pytest

from tests.browser.support import address, faults, look, open_drawn

PAGES = {
    "/": 0,
    "/batches/?notch=semicircular": 0,
    "/batches/{A13}/": 2,
    "/batches/{EX rolled 3 kN R0.5}/": 2,
    "/batches/{EX rolled 3 kN R0.5}/bench/": 1,
    "/batches/{EX rolled 3 kN R0.5}/labels/": 0,
    "/batches/{EX rolled 3 kN R0.5}/edit/": 0,
    "/batches/{A13}/history/": 0,
    "/batches/compare/?batch={EX peened R0.5}&batch={EX rolled 3 kN R0.5}": 1,
    "/predict/?batch={EX peened R0.5}": 2,
    "/predict/?typed": 0,
    "/predict/?notch=fillet&outer_diameter_mm=40&section_diameter_mm=30&notch_radius_mm=2"
    "&bore_mm=0&loading=torsion&stress_ratio=-1&place=root&ultimate_mpa=900": 1,
    "/explore/?x=kt&y=psi&trend=on": 1,
    "/explore/?show=curves": 2,
    "/views/": 0,
    "/batches/sign-off/": 0,
    "/batches/scatter/": 0,
    "/batches/{EX peened R0.5}/plan/": 0,
    "/batches/{EX peened R0.5}/sizes/": 0,
    "/scatter/": 7,
    "/factors/": 2,
    "/batches/{EX rolled 3 kN R0.5}/fatigue/": 2,
    "/batches/{EX peened R0.5}/stress/": 1,
    "/choose-treatment/": 3,
    "/notch-life/?batch={EX axial R1.5}": 2,
    "/service-life/?batch={EX peened R0.5}&load_kind=programme&quantity=stress&load=250+9": 2,
    "/imports/new/": 0,
    "/tests/": 0,
    "/measurements/new/": 0,
    "/materials/1/": 0,
    "/lots/1/": 0,
    "/geometries/1/": 0,
    "/treatments/1/edit/": 0,
    "/sources/1/": 0,
    "/projects/": 0,
    "/projects/new/": 0,
    "/search/?q=40X": 0,
    "/history/": 0,
    "/account/": 0,
    "/users/": 0,
    "/users/new/": 0,
    "/batches/?filters=all": 0,
    "/batches/{A13}/edit/": 0,
    "/batches/{EX peened R0.5}/sign-off/": 0,
    "/batches/{EX peened R0.5}/report/save/": 0,
    "/measurements/": 0,
    "/measurements/new/readings/": 0,
    "/reported-values/": 0,
    "/lots/1/strain-life/": 0,
    "/imports/1/": 0,
    "/admin/testdata/lot/add/": 0,
}
"""Each with the least number of charts that it has."""


@pytest.mark.parametrize(
    ("scheme", "width", "language"), [("light", 1400, "en"), ("dark", 820, "ru")]
)
def test_every_page(page, site, sign_in, scheme, width, language):
    page.context.add_cookies([{"name": "django_language", "value": language, "url": site}])
    look(page, scheme, width)
    sign_in(site, "admin")
    found = []
    for path, charts in PAGES.items():
        open_drawn(page, address(page, site, path))
        assert page.locator("figure.chart:has(.trace)").count() >= charts, path
        assert page.evaluate("'Plotly' in window") == (page.locator("figure.chart").count() > 0)
        found += faults(page)
    assert found == []


def test_the_theme_outlasts_a_visit_to_the_admin(page, site, sign_in):
    page.emulate_media(color_scheme="dark")
    sign_in(site, "admin")
    page.goto(f"{site}/admin/")
    page.goto(site)
    assert page.locator("html").get_attribute("data-bs-theme") == "dark"


def test_russian_lowers_the_sigma_of_a_concentration_factor(page, site):
    page.context.add_cookies([{"name": "django_language", "value": "ru", "url": site}])
    open_drawn(page, f"{site}/factors/")
    assert page.locator(".tile-label").first.inner_html().endswith("K<sub>σ</sub>")
