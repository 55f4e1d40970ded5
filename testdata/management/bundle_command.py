"""What `load_published` and `load_examples` share."""

from argparse import ArgumentParser
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from testdata.engineering.checks import InputError
from testdata.exchange.bundles import load_bundle, remove_bundle
from testdata.management.schema import prepare_database


class BundleCommand(BaseCommand):
    bundle: ClassVar[str]

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--remove", action="store_true", help="take the records out again")

    def handle(self, *args: Any, remove: bool, **options: Any) -> str:
        prepare_database()
        try:
            return self._remove() if remove else self._load()
        except InputError as error:
            raise CommandError(error.message) from error
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error

    def _load(self) -> str:
        if load_bundle(self.bundle):
            return f"{self.bundle}: loaded."
        return f"{self.bundle}: already loaded."

    def _remove(self) -> str:
        kept = remove_bundle(self.bundle)
        if kept is None:
            return f"{self.bundle}: not loaded."
        lines = [f"Kept {record._meta.verbose_name} {record}, which is in use." for record in kept]
        return "\n".join([f"{self.bundle}: removed.", *lines])
