"""Form fields and widgets that take values as people type and paste them."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.forms.models import ModelChoiceIterator
from django.urls import reverse
from django.utils.formats import get_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import MISSING
from testdata.engineering.checks import InputError
from testdata.engineering.i18n import decimals
from testdata.engineering.profile import Profile
from testdata.exchange.reading.base.numbers import parse_number
from testdata.exchange.reading.kinds.residual import PROFILE
from testdata.exchange.reading.paste import as_text, read_profile
from testdata.models import FatigueTest, Lot, Record, Source, Specification, Specimen
from testdata.models.keys import parse_key
from testdata.web.addresses import note_respelling

MAX_OPTIONS = 200
FIRST_OPTIONS = 20
"""How many records a list offers before anything is typed into its search box."""
_IN_DOUBT = re.compile(r"[-−+]?[0-9]{1,3},[0-9]{3}")
"""A comma that may be a decimal mark or may stand between thousands."""
_LABEL_LINKS = {
    Lot: ("material", "source"),
    Specification: ("material",),
    Specimen: ("batch",),
    FatigueTest: ("specimen__batch",),
}


class NumberField(forms.FloatField):
    """Takes `3e6`, `3 000 000` and `172,5`, which a browser's number input would drop."""

    widget = forms.TextInput(attrs={"inputmode": "text", "autocomplete": "off", "class": "number"})

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        if isinstance(value, int | float):
            return float(value)
        typed = value.strip()
        try:
            return parse_number(typed)
        except ValueError as error:
            if get_format("DECIMAL_SEPARATOR") != "," or not _IN_DOUBT.fullmatch(typed):
                raise ValidationError(str(error), code="invalid") from error
        with_point = typed.replace(",", ".")  # In this language, 3,109 has only one meaning.
        note_respelling(typed, with_point)
        return parse_number(with_point)

    def prepare_value(self, value: Any) -> Any:
        return decimals(repr(value).removesuffix(".0")) if isinstance(value, float) else value


class MomentField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local", "step": 1}, "%Y-%m-%dT%H:%M:%S")


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class ProfileField(forms.CharField):
    """Columns pasted from a spreadsheet. Cleans to the lists that a measurement stores."""

    widget = forms.Textarea(attrs={"rows": 9, "class": "font-monospace", "spellcheck": "false"})

    def __init__(self, preview: bool = False, **kwargs: Any) -> None:
        kwargs.setdefault("label", _("Profile"))
        kwargs.setdefault(
            "help_text",
            _(
                "One point a line: depth in mm, stress in MPa and, if known, its uncertainty. "
                "Compression is negative."
            ),
        )
        super().__init__(required=False, strip=False, **kwargs)
        self.warnings: list[str] = []
        if preview:
            self.widget.template_name = "widgets/profile.html"

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return as_text(PROFILE, Profile.checked(**value).as_lists())

    def clean(self, value: Any) -> dict[str, list[float]] | None:
        text = super().clean(value)
        if not text.strip():
            return None
        try:
            profile, self.warnings = read_profile(text)
        except InputError as error:
            raise ValidationError(error.message) from error
        return profile.as_lists()


def for_choosing(model: type[Record]) -> Any:
    """The records of `model` with all that `option_label` reads."""
    related = _LABEL_LINKS.get(model)
    records = model._default_manager.all()
    if related is None and any(field.name == "source" for field in model._meta.fields):
        related = ("source",)
    return records.select_related(*related) if related else records


def option_label(record: Any) -> str:
    """A label with enough detail to tell records of the same name apart."""
    if isinstance(record, Source):
        return record.with_title
    if isinstance(record, Specimen):
        return f"{record.batch} · {record}"
    if isinstance(record, FatigueTest):
        return f"{record.specimen.batch} · {record}"
    if isinstance(record, Specification):
        return f"{record.material} · {record}"
    if isinstance(record, Lot):
        if record.approved_at:
            return record.with_details
        return " · ".join([record.with_details, gettext("unapproved")])
    source = getattr(record, "source", None)
    return f"{record} · {source}" if source else str(record)


class RecordSelect(forms.Select):
    """A list of the first records, with a search box once there are more than fit in one."""

    template_name = "widgets/record_select.html"
    choices: Any
    add_url = ""

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        iterator: ModelChoiceIterator = self.choices
        searchable = iterator.queryset.order_by()[MAX_OPTIONS:].exists()
        offered = FIRST_OPTIONS if searchable else MAX_OPTIONS
        records = list(iterator.queryset[:offered])
        if searchable and parse_key(value):
            records = list(dict.fromkeys([*iterator.queryset.filter(pk=value), *records]))
        blank = [] if iterator.field.empty_label is None else [("", iterator.field.empty_label)]
        self.choices = blank + [(record.pk, option_label(record)) for record in records]
        context = super().get_context(name, value, attrs)
        self.choices = iterator
        context["add_url"] = self.add_url
        if searchable:
            context["options_url"] = reverse(
                "options", args=[iterator.queryset.model._meta.model_name]
            )
        return context


class RecordField(forms.ModelChoiceField):
    widget = RecordSelect

    def __init__(self, queryset: Any, **kwargs: Any) -> None:
        if "empty_label" not in kwargs:
            kwargs["empty_label"] = MISSING
        super().__init__(for_choosing(queryset.model) & queryset.all(), **kwargs)
