"""Two people at one batch, each on a page that goes stale while the other works."""

import pytest
from playwright.sync_api import expect

from tests.browser.support import fill
from tests.browser.test_daily_work import empty_site  # noqa: F401
from tests.servers import PASSWORD

PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


@pytest.fixture
def colleague(browser, empty_site):  # noqa: F811
    """The technician's window, with a session of its own."""
    window = browser.new_context(locale="en-GB").new_page()
    window.goto(f"{empty_site}/sign-in/")
    fill(window, username="technician", password=PASSWORD)
    window.press("[name=password]", "Enter")
    window.wait_for_url(f"{empty_site}/")
    yield window
    window.context.close()


def paste(window, text):
    window.locator(".size-grid input").first.evaluate(PASTE, text)


def column(window, name):
    return [cell.input_value() for cell in window.locator(f"[name^={name}-]").all()]


def test_the_grid_the_bench_and_a_sign_off(page, colleague, empty_site, sign_in):  # noqa: F811
    expect.set_options(timeout=30_000)
    sign_in(empty_site, "curator")
    page.get_by_role("link", name="New batch").click()
    fill(page, code="Shared", base_cycles="3e6", first_stress_mpa="180", specimen_count="3")
    page.get_by_role("button", name="Save").click()
    batch = page.url

    for window in (page, colleague):
        window.goto(f"{batch}sizes/")
    for text, told in [
        ("1\t7.5\n9\t7.6", "no specimen “9”"),
        ("A\t7.5\nB\t7.6", "no specimen “A”, “B”"),
        ("lost\n7.51\n7.50", "“lost” is not a number"),
    ]:
        paste(page, text)
        expect(page.locator("#paste-refused")).to_contain_text(told)
    assert column(page, "outer_diameter_mm") == ["", "", ""]
    paste(page, "-\n7.51\n7.50")
    fill(colleague, **{"outer_diameter_mm-1": "7.49"})
    colleague.get_by_role("button", name="Save").click()
    expect(colleague.locator("main")).to_contain_text("Specimens saved: 1.")
    page.get_by_role("button", name="Add specimens").click()
    fill(page, count="1")
    page.get_by_role("button", name="Add specimens").click()
    expect(page.locator(".size-grid tbody tr")).to_have_count(4)
    assert column(page, "outer_diameter_mm") == ["7.49", "7.51", "7.5", ""]

    colleague.goto(f"{batch}bench/")
    colleague.get_by_role("button", name="Start, and finish later").click()
    expect(colleague.locator("#bench h2").first).to_contain_text("running")
    page.goto(empty_site)
    colleague.keyboard.type("850000\n")
    expect(colleague.locator("#bench h2").first).to_have_text("Specimen 2")
    page.get_by_role("link", name="Finish").click()
    expect(page.get_by_role("alert")).to_contain_text("specimen 1 is already finished")
    expect(page.locator("[name=cycles]")).to_have_count(0)

    page.get_by_role("link", name="Sign off").click()
    fill(colleague, stress_amplitude_mpa="175", cycles="3e6")
    colleague.keyboard.press("Enter")
    expect(colleague.locator("#bench h2").first).to_have_text("Specimen 3")
    page.get_by_role("button", name="Sign off").click()
    expect(page.get_by_role("alert")).to_contain_text("Fatigue tests: was 1, is now 2.")
    page.get_by_role("button", name="Sign off").click()
    expect(page.locator("h1")).to_contain_text("signed off")

    colleague.keyboard.type("400000\n")
    expect(colleague.locator("form.bench")).to_contain_text("is signed off")
    expect(colleague.locator("[name=cycles]")).to_have_value("400000")
