"""Forms that take a lot's results in one line, and a specification's limits."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.properties.conformity import limits_text
from testdata.engineering.composition import ELEMENTS
from testdata.engineering.properties.stated import Bound, Limits, Stated
from testdata.exchange.reading.base.replicates import pieces_of, stated_in
from testdata.models import Attachment, Lot, PropertyResult
from testdata.models.files import validate_size
from testdata.models.material import lot_properties
from testdata.models.specs import heading
from testdata.pages.generic.forms import Form, RecordForm, field_of
from testdata.web.inputs import NumberField

MOST_RESULTS = 200
_USUALLY_SPECIFIED = (
    "yield_mpa",
    "ultimate_mpa",
    "elongation_pct",
    "area_reduction_pct",
    "hardness_hb",
)
_RANGE = re.compile(r"(?P<low>.*?\d)\s*(?:[-–—÷…]|\.{2,3}|to)\s*(?P<high>[-−]?[\d.].*)")
_END_IN_WORDS = re.compile(r"\b(min|max)\b\.?|не (менее|более)", re.IGNORECASE)
_NEXT_ELEMENT = re.compile(r"[,;\n]\s*(?=[A-Z])|\s+(?=[A-Z][a-z]?\b)")
_ELEMENT = re.compile(r"(?P<symbol>[A-Z][a-z]?)\b[\s:]*(?P<limits>.+?)[\s%,;]*", re.DOTALL)


def _number(text: str) -> float:
    """As a form reads a number, in the user's language."""
    value = NumberField().to_python(text)
    if value is None:
        raise ValidationError(gettext("A number is missing."))
    return value


def checked_results(text: str, name: str) -> list[Stated]:
    """The results in a line, each within the range of the lot's field `name`."""
    results = stated_in(text, _number)
    if len(results) > MOST_RESULTS:
        raise ValidationError(gettext("Enter at most %d results at a time.") % MOST_RESULTS)
    for result in results:
        lot_properties()[name].field.validate(result.value, None)
    return results


def result_of(stated: Stated, **values: Any) -> PropertyResult:
    return PropertyResult(
        value=stated.value, bound=stated.bound.value, spread=stated.spread, **values
    )


class ResultsForm(Form):
    """Replicates of one property, which share all but their values."""

    property = field_of(PropertyResult, "property")
    values = forms.CharField(
        label=_("Results"),
        max_length=10_000,
        widget=forms.Textarea({"rows": 2, "spellcheck": "false"}),
        help_text=_(
            "Type them in one line, or paste a row or a column: 912; 925; 905. A result may also "
            "be 1065 ± 9, >=11 or <0.2."
        ),
    )
    origin = field_of(PropertyResult, "origin")
    temperature_c = field_of(PropertyResult, "temperature_c")
    orientation = field_of(PropertyResult, "orientation")
    file = forms.FileField(
        label=_("File"),
        required=False,
        validators=[validate_size],
        help_text=_("The certificate, the paper or the machine's report."),
    )
    label = field_of(PropertyResult, "label")
    source = field_of(PropertyResult, "source")
    notes = field_of(PropertyResult, "notes")

    layout = {
        "": ("property", "values", "origin", "temperature_c", "orientation", "file"),
        _("Details"): ("label", "source", "notes"),
    }
    folded = ("label", "source", "notes")

    def clean_values(self) -> list[Stated]:
        if "property" not in self.cleaned_data:
            return []
        results = checked_results(self.cleaned_data["values"], self.cleaned_data["property"])
        if not results:
            raise ValidationError(gettext("A number is missing."))
        return results

    def save(self, lot: Lot) -> list[PropertyResult]:
        """The file is stored once, and attached to each of the results."""
        shared = dict(self.cleaned_data)
        upload = shared.pop("file")
        values = shared.pop("values")
        results = [result_of(stated, lot=lot, **shared) for stated in values]
        file = upload
        for result in results:
            result.save()
            if upload:
                attachment = Attachment(
                    record_type="propertyresult", record_id=result.pk, name=upload.name[-255:]
                )
                attachment.file = file
                attachment.save()
                file = attachment.file.name
        return results


class ValueOrResultsField(NumberField):
    """A lot's number. Replicates, a bound or a scatter clean to a list of results instead."""

    def __init__(self, name: str, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)
        self.property_name = name

    def clean(self, value: Any) -> Any:
        if holds_results(value):
            return checked_results(value, self.property_name)
        return super().clean(value)


def holds_results(text: Any) -> bool:
    pieces = pieces_of(text) if isinstance(text, str) else []
    return len(pieces) > 1 or any(piece.bound or piece.spread for piece in pieces)


def limits_in(text: str) -> dict[str, float]:
    """The ends in “900–1100”, “≥ 11”, “<0.035” or “0.035 max”."""
    if word := _END_IN_WORDS.search(text):
        end = "min" if word[0].lower().startswith(("min", "не менее")) else "max"
        return {end: _number(_END_IN_WORDS.sub("", text))}
    if ends := _RANGE.fullmatch(text):
        return {"min": _number(ends["low"]), "max": _number(ends["high"])}
    pieces = pieces_of(text)
    if len(pieces) != 1 or not pieces[0].bound or pieces[0].spread:
        message = gettext("“%s” is no limit. Write it as 900–1100, >=900 or <=1100.")
        raise ValidationError(message % text[:40])
    end = "min" if pieces[0].bound == Bound.AT_LEAST else "max"
    return {end: _number(pieces[0].value)}


class SpecificationForm(RecordForm):
    """The limits are typed as a standard prints them, one field for each property."""

    elements = forms.CharField(
        label=_("Elements, mass %"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 2, "spellcheck": "false"}),
        help_text=_("For example: C 0.38–0.45, Mn 0.6–0.9, S <=0.035"),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        stored: dict[str, Limits] = self.instance.requirements() if self.instance.pk else {}
        self.initial["elements"] = "; ".join(
            f"{name} {limits_text(limits)}" for name, limits in stored.items() if name in ELEMENTS
        )
        usual, others = ["elements"], []
        for name, spec in lot_properties().items():
            self.fields[name] = forms.CharField(
                label=heading(spec.field), required=False, max_length=100
            )
            if name in stored:
                self.initial[name] = limits_text(stored[name])
            if name in _USUALLY_SPECIFIED:
                usual.append(name)
            else:
                others.append(name)
        self.fields["yield_mpa"].help_text = gettext("Such as 900–1100, >=900 or <=1100.")
        self.layout = {**self.layout, _("Limits"): usual, _("Other limits"): others}
        self.folded = others

    def clean_elements(self) -> dict[str, dict[str, float]]:
        limits = {}
        for text in filter(str.strip, _NEXT_ELEMENT.split(self.cleaned_data["elements"])):
            found = _ELEMENT.fullmatch(text.strip())
            if found is None or found["symbol"] not in ELEMENTS or found["symbol"] in limits:
                message = gettext("“%s” cannot be read. Give each element once, with its limits.")
                raise ValidationError(message % text[:40])
            limits[found["symbol"]] = limits_in(found["limits"])
        return limits

    def clean(self) -> dict[str, Any] | None:
        limits = dict(self.cleaned_data.get("elements", {}))
        for name in lot_properties():
            if text := self.cleaned_data.get(name):
                try:
                    limits[name] = limits_in(text)
                except ValidationError as error:
                    self.add_error(name, error)
        self.instance.limits = limits
        return super().clean()
