"""What partials/filters.html shows of a filter set.

The common filters are always in sight, and `filters=NAME` or `filters=all` opens others. Each
active value is a chip. The bar keeps every parameter that is not its own, such as a chart's axes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact
from testdata.web import inputs
from testdata.web.filter_kinds import RecordFilter, Several, parameters

PASSING = ("page", "filters", "export")
"""The parameters that last only until the next change of the filters."""
FIRST_OPTIONS = 25
"""How many records are offered beside the search box of a list that is too long to show."""


@dataclass(frozen=True)
class Control:
    """The input of one filter. That of a `Several` adds a value to those in the chips."""

    field: forms.BoundField
    adds: bool
    options: SafeString | None = None
    search_url: str = ""


@dataclass(frozen=True)
class Chip:
    label: str
    value: str
    remove_url: str
    edit_url: str = ""
    invalid: bool = False


def lasting(query: Any) -> list[tuple[str, str]]:
    """The parameters of a URL that describe its view."""
    pairs = ((key, value) for key, values in query.lists() for value in values)
    return [(key, value) for key, value in pairs if value and key not in PASSING]


class FilterBar:
    def __init__(self, filters: Any) -> None:
        self.filters = filters
        self.form = filters.form
        self.query = lasting(filters.data)

    @cached_property
    def common(self) -> list[Control]:
        return [self._control(name) for name in self.filters.common]

    @cached_property
    def opened(self) -> list[tuple[Any, list[Control]]]:
        """The other filters that are asked for or cannot be read, by their headings."""
        names = [name for name in self.form.fields if self._is_open(name)]
        groups = self._by_heading(names).items()
        return [(heading, list(map(self._control, names))) for heading, names in groups]

    def more(self) -> list[tuple[Any, SafeString]]:
        """The options that open another filter, by their headings."""
        every = self.filters.available
        return [
            (heading, _options((name, capfirst(str(every[name].label))) for name in names))
            for heading, names in self._by_heading(every).items()
        ]

    def hidden(self) -> list[tuple[str, str]]:
        """The parameters that no input holds."""
        controls = list(self.common)
        for _heading, group in self.opened:
            controls += group
        held = {"q"}
        for control in controls:
            if not control.adds:
                held.update(self._keys(control.field.name))
        return [(key, value) for key, value in self.query if key not in held]

    @cached_property
    def chips(self) -> list[Chip]:
        return [chip for name in self.form.changed_data for chip in self._chips(name)]

    def clear_url(self) -> str:
        own = {key for name in self.form.fields for key in self._keys(name)}
        own.update(self.filters.gone)
        return _url(pair for pair in self.query if pair[0] not in own)

    def without_gone_url(self) -> str:
        return _url(pair for pair in self.query if pair[0] not in self.filters.gone)

    def _chips(self, name: str) -> Iterator[Chip]:
        each = self.filters.filters[name]
        field = self.form[name]
        label = capfirst(str(field.label))
        invalid = bool(field.errors)
        cleaned = self.form.cleaned_data.get(name)
        if isinstance(each, Several):
            texts = field.data if invalid else map(each.describe, cleaned)
            for given, text in zip(field.data, texts, strict=True):
                rest = (pair for pair in self.query if (pair[0], pair[1].strip()) != (name, given))
                yield Chip(label, text, _url(rest), invalid=invalid)
        else:
            rest = (pair for pair in self.query if pair[0] not in self._keys(name))
            edit_url = _url([*self.query, ("filters", name)]) if self._is_other(name) else ""
            text = "?" if invalid else _words(cleaned)
            yield Chip(label, text, _url(rest), edit_url, invalid)

    def _control(self, name: str) -> Control:
        each = self.filters.filters[name]
        field = self.form[name]
        if not isinstance(each, Several):
            return Control(field, adds=False)
        options = each.options(inputs.MAX_OPTIONS + 1)
        if options is None:
            return Control(field, adds=True)
        search_url = ""
        if isinstance(each, RecordFilter) and len(options) > inputs.MAX_OPTIONS:
            options = options[:FIRST_OPTIONS]
            search_url = reverse("options", args=[each.linked._meta.model_name])
        unchosen = (option for option in options if str(option[0]) not in field.data)
        return Control(field, True, _options(unchosen), search_url)

    def _keys(self, name: str) -> list[str]:
        return parameters(name, self.filters.filters[name])

    def _is_other(self, name: str) -> bool:
        return name != "q" and name not in self.filters.common

    def _is_open(self, name: str) -> bool:
        return self.filters.opens(name) or name in self.form.errors

    def _by_heading(self, names: Any) -> dict[Any, list[str]]:
        groups: dict[Any, list[str]] = {}
        for name in filter(self._is_other, names):
            groups.setdefault(self.filters.heading_of(name), []).append(name)
        return groups


def _words(value: Any) -> str:
    """A range, a yes or no, or the words of a search."""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if not isinstance(value, slice):
        return str(value)
    low, high = _bound(value.start), _bound(value.stop)
    if low and high:
        return low if low == high else f"{low} … {high}"
    return f"≥ {low}" if low else f"≤ {high}"


def _bound(end: Any) -> str:
    """One end of a range of numbers or dates. Empty if the range is open there."""
    if end is None:
        return ""
    return exact(end) if isinstance(end, float) else end.isoformat()


def _options(options: Any) -> SafeString:
    return format_html_join("", '<option value="{}">{}</option>', options)


def _url(pairs: Any) -> str:
    return f"?{urlencode(list(pairs))}"
