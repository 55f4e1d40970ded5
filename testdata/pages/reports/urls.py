"""The URLs of this package."""

from django.urls import path

from testdata.models import SavedReport
from testdata.pages.generic.routes import record_routes
from testdata.pages.reports import letterhead, saving, views

urlpatterns = [
    path("batches/<key:pk>/report/", saving.TodaysPdf.as_view(), name="batch-report"),
    path("batches/<key:pk>/report/save/", saving.Save.as_view(), name="batch-report-save"),
    path("predict/report/", saving.TodaysPdf.as_view(), name="prediction-report"),
    path("predict/report/save/", saving.Save.as_view(), name="prediction-report-save"),
    path(
        "service-life/report/",
        saving.TodaysPdf.as_view(kind=SavedReport.Kind.SERVICE_LIFE),
        name="service-report",
    ),
    path(
        "service-life/report/save/",
        saving.Save.as_view(kind=SavedReport.Kind.SERVICE_LIFE),
        name="service-report-save",
    ),
    path("sources/<key:pk>/report/", saving.TodaysProjectPdf.as_view(), name="source-report"),
    path("sources/<key:pk>/report/save/", saving.SaveProject.as_view(), name="source-report-save"),
    path("letterhead/", letterhead.LetterheadEdit.as_view(), name="letterhead"),
    *record_routes(
        "reports",
        SavedReport,
        form=None,
        list=views.SavedReportList,
        detail=views.SavedReportDetail,
        download=views.SavedPdf,
        load=views.SavedLoad,
    ),
]
