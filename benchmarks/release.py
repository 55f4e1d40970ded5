"""This checkout beside a released commit, taking turns in one run.

    python -m benchmarks.release [--commit 819388f] [--postgresql URL]

Each side makes its own archive of 10,000 batches and serves it with plain `serve`. The released
side installs its own libraries. Needs git, the test tools and Chromium.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any

import requests
from playwright.sync_api import Page, sync_playwright

from benchmarks.scale.__main__ import scratch_database

ROOT = Path(__file__).resolve().parents[1]
SIGN_IN = """
import json, benchmarks.scale.worker
from benchmarks.scale.pages import Batch, signed_in
twins = Batch.objects.filter(signed_off_at=None, summary__limit_mpa__gt=0).exclude(reference=None)
cookies = {name: cookie.value for name, cookie in signed_in().cookies.items()}
print(json.dumps([cookies, list(twins.order_by("pk").values_list("pk", "summary__limit_mpa"))]))
"""
DRAWN = "figure.chart[data-drawn], figure.chart > .plot > .area > svg"
"""The release draws a chart in the browser, and marks it. Today's comes drawn."""


@dataclass
class Site:
    folder: Path
    python: str
    env: dict[str, str]
    address: str = ""
    session: requests.Session = field(default_factory=requests.Session)
    batches: list[tuple[int, float]] = field(default_factory=list)

    def run(self, *arguments: str, given: str = "") -> str:
        command = [self.python, *arguments]
        return subprocess.check_output(
            command, cwd=self.folder, env=self.env, input=given, text=True
        )

    def step(self, name: str) -> dict[str, float]:
        return dict(json.loads(self.run("-m", "benchmarks.scale.worker", name, "10000")))

    @contextmanager
    def serving(self) -> Iterator[None]:
        self.step("generate")
        cookies, self.batches = json.loads(self.run("-c", SIGN_IN))
        self.session.cookies.update(cookies)
        command = [self.python, "manage.py", "serve", "--port", "0"]
        streams: Any = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        with subprocess.Popen(command, cwd=self.folder, env=self.env, **streams) as server:
            try:
                lines = (re.search(r"http://\S+(?=/)", line) for line in server.stdout or ())
                self.address = next(filter(None, lines))[0]
                yield
            finally:
                server.terminate()

    def batch(self, turn: int) -> tuple[int, float]:
        return self.batches[turn * 7 % len(self.batches)]

    def get(self, path: str, turn: int) -> str:
        response = self.session.get(self.address + path.format(self.batch(turn)[0]))
        response.raise_for_status()
        return response.text

    def seconds_to_get(self, path: str, turn: int) -> float:
        return seconds(lambda: self.get(path, turn))

    def seconds_to_save(self, turn: int) -> float:
        pk, limit = self.batch(turn)
        form = self.get("/batches/{}/bench/", turn)
        test = dict(re.findall(r'name="(csrfmiddlewaretoken)" value="(\w+)"', form))
        test |= {"specimen": f"n{turn}", "stress_amplitude_mpa": round(limit), "cycles": 500_000}
        start = time.perf_counter()
        response = self.session.post(
            f"{self.address}/batches/{pk}/bench/",
            test | {"outcome": "fracture"},
            allow_redirects=False,
        )
        assert response.status_code == 302
        return time.perf_counter() - start

    def seconds_a_page_among_eight(self, turn: int) -> float:
        def read(client: int) -> None:
            with requests.Session() as own:
                own.cookies.update(self.session.cookies)
                for page in range(10):
                    pk = self.batch(turn + 10 * client + page)[0]
                    own.get(f"{self.address}/batches/{pk}/").raise_for_status()

        with ThreadPoolExecutor(8) as clients:
            return seconds(lambda: list(clients.map(read, range(8)))) / 80

    def seconds_to_calculate(self, turn: int) -> float:
        given = json.dumps({"section_diameter_mm": 10 + turn, "bore_mm": 0})
        return seconds(lambda: self.run("manage.py", "calculate", "critical-depth", given=given))

    def seconds_to_draw(self, page: Page, turn: int) -> float:
        cookies = self.session.cookies.get_dict().items()
        page.context.add_cookies(
            [{"name": n, "value": str(v), "url": self.address} for n, v in cookies]
        )
        start = time.perf_counter()
        page.goto(f"{self.address}/batches/{self.batch(turn)[0]}/fatigue/", wait_until="commit")
        page.wait_for_selector(DRAWN)
        return time.perf_counter() - start


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(
    name: str, target: float, sites: list[Site], work: Callable[[Site, int], float], turns: int
) -> None:
    """The median of each side, after as many turns again to warm the servers up."""
    times = [[work(site, turn) for site in sites] for turn in range(2 * turns)][turns:]
    old, new = map(median, zip(*times, strict=True))
    row(f"{name}, ms", 1000 * old, 1000 * new, target)


def row(name: str, old: float, new: float, target: float) -> None:
    print(f"| {name} | {old:.1f} | {new:.1f} | {new / old:.2f} | {target:.2f} |", flush=True)


def compare(sites: list[Site]) -> None:
    print("| Work | Release | Now | Ratio | Target |\n|---|--:|--:|--:|--:|")
    race("batch page", 0.5, sites, lambda site, n: site.seconds_to_get("/batches/{}/", n), 60)
    race("prediction", 0.5, sites, lambda site, n: site.seconds_to_get("/predict/?batch={}", n), 60)
    race("saving one test", 0.5, sites, Site.seconds_to_save, 40)
    race("a batch page among 8 clients", 1 / 3, sites, Site.seconds_a_page_among_eight, 3)
    race("calculate critical-depth", 0.4, sites, Site.seconds_to_calculate, 4)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        race("first chart drawn", 0.6, sites, lambda site, n: site.seconds_to_draw(page, n), 8)
    with ThreadPoolExecutor() as both:  # at once, or the machine's drift would decide the ratio
        old, new = both.map(lambda site: site.step("import"), sites)
    for name, target in zip(old, (0.7, 400 / list(old.values())[1]), strict=True):
        row(name, old[name], new[name], target)


def released(commit: str, folder: Path) -> str:
    """Unpacks and installs it, and gives its Python."""
    folder.mkdir()
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    subprocess.check_output([sys.executable, "run.py", "--version"], cwd=folder)
    return str(folder / ".venv/bin/python")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.release", description=__doc__)
    parser.add_argument("--commit", default="819388f")
    parser.add_argument("--postgresql", metavar="URL", help="a superuser on a server to use")
    options = parser.parse_args()
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        old, sites = scratch / "release", []
        for folder, python in [(old, released(options.commit, old)), (ROOT, sys.executable)]:
            url = options.postgresql and stack.enter_context(scratch_database(options.postgresql))
            env = os.environ | {
                "NOTCHBOOK_DATA_DIR": tempfile.mkdtemp(dir=scratch),
                "DATABASE_URL": url or "",
                "PYTHONDONTWRITEBYTECODE": "",  # as on a lab's machine
            }
            sites.append(Site(folder, python, env))
            stack.enter_context(sites[-1].serving())
        compare(sites)


if __name__ == "__main__":
    main()
