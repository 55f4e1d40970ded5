"""The answer to a request that the server could not carry out: JSON for the API, else a page."""

import logging
import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from testdata.web.faults import Fault, fault_of

logger = logging.getLogger("notchbook.faults")


class FaultMiddleware(MiddlewareMixin):
    """Answers the known faults of a view, which need no traceback in the log."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if fault := fault_of(error):
            logger.warning("%s: %s", fault.code, error)
            return answer_fault(request, fault)
        return None


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`, for any other error and for the faults outside a view."""
    message = _(
        "A change is stored whole or not at all. Go back, check the record and try again. "
        "If it fails again, tell your admin: the server's log names the cause."
    )
    return answer_fault(request, fault_of(sys.exception()) or Fault(500, "server_error", message))


def is_for_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def answer_fault(request: HttpRequest, fault: Fault) -> HttpResponse:
    if is_for_api(request):
        body = {"detail": fault.message, "code": fault.code}
        return JsonResponse(body, status=fault.status, headers=fault.headers)
    page = render_to_string("500.html", {"fault": fault})
    return HttpResponse(page, status=fault.status, headers=fault.headers)
