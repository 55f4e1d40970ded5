"""`/health/`, for monitors and load balancers. It needs no sign-in and shows no data."""

import logging
import time
from collections.abc import Callable
from pathlib import Path
from threading import Thread

from django.conf import settings
from django.contrib.auth import get_user_model
from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from fatigue_site.storage import check_writable

PATIENCE_SECONDS = 3
logger = logging.getLogger("notchbook.health")


def _read_database() -> None:
    try:
        get_user_model().objects.exists()
    finally:
        connection.close()


def _start(part: str, probe: Callable[[], None], report: dict[str, str]) -> Thread:
    """In a thread of its own, because a silent database or a lost mount may never answer."""

    def run() -> None:
        try:
            probe()
            report[part] = "ok"
        except (Error, OSError) as error:
            logger.error("%s: %s", part, error)

    thread = Thread(target=run, daemon=True)
    thread.start()
    return thread


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    probes: dict[str, Callable[[], None]] = {
        "database": _read_database,
        "uploads": lambda: check_writable(Path(settings.MEDIA_ROOT)),
        "sessions": lambda: check_writable(Path(settings.SESSION_FILE_PATH)),
    }
    report = dict.fromkeys(probes, "failing")
    deadline = time.monotonic() + PATIENCE_SECONDS
    threads = [_start(part, probe, report) for part, probe in probes.items()]
    for thread in threads:
        thread.join(deadline - time.monotonic())
    final = report.copy()  # A probe that answers too late must not change the answer.
    status = 503 if "failing" in final.values() else 200
    return JsonResponse(final, status=status)
