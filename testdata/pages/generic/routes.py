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


def record_routes(
    folder: str, model: type[Record], form: Any = RecordForm, table: Any = None, **pages: Any
) -> list[URLPattern]:
    """`list`, `detail` and `add` have fixed places; any other page NAME is at FOLDER/PK/NAME/.

    Routes are named MODEL-PAGE. Detail, delete and history need no page of their own, nor do add
    and edit if there is a `form`, or the list if there is a `table`. The form is given its model.
    """
    pages = {"detail": RecordDetail, "delete": RecordDelete, "history": RecordHistory} | pages
    views = {name: page.as_view(model=model) for name, page in pages.items()}
    if table:
        views["list"] = RecordList.as_view(model=model, table_class=table)
    for name, usual in {"add": RecordAdd, "edit": RecordEdit}.items() if form else ():
        page = pages.get(name, usual)
        views[name] = page.as_view(model=model, form_class=modelform_factory(model, form))
    places = {"list": "", "add": "new/", "detail": "<key:pk>/"}
    return [
        path(
            f"{folder}/" + places.get(name, f"<key:pk>/{name.replace('_', '-')}/"),
            view,
            name=f"{model._meta.model_name}-{name.replace('_', '-')}",
        )
        for name, view in views.items()
    ]
