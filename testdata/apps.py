"""The app's configuration."""

from collections.abc import Callable
from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate
from django.utils.formats import get_format
from django.utils.module_loading import import_string
from django.utils.translation import gettext

from testdata.engineering import i18n
from testdata.engineering.fem import solving


def _for_every_project(function: str) -> Callable[..., None]:
    """A receiver that runs an analysis on all that a write touches, seen by the writer or not.

    It is imported when first needed: the analyses load SciPy, which a command that writes nothing
    may do without.
    """

    def receiver(**arguments: Any) -> None:
        from testdata.models.visibility import seeing_everything

        with seeing_everything():
            import_string(function)(**arguments)

    return receiver


class TestdataConfig(AppConfig):
    name = "testdata"
    verbose_name = "Notchbook"

    def ready(self) -> None:
        from testdata.analyses.solutions import kept
        from testdata.models.search_index import ensure_indexes
        from testdata.models.waiting import wait_in_turns
        from testdata.models.writing import about_to_write, batches_changed

        i18n.install(gettext, lambda: get_format("DECIMAL_SEPARATOR"))
        solving.install(kept)
        about_to_write.connect(
            _for_every_project("testdata.analyses.presolving.presolve"), weak=False
        )
        batches_changed.connect(_for_every_project("testdata.analyses.summary.refresh"), weak=False)
        connection_created.connect(wait_in_turns)
        post_migrate.connect(ensure_indexes, self)
