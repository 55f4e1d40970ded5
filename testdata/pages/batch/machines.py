"""Pages of the testing machines."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import Machine, StartedTest
from testdata.pages.batch.started import listed, running_rows
from testdata.pages.generic.browsing import RecordDetail
from testdata.pages.generic.columns import Day, Name, RecordTable
from testdata.pages.generic.editing import RecordMerge
from testdata.pages.tables import BatchTable
from testdata.web.display import badge


class MachineTable(RecordTable):
    introduction = _("A machine is added when a batch first names it.")
    name = Name()
    calibration_due_on = Day()
    in_service = tables.Column()

    class Meta:
        model = Machine
        fields = ("name", "description", "calibration_due_on", "in_service")

    def render_calibration_due_on(self, record: Machine) -> str:
        mark = badge(gettext("calibration overdue"), "bad") if record.calibration_lapsed else ""
        return format_html("{}{}", str(record.calibration_due_on), mark)

    def render_in_service(self, value: bool) -> str:
        return gettext("yes") if value else gettext("no")


class MachineDetail(RecordDetail):
    template_name = "batch/machine.html"

    def running(self) -> Any:
        return running_rows(listed(self.record.among(StartedTest.running())))

    def related(self) -> dict[Any, RecordTable]:
        return {_("Batches"): BatchTable(self.record.batches().order_by("-pk"))}


class Merge(RecordMerge):
    title = _("Merge a duplicate into this machine")
    explanation = _(
        "The duplicate's names and files move to this machine, and the duplicate is deleted. "
        "Each batch keeps the name as it was written."
    )
