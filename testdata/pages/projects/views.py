"""The pages of projects. A project is a source of the lab's own, and has a source's address."""

from typing import Any

from django.db.models import F, Q, QuerySet
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.progress import with_progress
from testdata.analyses.reported import source_comparisons
from testdata.analyses.requirements import RULE, Judged, requirements_of
from testdata.models import Source
from testdata.models.visibility import user_sees
from testdata.pages.catalogue.views import UsedByBatches
from testdata.pages.generic.browsing import RecordList
from testdata.pages.generic.columns import RecordTable
from testdata.pages.generic.editing import FormPage, RecordAdd, RecordEdit
from testdata.pages.projects.forms import NewProjectForm
from testdata.pages.projects.tables import ProgressTable, ProjectTable
from testdata.pages.tables import LotTable, SourceTable, TreatmentTable


class SourceList(RecordList):
    template_name = "projects/list.html"
    table_class = SourceTable


class ProjectList(SourceList):
    model = Source
    table_class = ProjectTable

    def get_queryset(self) -> QuerySet[Source]:
        """Unfinished projects first, and among them those that are due first."""
        projects = Source.objects.filter(kind=Source.Kind.LAB)
        finished_last = projects.alias(is_finished=Q(state=Source.State.FINISHED))
        return finished_last.order_by("is_finished", F("due_on").asc(nulls_last=True), "code")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(kind="project", kind_plural=_("projects"), **kwargs)


class SourceDetail(UsedByBatches):
    """A project's page leads with its batches, and a paper's with what it is."""

    rule = RULE

    def judged(self) -> list[Judged]:
        return requirements_of(self.record)

    def add_requirement_url(self) -> str:
        return reverse("requirement-add", query={"source": self.record.pk})

    def get_template_names(self) -> list[str]:
        if self.record.is_project:
            return ["projects/detail.html"]
        return ["catalogue/source.html"]

    def comparisons(self) -> Any:
        return source_comparisons(self.record)

    def related(self) -> dict[Any, RecordTable]:
        project = self.record
        if not project.is_project:
            return super().related()
        batches = with_progress(project.batch_set.order_by("pk"))
        related: dict[Any, RecordTable] = {_("Batches"): ProgressTable(batches, marked=False)}
        if project.lots.exists():
            related[_("Lots")] = LotTable(project.lots.all(), exclude=["source"])
        if project.treatments.exists():
            related[_("Treatments")] = TreatmentTable(project.treatments.all(), exclude=["source"])
        return related


class MayHandOver(FormPage):
    """A curator may save a confidential project of which only others are members."""

    def done(self, message: str, target: Any) -> HttpResponse:
        if not user_sees(target):
            target = reverse("project-list")
        return super().done(message, target)


class SourceAdd(MayHandOver, RecordAdd):
    pass


class SourceEdit(MayHandOver, RecordEdit):
    pass


class ProjectAdd(SourceAdd):
    model = Source
    form_class = NewProjectForm

    @property
    def title(self) -> str:
        return gettext("Add a project")

    def get_initial(self) -> dict[str, Any]:
        usual = {"members": [self.request.user.pk], "state": Source.State.PLANNED}
        return usual | super().get_initial()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(kind="project", kind_plural=_("projects"), **kwargs)
