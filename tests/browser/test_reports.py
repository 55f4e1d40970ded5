"""Downloading and saving a report in Chromium."""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser.support import LOOKS, address, faults, fill, look, open_drawn
from tests.pages.pdf import text_of


def choose(page, action):
    page.get_by_role("button", name="Report").click()
    page.get_by_role("link", name=action).click()


def test_a_visitor_downloads_a_batchs_pdf(page, site):
    open_drawn(page, address(page, site, "/batches/{A1}/"))
    with page.expect_download() as download:
        choose(page, "Download today's PDF")
    assert download.value.suggested_filename == "batch-a1.pdf"
    assert Path(download.value.path()).read_bytes().startswith(b"%PDF-")
    assert page.get_by_text("Save the report").count() == 0


@LOOKS
def test_a_technician_saves_a_prediction(page, site, sign_in, scheme, width):
    look(page, scheme, width)
    sign_in(site, "technician")
    open_drawn(page, address(page, site, "/predict/?batch={A1}&psi=0.3"))
    choose(page, "Save the report")
    page.get_by_label("Title").fill(f"Вал {scheme}")
    assert faults(page) == []
    page.get_by_role("button", name="Save the report").click()
    page.get_by_text("Today's records give the same answer.").wait_for()
    assert "26.1" in page.get_by_role("row", name="Predicted gain").inner_text()  # 0.3 · 87
    assert faults(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the PDF").click()
    assert download.value.suggested_filename == f"вал-{scheme}.pdf"
    page.goto(f"{site}/reports/")
    page.get_by_role("link", name=f"Вал {scheme}").wait_for()
    assert faults(page) == []


def test_from_a_new_project_to_its_saved_report(page, site, sign_in):
    def save():
        with page.expect_navigation():
            page.get_by_role("button", name="Save", exact=True).click()

    sign_in(site, "curator")
    page.goto(f"{site}/projects/new/")
    fill(page, code="Axle 24", customer="Acme Gears", order_number="PO-17")
    save()
    project = page.url

    page.get_by_role("link", name="Add a batch").click()
    fill(page, code="Axle 24 plain", lot="steel 45 (E)", loading="bending", stress_ratio="-1")
    fill(page, base_cycles="3e6", first_stress_mpa="180", staircase_step_mpa="5")
    save()
    page.get_by_role("link", name="Bench", exact=True).first.click()
    for number, life in enumerate(["1e6", "3e6", "2e6", "3e6", "3e6", "1e6", "2e6", "3e6"], 1):
        expect(page.locator("#bench h2").first).to_have_text(f"Specimen {number}")
        page.locator("[name=cycles]").fill(life)
        page.keyboard.press("Enter")
    expect(page.locator("#bench h2").first).to_have_text("Specimen 9")

    page.goto(project)
    page.get_by_role("link", name="Add a requirement").click()
    fill(page, kind="limit")
    expect(page.locator("[name=lot_property]")).to_be_hidden()
    fill(page, batch="Axle 24 plain", at_least="120")
    save()
    expect(page.locator("#requirements .tag")).to_have_text("met")
    assert faults(page) == []

    choose(page, "Choose its sections, and save it")
    page.get_by_label("Conclusion").fill("The axles may ship.")
    page.get_by_label("Material", exact=True).uncheck()
    assert faults(page) == []
    page.get_by_role("button", name="Save the report").click()
    page.get_by_text("Today's records give the same answer.").wait_for()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the PDF").click()
    text = text_of(Path(download.value.path()).read_bytes())
    for phrase in (
        "No. Axle 24/1, revision 1",
        "Acme Gears",
        "Every requirement is met",
        "may ship",
    ):
        assert phrase in text
    assert "Lot approved" not in text
