"""Downloading and saving a report in Chromium."""

from pathlib import Path

from tests.browser.support import LOOKS, address, faults, look, open_drawn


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
