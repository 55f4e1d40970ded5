"""The URLs of one kind of record."""

from typing import Any

from django.forms import modelform_factory
from django.urls import URLPattern, path, register_converter
from django.urls.converters import IntConverter

from testdata.models import Record
from testdata.models.keys import KEY_PATTERN
from testdata.pages.generic.browsing import RecordDetail, RecordList
from testdata.pages.generic.editing import RecordAdd, RecordDelete, RecordEdit
from testdata.pages.generic.forms import RecordForm
from testdata.pages.generic.history import RecordHistory


class KeyConverter(IntConverter):
    regex = KEY_PATTERN


register_converter(KeyConverter, "key")

_FIXED_PLACES = {"list": "", "add": "new/", "detail": "<key:pk>/"}


def record_routes(
    folder: str, model: type[Record], form: Any = RecordForm, table: Any = None, **pages: Any
) -> list[URLPattern]:
    """The addresses of a record's pages. Each keyword in `pages` names a page and gives its view.

    | Page | Address | Without a view of its own |
    |---|---|---|
    | `list` | FOLDER/ | the usual one, if there is a `table` |
    | `add` | FOLDER/new/ | the usual one, if there is a `form` |
    | `detail` | FOLDER/PK/ | the usual one |
    | `edit` | FOLDER/PK/edit/ | the usual one, if there is a `form` |
    | `delete`, `history` | FOLDER/PK/delete/, FOLDER/PK/history/ | the usual one |
    | any other, such as `sign_off` | FOLDER/PK/sign-off/ | |

    A route is named after the model and the page, such as "batch-sign-off".
    """
    pages = {"detail": RecordDetail, "delete": RecordDelete, "history": RecordHistory} | pages
    views = {name: page.as_view(model=model) for name, page in pages.items()}
    if table:
        views["list"] = RecordList.as_view(model=model, table_class=table)
    if form:
        form_class = modelform_factory(model, form)
        views["add"] = pages.get("add", RecordAdd).as_view(model=model, form_class=form_class)
        views["edit"] = pages.get("edit", RecordEdit).as_view(model=model, form_class=form_class)

    routes = []
    for name, view in views.items():
        page = name.replace("_", "-")
        address = _FIXED_PLACES.get(page, f"<key:pk>/{page}/")
        routes.append(path(f"{folder}/{address}", view, name=f"{model._meta.model_name}-{page}"))
    return routes
