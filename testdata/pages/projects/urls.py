"""The URLs of this package."""

from django.urls import path

from testdata.models import Requirement, Source
from testdata.pages.generic.routes import record_routes
from testdata.pages.projects import forms, requirements, views

urlpatterns = [
    path("projects/", views.ProjectList.as_view(), name="project-list"),
    path("projects/new/", views.ProjectAdd.as_view(), name="project-add"),
    *record_routes(
        "requirements",
        Requirement,
        requirements.RequirementForm,
        table=requirements.RequirementTable,
        add=requirements.RequirementAdd,
        detail=requirements.RequirementDetail,
    ),
    *record_routes(
        "sources",
        Source,
        forms.SourceForm,
        list=views.SourceList,
        detail=views.SourceDetail,
        add=views.SourceAdd,
        edit=views.SourceEdit,
    ),
]
