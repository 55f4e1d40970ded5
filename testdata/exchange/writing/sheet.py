"""A table on its way out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

CHUNK = 1000


@dataclass(frozen=True)
class Sheet:
    headers: Sequence[str]
    rows: Iterable[Sequence[Any]] = ()
    """Of text, numbers, booleans, dates and None. Read once, as the file is sent."""


def chunks(rows: Iterable[Sequence[Any]]) -> Iterator[list[Sequence[Any]]]:
    stream = iter(rows)
    while chunk := list(islice(stream, CHUNK)):
        yield chunk


def computed(label: object) -> str:
    """A header that the reader takes for no field, since it does not know the first word."""
    return ": ".join([_("Computed"), str(label)])


def is_computed(header: str) -> bool:
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            if header.startswith(computed("")):
                return True
    return False
