"""The URLs of this package."""

from django.urls import path

from testdata.pages.residual import batch, choice, readings

urlpatterns = [
    path("choose-treatment/", choice.ChooseTreatment.as_view(), name="choose-treatment"),
    path("batches/<key:pk>/stress/", batch.Stress.as_view(), name="batch-stress"),
    path(
        "measurements/new/readings/",
        readings.AddReadings.as_view(),
        name="stressmeasurement-add-readings",
    ),
    path(
        "measurements/<key:pk>/readings/",
        readings.EditReadings.as_view(),
        name="stressmeasurement-edit-readings",
    ),
    path(
        "measurements/preview/readings/",
        readings.ReadingsPreview.as_view(),
        name="readings-preview",
    ),
]
