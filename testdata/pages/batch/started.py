"""Pages of the tests that were started, and how any page words one."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlencode

import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import exact, number
from testdata.models import FatigueTest, StartedTest
from testdata.models.specs import FieldSpec
from testdata.pages.generic.browsing import RecordDetail, RecordList
from testdata.pages.generic.columns import Link, Name, RecordTable
from testdata.web.display import badge, link, moment

MOST_RUNNING = 50
"""No page lists more of the running tests than this, but for their own paged list."""
WITH_BATCH = ("specimen__batch__source", "specimen__batch__lot__source")


def listed(running: QuerySet[StartedTest]) -> list[StartedTest]:
    return list(running.select_related(*WITH_BATCH)[:MOST_RUNNING])


def running_rows(starts: Iterable[StartedTest]) -> list[tuple[StartedTest, str, str]]:
    """For batch/running.html: each with its load in words, and the address that finishes it."""
    return [(start, load_text(start), bench_url(start)) for start in starts]


def bench_url(start: StartedTest) -> str:
    """It names the very run, so that an old link can never lead to another test."""
    query = urlencode({"specimen": start.specimen.label, "run": start.run, "start": start.pk})
    return f"{reverse('batch-bench', args=[start.specimen.batch_id])}?{query}"


def load_text(record: FatigueTest | StartedTest) -> str:
    """The load as it was entered, such as “moment amplitude 12.4 N·m”."""
    test = record.as_test() if isinstance(record, StartedTest) else record
    name = "strain_amplitude" if test.strain_amplitude else test.stated_field
    spec = FieldSpec(test._meta.get_field(name))
    return f"{spec.title} {exact(spec.value(test))}\N{NO-BREAK SPACE}{spec.unit_label}".strip()


def result_text(test: FatigueTest) -> str:
    life = f"N\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{number(test.cycles, 0)}"
    return f"{load_text(test)}, {test.get_outcome_display()}, {life}"


def finished_text(test: FatigueTest) -> str:
    """For somebody who set out to record a test that is stored by now."""
    message = gettext("The test of specimen %(label)s is already finished: %(result)s.")
    text = message % {"label": test, "result": result_text(test)}
    if test.operator:
        text += " " + gettext("Operator: %s") % test.operator + "."
    return text


class StartedTestTable(RecordTable):
    introduction = _("A test is started and finished at its batch's bench.")
    related = WITH_BATCH
    name = Name(_("Specimen"), order_by=("specimen__label", "run"))
    batch = Link(_("Batch"), "specimen__batch", order_by="specimen__batch__code")
    load = tables.Column(_("Load"), empty_values=(), orderable=False)
    machine = tables.Column()
    started_at = tables.Column()
    state = tables.Column(_("State"), empty_values=(), orderable=False)

    class Meta:
        model = StartedTest
        fields = ()

    def render_load(self, record: StartedTest) -> str:
        return load_text(record)

    def render_started_at(self, record: StartedTest) -> str:
        return moment(record.started_at)

    def render_state(self, record: Any) -> str:
        return gettext("finished") if record.test_id else badge(gettext("running"), "good")


class StartedTestList(RecordList):
    table_class = StartedTestTable
    made_from_batches = True

    def get_queryset(self) -> Any:
        return StartedTest.with_test_ids()


class StartedTestDetail(RecordDetail):
    def facts(self) -> list[tuple[str, str]]:
        start = self.record
        rows = super().facts()
        if test := start.test:
            return [*rows, (gettext("Result"), link(test))]
        if start.reaches_base_at:
            rows.append((gettext("Reaches the run-out limit"), moment(start.reaches_base_at)))
        finish = format_html(
            '<a href="{}">{}</a>', bench_url(start), gettext("Finish it at the bench")
        )
        return [*rows, (gettext("Result"), finish)]
