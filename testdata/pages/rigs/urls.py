"""The URLs of this package."""

from django.urls import path

from testdata.pages.rigs import batch, logs, tensile

urlpatterns = [
    path("batches/<key:pk>/logs/", batch.Logs.as_view(), name="batch-logs"),
    path("batches/<key:pk>/add-logs/", batch.AddLogs.as_view(), name="batch-add-logs"),
    path("batches/<key:pk>/place-logs/", batch.PlaceLogs.as_view(), name="batch-place-logs"),
    path("attachments/<key:pk>/cycle-log/", logs.LogDetail.as_view(), name="attachment-cycle-log"),
    path(
        "attachments/<key:pk>/accept-log/", logs.AcceptLog.as_view(), name="attachment-accept-log"
    ),
    path(
        "lots/<key:pk>/add-tensile-record/",
        tensile.AddTensileRecords.as_view(),
        name="lot-add-tensile-record",
    ),
    path(
        "attachments/<key:pk>/tensile-record/",
        tensile.TensileDetail.as_view(),
        name="attachment-tensile-record",
    ),
    path(
        "attachments/<key:pk>/accept-results/",
        tensile.AcceptResults.as_view(),
        name="attachment-accept-results",
    ),
]
