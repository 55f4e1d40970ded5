"""Records and their stored values as HTML."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.html import conditional_escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from testdata.analyses.numbers import MISSING, exact
from testdata.models import Batch, Record, Source, TreatmentStep
from testdata.models.material import Curated
from testdata.models.members import UserList
from testdata.models.process import ALMEN
from testdata.models.specs import FieldSpec, heading
from testdata.models.visibility import user_sees
from testdata.web.nested import readable

_POWER = re.compile(r"\^(?:\(([^()]*)\)|(−?\([^()]*\)|−?\w+(?:[.,]\d+)?))")
_INDEX = re.compile(r"(?<=\b[σε])[fy]\b")


def badge(text: str, tone: str) -> SafeString:
    return format_html(' <span class="tag tag-{}">{}</span>', tone, text)


def badges(record: Record) -> SafeString:
    """The marks, such as "synthetic", that go with the record wherever it appears."""
    summary = getattr(record, "summary", None) if isinstance(record, Batch) else None
    marks = []
    # A batch's summary also knows whether its reference or its measurement is synthetic.
    is_synthetic = summary.synthetic if summary else record.is_synthetic
    if is_synthetic:
        marks.append(badge(_("synthetic"), "synthetic"))
    if record.confined_to is not None:
        marks.append(badge(_("confidential"), "warning"))
    if summary and summary.lot_unapproved:
        marks.append(badge(_("unapproved lot"), "warning"))
    if summary and summary.changed_since_sign_off:
        cause = summary.get_changed_since_sign_off_display()
        marks.append(badge(_("not as signed: %s") % cause, "bad"))
    if isinstance(record, Curated) and record.approved_at is None:
        marks.append(badge(_("unapproved"), "warning"))
    return format_html_join("", "{}", ((mark,) for mark in marks))


def link(record: Record | None, marked: bool = True) -> str:
    if record is None:
        return MISSING
    marks = badges(record) if marked else ""
    return format_html('<a href="{}">{}</a>{}', record.get_absolute_url(), record, marks)


def formula(text: str) -> SafeString:
    """The formula as HTML, with superscripts and subscripts."""
    html = _POWER.sub(lambda power: f"<sup>{power[1] or power[2]}</sup>", conditional_escape(text))
    return mark_safe(_INDEX.sub(r"<sub>\g<0></sub>", html))


def moment(value: datetime) -> str:
    return timezone.localtime(value).strftime("%Y-%m-%d %H:%M")


def shown(field: Any, value: Any) -> str:
    """A field's value as a page shows it. A foreign key's value may be a record or its id."""
    if value is None or value == "":
        return MISSING
    if field.is_relation:
        target = field.related_model.objects.filter(pk=getattr(value, "pk", value)).first()
        return link(target) if isinstance(target, Record) else str(target or _("deleted"))
    if isinstance(field, UserList):
        return field.names(value) or MISSING
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float):
        return exact(value)
    if isinstance(value, datetime):
        return moment(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, dict | list):
        return readable(value)
    return str(value)


def listed_counts(counts: Mapping[Any, int]) -> str:
    """Such as "specimens: 12, fatigue tests: 12". Kinds of record that have none are left out."""
    return ", ".join(
        f"{model._meta.verbose_name_plural}: {count}" for model, count in counts.items() if count
    )


def facts(
    record: models.Model, fields: Iterable[FieldSpec | str], empty: bool = False
) -> list[tuple[str, str]]:
    """The labels and values of these fields. Those that are not set are left out unless `empty`."""
    rows = []
    for each in fields:
        spec = FieldSpec(record._meta.get_field(each)) if isinstance(each, str) else each
        value = spec.value(record)
        if isinstance(value, Record) and not user_sees(value):
            continue  # The import of a confidential project may have added this open record.
        is_unset = value in (None, "", []) or (value is False and not spec.field.null)
        if empty or not is_unset:
            rows.append(_fact(spec.field, value))
    return rows


def _fact(field: Any, value: Any) -> tuple[str, str]:
    if isinstance(value, Source) and value.is_project:
        return _("Project"), link(value)
    if isinstance(value, Record):
        return heading(field), link(value)
    return heading(field), shown(field, value)


def step_facts(step: TreatmentStep) -> list[tuple[str, str]]:
    """A step's settings as plain text, with the Almen intensity as a shop writes it."""
    strip = step.almen_strip or "A"
    texts = {}
    if step.almen_mm:
        ends = [exact(end) for end in (step.almen_mm, step.almen_max_mm) if end]
        texts["almen_mm"] = f"{'–'.join(ends)} {strip}"
    if step.almen_achieved_mm:
        achieved = f"{exact(step.almen_achieved_mm)} {strip}"
        if step.misses_its_intensity:
            achieved = _("%s, outside the specified range") % achieved
        texts["almen_achieved_mm"] = achieved

    rows = []
    for spec in step.settings():
        if spec.name in texts:
            rows.append((heading(spec.field), texts[spec.name]))
        elif spec.name not in ALMEN or not texts:
            rows += facts(step, [spec])
    return rows
