"""Entering and listing a project's requirements."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import MISSING
from testdata.analyses.requirements import RULE, Judged, judge_all
from testdata.models import Batch, Requirement, Source
from testdata.models.keys import parse_key
from testdata.models.specs import heading
from testdata.pages.generic.browsing import RecordDetail
from testdata.pages.generic.columns import Link, Name, RecordTable
from testdata.pages.generic.editing import RecordAdd
from testdata.pages.generic.forms import RecordForm


class RequirementTable(RecordTable):
    introduction = _("What customers require of the results. A project's page has the verdicts.")
    related = ("source", "batch", "lot__material", "lot__source")
    name = Name(_("Requirement"), orderable=False)
    source = Link()
    batch = Link()
    lot = Link()

    class Meta:
        model = Requirement
        fields = ("name", "source", "batch", "lot")


def _fields_by_kind() -> dict[str, list[str]]:
    return {
        kind: [name for name, kinds in Requirement.APPLIES.items() if kind in kinds]
        for kind in Requirement.Kind.values
    }


class RequirementForm(RecordForm):
    shown_when = {"kind": _fields_by_kind()}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        properties = Requirement.lot_properties().items()
        self.fields["lot_property"] = forms.ChoiceField(
            label=self.fields["lot_property"].label,
            choices=[("", MISSING), *((name, heading(spec.field)) for name, spec in properties)],
            required=False,
        )
        fields: Any = self.fields
        fields["source"].queryset = fields["source"].queryset.exclude(kind=Source.Kind.PUBLISHED)
        project = parse_key(str(self["source"].value() or ""))
        if project:
            batches = Batch.objects.filter(source=project)
            fields["batch"].queryset = fields["batch"].queryset.filter(pk__in=batches)


class RequirementDetail(RecordDetail):
    template_name = "projects/requirement.html"
    rule = RULE

    def judged(self) -> list[Judged]:
        return judge_all(Requirement.objects.filter(pk=self.record.pk))


class RequirementAdd(RecordAdd):
    def perform(self, form: Any) -> HttpResponse:
        """The project's page shows the new requirement among the others, with its verdict."""
        requirement = form.save()
        return self.done(gettext("Saved %s.") % requirement, requirement.source)
