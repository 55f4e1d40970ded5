"""The home page."""

from typing import Any

from django.db.models import Count, Q

from testdata.analyses.properties.agenda import Task, agenda
from testdata.models import (
    RECORDS,
    Batch,
    FatigueTest,
    Lot,
    Machine,
    Material,
    Source,
    StartedTest,
    StressMeasurement,
)
from testdata.models.history import latest_changes
from testdata.models.machine import name_key
from testdata.models.visibility import seeing_everything
from testdata.pages.batch.started import listed, running_rows
from testdata.pages.generic.base import Page
from testdata.pages.generic.history import Entry
from testdata.pages.tables import BatchTable

COUNTED = (Batch, FatigueTest, StressMeasurement, Material, Lot, Source)
RECENT = 6


class Home(Page):
    template_name = "site/home.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        batches = Batch.objects.aggregate(
            synthetic=Count("pk", filter=Q(summary__synthetic=True)),
            open=Count("pk", filter=Q(signed_off_at=None, summary__synthetic=False)),
        )
        latest = Batch.objects.values_list("pk", flat=True)[:RECENT]
        changes = latest_changes(RECORDS, RECENT)
        running = listed(StartedTest.running())
        machines = Machine.objects.filter(in_service=True)
        with seeing_everything():  # A machine that runs a confidential test is not idle.
            busy = set(map(name_key, StartedTest.running().values_list("machine", flat=True)))
        return super().get_context_data(
            counts=[
                (
                    f"{model._meta.model_name}-list",
                    model._meta.verbose_name_plural,
                    model.objects.count(),
                )
                for model in COUNTED
            ],
            batches=batches,
            running=running_rows(running),
            idle=[each for each in machines if each.name_keys.isdisjoint(busy)],
            lapsed=[each for each in machines if each.calibration_lapsed],
            awaiting=BatchTable(Batch.objects.filter(pk__in=_awaiting_sign_off()), orderable=False),
            unapproved=Lot.objects.filter(approved_at=None).count(),
            table=BatchTable(Batch.objects.filter(pk__in=list(latest)), orderable=False),
            entries=[Entry(row) for row in changes],
        )

    def curators_agenda(self) -> dict[str, list[Task]]:
        return agenda() if self.may("approve", Lot) else {}


def _awaiting_sign_off() -> list[int]:
    """The newest real batches that have tests, and none that still runs."""
    tested = Batch.objects.filter(
        signed_off_at=None, summary__synthetic=False, summary__test_count__gt=0
    )
    finished = tested.exclude(pk__in=StartedTest.running().values("specimen__batch"))
    return list(finished.values_list("pk", flat=True)[:RECENT])
