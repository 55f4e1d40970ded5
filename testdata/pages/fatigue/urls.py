"""The URLs of this package."""

from django.urls import path

from testdata.pages.fatigue import batch, life, lot

urlpatterns = [
    path("notch-life/", life.NotchLifePage.as_view(), name="notch-life"),
    path("batches/<key:pk>/fatigue/", batch.Fatigue.as_view(), name="batch-fatigue"),
    path("batches/<key:pk>/methods/", batch.StoreMethods.as_view(), name="batch-methods"),
    path("lots/<key:pk>/strain-life/", lot.StrainLifePage.as_view(), name="lot-strain-life"),
    path("lots/<key:pk>/adopt/", lot.Adopt.as_view(), name="lot-adopt"),
]
