"""The API's docs and the admin work under the content security policy."""

from playwright.sync_api import expect


def test_the_docs_run_a_calculation(site, page, sign_in):
    sign_in(site, "reader")
    page.goto(f"{site}/api/v1/docs/")
    page.click("[data-tag=calculations]")
    page.get_by_text("/calculations/critical-depth/").click()
    page.get_by_role("button", name="Try it out").click()
    page.fill("textarea.body-param__text", '{"section_diameter_mm": 25}')
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("0.54")


def test_the_admin_finds_a_lot_as_you_type(site, page, sign_in):
    sign_in(site, "curator")
    page.goto(f"{site}/admin/testdata/batch/add/")
    page.click(".field-lot .select2-selection")
    page.keyboard.type("вт16")
    expect(page.get_by_role("option", name="VT16")).to_be_visible()
