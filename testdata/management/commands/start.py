"""`start [--host] [--port]`: what `python run.py` runs."""

import secrets

from django.conf import settings
from django.utils.translation import gettext as _

from testdata.exchange.bundles import load_bundle
from testdata.management.commands import serve
from testdata.models import RECORDS, DataImport, Role, User
from testdata.models.data_import import BUNDLE
from testdata.models.writing import write_transaction


class Command(serve.Command):
    help = (
        "Serve the site, open for reading from this machine. "
        "On first use, load the published and example data and make an admin."
    )

    def prepare(self, *, this_machine_only: bool) -> None:
        super().prepare(this_machine_only=this_machine_only)
        settings.OPEN_READING |= this_machine_only
        with write_transaction():
            for bundle in ("published", "examples"):
                if not was_ever_loaded(bundle) and not has_own_records():
                    self.stderr.write(_("Loading the bundled data: %s.") % bundle, str)
                    load_bundle(bundle)
            password = make_first_admin()
        if password:
            self.stdout.write(_("Sign in as admin. The password is shown only once: %s") % password)
            self.stdout.flush()


def was_ever_loaded(bundle: str) -> bool:
    return DataImport.history.filter(kind=BUNDLE, name=bundle).exists()


def has_own_records() -> bool:
    kinds = (model for model in RECORDS if model is not DataImport)
    return any(model.objects.exclude(data_import__kind=BUNDLE).exists() for model in kinds)


def make_first_admin() -> str | None:
    """The new admin's password, unless the site has users already."""
    if User.objects.exists():
        return None
    password = secrets.token_urlsafe(12)
    User.objects.create_user("admin", password=password, role=Role.ADMIN)
    return password
