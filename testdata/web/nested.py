"""A stored JSON value, such as a profile or the results of a sign-off, as a person reads it."""

from functools import cache
from itertools import zip_longest
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_lazy, ngettext

from testdata.analyses.numbers import MISSING, exact
from testdata.engineering.residual.readings import reading_kinds
from testdata.models import RECORDS, BatchSummary

_OWN_LABELS = {
    "depth_mm": gettext_lazy("depth, mm"),
    "stress_mpa": gettext_lazy("stress, MPa"),
    "uncertainty_mpa": gettext_lazy("uncertainty, MPa"),
    "reference_limit_mpa": gettext_lazy("reference limit, MPa"),
    "program_version": gettext_lazy("program version"),
    "kind": gettext_lazy("kind"),
}
_SHOWN_DIGITS = 6


def readable(value: Any) -> str:
    """Named values become labelled lines, and named lists of numbers a folded table."""
    if isinstance(value, dict):
        return _named(value)
    if isinstance(value, list):
        return format_html_join("; ", "{}", ((readable(each),) for each in value))
    if value is None or value == "":
        return MISSING
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    if isinstance(value, float):
        return exact(float(f"{value:.{_SHOWN_DIGITS}g}"))
    return str(value)


def _named(values: dict[str, Any]) -> str:
    labels = _field_labels() | _OWN_LABELS
    kind = reading_kinds().get(str(values.get("kind")))
    if kind is not None:
        values = values | {"kind": kind.label}
        for each in (*kind.scalars, *kind.columns):
            labels[each.name] = ", ".join(filter(None, [each.label, each.unit]))
    lines, columns = [], {}
    for key, value in values.items():
        label = labels.get(key, key.replace("_", " "))
        if _is_column(value):
            columns[capfirst(label)] = value
        elif value not in (None, "", [], {}):
            lines.append((label, readable(value)))
    text = format_html_join("", "<div>{}: {}</div>", lines)
    return text + _table(columns) if columns else text


def _is_column(value: Any) -> bool:
    if not isinstance(value, list) or not value:
        return False
    return all(isinstance(each, int | float) for each in value)


def _table(columns: dict[Any, list[float]]) -> str:
    rows = [(_cells("td", map(exact, row)),) for row in zip_longest(*columns.values())]
    return format_html(
        '<details><summary>{}</summary><table class="table table-sm"><tr>{}</tr>{}</table>'
        "</details>",
        ngettext("%d point", "%d points", len(rows)) % len(rows),
        _cells("th", columns),
        format_html_join("", "<tr>{}</tr>", rows),
    )


def _cells(tag: str, texts: Any) -> str:
    return format_html_join("", "<{0}>{1}</{0}>", ((tag, text) for text in texts))


@cache
def _field_labels() -> dict[str, Any]:
    """A key is mostly named after a field, whose label then serves. A result's comes first."""
    models: list[Any] = [*RECORDS, BatchSummary]
    return {field.name: field.verbose_name for model in models for field in model._meta.fields}
