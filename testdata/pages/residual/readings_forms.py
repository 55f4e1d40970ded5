"""Raw readings as they are typed and pasted, and the measurement that stores them."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.numbers import exact
from testdata.engineering.checks import InputError
from testdata.engineering.residual.readings import (
    Kind,
    Quantity,
    reading_kinds,
)
from testdata.exchange.reading.base.choices import Choices
from testdata.exchange.reading.kinds.residual import READINGS
from testdata.exchange.reading.paste import as_text, require_ready
from testdata.exchange.reading.table import read_table
from testdata.models import StressMeasurement
from testdata.models.measurement import WITNESS_SIZES
from testdata.models.specs import names_in
from testdata.pages.generic.forms import Form, RecordForm, field_of
from testdata.pages.residual.forms import StressForm
from testdata.pages.residual.readings_display import heading
from testdata.web.inputs import NumberField

BODY = ("batch", "place", *WITNESS_SIZES)
"""The fields of a measurement that say what it was taken on."""
SHARED_SIZES = (
    "outer_diameter_mm",
    "bore_mm",
    "thickness_mm",
    "mean_diameter_mm",
    "youngs_modulus_mpa",
)
"""What readings take from the witness, the geometry or the lot, unless they state it."""
FURTHER = (
    *SHARED_SIZES,
    *("deflection_uncertainty_mm", "growth_uncertainty_mm"),
    *("boring_axial_strain", "boring_hoop_strain"),
)
"""What few measurements need to state, and a form therefore folds away."""


def kind_labels() -> dict[str, str]:
    return {name: kind.label for name, kind in reading_kinds().items()}


def scalars_by_kind() -> dict[str, list[str]]:
    return {name: [each.name for each in kind.scalars] for name, kind in reading_kinds().items()}


def scalar_fields() -> dict[str, NumberField]:
    """A field for each size and constant of any kind of readings."""
    fields = {}
    for kind in reading_kinds().values():
        for quantity in kind.scalars:
            fields[quantity.name] = NumberField(
                label=heading(quantity), required=False, help_text=_hint(quantity)
            )
    return fields


def _hint(quantity: Quantity) -> str:
    if quantity.name in SHARED_SIZES:
        return gettext("Only if the witness or the batch does not give it.")
    if quantity.default is not None:
        return gettext("Leave empty for %s.") % exact(quantity.default)
    if not quantity.required:
        return gettext("Optional.")
    return ""


class ReadingsForm(Form):
    """Cleans to `readings`, the object that a measurement stores. Subclasses add the `BODY`."""

    kind = forms.ChoiceField(label=_("Kind of readings"), choices=kind_labels)
    table = forms.CharField(
        label=_("Readings"),
        strip=False,
        widget=forms.Textarea({"rows": 8, "class": "font-monospace", "spellcheck": "false"}),
        help_text=_(
            "Paste the columns with their headers, or bare, in mm and MPa: the depth removed, then "
            "the strip's deflection and the ring's growth, or the X-ray stress and its uncertainty."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.draft: StressMeasurement | None = None  # It holds the readings once they are valid.
        self.warnings: list[str] = []
        self.show_when("kind", scalars_by_kind())
        self.fields.update(scalar_fields())

    def clean(self) -> dict[str, Any] | None:
        super().clean()
        values = self.cleaned_data
        kind = reading_kinds().get(values.get("kind", ""))
        if kind is None:
            return values
        names = [quantity.name for quantity in kind.scalars]
        if any(name not in values for name in ["table", *names]):
            return values  # One of these fields already has an error.
        scalars = {name: values[name] for name in names if values[name] is not None}
        body = {name: values[name] for name in BODY if values.get(name) is not None}
        draft = StressMeasurement(**body, readings={"kind": values["kind"], **scalars})
        if not self._check_sizes(draft, kind):
            return values
        try:
            draft.readings |= self._columns(values["table"], kind)
            draft.reduction()
        except InputError as error:
            field = error.field if error.field in names else "table"
            self.refuse(InputError(field, error.message))
        else:
            self.draft = draft
            values["readings"] = draft.readings
        return values

    def _check_sizes(self, draft: StressMeasurement, kind: Kind) -> bool:
        """Whether every size is known, and none contradicts the witness or the batch."""
        known = {*(draft.readings or {}), *draft.implied_sizes()}
        faults = {
            quantity.name: forms.Field.default_error_messages["required"]
            for quantity in kind.scalars
            if quantity.required and quantity.name not in known
        }
        faults |= {each.field: each.message for each in draft.size_mismatches() if each.impossible}
        for name, message in faults.items():
            self.add_error(name, message)
        return not faults

    def _columns(self, text: str, kind: Kind) -> dict[str, list[Any]]:
        """The pasted columns by name. Without headers they come in the kind's own order."""
        names = [quantity.name for quantity in kind.columns]
        table = read_table(text, "readings")
        if table.header_row == 0:
            letters = [column.letter for column in table.columns]
            in_order = dict(zip(letters, names, strict=False))
            table = read_table(text, "readings", Choices(header_row=0, columns=in_order))
        require_ready(table, "table", READINGS, names)
        self.warnings = table.warnings
        found = {key: [row[key] for row in table.rows if key in row] for key in READINGS.by_key}
        return {key: column for key, column in found.items() if column}


class PreviewForm(ReadingsForm):
    """The readings of a form that is still being filled in."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in BODY:
            self.fields[name] = field_of(StressMeasurement, name, required=False)


class ReadingsMeasurementForm(ReadingsForm, StressForm):
    class Meta(RecordForm.Meta):
        model = StressMeasurement
        exclude = ("version", "profile", "method", *names_in(model, model.REPORTED))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if stored := self.instance.readings:
            columns = {key: stored[key] for key in READINGS.by_key if stored.get(key)}
            self.initial |= stored | {"table": as_text(READINGS, columns)}
        seldom = names_in(StressMeasurement, StressMeasurement.USE, StressMeasurement.DETAILS)
        details = [*seldom, "notes", "reason"]
        own_scalars = [name for name in scalar_fields() if name not in FURTHER]
        self.layout = {
            "": self.layout[""],
            _("Readings"): ("kind", *own_scalars, "table"),
            _("Further sizes and corrections"): FURTHER,
            _("Details"): details,
        }
        self.folded = [*FURTHER, *details]

    def _post_clean(self) -> None:
        """Readings that could not be read are not also called missing by the record."""
        if readings := self.cleaned_data.get("readings"):
            record = self.instance
            same_kind = record.readings and record.readings["kind"] == readings["kind"]
            if not same_kind or not record.method:
                record.method = record.method_behind(readings)
            record.readings = readings
            super()._post_clean()  # type: ignore[misc]
