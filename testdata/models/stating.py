"""A test is stated in the lab's own terms. Its stress amplitude follows, and is kept current."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.models import access
from testdata.models.base import Record
from testdata.models.rows import revise_numbers
from testdata.models.writing import write_transaction

if TYPE_CHECKING:
    from testdata.models.specimen import FatigueTest


class StatedAs(models.TextChoices):
    AMPLITUDE = "amplitude", _("stress amplitude")
    MAXIMUM = "maximum", _("maximum stress")
    RANGE = "range", _("stress range")
    FORCE = "force", _("force amplitude")
    MOMENT = "moment", _("moment amplitude")


AMPLITUDE, MAXIMUM, RANGE = "stress_amplitude_mpa", "max_stress_mpa", "stress_range_mpa"
FORCE, MOMENT = "force_amplitude_n", "moment_amplitude_nm"
FIELD_OF: dict[str, str] = {
    StatedAs.AMPLITUDE: AMPLITUDE,
    StatedAs.MAXIMUM: MAXIMUM,
    StatedAs.RANGE: RANGE,
    StatedAs.FORCE: FORCE,
    StatedAs.MOMENT: MOMENT,
}
"""The field of a test that holds each quantity."""
IN_PLACE_OF_AMPLITUDE = (MAXIMUM, RANGE, FORCE, MOMENT)
AGREEMENT = 0.01
"""Two statements of one stress may differ by this share, as they do after rounding."""


def agree(a: float, b: float) -> bool:
    return abs(a - b) <= AGREEMENT * max(abs(a), abs(b))


class StressInput(Record):
    """A record from which tests get their stress. Correcting it corrects them in the same commit.

    A sign-off freezes each such record, so a signed batch's stresses never change this way.
    """

    stress_fields: ClassVar[tuple[str, ...]]
    """The fields that enter a test's stress."""
    path_from_test: ClassVar[str]

    class Meta:
        abstract = True

    def clean(self) -> None:
        super().clean()
        self.tests_to_restate()

    def _write(self, reason: str, **kwargs: Any) -> None:
        with write_transaction():
            # Before the record is stored, while a test's earlier stress can still be told.
            if self._changes_stresses():
                self.restate_tests()
            super()._write(reason, **kwargs)

    def restate_tests(self) -> None:
        """Store the amplitudes that now follow from the tests' loads, each with its history.

        They are written together, since a batch may have thousands. Nothing else in a test
        changes, and `_restated` has applied the rule for that one field.
        """
        with write_transaction() as touched:
            amplitudes = {test.pk: amplitude for test, amplitude in self._restated()}
            if not amplitudes:
                return
            tests = apps.get_model("testdata", "FatigueTest")
            access.require("change", tests)
            names = {"kind": self._meta.verbose_name, "name": self}
            reason = gettext("Derived again: %(kind)s %(name)s was changed.") % names
            revise_numbers(tests, AMPLITUDE, amplitudes, reason)
            touched.update(self.batches().values_list("pk", flat=True))

    def tests_to_restate(self) -> list["FatigueTest"]:
        """Those whose stress this edit changes. Refuses an edit that leaves a test without one."""
        if not self._changes_stresses():
            return []
        return [test for test, _amplitude in self._restated()]

    def _changes_stresses(self) -> bool:
        stored = self._stored()
        if stored is None:
            return False
        return any(getattr(stored, name) != getattr(self, name) for name in self.stress_fields)

    def _restated(self) -> Iterator[tuple["FatigueTest", float]]:
        """Each test whose amplitude differs from what this record, as it stands, gives it."""
        model = apps.get_model("testdata", "FatigueTest")
        tests = model.objects.filter(**{self.path_from_test: self.pk})
        not_stated_as_amplitude = tests.exclude(**dict.fromkeys(IN_PLACE_OF_AMPLITUDE))
        # The batch and its geometry are read once, not again for each test.
        loaded = not_stated_as_amplitude.select_related("specimen")
        for test in loaded.prefetch_related("specimen__batch__geometry"):
            self._link_from(test)
            try:
                amplitude = test.derived_amplitude()
            except InputError as error:
                if tests.get(pk=test.pk).is_derived:
                    message = gettext("Test %(test)s would be left without a stress. %(cause)s")
                    words = {"test": test, "cause": error.message}
                    raise ValidationError(message % words, code="invalid") from error
                continue  # Its amplitude came with the load, and stays.
            if amplitude != test.stress_amplitude_mpa:
                yield test, amplitude

    def _link_from(self, test: "FatigueTest") -> None:
        """Make the test see this record as it is about to be stored."""
        *steps, last = self.path_from_test.split("__")
        holder = test
        for step in steps:
            holder = getattr(holder, step)
        setattr(holder, last, self)
