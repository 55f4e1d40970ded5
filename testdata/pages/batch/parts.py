"""Pages of specimens and fatigue tests."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import MISSING
from testdata.analyses.outcome import Value
from testdata.analyses.sn.plausibility import load_doubts
from testdata.analyses.sn.stresses import (
    STRESS_FIELDS,
    derived_amplitude,
    stress_columns,
    stress_text,
)
from testdata.analyses.sn.terms import MEAN, label_of
from testdata.models import Attachment, FatigueTest
from testdata.models.keys import parse_key
from testdata.pages import tables
from testdata.pages.batch import forms
from testdata.pages.batch.tables import table_of
from testdata.pages.generic.browsing import RecordDetail, RecordList
from testdata.pages.generic.columns import RecordTable
from testdata.pages.generic.editing import RecordAction, RecordAdd
from testdata.web.display import facts, link, moment
from testdata.web.photos import Photo, photos_of


class SpecimenDetail(RecordDetail):
    template_name = "batch/specimen.html"

    def last_test(self) -> Any:
        return self.record.tests.order_by("run").last()

    def related(self) -> dict[Any, RecordTable]:
        batch, tests = self.record.batch, self.record.tests.all()
        return {_("Fatigue tests"): table_of(batch, list(tests), tests)}


class FatigueTestList(RecordList):
    table_class = tables.FatigueTestTable
    made_from_batches = True
    newest_first = True


class FatigueTestDetail(RecordDetail):
    template_name = "batch/test.html"

    def last_test(self) -> Any:
        return self.record.specimen.tests.order_by("run").last()

    def facts(self) -> list[tuple[str, str]]:
        """The stresses stand together after the specimen and the run, derived ones included."""
        labels = {label_of(name) for name in STRESS_FIELDS}
        others = [row for row in super().facts() if row[0] not in labels]
        rows = [*others[:2], *stress_facts(self.record), *others[2:]]
        start = self.record.specimen.starts.filter(run=self.record.run).first()
        if start:
            rows.append((gettext("Started"), moment(start.started_at)))
            if start.notes not in self.record.notes:
                rows.append((gettext("Note at the start"), start.notes))
        return rows

    def derived(self) -> Value | None:
        return derived_amplitude(self.record)

    def doubts(self) -> list[str]:
        return load_doubts(self.record.specimen.batch, self.record)

    def logs(self) -> list[Attachment]:
        return list(self.record.specimen.attachments().filter(kind=Attachment.Kind.CYCLE_LOG))

    def photos(self) -> list[Photo]:
        return photos_of([self.record])


def stress_facts(test: FatigueTest) -> list[tuple[str, str]]:
    """The test's stresses as labelled rows. One that gives only a strain may still have a mean."""
    names = [MEAN]
    if test.stress_amplitude_mpa:
        names = stress_columns(test.specimen.batch, [test])
    texts = ((label_of(name), stress_text(test, name)) for name in names)
    return [row for row in texts if row[1] != MISSING]


def result_facts(test: FatigueTest) -> list[tuple[str, str]]:
    result = ("strain_amplitude", "cycles", "outcome", "exclusion_reason")
    return [
        (gettext("Batch"), link(test.specimen.batch)),
        *stress_facts(test),
        *facts(test, result),
    ]


class FatigueTestAdd(RecordAdd):
    def facts(self) -> list[tuple[str, str]]:
        """Of the specimen's last run, which a re-test follows."""
        runs = FatigueTest.objects.filter(specimen=parse_key(self.request.GET.get("specimen")) or 0)
        last = runs.order_by("run").last()
        if last is None:
            return []
        return [(gettext("Last run"), link(last)), *result_facts(last)]


class Include(RecordAction):
    title = button = _("Include again")
    explanation = _("The test counts in the fits again. Its history keeps why it was excluded.")

    def facts(self) -> list[tuple[str, str]]:
        return result_facts(self.record)

    def act(self, **values: Any) -> str:
        self.record.exclusion_reason = values.get("reason", "")
        self.record.save()
        return self.message % self.record


class Exclude(Include):
    form_class = forms.ReasonForm
    title = button = _("Exclude")
    explanation = _("An excluded test stays on the charts, but is left out of the fits.")
    message = _("Excluded %s.")
