"""Questions to the archive, each in at most four actions from Home."""

from playwright.sync_api import expect

from tests.browser.support import centre, fill, wait_for_charts


def choose(page, **values):
    with page.expect_navigation():
        fill(page.locator("form.filters"), **values)


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name, exact=True).first.click()


def test_one_steel_with_any_peening(page, site):
    page.goto(site)
    follow(page, "Batches")
    choose(page, material="steel 20")
    choose(page, process="any peening")
    expect(page.locator("tbody tr td:nth-child(2)")).to_have_text(
        ["E1", "A16", "A13", "A10", "A7", "A4", "A1"]
    )


def test_the_gain_of_source_a_against_the_notch_depth(page, site):
    page.goto(site)
    follow(page, "Explore")
    follow(page, "Gain against notch depth")
    choose(page, source="A")
    wait_for_charts(page)
    points = page.locator("figure.chart .point")
    expect(points).to_have_count(18)
    with page.expect_navigation():
        page.mouse.click(*centre(points.last))
    expect(page.locator("h1")).to_contain_text("A")


def test_ticks_outlast_paging_and_filtering(page, site):
    page.goto(f"{site}/batches/?q=A13")
    page.get_by_label("Compare A13", exact=True).check()
    follow(page, "Clear")
    with page.expect_navigation():
        page.locator("a[href*='page=2']").first.click()
    page.locator("[type=checkbox][form=compare]:not(:checked)").last.check()
    expect(page.locator("#ticks")).to_contain_text("Ticked: 2")
    with page.expect_navigation():
        page.get_by_role("button", name="Compare the ticked").click()
    assert page.url.count("batch=") == 2
    expect(page.get_by_role("link", name="A13").first).to_be_visible()

    follow(page, "Batches")
    expect(page.locator("#ticks")).to_be_hidden()
