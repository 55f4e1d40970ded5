"""Sessions in files, so that signing in need not wait for the database's other writers."""

from pathlib import Path

from django.conf import settings
from django.contrib.sessions.backends import file

from fatigue_site.storage import check_writable
from testdata.web.faults import SessionError


class SessionStore(file.SessionStore):
    """Django's own store ignores a failed write, so a sign-in would just not last."""

    @classmethod
    def _get_storage_path(cls) -> str:
        """Without Django's check that the folder exists: `save` makes it again if it is lost."""
        return str(settings.SESSION_FILE_PATH)

    def save(self, must_create: bool = False) -> None:
        try:
            check_writable(Path(settings.SESSION_FILE_PATH))
            super().save(must_create)
        except OSError as error:
            raise SessionError(error.errno, error.strerror) from error
