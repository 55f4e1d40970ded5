"""The app's configuration."""

from django.apps import AppConfig
from django.utils.translation import gettext

from testdata.engineering import i18n


class TestdataConfig(AppConfig):
    name = "testdata"
    verbose_name = "Notchbook"

    def ready(self) -> None:
        from testdata.analyses.summary import refresh_changed
        from testdata.models.writing import batches_changed

        i18n.install(gettext)
        batches_changed.connect(refresh_changed)
