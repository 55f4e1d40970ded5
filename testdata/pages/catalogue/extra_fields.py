"""Pages on which a curator defines extra fields."""

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.models import ExtraField
from testdata.pages.generic.browsing import RecordDetail
from testdata.pages.generic.columns import Name, RecordTable
from testdata.pages.generic.editing import RecordAdd, RecordDelete
from testdata.pages.generic.forms import RecordForm
from testdata.pages.generic.routes import record_routes


class ExtraFieldForm(RecordForm):
    def doubts(self) -> list[str]:
        if self.instance.pk and "unit" in self.changed_data and self.instance.holders().exists():
            return [gettext("The stored values are not converted to the new unit.")]
        return []


class ExtraFieldTable(RecordTable):
    introduction = _(
        "The lab's own fields of lots, batches and tests. A curator defines them, and they appear "
        "in forms, filters, imports, exports and reports."
    )
    name = Name()
    key = tables.Column(_("Name in the API"), orderable=False)

    class Meta:
        model = ExtraField
        fields = ("name", "record_type", "kind", "key")


class ExtraFieldDetail(RecordDetail):
    def facts(self) -> list[tuple[str, str]]:
        return [
            *super().facts(),
            (gettext("Name in the API"), self.record.key),
            (gettext("Records with a value"), self.record.holders().count()),
        ]


class ExtraFieldAdd(RecordAdd):
    title = _("Add an extra field")  # type: ignore[assignment]


class ExtraFieldDelete(RecordDelete):
    explanation = _(
        "Its values are hidden, not erased. Restore the field from the history to see them again."
    )


urlpatterns = record_routes(
    "extra-fields",
    ExtraField,
    ExtraFieldForm,
    table=ExtraFieldTable,
    add=ExtraFieldAdd,
    detail=ExtraFieldDetail,
    delete=ExtraFieldDelete,
)
