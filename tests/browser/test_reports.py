"""Downloading and saving a report in Chromium."""

from pathlib import Path

import pytest

from tests.browser.test_fatigue import check
from tests.browser.test_pages import address, open_drawn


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


@pytest.mark.parametrize(("scheme", "width"), [("light", 1400), ("dark", 820)])
def test_a_technician_saves_a_prediction(page, site, sign_in, scheme, width):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 900})
    sign_in(site, "technician")
    open_drawn(page, address(page, site, "/predict/?batch={A1}&psi=0.3"))
    choose(page, "Save the report")
    page.get_by_label("Title").fill(f"Вал {scheme}")
    check(page, 0, width)
    page.get_by_role("button", name="Save the report").click()
    page.get_by_text("Today's records give the same answer.").wait_for()
    assert "26.1" in page.get_by_role("row", name="Predicted gain").inner_text()  # 0.3 · 87
    check(page, 0, width)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the PDF").click()
    assert download.value.suggested_filename == f"вал-{scheme}.pdf"
    page.goto(f"{site}/reports/")
    page.get_by_role("link", name=f"Вал {scheme}").wait_for()
    check(page, 0, width)
