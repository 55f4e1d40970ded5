"""Real servers that are killed or crowded."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from threading import Event

import pytest
import requests

from tests.operations.sites import Rig, call
from tests.servers import POSTGRESQL, serving

WRITERS = 16


@pytest.fixture
def rig(tmp_path):
    return Rig(tmp_path)


def test_killing_the_server_loses_no_acknowledged_write(rig):
    acknowledged = []

    def write_until_killed(address, name, enough, goal):
        with suppress(requests.RequestException):
            for number in range(200):
                acknowledged.append(rig.record(address, f"{name}-{number}", number))
                if len(acknowledged) >= goal:
                    enough.set()

    for life in "abc":
        enough, goal = Event(), len(acknowledged) + 15
        with ThreadPoolExecutor(4) as pool, serving(rig.env) as (address, process):
            writers = [
                pool.submit(write_until_killed, address, f"{life}{n}", enough, goal)
                for n in range(4)
            ]
            assert enough.wait(300)
            process.kill()
        for writer in writers:
            writer.result()
        assert set(acknowledged) <= set(call(rig.env, "audit"))


def test_concurrent_writers_get_no_lock_error_lost_update_or_stale_summary(rig):
    def work(writer):
        address = addresses[writer % len(addresses)]
        rig.count_up(address, WRITERS)
        return [rig.record(address, f"{writer}-{number}", number) for number in range(4)]

    with ExitStack() as stack, ThreadPoolExecutor(WRITERS) as pool:
        servers = [serving(rig.env) for _ in range(2 if POSTGRESQL else 1)]
        addresses = [stack.enter_context(server)[0] for server in servers]
        labels = [label for labels in pool.map(work, range(WRITERS)) for label in labels]
        assert rig.send(addresses[0], "GET", rig.batch).json()["notes"] == str(WRITERS)
    assert sorted(call(rig.env, "audit")) == sorted(labels)
