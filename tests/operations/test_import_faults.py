"""Imports on real servers that are killed or asked twice."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.operations.sites import Rig, call
from tests.servers import manage, serving

ROWS = 15_000
WRITING = 45
"""Past this per cent, the import has rows in its open transaction."""
COUNTS = """
print(Specimen.objects.count(), FatigueTest.objects.count(), FatigueTest.history.count())
print(sum(BatchSummary.objects.values_list("test_count", flat=True)))
"""


def test_a_killed_import_leaves_nothing_and_a_repeated_one_stores_once(tmp_path):
    rig = Rig(tmp_path)
    lines = (f"{n // 1000},{200 + n % 90},{1e5 + n},fracture\n" for n in range(ROWS))
    file = {"file": "Series,σa (MPa),N,Outcome\n" + "".join(lines)}
    with serving(rig.env) as (other, _), ThreadPoolExecutor(2) as pool:
        made = rig.send(other, "POST", "imports/", data={"kind": "tests"}, files=file).json()
        path = f"imports/{made['id']}/"
        with serving(rig.env) as (address, process):
            committing = pool.submit(rig.send, address, "POST", path + "commit/")
            while (rig.send(other, "GET", path).json()["per_cent"] or 0) < WRITING:
                assert not committing.done()
                time.sleep(0.01)
            process.kill()
            process.wait()
        with pytest.raises(requests.ConnectionError):
            committing.result()
        left = rig.send(other, "GET", path).json()
        assert (left["status"], left["records"], left["per_cent"]) == ("draft", {}, None)
        assert call(rig.env, "audit") == []

        clicks = [pool.submit(rig.send, other, "POST", path + "commit/") for _ in range(2)]
        assert [click.result().json()["status"] for click in clicks] == ["committed"] * 2
    assert manage(rig.env, "shell", "-v0", "-c", COUNTS).stdout.split() == [str(ROWS)] * 4
