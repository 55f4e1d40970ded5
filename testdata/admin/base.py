"""What every admin page shares: history, and the models' refusals as messages."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.http import Http404, HttpRequest, HttpResponseNotAllowed, HttpResponseRedirect
from simple_history.admin import SimpleHistoryAdmin

from testdata.models.writing import write_transaction


class HistoryAdmin(SimpleHistoryAdmin):
    view_on_site: Any = False

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return _writing(super().changeform_view, request, *args, **kwargs)

    def changelist_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return _writing(super().changelist_view, request, *args, **kwargs)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return _writing(super().delete_view, request, *args, **kwargs)

    def history_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return _read_only(super().history_view, request, *args, **kwargs)

    def history_form_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return _read_only(self._version_view, request, *args, **kwargs)

    def _version_view(
        self, request: HttpRequest, object_id: str, version_id: str, *args: Any, **kwargs: Any
    ) -> Any:
        """simple-history would fetch the entry without asking who may see it."""
        self.model.history.get(id=object_id, history_id=version_id)
        return super().history_form_view(request, object_id, version_id, *args, **kwargs)


def _writing(view: Callable[..., Any], request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
    """All or nothing, the admin's own log included."""
    if request.method != "POST":
        return view(request, *args, **kwargs)
    try:
        with write_transaction():
            return view(request, *args, **kwargs)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return HttpResponseRedirect(request.get_full_path())


def _read_only(view: Callable[..., Any], request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
    """With reverting disabled, simple-history hides the button but would still take a POST."""
    if request.method not in ("GET", "HEAD"):
        return HttpResponseNotAllowed(["GET", "HEAD"])
    try:
        return view(request, *args, **kwargs)
    except (ObjectDoesNotExist, ValueError) as error:
        # The record or its parent is not there, or the id is no number.
        raise Http404 from error
