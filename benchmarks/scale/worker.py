"""One step of the benchmark, in a process of its own so that its peak memory is its own."""

import json
import logging
import os
import resource
import sys
import time
from collections.abc import Callable
from io import StringIO
from typing import Any

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fatigue_site.settings")
django.setup()
logging.disable(logging.INFO)

import numpy as np  # noqa: E402
from django.conf import settings  # noqa: E402
from django.core.management import call_command  # noqa: E402

from benchmarks.scale.archive import TESTS, generate  # noqa: E402
from benchmarks.scale.pages import measure_pages, member_of_projects, signed_in  # noqa: E402
from testdata.management.schema import prepare_database  # noqa: E402
from testdata.models import FatigueTest  # noqa: E402

IMPORTED = 100_000


def timed(name: str, work: Callable[[], Any]) -> dict[str, float]:
    start = time.perf_counter()
    work()
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in KiB
    return {f"{name}, s": seconds, f"{name}, peak MB": peak}


def export_tests() -> dict[str, float]:
    def download() -> None:
        response: Any = signed_in().get("/tests/?export=csv")
        lines = sum(chunk.count(b"\n") for chunk in response.streaming_content)
        assert lines == FatigueTest.objects.count() + 1

    return timed("export of all tests", download)


def import_tests() -> dict[str, float]:
    """Staircases of 15 tests, each into a new batch, with history and summaries."""
    rng = np.random.default_rng(5)
    path = settings.DATA_DIR / "tests.csv"
    with path.open("w") as file:
        file.write("series,stress amplitude (MPa),cycles,outcome\n")
        stress = 200
        for row in range(IMPORTED):
            runout = stress < rng.normal(200, 5)
            life = "3e6,runout" if runout else f"{rng.integers(200_000, 2_900_000)},fracture"
            file.write(f"S{row // TESTS},{stress},{life}\n")
            stress += 5 if runout else -5
    before = FatigueTest.history.count()
    command = ("import_table", "tests", str(path))
    result = timed("import of 100,000 tests", lambda: call_command(*command, stdout=StringIO()))
    assert FatigueTest.history.count() == before + IMPORTED
    return result


def main(step: str, batches: str) -> dict[str, Any]:
    if step == "pages":
        return measure_pages()
    if step == "member":  # It makes most of the archive confidential, so it comes last.
        return measure_pages(member_of_projects())
    if step == "chart":
        from benchmarks.scale.chart import measure_chart  # Only this step needs Playwright.

        return measure_chart()
    if step == "export":
        return export_tests()
    if step == "import":
        return import_tests()
    prepare_database()  # The step "upgrade" does no more, to an archive that was kept.
    if step == "generate":
        generate(int(batches))
    return {}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
