"""What a user is told when the server, and not the request, is at fault."""

from dataclasses import dataclass
from http import HTTPStatus

from django.db import InterfaceError, OperationalError
from django.utils.translation import gettext as _

from testdata.models.waiting import BusyError
from testdata.models.writing import is_disk_full

RETRY_SECONDS = 5
RECEIVING_ERROR = "notchbook.receiving_error"
"""The key in `request.META` under which the server says why it could not keep a body."""
_LOCK_TROUBLE = ("55P03", "40P01")  # PostgreSQL's lock_not_available and deadlock_detected


class SessionError(OSError):
    """A session could not be written to its folder."""


@dataclass(frozen=True)
class Fault:
    status: int
    code: str
    message: str

    @property
    def headers(self) -> dict[str, str]:
        will_pass = self.status == HTTPStatus.SERVICE_UNAVAILABLE
        return {"Retry-After": str(RETRY_SECONDS)} if will_pass else {}


def fault_of(error: BaseException | None) -> Fault | None:
    """None for any other error, which is then a mistake in the program."""
    if error is None:
        return None
    if getattr(error.__cause__, "sqlstate", None) in _LOCK_TROUBLE:
        error = BusyError()
    if isinstance(error, BusyError):
        return Fault(HTTPStatus.SERVICE_UNAVAILABLE, "busy", str(error))
    if is_disk_full(error):
        message = _("The server's disk is full. Nothing was saved. Tell your admin.")
        return Fault(HTTPStatus.INSUFFICIENT_STORAGE, "disk_full", message)
    if isinstance(error, SessionError):
        message = _(
            "The server cannot keep you signed in, because it cannot write to the folder "
            "“sessions” in its data folder (%s). Tell your admin."
        )
        return Fault(
            HTTPStatus.INSUFFICIENT_STORAGE, "sessions_unavailable", message % error.strerror
        )
    if isinstance(error, OperationalError | InterfaceError):
        message = _(
            "The database does not answer. A change is stored whole or not at all: "
            "check the record, and try again."
        )
        return Fault(HTTPStatus.SERVICE_UNAVAILABLE, "database_unavailable", message)
    return None
