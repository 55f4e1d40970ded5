"""The site's URLs."""

from typing import NoReturn

from django.contrib import admin
from django.http import Http404, HttpRequest
from django.urls import include, path

from fatigue_site.errors import server_error
from fatigue_site.health import health

handler500 = server_error


def not_found(request: HttpRequest, record: str) -> NoReturn:
    raise Http404


urlpatterns = [
    path("health/", health, name="health"),
    # The admin's “view on site”, which is not offered, would tell that a hidden record exists.
    path("admin/r/<path:record>", not_found),
    path("admin/", admin.site.urls),
    path("api/v1/", include("testdata.api.urls")),
    path("", include("testdata.pages.urls")),
]
