"""The URLs of this package."""

from django.urls import path

from testdata.models import Source
from testdata.pages.generic.routes import record_routes
from testdata.pages.projects import forms, views

urlpatterns = [
    path("projects/", views.ProjectList.as_view(), name="project-list"),
    path("projects/new/", views.ProjectAdd.as_view(), name="project-add"),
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
