"""Every address of the site, the API and the admin, found from the URL configuration."""

import io
import re
import zipfile
from dataclasses import dataclass
from itertools import product

from django.contrib.contenttypes.models import ContentType
from django.urls import URLResolver, get_resolver, reverse

from testdata.models import RECORDS, Source
from tests.pages.pdf import text_of

_CHANGING = re.compile(
    r'name="csrfmiddlewaretoken" value="\w+"|data-csrf\S*="\w+"|X-CSRFToken[^}]*'
    r"|\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.]*"
)


@dataclass(frozen=True)
class Route:
    name: str
    parameters: tuple[str, ...]
    model: type | None


def routes(patterns=None, prefix=""):
    """Those without a name only redirect to one of these, or answer 404."""
    for each in patterns or get_resolver().url_patterns:
        if isinstance(each, URLResolver):
            namespace = f"{each.namespace}:" if each.namespace else ""
            yield from routes(each.url_patterns, prefix + namespace)
        elif each.name:
            parameters = tuple(each.pattern.regex.groupindex)
            if each.name.endswith("_simple_history"):  # Its groups have no names.
                parameters = ("object_id", "version")
            yield Route(prefix + each.name, parameters, _model_of(each))


def _model_of(pattern):
    view = pattern.callback
    if pattern.name.startswith("testdata_"):
        name = pattern.name.split("_")[1]
        return next((model for model in RECORDS if model._meta.model_name == name), None)
    if getattr(getattr(view, "cls", None), "queryset", None) is not None:
        return view.cls.queryset.model
    given = getattr(view, "view_initkwargs", {}).get("model")
    return given or getattr(getattr(view, "view_class", None), "model", None)


def addresses(route, records):
    """The route's address for each of these records that it can be about."""
    if not route.parameters:
        return [reverse(route.name)]
    if route.parameters == ("app_label",):
        return [reverse(route.name, args=["testdata"])]
    takes_any_kind = {"kind", "content_type_id"} & set(route.parameters)
    # A route may be about another record than its view's model, as a batch's report is.
    named = {model._meta.model_name: model for model in RECORDS} | {"project": Source}
    about = named.get(route.name.split("-")[0], route.model)
    found = []
    for record in records:
        if takes_any_kind or type(record) is about:
            values = [_value(parameter, record) for parameter in route.parameters]
            found.append(reverse(route.name, args=values))
    return found


def _value(parameter, record):
    if parameter == "kind":
        return record._meta.model_name
    if parameter == "content_type_id":
        return ContentType.objects.get_for_model(record).pk
    if parameter == "version":
        return record.history.latest().history_id
    assert parameter in ("pk", "object_id"), f"Teach this walk the parameter {parameter}."
    return record.pk


def every_address(records):
    return list(dict.fromkeys(a for route in routes() for a in addresses(route, records)))


def with_queries(addresses, queries):
    return [f"{address}?{query}" for address, query in product(addresses, queries)]


def answer(client, address):
    """The status and all the text of the answer, without what differs between two requests."""
    response = client.get(address)
    client.cookies.pop("messages", None)  # Or it would show on the next page.
    body = b"".join(response.streaming_content) if response.streaming else response.content
    if body.startswith(b"%PDF-"):
        text = text_of(body)
    elif body.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(body)) as workbook:
            sheets = [name for name in workbook.namelist() if name.startswith("xl/")]
            text = "".join(workbook.read(name).decode() for name in sheets)
    else:
        text = body.decode(errors="replace")
    headers = [response.get(name, "") for name in ("Location", "Content-Disposition")]
    return _CHANGING.sub("", "\n".join([str(response.status_code), *headers, text]))
