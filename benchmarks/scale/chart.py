"""The time from asking for a batch's S-N page until a browser has drawn its first chart."""

import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.scale.pages import open_hardened_batches, signed_in

WARM_UP = 4
"""Pages that are not timed. They put the assets into the browser's cache, and warm the server."""
TIMED = 10


@contextmanager
def serving() -> Iterator[str]:
    """Yields the address of this site's own `serve`."""
    command = [sys.executable, "manage.py", "serve", "--port", "0", "--workers", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            announced = re.search(r"http://\S+(?=/)", server.stdout.readline())
            assert announced, "The server did not start."
            yield announced[0]
        finally:
            server.terminate()


def measure_chart() -> dict[str, float]:
    times = []
    with serving() as address:
        cookies = signed_in().cookies
        batches = open_hardened_batches()[: WARM_UP + TIMED]
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page()
            for name, cookie in cookies.items():
                page.context.add_cookies([{"name": name, "value": cookie.value, "url": address}])
            for batch in batches:
                start = time.perf_counter()
                page.goto(f"{address}/batches/{batch}/fatigue/", wait_until="commit")
                page.wait_for_selector("figure.chart[data-drawn]")
                times.append(1000 * (time.perf_counter() - start))
    return {"median_ms": median(times[WARM_UP:])}
