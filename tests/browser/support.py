"""Opening, filling in and judging pages in a browser."""

from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

RUN_AXE = Path(__file__).with_name("axe.js").read_text("utf-8")
LOOKS = pytest.mark.parametrize(("scheme", "width"), [("light", 1400), ("dark", 820)])


def address(page, site, path):
    """The path with each {batch name} replaced by that batch's key."""
    while "{" in path:
        name = path[path.index("{") + 1 : path.index("}")]
        options = page.request.get(f"{site}/options/batch/", params={"q": name}).json()["options"]
        key = next(each["id"] for each in options if each["label"].startswith(f"{name} ·"))
        path = path.replace(f"{{{name}}}", str(key))
    return site + path


def open_drawn(page, url):
    assert page.goto(url).ok
    wait_for_charts(page)


def wait_for_charts(page):
    expect(page.locator("figure.chart:not([data-drawn])")).to_have_count(0, timeout=60_000)


def centre(element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def look(page, scheme, width):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 900})


def fill(form, **values):
    """An option is chosen by its value, or else by the start of its label."""
    for name, value in values.items():
        field = form.locator(f"[name={name}]")
        field.evaluate("field => field.closest('details')?.setAttribute('open', '')")
        options = field.evaluate("field => [...field.options ?? []].map(o => [o.value, o.text])")
        if not options:
            field.fill(value)
        elif value in dict(options):
            field.select_option(value)
        else:
            field.select_option(next(key for key, label in options if label.startswith(value)))


def faults(page):
    """What axe-core finds serious or critical, and whatever makes the page scroll sideways."""
    page.evaluate(Axe().axe_script)
    found = [(page.url, *fault) for fault in page.evaluate(RUN_AXE)]
    width = page.evaluate("document.documentElement.scrollWidth")
    return found + [(page.url, "too wide", width)] * (width > page.viewport_size["width"])
