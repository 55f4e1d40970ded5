"""The URLs of this package."""

from django.urls import path

from testdata.models import SavedReport
from testdata.pages.generic.routes import record_routes
from testdata.pages.reports import views

urlpatterns = [
    path("batches/<key:pk>/report/", views.TodaysPdf.as_view(), name="batch-report"),
    path("batches/<key:pk>/report/save/", views.Save.as_view(), name="batch-report-save"),
    path("predict/report/", views.TodaysPdf.as_view(), name="prediction-report"),
    path("predict/report/save/", views.Save.as_view(), name="prediction-report-save"),
    *record_routes(
        "reports",
        SavedReport,
        form=None,
        list=views.SavedReportList,
        detail=views.SavedReportDetail,
        download=views.SavedPdf,
    ),
]
