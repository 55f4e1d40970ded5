"""Keeping a page's address good in every language, so that it can be shared.

`1,125` is a little over one to a Russian reader, and may be over a thousand to an English one. When
a form reads such a number from the address, the page moves to the address with `1.125`.
"""

from collections.abc import Callable
from contextvars import ContextVar

from django.http import HttpRequest, HttpResponseBase
from django.utils.encoding import escape_uri_path

from testdata.web.returning import redirect_to

Handler = Callable[[HttpRequest], HttpResponseBase]
_respellings: ContextVar[dict[str, str] | None] = ContextVar("respellings", default=None)


def note_respelling(typed: str, for_everyone: str) -> None:
    """Called by a field that could read a text only by knowing the user's language."""
    respellings = _respellings.get()
    if respellings is not None:
        respellings[typed] = for_everyone


def keep_shareable(get_response: Handler) -> Handler:
    """Only a page's own fields know which parameters are numbers, so the page is made first."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        respellings: dict[str, str] = {}
        token = _respellings.set(respellings)
        try:
            response = get_response(request)
        finally:
            _respellings.reset(token)
        is_page = response.get("Content-Type", "").startswith("text/html")
        if not respellings or not is_page or request.method != "GET":
            return response
        query = request.GET.copy()
        for name, texts in request.GET.lists():
            query.setlist(name, [respellings.get(text.strip(), text) for text in texts])
        if query == request.GET:
            return response
        return redirect_to(f"{escape_uri_path(request.path)}?{query.urlencode()}")

    return middleware
