"""The site's URLs."""

from django.contrib import admin
from django.urls import include, path

from fatigue_site.health import health

urlpatterns = [
    path("health/", health, name="health"),
    path("admin/", admin.site.urls),
    path("api/v1/", include("testdata.api.urls")),
    path("", include("testdata.pages.urls")),
]
