"""The HTTP servers behind `serve`: gunicorn on Linux, and waitress on other systems.

Gunicorn forks its workers. Windows has no fork, and macOS's libraries do not survive one.
"""

import os
import sys

from testdata.models.waiting import MOST_WAITING

CAN_FORK = sys.platform == "linux"
THREADS = MOST_WAITING + 4
"""The requests that one process serves at once. Four stay free for readers while writers queue."""
MOST_WORKERS_BY_DEFAULT = 4
"""Each may hold a dozen of PostgreSQL's 100 connections."""
MOST_REFUSED_BYTES = 512 * 2**20
"""A body that is too large is still taken up to this size, so that its sender can be told why."""
SILENT_CLIENT_SECONDS = 120
"""A client that neither sends nor takes a byte for so long is dropped."""


def default_worker_count() -> int:
    """One for each core, because one Python process uses one core."""
    if sys.platform == "linux":
        return min(len(os.sched_getaffinity(0)), MOST_WORKERS_BY_DEFAULT)
    return 1
