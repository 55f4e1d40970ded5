"""Addresses, such as saved views, that name an extra field which is no longer as it was."""

import re

from testdata.models import ExtraField
from testdata.models.keys import KEY_PATTERN
from testdata.models.specs import EXTRA_PREFIX

_PARAMETER = re.compile(rf"(?:\w+__)?{EXTRA_PREFIX}({KEY_PATTERN})(?:_min|_max)?")


def extra_field_named(parameter: str) -> str | None:
    """The last name of the extra field that a filter or column is about, or None for any other."""
    found = _PARAMETER.fullmatch(parameter)
    if found is None:
        return None
    last = ExtraField.history.filter(id=found[1]).order_by("history_id").last()
    return last.name if last else parameter
