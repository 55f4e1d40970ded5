"""The lab's testing machines. A batch or a test names one as text, which finds the record.

A paper's machine stands in another lab, so its name never leads to one of these.
"""

from collections.abc import Iterable
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.models.base import Record, RecordQuerySet
from testdata.models.batch import Batch
from testdata.models.names import name_key, tidy
from testdata.models.source import Source
from testdata.models.writing import write_transaction


class Machine(Record):
    """Renaming or merging one changes no batch, so it also works when they are signed off."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    description = models.CharField(_("maker, model and serial number"), max_length=300, blank=True)
    calibration_due_on = models.DateField(_("calibration valid until"), null=True, blank=True)
    in_service = models.BooleanField(
        _("in service"),
        default=True,
        help_text=_("Untick it if the machine is retired, or stands in another lab."),
    )
    aliases = models.TextField(
        _("other names"),
        blank=True,
        max_length=20_000,
        help_text=_("One a line. A batch may name the machine by any of them."),
    )

    frozen_by_sign_off = False
    result_fields = ()
    omit = {
        "import": "A table only names a machine, which is then added.",
        "report": "A report names the machine as its batch or test does.",
    }
    _merged = False

    class Meta:
        verbose_name = _("machine")
        verbose_name_plural = _("machines")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def names(self) -> list[str]:
        return [self.name, *self.aliases.splitlines()]

    @property
    def name_keys(self) -> set[str]:
        return set(map(name_key, self.names))

    @classmethod
    def named(cls, name: str) -> "Machine | None":
        key = name_key(name)
        if not key:
            return None
        exact = Machine.objects.filter(name=name).first()
        return exact or next((m for m in Machine.objects.all() if key in m.name_keys), None)

    @classmethod
    def ensure(cls, name: str, user: Record, in_service: bool = True) -> None:
        """Add the machine that `user` names, if it is new. It joins that record's import."""
        if not tidy(name):
            return
        machine = cls.named(name)
        if machine is None:
            cls(name=name, in_service=in_service, data_import_id=user.data_import_id).save()
        elif in_service and machine._only_a_name_from_elsewhere():
            machine.in_service = True
            machine._write(reason=gettext("The lab has a machine of this name too."))

    @classmethod
    def ensure_for(cls, batch: Batch, name: str, user: Record) -> None:
        """As `ensure`, for the batch or one of its tests. A paper adds no machine."""
        if batch.source.kind != Source.Kind.PUBLISHED:
            cls.ensure(name, user, in_service=batch.source.kind == Source.Kind.LAB)

    @property
    def calibration_lapsed(self) -> bool:
        due = self.calibration_due_on
        return due is not None and due < timezone.localdate()

    @property
    def calibration_warning(self) -> str:
        """Empty while the calibration holds, or if its date is not known."""
        if not self.calibration_lapsed:
            return ""
        message = gettext("The calibration of %(machine)s was valid only until %(date)s.")
        return message % {"machine": self, "date": self.calibration_due_on}

    def among(self, records: RecordQuerySet[Any]) -> RecordQuerySet[Any]:
        """Those of the records whose `machine` is one of this machine's names."""
        keys = self.name_keys
        spellings = records.order_by().values_list("machine", flat=True)
        return records.filter(machine__in=[s for s in spellings.distinct() if name_key(s) in keys])

    def batches(self) -> RecordQuerySet[Batch]:
        """Those that name it, themselves or in one of their tests."""
        own = self.among(Batch.objects.exclude(source__kind=Source.Kind.PUBLISHED))
        by_test = self.tests().values("specimen__batch")
        return self.batches_where(Q(pk__in=own.values("pk")) | Q(pk__in=by_test))

    def tests(self) -> RecordQuerySet[Any]:
        """The tests that name it themselves."""
        tests = apps.get_model("testdata", "FatigueTest").objects.exclude(machine="")
        return self.among(tests.exclude(specimen__batch__source__kind=Source.Kind.PUBLISHED))

    def users(self) -> list[RecordQuerySet[Any]]:
        """The records that name it, kind by kind."""
        batches = self.among(Batch.objects.exclude(source__kind=Source.Kind.PUBLISHED))
        starts = self.among(apps.get_model("testdata", "StartedTest").objects.all())
        return [batches.order_by(), self.tests(), starts]

    def merge(self, duplicate: "Machine") -> None:
        """Take over the duplicate's names and files, and delete it."""
        if duplicate.pk == self.pk:
            raise InputError("duplicate", gettext("Choose another machine than this one."))
        names = {"duplicate": duplicate, "machine": self}
        reason = gettext("Merged %(duplicate)s into %(machine)s") % names
        with write_transaction():
            for attachment in duplicate.attachments():
                attachment.record_id = self.pk
                attachment.save(reason=reason)
            self._add_names(duplicate.names)
            self.description = self.description or duplicate.description
            self.calibration_due_on = self.calibration_due_on or duplicate.calibration_due_on
            self.notes = "\n".join(filter(None, [self.notes, duplicate.notes]))
            duplicate._merged = True
            duplicate.delete(reason=reason)
            self.save(reason=reason)

    def check_rules(self) -> None:
        self.name = tidy(self.name)
        self._add_names(self._dropped_names_in_use())
        for other in Machine.objects.exclude(pk=self.pk):
            if shared := other.name_keys & self.name_keys:
                message = gettext(
                    "Machine %s has this name already. If the two are one machine, merge them."
                )
                field = "name" if name_key(self.name) in shared else "aliases"
                raise InputError(field, message % other)

    def check_deletable(self) -> None:
        super().check_deletable()
        if not self._merged and self._is_named():
            message = gettext("Records name this machine. Take it out of service instead.")
            raise ValidationError(message, code="protected")

    def _only_a_name_from_elsewhere(self) -> bool:
        """Whether it was added for a paper or an example, and nobody has described it since."""
        if self.in_service or self.version > 1 or self.description or self.calibration_due_on:
            return False
        return self.among(Batch.objects.exclude(source__kind=Source.Kind.LAB)).exists()

    def _is_named(self) -> bool:
        return any(records.exists() for records in self.users())

    def _dropped_names_in_use(self) -> list[str]:
        """These are kept, so that a renamed machine keeps its batches."""
        stored = self._stored()
        if stored is None:
            return []
        dropped = (name for name in stored.names if name_key(name) not in self.name_keys)
        return [name for name in dropped if Machine(name=name)._is_named()]

    def _add_names(self, names: Iterable[str]) -> None:
        others = dict.fromkeys(map(tidy, [*self.names, *names]))
        self.aliases = "\n".join(name for name in others if name not in ("", self.name))


@receiver(post_save, sender=Batch)
def _add_the_machine_of(instance: Batch, **kwargs: Any) -> None:
    if instance.machine:
        Machine.ensure_for(instance, instance.machine, instance)
