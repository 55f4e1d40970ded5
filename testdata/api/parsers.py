"""Reading request bodies, and refusing what no database could store."""

import json
import re
from collections import Counter
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework import exceptions, parsers
from rest_framework.negotiation import DefaultContentNegotiation

from testdata.api.errors import TooLargeError
from testdata.models.files import MAX_FILE_BYTES

MAX_DEPTH = 16
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class JSONParser(parsers.BaseParser):
    """Lets NaN through, so that the field can refuse it and the error names that field."""

    media_type = "application/json"

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        body = parser_context["request"].body  # unlike the stream, this has Django's size limit
        try:
            data = json.loads(body, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise exceptions.ParseError(_("The body is not JSON: %s.") % error) from error
        _check(data, "non_field_errors", MAX_DEPTH)
        return data


class UploadParser(parsers.MultiPartParser):
    """Refuses an oversized file by its stated length, before any of it is stored."""

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        length = int(parser_context["request"].META["CONTENT_LENGTH"])
        if length > MAX_FILE_BYTES + settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise TooLargeError(MAX_FILE_BYTES)
        return super().parse(stream, media_type, parser_context)


class OneFormat(DefaultContentNegotiation):
    """Each address answers in one format, whatever the client says that it accepts."""

    def select_parser(self, request: Any, parsers: Any) -> Any:
        if parser := super().select_parser(request, parsers):
            return parser
        message = _("Send the body with the header “Content-Type: %s”.") % parsers[0].media_type
        raise exceptions.UnsupportedMediaType(request.content_type, message)

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        [(key, _count)] = Counter(key for key, _value in pairs).most_common(1)
        raise exceptions.ParseError(_("The key %s occurs twice. Keep one.") % ascii(key))
    return data


def _check(value: Any, field: str, depth: int) -> None:
    if depth < 0:
        raise exceptions.ParseError(_("The body is nested more than %d deep.") % MAX_DEPTH)
    if isinstance(value, str) and _UNSTORABLE.search(value):
        message = _("The text holds a null character or half a surrogate pair. Remove it.")
        raise exceptions.ValidationError({field: [message]})
    if isinstance(value, dict):
        for key, item in value.items():
            _check(key, field, depth)
            _check(item, key, depth - 1)
    elif isinstance(value, list):
        for item in value:
            _check(item, field, depth - 1)
