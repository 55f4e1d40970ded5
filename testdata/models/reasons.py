"""The reasons that the program itself gives for a change, in the language of whoever reads them.

The history holds a reason as text, in the language of whoever caused the change. So a reason is
recognised by its wording in each of the site's languages, and worded anew.
"""

import re
from functools import cache

from django.apps import apps
from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext, gettext_noop

DELETED_WITH_WHOLE = gettext_noop("Deleted with the record that it is a part of.")
RESTORED_WITH_WHOLE = gettext_noop("Restored with the record that it is a part of.")
"""These two are stored in English, so that a query can tell such entries."""

PROGRAMS_OWN = (
    DELETED_WITH_WHOLE,
    RESTORED_WITH_WHOLE,
    "Adopted the fitted cyclic constants.",
    "Corrected at the bench.",
    "Derived again: %(kind)s %(name)s was changed.",
    "Merged %(duplicate)s into %(material)s",
    "Merged %(duplicate)s into %(machine)s",
    "Restored version %d",
    "Reviewed the results of its properties.",
    "Started at the advised first stress.",
    "Taken from the cycle log %s.",
    "Taken from the tensile record %s.",
    "The bundled data is being removed.",
    "The lab has a machine of this name too.",
    "Undid the import of %s",
    "Undid an import.",
    "Updated by the import of %s",
    "Updated by an import.",
)
"""Each as it is marked for translation where it is given. A test finds one that is missing."""

_PLACEHOLDER = re.compile(r"%(?:\((\w+)\))?[sd]")
_UNNAMED = "value"


def in_readers_language(reason: str | None, kind: str = "") -> str:
    """A person's own words stay as typed. `kind` is the changed record's model name."""
    if not reason:
        return ""
    matches = []
    for template, pattern in _patterns():
        if found := pattern.fullmatch(reason):
            matches.append((template, found.groupdict()))
    if not matches:
        return reason
    # A merge of machines and one of materials read alike in English.
    template, values = max(matches, key=lambda match: kind in match[1])
    if "kind" in values:
        values["kind"] = _kind_in_readers_language(values["kind"])
    return _PLACEHOLDER.sub(lambda place: values[place[1] or _UNNAMED], gettext(template))


@cache
def _patterns() -> list[tuple[str, re.Pattern[str]]]:
    patterns = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            patterns += [(template, _pattern(gettext(template))) for template in PROGRAMS_OWN]
    return patterns


def _pattern(wording: str) -> re.Pattern[str]:
    """Matches the wording with anything in its placeholders, each as a group of its name."""
    pattern, end = "", 0
    for place in _PLACEHOLDER.finditer(wording):
        content = r"\d+" if place[0].endswith("d") else ".+?"
        pattern += re.escape(wording[end : place.start()])
        pattern += f"(?P<{place[1] or _UNNAMED}>{content})"
        end = place.end()
    return re.compile(pattern + re.escape(wording[end:]))


def _kind_in_readers_language(written: str) -> str:
    for model in apps.get_app_config("testdata").get_models():
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                is_meant = str(model._meta.verbose_name) == written
            if is_meant:
                return str(model._meta.verbose_name)
    return written
