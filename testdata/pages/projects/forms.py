"""The forms of a project, and of any source."""

from typing import Any

from django import forms
from django.utils.translation import gettext

from testdata.models import Source
from testdata.models.access import acting_user
from testdata.models.source import PROJECT_FIELDS
from testdata.models.specs import names_in
from testdata.pages.generic.forms import RecordForm


class SourceForm(RecordForm):
    shown_when = {"kind": {Source.Kind.LAB: PROJECT_FIELDS}}

    def doubts(self) -> list[str]:
        project, user = self.instance, acting_user()
        if project.confidential and not user.is_superuser and user.pk not in project.members:
            return [gettext("You are not among the members, so you will no longer see it.")]
        if "confidential" in self.changed_data and not project.confidential:
            return [gettext("Everyone in the lab will see the project, with all its history.")]
        return []


class NewProjectForm(SourceForm):
    """Does not ask for the kind, or for what only a paper has."""

    class Meta(RecordForm.Meta):
        model = Source
        widgets = {"kind": forms.HiddenInput}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in names_in(Source, Source.PUBLICATION):
            del self.fields[name]
