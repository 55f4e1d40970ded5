"""Who may see a page at all, and in whose name it is read."""

from collections.abc import Callable, Iterator
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import FileResponse, HttpRequest, HttpResponseBase
from django.urls import reverse

from testdata.models.access import acting_as
from testdata.web.returning import redirect_to


def stream_as_the_user(get_response: Callable[[HttpRequest], Any]) -> Callable[[HttpRequest], Any]:
    """An export reads its rows after the view has returned, and must still read them as its user.

    Otherwise it would pass for a command on the server, which sees every confidential project.
    """

    def middleware(request: HttpRequest) -> Any:
        response = get_response(request)
        if response.streaming and not isinstance(response, FileResponse):
            response.streaming_content = _read_as(request.user, response.streaming_content)
        return response

    return middleware


def _read_as(user: Any, content: Iterator[bytes]) -> Iterator[bytes]:
    while True:
        with acting_as(user):
            piece = next(content, None)
        if piece is None:
            return
        yield piece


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
