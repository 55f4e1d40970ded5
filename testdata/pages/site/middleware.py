"""Who may see a page at all."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from testdata.web.returning import redirect_to


class SignInMiddleware(LoginRequiredMiddleware):
    """Everything needs a sign-in, except reading on a site that is open for it."""

    def process_view(
        self, request: HttpRequest, view_func: Callable[..., HttpResponseBase], *args: Any
    ) -> HttpResponseBase | None:
        if settings.OPEN_READING and request.method in ("GET", "HEAD"):
            return None
        return super().process_view(request, view_func, *args)

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        query = urlencode({"next": request.get_full_path()}, safe="/")
        return redirect_to(f"{reverse('login')}?{query}")
