"""What all forms share: sections, fields that depend on a choice, and the records' own rules."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, ClassVar, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import MISSING
from testdata.analyses.outcome import Missing, attempt
from testdata.engineering.checks import InputError
from testdata.models.extra import field_is_gone
from testdata.models.fields import as_validation_error
from testdata.models.specs import EXTRA_PREFIX, NOTES, extra_fields, fields_of, heading
from testdata.web.inputs import DateInput, MomentField, NumberField, RecordField

T = TypeVar("T")
Conditions = Mapping[str, Mapping[Any, Collection[str]]]


def form_field(field: Any, **kwargs: Any) -> forms.Field | None:
    """The form field for a model's field."""
    if isinstance(field, models.FloatField):
        kwargs["form_class"] = NumberField
    elif isinstance(field, models.ForeignKey):
        kwargs["form_class"] = RecordField
    elif isinstance(field, models.DateTimeField):
        kwargs["form_class"] = MomentField
    elif isinstance(field, models.DateField):
        kwargs["widget"] = DateInput
    elif isinstance(field, models.TextField):
        kwargs["widget"] = forms.Textarea({"rows": 2})
    elif field.choices:
        kwargs["choices"] = list(field.choices)
        if field.blank or not field.has_default():
            kwargs["choices"].insert(0, ("", MISSING))
    return field.formfield(**kwargs)


def field_of(model: type[models.Model], name: str, **kwargs: Any) -> Any:
    """A model's field, with its label and range, for a form that stores nothing."""
    source: Any = model._meta.get_field(name)
    field: Any = form_field(source, **kwargs)
    if isinstance(field, NumberField):
        field.validators.append(lambda value: source.validate(value, None))
    return field


class Sectioned(forms.BaseForm):
    """Rendered by partials/fields.html."""

    layout: Mapping[Any, Collection[str]] = {}
    """Field names under each heading. Fields not named follow without one."""
    folded: Collection[str] = ()
    """Seldom-used fields. A section of only these starts closed, unless it holds something."""
    shown_when: ClassVar[Conditions] = {}
    """For a choice field, the fields that apply under each of its values."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, cases in self.shown_when.items():
            self.show_when(name, cases)

    def show_when(self, name: str, cases: Mapping[Any, Collection[str]]) -> None:
        shown = {str(value): [self.add_prefix(n) for n in names] for value, names in cases.items()}
        if name in self.fields:
            self.fields[name].widget.attrs["data-shows"] = json.dumps(shown)

    def sections(self) -> Iterator[tuple[Any, list[forms.BoundField], bool]]:
        """Each heading, its fields, and whether it starts closed."""
        visible = {field.name: field for field in self.visible_fields()}
        for title, names in self.layout.items():
            if fields := [visible.pop(name) for name in names if name in visible]:
                yield title, fields, all(f.name in self.folded and not f.value() for f in fields)
        if visible:
            yield "", list(visible.values()), False

    def refuse(self, error: InputError | ValidationError) -> None:
        """Show a refusal at its field, or at the top if the form has no such field."""
        self.add_error(None, as_validation_error(error))

    def add_error(self, field: str | None, error: Any) -> None:
        if not hasattr(error, "error_dict"):
            return super().add_error(field, error)
        for name, errors in error.error_dict.items():
            if name not in self.fields or self[name].is_hidden:
                super().add_error(None, errors)
            elif name not in self.errors:  # a field with an error gets no second one
                super().add_error(name, errors)
        return None


class Form(Sectioned, forms.Form):
    def answer(self, compute: Callable[[], T], or_refuse: bool = False) -> T | Missing | None:
        """A calculator's result. None while the form is empty or shows an error.

        A refusal that names no field of the form is returned, or with `or_refuse` heads the form.
        """
        if not self.is_valid():
            return None
        result = attempt(compute)
        if isinstance(result, Missing) and (or_refuse or result.field in self.fields):
            self.refuse(result)
            return None
        return result


def extra_form_fields(model: type[models.Model]) -> dict[str, Any]:
    specs = extra_fields(model)
    return {spec.name: form_field(spec.field, label=heading(spec.field)) for spec in specs}


class ExtensibleForm(Sectioned, forms.ModelForm):
    """Also has the fields that a curator has defined."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(extra_form_fields(type(self.instance)))
        for spec in extra_fields(type(self.instance)):
            self.initial.setdefault(spec.name, spec.value(self.instance))

    def clean(self) -> dict[str, Any] | None:
        """A field that was defined after the form was opened keeps its value."""
        for spec in extra_fields(type(self.instance)):
            if spec.name in self.cleaned_data and self.add_prefix(spec.name) in self.data:
                spec.put(self.instance, self.cleaned_data[spec.name])
        self._refuse_values_of_gone_fields()
        return super().clean()

    def _refuse_values_of_gone_fields(self) -> None:
        """The page may have offered a field that has been deleted or moved since."""
        stored = getattr(self.instance, "extra", None) or {}
        own_prefix = self.add_prefix("")
        for name in self.data:
            key = name.removeprefix(own_prefix)
            if name.startswith(own_prefix + EXTRA_PREFIX) and key not in self.fields:
                typed = str(self.data[name]).strip()
                if typed and typed != str(NumberField().prepare_value(stored.get(key))):
                    self.add_error(None, field_is_gone(key, typed))


class RecordForm(ExtensibleForm):
    """Has the model's fields in the model's sections.

    It carries the version that the edit started from, so that a stale edit is refused.
    """

    addable: ClassVar[tuple[str, ...]] = ()
    """Links whose target can be created without leaving the form."""

    class Meta:
        # A new field of the model belongs in its form.
        exclude: tuple[str, ...] = ("version",)
        formfield_callback = form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._arrange()
        if self.instance.pk:
            self.fields["version"] = forms.IntegerField(
                widget=forms.HiddenInput, initial=self.instance.version
            )
            self.fields["reason"] = forms.CharField(
                label=_("Reason for the change"), required=False, max_length=500
            )
        for name in self.addable:
            target = self.instance._meta.get_field(name).related_model._meta
            self.fields[name].widget.add_url = reverse(f"{target.model_name}-add")

    def _arrange(self) -> None:
        layout = defaultdict(list)
        specs = fields_of(type(self.instance))
        for spec in specs:
            if "form" in spec.omit:
                self.fields.pop(spec.name, None)
            elif spec.section is not NOTES:
                layout[spec.section.heading].append(spec.name)
        self.layout = dict(layout)
        self.folded = [spec.name for spec in specs if spec.section.folded]

    def clean(self) -> dict[str, Any] | None:
        self.instance.version = self.cleaned_data.get("version", self.instance.version)
        return super().clean()

    def doubts(self) -> list[str]:
        """Warnings about values that are allowed but unlikely. Saving again confirms them."""
        return []

    def full_clean(self) -> None:
        super().full_clean()
        if not self.is_bound or self.errors:
            return
        doubts = " ".join(self.doubts())
        if not doubts:
            return
        self.fields["confirmed"] = forms.CharField(required=False, widget=forms.HiddenInput)
        if self.data.get("confirmed") != doubts:
            self.data = self.data.copy()  # type: ignore[attr-defined]
            self.data["confirmed"] = doubts
            self.add_error(None, [doubts, _("Correct it, or save again to store it as it is.")])

    def save(self, commit: bool = True) -> Any:
        self.instance.save(reason=self.cleaned_data.get("reason", ""))
        return self.instance
