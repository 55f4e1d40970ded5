"""Loads that are too long for an address. The address holds a key, and the server the load.

A load stays in a cache for some weeks. A saved report keeps its own copy for good, which serves
the same key once the cache has dropped it.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

from django.core.cache import caches
from django.utils.translation import get_language

from testdata import __version__
from testdata.exchange.service_loads import ReadLoad
from testdata.models import SavedReport

LONGEST_IN_ADDRESS = 2000
"""Characters of a pasted load."""


@dataclass(frozen=True)
class KeptLoad:
    name: str
    """The name of the uploaded file, or empty for a paste."""
    data: bytes

    @property
    def key(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def keep(load: KeptLoad) -> str:
    """Returns the key that finds it again."""
    caches["loads"].set(load.key, (load.name, load.data))
    return load.key


def read_once(load: KeptLoad, how: str, read: Callable[[], ReadLoad]) -> ReadLoad:
    """Reading a million lines takes seconds, and a user tries several curves on one load.

    `how` names the choices that `read` depends on.
    """
    key = f"{load.key}:{how}:{get_language()}:{__version__}"
    return caches["loads"].get_or_set(key, read)  # type: ignore[return-value]


def find(key: str) -> KeptLoad | None:
    if cached := caches["loads"].get(key):
        return KeptLoad(*cached)
    report = SavedReport.objects.filter(inputs__query__kept=key).exclude(load_file="").first()
    if report is None:
        return None
    with report.load_file.open("rb") as file:
        return KeptLoad(report.inputs["load_name"], file.read())
