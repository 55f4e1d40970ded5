"""The URLs of this package."""

from django.urls import path

from testdata.models import Batch, DepthProfile, StressMeasurement
from testdata.pages.generic.routes import record_routes
from testdata.pages.residual import batch, deciding, depth_profiles, forms, measurements, readings

urlpatterns = [
    path("batches/<key:pk>/stress/", batch.Stress.as_view(), name="batch-stress"),
    path(
        "batches/<key:pk>/stress/states/",
        deciding.GiveStates.as_view(model=Batch),
        name="batch-stress-states",
    ),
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
    path("measurements/preview/", measurements.ProfilePreview.as_view(), name="profile-preview"),
    *record_routes(
        "measurements",
        StressMeasurement,
        forms.MeasurementForm,
        list=measurements.MeasurementList,
        detail=measurements.MeasurementDetail,
        leave_out=deciding.LeaveOut,
        count_again=deciding.CountAgain,
        prefer=deciding.Prefer,
    ),
    path(
        "depth-profiles/preview/",
        depth_profiles.DepthProfilePreview.as_view(),
        name="depthprofile-preview",
    ),
    *record_routes(
        "depth-profiles",
        DepthProfile,
        forms.DepthProfileForm,
        table=depth_profiles.DepthProfileTable,
        detail=depth_profiles.DepthProfileDetail,
        add=depth_profiles.AddDepthProfile,
        edit=depth_profiles.EditDepthProfile,
    ),
]
