"""`/health/`, for monitors and load balancers. It needs no sign-in and shows no data."""

import logging
import tempfile
from pathlib import Path

from django.conf import settings
from django.contrib.auth import get_user_model
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

logger = logging.getLogger("notchbook.health")


def _read_database() -> None:
    get_user_model().objects.exists()


def _write_upload() -> None:
    Path(settings.MEDIA_ROOT).mkdir(exist_ok=True)
    with tempfile.TemporaryFile(dir=settings.MEDIA_ROOT, buffering=0) as file:
        file.write(b"?")


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    report = {}
    for part, probe in (("database", _read_database), ("uploads", _write_upload)):
        try:
            probe()
            report[part] = "ok"
        except (Error, OSError) as error:
            logger.error("%s: %s", part, error)
            report[part] = "failing"
    return JsonResponse(report, status=503 if "failing" in report.values() else 200)
