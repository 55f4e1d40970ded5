"""`restore FILE [--dry-run]`."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils.translation import gettext as _

from testdata.analyses.summary import rebuild
from testdata.exchange.archive.manifest import ArchiveError
from testdata.exchange.archive.restore import restore_archive
from testdata.exchange.archive.verify import verified
from testdata.management.schema import migrate, schema_lock


class Command(BaseCommand):
    help = "Verify a backup, then restore it into an empty SQLite or PostgreSQL database."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="only verify the archive")

    def handle(self, *args: Any, file: Path, dry_run: bool, **options: Any) -> str:
        try:
            with verified(file) as (archive, manifest):
                if not dry_run:
                    with schema_lock():
                        restore_archive(archive, manifest)
                        migrate()
                        rebuild()
        except ArchiveError as error:
            raise CommandError(error) from error
        except OSError as error:
            raise CommandError(_("Nothing was restored: %s") % error) from error
        for flaw in manifest.flaws:
            self.stderr.write(flaw)
        if not dry_run:
            message = _("Restored the backup of %(time)s. Rows: %(rows)d. Files: %(files)d.")
        elif manifest.flaws:
            message = _(
                "The rest of the backup of %(time)s is sound. Rows: %(rows)d. Files: %(files)d."
            )
        else:
            message = _("The backup of %(time)s is whole. Rows: %(rows)d. Files: %(files)d.")
        rows = sum(manifest.rows.values())
        return message % {"time": manifest.created_at, "rows": rows, "files": len(manifest.files)}
