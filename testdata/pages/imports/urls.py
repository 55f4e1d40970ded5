"""The URLs of this package."""

from django.urls import path

from testdata.models import DataImport
from testdata.pages.generic.attachments import Download
from testdata.pages.generic.routes import record_routes
from testdata.pages.imports import recipes, staging, views

urlpatterns = [
    path("imports/template/", views.Template.as_view(model=DataImport), name="dataimport-template"),
    path("imports/choices/", recipes.RecipeList.as_view(), name="importrecipe-list"),
    *record_routes(
        "imports",
        DataImport,
        form=None,
        list=views.ImportList,
        detail=views.ImportDetail,
        add=staging.Upload,
        preview=staging.Preview,
        commit=staging.Commit,
        progress=views.Progress,
        undo=views.Undo,
        download=Download,
    ),
]
