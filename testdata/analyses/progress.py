"""How far each batch of a project has come."""

from typing import Any

from django.db import models
from django.db.models import Func, OuterRef, QuerySet, Subquery
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from testdata.models import Batch, FatigueTest, Specimen, StartedTest, StressMeasurement


class Stage(models.TextChoices):
    PLANNED = "planned", pgettext_lazy("batch", "not begun")
    TESTING = "testing", pgettext_lazy("batch", "in progress")
    TESTED = "tested", _("awaits sign-off")
    SIGNED_OFF = "signed-off", _("signed off")


def with_progress(batches: QuerySet[Batch]) -> QuerySet[Batch]:
    """The batches, each with the counts that `stage_of` reads."""
    batch = OuterRef("pk")
    specimens = Specimen.objects.filter(batch=batch)
    first_runs = FatigueTest.objects.filter(specimen__batch=batch, run=1)
    return batches.annotate(
        specimen_count=_count(specimens),
        tested_count=_count(first_runs),
        running_count=_count(StartedTest.running().filter(specimen__batch=batch)),
        measurement_count=_count(StressMeasurement.objects.filter(batch=batch)),
    )


def _count(records: QuerySet[Any]) -> Subquery:
    # A plain function, since `Count` would group the rows.
    count = Func("pk", function="COUNT", output_field=models.IntegerField())
    return Subquery(records.order_by().annotate(count=count).values("count"))


def stage_of(batch: Any) -> Stage:
    """A batch is in progress while a test runs, or while some of its specimens are untested."""
    if batch.signed_off_at:
        return Stage.SIGNED_OFF
    if batch.running_count:
        return Stage.TESTING
    has_results = batch.tested_count or batch.measurement_count or batch.reported_limit_mpa
    if not has_results:
        return Stage.PLANNED
    if batch.tested_count < batch.specimen_count:
        return Stage.TESTING
    return Stage.TESTED
