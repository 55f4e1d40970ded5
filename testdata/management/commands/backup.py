"""`backup [PATH]`."""

import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from fatigue_site.storage import drafting
from testdata.exchange.archive.backup import write_archive
from testdata.exchange.archive.manifest import ArchiveError
from testdata.management.backups import BACKUPS, timestamp


class Command(BaseCommand):
    help = "Write the records, history, users and files to one archive, and print its path."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "path",
            nargs="?",
            default=f"{BACKUPS}/",
            help="a new file, or a folder; “backups” in the data folder unless given",
        )

    def handle(self, *args: Any, path: str, **options: Any) -> None:
        file = Path(path)
        if file.is_dir() or path.endswith(("/", os.sep)):
            file /= f"notchbook-{timestamp()}.zip"
        if file.exists():
            raise CommandError(_("%s exists already. Choose another name.") % file)
        try:
            with drafting(file) as draft, draft.open("wb") as output:
                manifest = write_archive(output)
        except ArchiveError as error:
            raise CommandError(error) from error
        except OSError as error:
            raise CommandError(_("No backup was made: %s") % error) from error
        self.stdout.write(str(file))
        if manifest.flaws:
            advice = _(
                "The backup holds all else. Keep the older ones, which may have these whole."
            )
            raise CommandError("\n".join([*manifest.flaws, advice]))
