"""`rebuild_summaries`."""

from typing import Any

from django.core.management.base import BaseCommand

from testdata.analyses.summary import rebuild


class Command(BaseCommand):
    help = "Recompute every batch's summary. Only needed after the database was edited directly."

    def handle(self, *args: Any, **options: Any) -> str:
        return f"Rebuilt {rebuild(everything=True)} summaries."
