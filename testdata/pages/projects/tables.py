"""The list of projects, and a project's batches."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.progress import Stage, stage_of
from testdata.models import Batch, Source
from testdata.pages.generic.columns import Day, Name, RecordTable
from testdata.pages.tables import BatchTable
from testdata.web.display import badge

_TONES = {Stage.TESTED: "tag-warning", Stage.SIGNED_OFF: "tag-good"}


class ProjectTable(RecordTable):
    introduction = _("The lab's own work, by customer and order.")
    code = Name(_("Project"))
    due_on = Day(_("Due date"))

    class Meta:
        model = Source
        fields = ("code", "title", "customer", "order_number", "state", "due_on")

    def render_due_on(self, record: Source) -> str:
        if record.is_overdue:
            return format_html("{}{}", str(record.due_on), badge(gettext("overdue"), "bad"))
        return str(record.due_on)


class ProgressTable(BatchTable):
    """For batches `with_progress`."""

    progress = tables.Column(
        _("Progress"), empty_values=(), orderable=False, attrs={"td": {"class": "wide"}}
    )

    class Meta:
        model = Batch
        fields = ()
        exclude = ("source", "material", "started_on", "tests", "average_stress", "psi")
        sequence = ("code", "progress", "...")

    def render_progress(self, record: Any) -> str:
        stage = stage_of(record)
        notes = []
        if record.specimen_count:
            counts = {"tested": record.tested_count, "specimens": record.specimen_count}
            notes.append(gettext("%(tested)d of %(specimens)d tested") % counts)
        if record.running_count:
            notes.append(gettext("running: %d") % record.running_count)
        if record.measurement_count:
            notes.append(gettext("measurements: %d") % record.measurement_count)
        html = '<span class="tag {}">{}</span><div class="note">{}</div>'
        return format_html(html, _TONES.get(stage, ""), stage.label, ", ".join(notes))
