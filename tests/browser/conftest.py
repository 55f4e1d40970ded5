"""Chromium against a real server. Every test fails on a console error or an outside request."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.servers import PASSWORD, add_users, migrated, serving

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
UNUSED_FEATURES = (
    # These prepare address bars and processes that no test uses, and double the cost of a window.
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,RenderDocument,SpareRendererForSitePerProcess,"
    # Playwright turns these off too, but this list replaces its own.
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,LensOverlay,"
    "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,Translate"
)
FLAGS = [
    "--disable-gpu",
    f"--disable-features={UNUSED_FEATURES}",
    "--js-flags=--max-optimized-bytecode-size=0 --no-maglev",  # No script runs long enough to gain.
]


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The address of a site with both bundles, open for reading, and a user for each role."""
    env = migrated(tmp_path_factory.mktemp("site"), "published", "examples")
    add_users(env)
    with serving(env, "--open-reading") as (address, _):
        yield address


@pytest.fixture(scope="package")
def browser():
    """For this folder only: while Playwright's event loop runs, Django refuses queries."""
    path = os.environ.get("NOTCHBOOK_CHROMIUM") or next(
        filter(None, map(shutil.which, BROWSERS)), ""
    )
    if not path and not os.environ.get("CI"):
        pytest.skip("Chromium is not on PATH, and NOTCHBOOK_CHROMIUM is not set.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def page(browser):
    context = browser.new_context(
        viewport={"width": 1400, "height": 900}, locale="en-GB", reduced_motion="reduce"
    )
    page, errors = context.new_page(), []
    page.set_default_timeout(60_000)
    page.on("console", lambda entry: entry.type == "error" and errors.append(entry.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    local = ("http://127.0.0.1:", "data:", "blob:")
    page.on("request", lambda request: request.url.startswith(local) or errors.append(request.url))
    yield page
    context.close()
    assert errors == []


@pytest.fixture
def sign_in(page):
    def as_role(address, role):
        page.goto(f"{address}/sign-in/")
        page.fill("[name=username]", role)
        page.fill("[name=password]", PASSWORD)
        page.press("[name=password]", "Enter")
        page.wait_for_url(f"{address}/")

    return as_role
