"""A test that has been started. It has no outcome, so no result ever reads it."""

from datetime import datetime, timedelta
from typing import Any, Self

from django.db import models
from django.db.models import Exists, OuterRef, Subquery
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.models.base import Record, RecordQuerySet
from testdata.models.batch import Batch
from testdata.models.fields import optional
from testdata.models.machine import Machine
from testdata.models.specimen import FatigueTest, Specimen
from testdata.models.specs import describe
from testdata.models.stating import AMPLITUDE, IN_PLACE_OF_AMPLITUDE

LOAD_FIELDS = (AMPLITUDE, *IN_PLACE_OF_AMPLITUDE, "strain_amplitude", "mean_stress_mpa")
"""The fields that a start passes on to its test."""
CLOCK_ERROR = timedelta(minutes=10)
"""How far a rig's clock may be ahead of the server's."""
LONGEST_RUN = timedelta(days=36_500)


def _like(model: type[Record], name: str, **kwargs: Any) -> Any:
    """A quantity with the label and the range that it has in `model`."""
    field: Any = model._meta.get_field(name)
    return optional(field.verbose_name, field.low, field.high, **kwargs)


def _its_test() -> RecordQuerySet[FatigueTest]:
    return FatigueTest.objects.filter(specimen=OuterRef("specimen"), run=OuterRef("run"))


class StartedTest(Record):
    """It runs until that run of its specimen is recorded, by whichever route.

    It then stays, to tell when and on which machine the test ran. It keeps the load only as it was
    set, so a size that is corrected meanwhile still corrects the stress.
    """

    specimen = models.ForeignKey(
        Specimen, models.PROTECT, related_name="starts", db_index=False, verbose_name=_("specimen")
    )
    run = models.PositiveSmallIntegerField(
        _("run"), default=1, help_text=_("1 for the specimen's first test, 2 for a re-test.")
    )
    stress_amplitude_mpa = _like(FatigueTest, "stress_amplitude_mpa")
    max_stress_mpa = _like(FatigueTest, "max_stress_mpa")
    stress_range_mpa = _like(FatigueTest, "stress_range_mpa")
    force_amplitude_n = _like(FatigueTest, "force_amplitude_n")
    moment_amplitude_nm = _like(FatigueTest, "moment_amplitude_nm")
    strain_amplitude = _like(FatigueTest, "strain_amplitude")
    mean_stress_mpa = _like(FatigueTest, "mean_stress_mpa")
    machine = models.CharField(
        _("machine"), max_length=100, blank=True, help_text=_("If empty, that of the batch.")
    )
    frequency_hz = _like(Batch, "frequency_hz", help_text=_("If empty, that of the batch."))
    started_at = models.DateTimeField(_("started"), default=timezone.now)
    describe(started_at, omit={"filter": "The filter `started` takes its day."})
    operator = models.CharField(_("operator"), max_length=100, blank=True)

    batch_path = "specimen__batch"
    result_fields = ()
    omit = {
        "import": "A table holds finished tests.",
        "report": "A report states finished tests.",
    }

    class Meta:
        verbose_name = _("started test")
        verbose_name_plural = _("started tests")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["specimen", "run"],
                name="start_run_unique",
                violation_error_message=_("This run of the specimen is already started."),
            )
        ]

    def __str__(self) -> str:
        return str(self.as_test())

    @classmethod
    def running(cls) -> RecordQuerySet[Self]:
        """The earliest first."""
        unfinished = cls._default_manager.filter(~Exists(_its_test()))
        return unfinished.order_by("started_at", "pk")  # type: ignore[return-value]

    @classmethod
    def with_test_ids(cls) -> Any:
        """All of them, each with the `test_id` of its result, which is None while it runs."""
        return cls._default_manager.annotate(test_id=Subquery(_its_test().values("pk")))

    @property
    def is_synthetic(self) -> bool:
        return self.specimen.is_synthetic

    @property
    def test(self) -> FatigueTest | None:
        return FatigueTest.objects.filter(specimen=self.specimen_id, run=self.run).first()

    @property
    def reaches_base_at(self) -> datetime | None:
        """If it runs without a pause. None if the base or the frequency is not known."""
        batch = self.specimen.batch
        frequency = self.frequency_hz or batch.frequency_hz
        if not batch.base_cycles or not frequency:
            return None
        seconds = batch.base_cycles / frequency
        if seconds > LONGEST_RUN.total_seconds():
            return None
        return self.started_at + timedelta(seconds=seconds)

    @property
    def is_past_base(self) -> bool:
        due = self.reaches_base_at
        return due is not None and due <= timezone.now()

    def as_test(self, **result: Any) -> FatigueTest:
        """The unsaved test as it was started. Saving it with its `result` finishes the run."""
        load = {name: getattr(self, name) for name in (*LOAD_FIELDS, "machine", "notes")}
        return FatigueTest(specimen=self.specimen, run=self.run, **load | result)

    def check_rules(self) -> None:
        given = [name for name in (AMPLITUDE, *IN_PLACE_OF_AMPLITUDE) if getattr(self, name)]
        if len(given) > 1:
            raise InputError(given[-1], gettext("Give the load in one way only."))
        if self.started_at > timezone.now() + CLOCK_ERROR:
            raise InputError("started_at", gettext("This time has not come yet. Check it."))
        self.machine = self.machine or self.specimen.batch.machine
        test = self.as_test(outcome=FatigueTest.Outcome.INVALID)
        test.derive_amplitude()
        test.check_values()
        self._check_run()

    def _check_run(self) -> None:
        outcomes = dict(self.specimen.tests.values_list("run", "outcome"))
        stored = self._stored()
        is_new = not stored or (stored.specimen_id, stored.run) != (self.specimen_id, self.run)
        if self.run < 1 or (is_new and self.run in outcomes):
            raise InputError("run", gettext("Only a run that is not yet recorded can be started."))
        FatigueTest.check_run(self.run, "", outcomes)

    def _write(self, reason: str, **kwargs: Any) -> None:
        super()._write(reason, **kwargs)
        Machine.ensure(self.machine, self)
