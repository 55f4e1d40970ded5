"""The URLs of this package."""

from django.urls import path

from testdata.models import SavedReport
from testdata.pages.generic.routes import record_routes
from testdata.pages.reports import views
from testdata.pages.service.views import ServiceLifePage

urlpatterns = [
    path("service-life/", ServiceLifePage.as_view(), name="service-life"),
    path("batches/<key:pk>/report/", views.TodaysPdf.as_view(), name="batch-report"),
    path("batches/<key:pk>/report/save/", views.Save.as_view(), name="batch-report-save"),
    path("predict/report/", views.TodaysPdf.as_view(), name="prediction-report"),
    path("predict/report/save/", views.Save.as_view(), name="prediction-report-save"),
    path(
        "service-life/report/",
        views.TodaysPdf.as_view(kind=SavedReport.Kind.SERVICE_LIFE),
        name="service-report",
    ),
    path(
        "service-life/report/save/",
        views.Save.as_view(kind=SavedReport.Kind.SERVICE_LIFE),
        name="service-report-save",
    ),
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
